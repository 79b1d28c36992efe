//! One speaker's measurements from one file, of whatever kind.

use std::path::Path;

use super::audio::impulse_responses;
use crate::fit::Measurement;
use crate::formats::{self, FormatError, Opened, ReadOptions};

/// One speaker's measurements in a file, and what the user should know. Only a file that names its speakers and
/// their seats gives more than one.
pub(crate) fn seats_in(path: &Path, speaker: &str) -> Result<(Vec<Measurement>, Vec<String>), FormatError> {
    let in_file = |cause: &dyn ToString| FormatError::new(cause.to_string()).in_file(path);
    match formats::open(path, &ReadOptions::default())? {
        Opened::Audio(audio) => {
            let options = ReadOptions { speaker: Some(speaker.into()), ..ReadOptions::default() };
            let seats = impulse_responses(&formats::file_stem(path), &audio, &options);
            Ok((seats.map_err(|error| in_file(&error))?, Vec::new()))
        }
        opened => {
            let curves = opened.into_curves().map_err(|error| error.in_file(path))?;
            if curves.is_calibration {
                return Err(in_file(&"this is a microphone's calibration, and no speaker's measurement"));
            } else if curves.measurements.len() > 1 {
                return Err(in_file(&"it holds left and right, and a system needs a file for each speaker"));
            }
            let messages = curves.messages();
            Ok((curves.measurements, messages))
        }
    }
}
