//! What the fuzz targets share. docs/formats.md says how to run them.

use fiteq::formats::{self, ExportFormat, Opened, ReadOptions};

/// Opens the bytes as a user would, answering up to two questions, and exports a small preset.
pub fn open(parts: &[&[u8]]) {
    let (bytes, mut options) = (parts.concat(), ReadOptions::default());
    for _ in 0..3 {
        match formats::open_bytes(&bytes, "fuzz.txt", &options) {
            Ok(Opened::Choice(choice)) => {
                options = choice.answers[bytes.len() % choice.answers.len()].options.clone()
            }
            Ok(Opened::Curves(file)) => return drop(file.into_target()),
            Ok(Opened::Preset(preset)) if preset.profile.bands.len() <= 3 => {
                let rate_hz = preset.profile.fitted_rate_hz.unwrap_or(48_000.0);
                let format = [ExportFormat::Apo, ExportFormat::Rockbox, ExportFormat::Voicemeeter][bytes.len() % 3];
                return drop(formats::export(&preset.profile, format, rate_hz));
            }
            Ok(Opened::Audio(audio)) => return drop(audio.choice_of_speakers(&options)),
            _ => return,
        }
    }
}
