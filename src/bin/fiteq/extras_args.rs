//! The flags for what a room's or a system's fit does beyond magnitude.

use std::path::PathBuf;

use clap::Args;
use fiteq::fit::{Extras, Perceptual, PhaseCorrection, SpeakerAim, SpeakerSettings};

use crate::choices::one_of;

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Beyond magnitude, for speakers")]
pub struct ExtrasArgs {
    /// Corrects the speakers from this anechoic data first, and the room only below its Schroeder frequency
    #[arg(long, value_name = "FOLDER")]
    pub anechoic: Option<PathBuf>,
    /// Olive's preference score, or a flat listening window [default: score]
    #[arg(long, value_name = "AIM", value_parser = one_of(&SpeakerAim::ALL, SpeakerAim::name))]
    anechoic_aim: Option<SpeakerAim>,
    /// Linear takes away the bands' phase, and mixed the speakers' excess phase, each with a kernel. All-pass bands
    /// do less, with no latency [default: minimum]
    #[arg(long, value_parser = one_of(&PhaseCorrection::ALL, PhaseCorrection::name))]
    phase: Option<PhaseCorrection>,
    /// Excess phase is looked for in a window of this many cycles, from 1 to 8 [default: 3]
    #[arg(long, value_name = "N")]
    window_cycles: Option<f64>,
    /// How far below the peak a kernel keeps what comes over 5 ms before it, from 20 to 90 [default: 55]
    #[arg(long, value_name = "DB")]
    pre_ringing: Option<f64>,
    /// Treats modes, early reflections and the rest of each impulse response apart
    #[arg(long)]
    split: bool,
    /// Cancels the first reflection below 500 Hz, with a kernel
    #[arg(long)]
    cancel_reflection: bool,
    /// Reports the psychoacoustic score, or also moves the bands to raise it [default: off]
    #[arg(long, value_name = "USE", value_parser = one_of(&Perceptual::ALL, Perceptual::name))]
    perceptual: Option<Perceptual>,
    /// Draws impulse, step and group delay before and after, as .svg or .png
    #[arg(long, value_name = "FILE")]
    pub plot_time: Option<PathBuf>,
}

impl ExtrasArgs {
    /// What is not given stays as it is.
    pub fn apply_to(&self, extras: &mut Extras) {
        extras.phase = self.phase.unwrap_or(extras.phase);
        extras.window_cycles = self.window_cycles.unwrap_or(extras.window_cycles);
        extras.pre_ringing_db = self.pre_ringing.unwrap_or(extras.pre_ringing_db);
        extras.perceptual = self.perceptual.unwrap_or(extras.perceptual);
        extras.split |= self.split;
        extras.cancel_reflection |= self.cancel_reflection;
    }

    /// For the first stage.
    pub fn speaker_settings(&self) -> SpeakerSettings {
        let mut settings = SpeakerSettings::default();
        settings.aim = self.anechoic_aim.unwrap_or(settings.aim);
        settings
    }

    /// Whether the summary should say what happens in time.
    pub fn wants_timing(&self, extras: &Extras) -> bool {
        self.plot_time.is_some()
            || extras.phase != PhaseCorrection::Minimum
            || extras.split
            || extras.cancel_reflection
    }

    pub fn refuse_lone_aim(&self) -> Result<(), String> {
        let is_alone = self.anechoic_aim.is_some() && self.anechoic.is_none();
        if is_alone { Err("--anechoic-aim needs --anechoic".into()) } else { Ok(()) }
    }
}
