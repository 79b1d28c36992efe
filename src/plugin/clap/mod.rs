//! The CLAP entry point, on clack, which stops panics and keeps each call to the host on its thread.

mod audio;
mod gui;
mod host;
mod params;
mod ports;

use std::cell::Cell;
use std::io::{Read, Write};

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::{PluginLatency, PluginLatencyImpl};
use clack_extensions::params::{ParamRescanFlags, PluginParams};
use clack_extensions::render::{PluginRender, PluginRenderImpl, RenderMode};
use clack_extensions::state::{PluginState, PluginStateImpl};
use clack_extensions::tail::PluginTail;
use clack_plugin::plugin::features::{AUDIO_EFFECT, EQUALIZER, MONO, STEREO};
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};

use self::host::Shared;
use super::NAME;
use crate::editor::EditorWindow;

/// Projects find the plugin by it, so it never changes.
const ID: &str = "org.fiteq.fiteq";

pub struct FitEq;

// The unit tests export nothing, or they would compile the whole plugin a second time.
#[cfg(not(test))]
clack_export_entry!(SinglePluginEntry<FitEq>);

impl Plugin for FitEq {
    type AudioProcessor<'a> = audio::AudioThread<'a>;
    type Shared<'a> = Shared<'a>;
    type MainThread<'a> = MainThread<'a>;

    fn declare_extensions(builder: &mut PluginExtensions<Self>, _: Option<&Shared>) {
        builder
            .register::<PluginAudioPorts>()
            .register::<PluginAudioPortsConfig>()
            .register::<PluginGui>()
            .register::<PluginLatency>()
            .register::<PluginParams>()
            .register::<PluginRender>()
            .register::<PluginState>()
            .register::<PluginTail>();
    }
}

impl DefaultPluginFactory for FitEq {
    fn get_descriptor() -> PluginDescriptor {
        PluginDescriptor::new(ID, NAME)
            .with_vendor(NAME)
            .with_version(env!("CARGO_PKG_VERSION"))
            .with_description("Parametric EQ that fits itself to a measurement")
            .with_features([AUDIO_EFFECT, EQUALIZER, STEREO, MONO])
    }

    fn new_shared(host: HostSharedHandle<'_>) -> Result<Shared<'_>, PluginError> {
        Ok(Shared::new(host))
    }

    fn new_main_thread<'a>(
        host: HostMainThreadHandle<'a>,
        shared: &'a Shared<'a>,
    ) -> Result<MainThread<'a>, PluginError> {
        Ok(MainThread { host, shared, window: shared.instance.window(), is_mono: Cell::new(false) })
    }
}

pub struct MainThread<'a> {
    host: HostMainThreadHandle<'a>,
    shared: &'a Shared<'a>,
    window: EditorWindow,
    is_mono: Cell<bool>,
}

impl<'a> PluginMainThread<'a, Shared<'a>> for MainThread<'a> {
    fn on_main_thread(&self) {
        self.shared.tell_host(&self.host);
        self.follow_window();
    }
}

impl Drop for MainThread<'_> {
    /// A host that destroys the plugin with its window open must not be asked for another call.
    fn drop(&mut self) {
        self.shared.instance.params.signals.set_waker(None);
    }
}

impl PluginLatencyImpl for MainThread<'_> {
    fn get(&self) -> u32 {
        self.shared.latency_frames()
    }
}

impl PluginRenderImpl for MainThread<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.shared.instance.processor.set_offline(mode == RenderMode::Offline);
        Ok(())
    }
}

/// In CLAP, the state comes behind its length.
impl PluginStateImpl for MainThread<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let state = self.shared.instance.save()?;
        output.write_all(&(state.len() as u64).to_le_bytes())?;
        Ok(output.write_all(&state)?)
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        // A stream that fails counts as one that is cut short, so that the user is told.
        let state = read_state(input).unwrap_or_default();
        if !self.shared.instance.load(&state) {
            return Err(PluginError::Message("the saved state is cut short, or another plugin's"));
        }
        if let Some(params) = self.shared.params {
            params.rescan(&self.host, ParamRescanFlags::VALUES);
        }
        self.shared.instance.params.signals.new_sound.raise();
        self.on_main_thread();
        Ok(())
    }
}

fn read_state(input: &mut InputStream) -> std::io::Result<Vec<u8>> {
    let (mut length, mut state) = ([0; 8], Vec::new());
    input.read_exact(&mut length)?;
    input.take(u64::from_le_bytes(length)).read_to_end(&mut state)?;
    Ok(state)
}
