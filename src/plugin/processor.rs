//! The engine as a host drives it. Its latency and tail are known at any time, with no block played.
//!
//! Some hosts activate a plugin while they process it, so the engine is behind a lock. The audio
//! thread only ever tries that lock, and plays silence if it is taken.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

use crate::document::guard::guarded;
use crate::document::{Document, Flag, Params, USUAL_RATE_HZ};
use crate::engine::{self, BusEngine, Controls, Engine};
use crate::system::Bus;

/// The rates that the engine's buffers are sized for.
const RATES_HZ: std::ops::RangeInclusive<f64> = 1000.0..=1_536_000.0;
/// Hosts read anything longer as endless.
const LONGEST_TAIL: usize = i32::MAX as usize - 1;

/// What a block leaves for the host to know.
#[derive(Clone, Copy, Default)]
pub struct Played {
    pub has_new_controls: bool,
    /// More silence would change nothing.
    pub is_at_rest: bool,
}

struct Active {
    engine: BusEngine,
    /// As the parameters have them. Only what has changed is read again.
    controls: Box<Controls>,
    is_mono: bool,
    is_offline: bool,
    is_rolling: bool,
}

pub struct Processor {
    document: Arc<Document>,
    /// The document's, kept here so that a block reaches them in one step.
    params: Arc<Params>,
    active: Mutex<Option<Active>>,
    /// Set by the host, from any thread, and followed from the next block on.
    is_offline: Flag,
    /// Whether the host's transport is playing. Set by the audio thread before each block.
    is_rolling: Flag,
    /// No block has come since the last activation or reset.
    is_starting: Flag,
    /// The bits of the sample rate.
    rate_hz: AtomicU64,
    tail_frames: AtomicU32,
}

