//! What reading a file of curves gives, and the uses that it can be put to.

use crate::curve::Curve;
use crate::curve::average::median;
use crate::fit::Measurement;
use crate::formats::error::{self, FormatError, SkippedLine};

/// A microphone is never this far from flat over most of its range.
const MAX_CALIBRATION_DB: f64 = 20.0;
pub(super) const MAY_BE_CALIBRATION: &str = "The header mentions a calibration and the levels are near 0 dB. \
    The file was taken for a measurement; if it is the microphone's calibration, open it as that.";

/// The curves of one file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CurveFile {
    /// One, or left and then right. Each is named after the file.
    pub measurements: Vec<Measurement>,
    /// The target that an AutoEq results file brings.
    pub target: Option<Measurement>,
    /// Whether the file says that it is a microphone's calibration, and its levels agree.
    pub is_calibration: bool,
    /// What the text above the curves says that the headphone is.
    #[doc(hidden)]
    pub form: Option<crate::fit::Form>,
    /// What the user should know about how it was read, in whole sentences.
    pub notes: Vec<String>,
    pub skipped: Vec<SkippedLine>,
}

impl CurveFile {
    /// The notes and then the skipped lines, for showing.
    pub fn messages(&self) -> Vec<String> {
        error::messages(&self.notes, &self.skipped)
    }

    /// The file as one target, with messages: its own target if it has one, or the mean of its sides.
    pub fn into_target(mut self) -> Result<(Measurement, Vec<String>), FormatError> {
        let target = match (self.target.take(), self.measurements.as_slice()) {
            (Some(target), _) => {
                self.notes.push("The target is the file's target column, not its raw one.".into());
                target
            }
            (None, [only]) => only.clone(),
            (None, [left, right, ..]) => {
                self.notes.push("The target is the mean of the file's two channels.".into());
                let mean = |(freq_hz, level_db): (f64, f64)| {
                    (freq_hz, level_db.midpoint(right.curve().level_at(freq_hz)))
                };
                Measurement::new(
                    &left.name,
                    Curve::new(left.curve().points().map(mean)).map_err(FormatError::new)?,
                )
            }
            (None, []) => return Err(FormatError::new("the file has no curve")),
        };
        Ok((target, self.messages()))
    }

    /// The file as a microphone's calibration, unless its levels show that it is something else.
    pub fn into_calibration(self) -> Result<Curve, FormatError> {
        self.calibration().cloned()
    }

    /// The messages that still matter once the file is known to be a calibration.
    pub(in crate::formats) fn calibration_messages(&self) -> Vec<String> {
        self.messages().into_iter().filter(|message| message != MAY_BE_CALIBRATION).collect()
    }

    pub(super) fn calibration(&self) -> Result<&Curve, FormatError> {
        let [only] = self.measurements.as_slice() else {
            return Err(FormatError::new("a microphone calibration has one curve, and this file has two"));
        };
        match median(only.curve().levels_db()) {
            level_db if level_db.abs() <= MAX_CALIBRATION_DB => Ok(only.curve()),
            level_db => Err(FormatError::new(format!(
                "the levels are around {level_db:.0} dB, so this is no microphone calibration, which stays near 0 dB"
            ))),
        }
    }
}
