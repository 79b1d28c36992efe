//! The CLAP entry point, on clack, which stops panics and keeps each call to the host on its thread.

mod audio;
mod gui;
mod host;
mod main_thread;
mod params;
mod ports;

use std::cell::Cell;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::PluginParams;
use clack_extensions::render::PluginRender;
use clack_extensions::state::PluginState;
use clack_extensions::surround::PluginSurround;
use clack_extensions::tail::PluginTail;
use clack_plugin::plugin::features::{AUDIO_EFFECT, EQUALIZER, MONO, STEREO, SURROUND};
use clack_plugin::prelude::*;

use self::host::Shared;
use self::main_thread::MainThread;
use crate::editor::NAME;
use crate::system::Bus;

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
            .register::<PluginSurround>()
            .register::<PluginTail>();
    }
}

impl DefaultPluginFactory for FitEq {
    fn get_descriptor() -> PluginDescriptor {
        PluginDescriptor::new(ID, NAME)
            .with_vendor(NAME)
            .with_version(env!("CARGO_PKG_VERSION"))
            .with_description("Parametric EQ that fits itself to a measurement")
            .with_features([AUDIO_EFFECT, EQUALIZER, STEREO, MONO, SURROUND])
    }

    fn new_shared(host: HostSharedHandle<'_>) -> Result<Shared<'_>, PluginError> {
        Ok(Shared::new(host))
    }

    fn new_main_thread<'a>(
        host: HostMainThreadHandle<'a>,
        shared: &'a Shared<'a>,
    ) -> Result<MainThread<'a>, PluginError> {
        Ok(MainThread { host, shared, window: shared.instance.window(), bus: Cell::new(Bus::STEREO) })
    }
}
