//! What a CLAP host is told, apart from what goes out with the audio.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use clack_extensions::latency::HostLatency;
use clack_extensions::params::HostParams;
use clack_extensions::state::HostState;
use clack_plugin::prelude::*;

use crate::document::Flag;
use crate::plugin::Instance;
use crate::system::Bus;

/// The Audio Unit's wrapper adds this to the host's name. It never says that a render is offline, and
/// it takes a new latency at any time but ignores a request to restart.
const AUDIO_UNIT_MARK: &str = "CLAP-as-AUv2";

pub struct Shared<'a> {
    pub instance: Instance,
    pub params: Option<HostParams>,
    host: HostSharedHandle<'a>,
    is_audio_unit: bool,
    is_active: Flag,
    /// The latency that the host has been told, which CLAP lets change only during activation.
    told_latency: AtomicU32,
    /// The latency as it was last seen, so that one change asks for one restart.
    seen_latency: AtomicU32,
}

impl<'a> PluginShared<'a> for Shared<'a> {}

impl<'a> Shared<'a> {
    pub fn new(host: HostSharedHandle<'a>) -> Self {
        let instance = Instance::for_user();
        let is_audio_unit = host.name().is_some_and(|name| name.to_string_lossy().contains(AUDIO_UNIT_MARK));
        instance.document.params.signals.hides_renders.set(is_audio_unit);
        #[allow(unsafe_code)]
        // SAFETY: the host outlives `Shared`, whose drop takes the waker out of use.
        let lasting_host: HostSharedHandle<'static> = unsafe { host.with_arbitrary_lifetime() };
        instance.document.params.signals.set_waker(Some(Box::new(move || lasting_host.request_callback())));
        Self {
            instance,
            params: host.get_extension(),
            host,
            is_audio_unit,
            is_active: Flag::default(),
            told_latency: 0.into(),
            seen_latency: 0.into(),
        }
    }

    pub fn latency_frames(&self) -> u32 {
        if self.is_active.is_raised() {
            self.told_latency.load(Relaxed)
        } else {
            self.instance.processor.latency_frames()
        }
    }

    pub fn activate(&self, host: &HostMainThreadHandle, bus: Bus) {
        self.instance.processor.activate(bus);
        self.tell_latency(host);
        self.is_active.raise();
    }

    pub fn deactivate(&self) {
        self.is_active.set(false);
        self.instance.processor.deactivate();
    }

    fn tell_latency(&self, host: &HostMainThreadHandle) {
        let frames = self.instance.processor.latency_frames();
        self.seen_latency.store(frames, Relaxed);
        if self.told_latency.swap(frames, Relaxed) != frames
            && let Some(latency) = host.get_extension::<HostLatency>()
        {
            latency.changed(host);
        }
    }

    /// Asks for the chance to tell a new latency, if there is one. Any thread may call it.
    pub fn follow_latency(&self) {
        let frames = self.instance.processor.latency_frames();
        let is_new = self.seen_latency.swap(frames, Relaxed) != frames;
        if is_new && self.is_active.is_raised() && frames != self.told_latency.load(Relaxed) {
            if self.is_audio_unit { self.host.request_callback() } else { self.host.request_restart() }
        }
    }

    pub fn tell_host(&self, host: &HostMainThreadHandle) {
        let signals = &self.instance.document.params.signals;
        if self.instance.take_project_change()
            && let Some(state) = host.get_extension::<HostState>()
        {
            state.mark_dirty(host);
        }
        if signals.new_edits.is_raised()
            && let Some(params) = self.params
        {
            params.request_flush(&self.host);
        }
        // A plugin that sleeps must hear of a change now, or the next sound would start with the old EQ.
        if signals.new_sound.take() && self.is_active.is_raised() {
            self.host.request_process();
        }
        if self.is_audio_unit { self.tell_latency(host) } else { self.follow_latency() }
    }
}

impl Drop for Shared<'_> {
    fn drop(&mut self) {
        self.instance.document.params.signals.set_waker(None);
    }
}