impl Processor {
    pub(super) fn new(document: Arc<Document>) -> Self {
        Self {
            params: document.params.clone(),
            document,
            active: Mutex::new(None),
            is_offline: Flag::default(),
            is_rolling: Flag::default(),
            is_starting: Flag::default(),
            rate_hz: USUAL_RATE_HZ.to_bits().into(),
            tail_frames: 0.into(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Active>> {
        self.active.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn rate_hz(&self) -> f64 {
        f64::from_bits(self.rate_hz.load(Relaxed))
    }

    /// For the next activation. Returns whether the rate can be played.
    pub fn set_rate(&self, rate_hz: f64) -> bool {
        let is_playable = RATES_HZ.contains(&rate_hz);
        if is_playable {
            self.rate_hz.store(rate_hz.to_bits(), Relaxed);
        }
        is_playable
    }

    pub fn set_offline(&self, is_offline: bool) {
        self.is_offline.set(is_offline);
    }

    pub fn set_rolling(&self, is_rolling: bool) {
        self.is_rolling.set(is_rolling);
    }

    pub fn activate(&self, bus: Bus) {
        self.deactivate();
        // Hosts activate a plugin afresh for a bounce.
        self.document.monitor.aid.set(None);
        let (rate_hz, is_offline, is_mono) = (self.rate_hz(), self.is_offline.is_raised(), bus.channels == 1);
        let (banks, controls) = (self.document.connect(rate_hz), self.controls(is_mono, is_offline));
        // A host may go back to real time with no new activation, so the engine needs its design thread.
        let mut stereo = Engine::new(rate_hz, false, banks, self.document.monitor.clone(), controls);
        stereo.set_offline(is_offline);
        let engine = BusEngine::new(stereo, bus, self.document.connect_bus(bus), controls, rate_hz);
        self.note_tail(engine.tail_frames());
        self.is_starting.raise();
        *self.lock() =
            Some(Active { engine, controls: controls.into(), is_mono, is_offline, is_rolling: false });
    }

    pub fn deactivate(&self) {
        self.is_starting.set(false);
        let ended = self.lock().take();
        // Ending the engine's thread takes time, so the lock is given up first.
        drop(ended);
    }

    /// Forgets all sound before the next block. Any thread may call it.
    pub fn reset(&self) {
        self.is_starting.raise();
    }

    /// Works out what follows from new settings, off the audio thread: the tail, and the first block's kernel.
    pub fn prepare(&self) {
        if self.is_starting.is_raised()
            && let Some(Active { engine, is_mono, .. }) = &mut *self.lock()
        {
            let is_offline = self.is_offline.is_raised();
            engine.set_controls(&self.controls(*is_mono, is_offline), self.is_dry(is_offline));
            engine.prepare();
            return self.note_tail(engine.tail_frames());
        }
        // The real engine is playing or not there, so the tail is worked out from the settings.
        let (rate_hz, controls) = (self.rate_hz(), self.controls(false, self.is_offline.is_raised()));
        let profile = &self.document.prepared(rate_hz)[controls.bank.index()];
        self.note_tail(
            self.params.signals.kernel_tail_frames.load(Relaxed)
                + engine::bus_tail_frames(&controls, rate_hz)
                + match self.document.patch(controls.bank) {
                    Some(patch) => patch.tail_frames + controls.timing().latency_frames(rate_hz),
                    None => engine::tail_frames(profile, &controls, rate_hz),
                },
        );
    }

    pub fn latency_frames(&self) -> u32 {
        let of_kernels = self.params.signals.kernel_latency_frames.load(Relaxed);
        (of_kernels + self.params.latency_frames(self.rate_hz())) as u32
    }

    pub fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Relaxed)
    }

    fn note_tail(&self, frames: usize) {
        self.tail_frames.store(frames.min(LONGEST_TAIL) as u32, Relaxed);
    }

    fn is_dry(&self, is_offline: bool) -> bool {
        is_offline && self.params.dry_offline.value()
    }

    fn controls(&self, is_mono: bool, is_offline: bool) -> Controls {
        let mut controls = self.params.controls();
        self.overrule(&mut controls, is_mono, is_offline);
        controls
    }

    /// What the bus and the kind of render mean for the controls.
    fn overrule(&self, controls: &mut Controls, is_mono: bool, is_offline: bool) {
        if is_mono {
            controls.balance = 0.0;
        }
        if self.is_dry(is_offline) {
            (controls.bypass, controls.match_bypass) = (true, false);
        }
    }

    /// Plays one block in place, on the audio thread.
    pub fn process(&self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) -> Played {
        let mut active = match self.active.try_lock() {
            Ok(active) => Some(active),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        };
        if let Some(active) = active.as_deref_mut().and_then(Option::as_mut) {
            match guarded(None, || Some(self.play(active, channels, sidechain))) {
                Some(played) => return played,
                None => active.engine.reset(),
            }
        }
        // Half a block could be anything, and it is going into someone's ears.
        channels.iter_mut().for_each(|channel| channel.fill(0.0));
        Played::default()
    }

    fn play(&self, active: &mut Active, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) -> Played {
        let (engine, signals) = (&mut active.engine, &self.params.signals);
        let is_offline = self.is_offline.is_raised();
        let has_new_mode = std::mem::replace(&mut active.is_offline, is_offline) != is_offline;
        let is_starting = self.is_starting.take();
        // A fade would print the EQ into the start of a render that should be without it.
        if is_starting || (has_new_mode && self.params.dry_offline.value()) {
            engine.reset();
        }
        // A bounce in real time looks like any other playback, but it always starts the transport.
        let is_rolling = self.is_rolling.is_raised();
        if !std::mem::replace(&mut active.is_rolling, is_rolling) && is_rolling {
            engine.cut_aid();
        }
        let frames = channels.first().map_or(0, |first| first.len());
        let has_new_controls = has_new_mode
            || is_starting
            || (signals.new_controls.is_raised() && engine.wants_controls(frames));
        if has_new_controls {
            signals.new_controls.take();
            self.params.update(&mut active.controls);
            self.overrule(&mut active.controls, active.is_mono, is_offline);
            engine.set_offline(is_offline);
            engine.set_controls(&active.controls, self.is_dry(is_offline));
        }
        engine.process(channels, sidechain);
        if engine.stereo.take_news() {
            signals.repaint.raise();
        }
        self.note_tail(engine.tail_frames());
        Played { has_new_controls, is_at_rest: engine.is_at_rest() }
    }
}
