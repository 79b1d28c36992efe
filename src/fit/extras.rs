//! What a fit of speakers does beyond their magnitude. All of it is off by default.

use serde::{Deserialize, Serialize};

use super::error::{FitError, check_range};

/// What is done about phase.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PhaseCorrection {
    /// The bands have their own phase, and nothing is added.
    #[default]
    Minimum,
    /// A kernel takes away the phase of the bands.
    Linear,
    /// A short kernel takes away the speakers' excess phase.
    Mixed,
    /// All-pass bands even out the speakers' excess group delay, as far as they can with no latency.
    AllPass,
}

impl PhaseCorrection {
    #[doc(hidden)]
    pub const ALL: [Self; 4] = [Self::Minimum, Self::Linear, Self::Mixed, Self::AllPass];

    /// On the command line and in files.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["minimum", "linear", "mixed", "all-pass"][self as usize]
    }

    /// Whether it corrects the speakers' phase, and not just that of the bands.
    pub(crate) fn is_measured(self) -> bool {
        matches!(self, Self::Mixed | Self::AllPass)
    }
}

/// What the psychoacoustic score is used for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Perceptual {
    #[default]
    Off,
    /// The report has it.
    Report,
    /// The bands are also moved to raise it.
    Loss,
}

impl Perceptual {
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::Off, Self::Report, Self::Loss];

    /// On the command line and in files.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["off", "report", "loss"][self as usize]
    }
}

/// Settings for phase, reflections and the psychoacoustic score. Start from the default and assign fields.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Extras {
    pub phase: PhaseCorrection,
    /// At each frequency, excess phase is looked for in a window that falls by 40 dB in this many cycles.
    pub window_cycles: f64,
    /// How far below the peak a kernel must keep, at every seat, what comes more than 5 ms before it.
    pub pre_ringing_db: f64,
    /// Treats modes, early reflections and the rest of each impulse response apart.
    pub split: bool,
    /// Cancels the first reflection below 500 Hz.
    pub cancel_reflection: bool,
    pub perceptual: Perceptual,
}

impl Default for Extras {
    fn default() -> Self {
        Self {
            phase: PhaseCorrection::default(),
            window_cycles: 3.0,
            pre_ringing_db: 55.0,
            split: false,
            cancel_reflection: false,
            perceptual: Perceptual::default(),
        }
    }
}

impl Extras {
    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// What needs impulse responses, if anything does.
    pub(crate) fn use_for_impulses(&self) -> Option<&'static str> {
        let uses = [
            (self.phase.is_measured(), "correcting the speakers' phase"),
            (self.cancel_reflection, "cancelling a reflection"),
            (self.split, "treating reflections apart"),
        ];
        uses.into_iter().find(|(is_on, _)| *is_on).map(|(_, name)| name)
    }

    /// Refuses a measurement that is only a curve, if more is needed.
    pub(crate) fn check_impulse(&self, name: &str, has_one: bool) -> Result<(), FitError> {
        match self.use_for_impulses().filter(|_| !has_one) {
            Some(purpose) => Err(FitError::Setting(format!(
                "{purpose} needs impulse responses, and \"{name}\" is only a curve. Measure again, or open its impulse \
                 response or recording"
            ))),
            None => Ok(()),
        }
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        check_range("the window in cycles", self.window_cycles, 1.0, 8.0)?;
        check_range("the limit on pre-ringing in dB", self.pre_ringing_db, 20.0, 90.0)?;
        let refusal = match self.phase {
            PhaseCorrection::Linear => {
                "a reflection's canceller has no linear phase; choose minimum or mixed"
            }
            PhaseCorrection::AllPass => {
                "a reflection's canceller is a kernel, which all-pass bands are there to avoid"
            }
            PhaseCorrection::Minimum | PhaseCorrection::Mixed => return Ok(()),
        };
        if self.cancel_reflection { Err(FitError::Setting(refusal.into())) } else { Ok(()) }
    }
}
