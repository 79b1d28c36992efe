//! The CLAP and VST3 plugin: it joins the parameters, the engine and the editor.

mod choices;
mod clap;
mod param_kinds;
mod params;
mod profiles;
mod sidechain;
mod vst3;
pub(crate) mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub use self::clap::clap_entry;
pub use choices::{ChannelChoice, KindChoice, PhaseChoice, SlopeChoice, SlotChoice};
use nice_plug::prelude::*;
pub use params::{FitEqParams, ToneParams};
pub use profiles::Profiles;
pub use vst3::{GetPluginFactory, MemoryStream};

use crate::editor::PluginEditor;
use crate::engine::{Controls, Engine};

/// The rates that the engine's buffers are sized for.
const RATES_HZ: std::ops::RangeInclusive<f64> = 1000.0..=1_536_000.0;

#[derive(Default)]
pub struct FitEq {
    params: Arc<FitEqParams>,
    engine: Option<Engine>,
    is_offline: bool,
    is_mono: bool,
}

impl FitEq {
    fn controls(&self) -> Controls {
        let mut controls = self.params.controls();
        if self.is_mono {
            controls.balance = 0.0;
        }
        let is_left_dry = self.is_offline && self.params.dry_offline.value();
        if is_left_dry { Controls { bypass: true, match_bypass: false, ..controls } } else { controls }
    }
}

const fn layout(channels: &'static [NonZeroU32; 1], name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(channels[0]),
        main_output_channels: Some(channels[0]),
        aux_input_ports: channels,
        names: PortNames { layout: Some(name), aux_inputs: &["Sidechain"], ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for FitEq {
    const NAME: &'static str = "FitEQ";
    const VENDOR: &'static str = "FitEQ";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[layout(&[new_nonzero_u32(2)], "Stereo"), layout(&[new_nonzero_u32(1)], "Mono")];

    type Editor = PluginEditor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<PluginEditor> {
        PluginEditor::new(self.params.clone())
    }

    fn filter_state(state: &mut PluginState) {
        // The framework drops a field that is not JSON without a word. As a string, it gets a message.
        if let Some(text) = state.fields.get_mut("profiles")
            && serde_json::from_str::<serde_json::Value>(text).is_err()
        {
            *text = serde_json::Value::from(text.as_str()).to_string();
        }
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let rate_hz = f64::from(config.sample_rate);
        self.is_offline = config.process_mode == ProcessMode::Offline;
        self.is_mono = layout.main_output_channels == NonZeroU32::new(1);
        self.engine = None;
        let start = || {
            let slots = self.params.profiles.connect(rate_hz);
            Engine::new(rate_hz, self.is_offline, slots, self.params.monitor.clone(), self.controls())
        };
        self.engine =
            RATES_HZ.contains(&rate_hz).then(|| catch_unwind(AssertUnwindSafe(start)).ok()).flatten();
        self.engine.iter().for_each(|engine| context.set_latency_samples(engine.latency_frames() as u32));
        self.engine.is_some()
    }

    fn deactivate(&mut self) {
        self.engine = None;
    }

    fn reset(&mut self) {
        self.engine.iter_mut().for_each(Engine::reset);
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if self.params.changes.take() {
            let controls = self.controls();
            for engine in self.engine.iter_mut() {
                let old_latency = engine.latency_frames();
                engine.set_controls(&controls);
                match context.plugin_api() {
                    _ if engine.latency_frames() == old_latency => {}
                    // CLAP allows a new latency only during activation.
                    PluginApi::Clap => context.request_restart(),
                    _ => context.set_latency_samples(engine.latency_frames() as u32),
                }
            }
        }
        let Some(engine) = &mut self.engine else { return ProcessStatus::Normal };
        let sidechain = aux.inputs.first().map_or(&[][..], Buffer::as_slice_immutable);
        if catch_unwind(AssertUnwindSafe(|| engine.process(buffer.as_slice(), sidechain))).is_err() {
            // Half a block could be anything, and it is going into someone's ears.
            buffer.as_slice().iter_mut().for_each(|channel| channel.fill(0.0));
            engine.reset();
        }
        if engine.take_news() {
            self.params.repaint.request_repaint();
        }
        match engine.tail_frames() {
            0 => ProcessStatus::Normal,
            // CLAP reads anything from 2³¹ - 1 up as endless.
            frames => ProcessStatus::Tail(frames.min(i32::MAX as usize - 1) as u32),
        }
    }
}

impl ClapPlugin for FitEq {
    const CLAP_ID: &'static str = "org.fiteq.fiteq";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Parametric EQ that fits itself to a measurement");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Equalizer, ClapFeature::Stereo, ClapFeature::Mono];
}

impl Vst3Plugin for FitEq {
    const VST3_CLASS_ID: [u8; 16] = crate::formats::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Fx, Vst3SubCategory::Eq];
}
