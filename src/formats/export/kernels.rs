//! A correction's kernels in an export: as files beside it, and what the user must know about them.

use super::{Export, ExportFormat};
use crate::filter::Kernel;
use crate::formats::{Audio, fingerprint};
use crate::system::System;

/// The kernel of each input, as the name of a WAV file. With no FIR correction, there is none.
#[derive(Default)]
pub(super) struct KernelFiles {
    pub names: Vec<String>,
    files: Vec<(String, Vec<u8>)>,
    notes: Vec<String>,
}

impl KernelFiles {
    /// A file is named after its content, so that it never replaces another export's.
    pub fn of(system: &System) -> Result<Self, String> {
        let mut all = Self { notes: Vec::from_iter(note(system)), ..Self::default() };
        for Kernel { taps, .. } in system.kernels() {
            let taps = Vec::from_iter(taps.iter().map(|&tap| tap as f32));
            let name = format!("fiteq-{}.wav", &fingerprint(&format!("{}{taps:?}", system.rate_hz))[..12]);
            if !all.names.contains(&name) {
                all.files.push((name.clone(), wav(system.rate_hz, vec![taps])?));
            }
            all.names.push(name);
        }
        let names = Vec::from_iter(all.files.iter().map(|(name, _)| name.as_str())).join(", ");
        all.notes.extend(
            (!names.is_empty()).then(|| format!("Saving also writes {names} beside it, which it needs.")),
        );
        Ok(all)
    }

    /// The export with these files as its companions.
    pub fn beside(self, export: Export) -> Export {
        Export { companions: self.files, notes: [export.notes, self.notes].concat(), ..export }
    }
}

pub(super) fn wav(rate_hz: f64, channels: Vec<Vec<f32>>) -> Result<Vec<u8>, String> {
    if rate_hz.fract() != 0.0 {
        return Err("a WAV file's sample rate is a whole number".into());
    } else if channels.iter().flatten().any(|sample| !sample.is_finite()) {
        return Err("its gain is too high for 32-bit samples".into());
    }
    Audio::new(rate_hz as u32, channels).to_wav().map_err(|error| error.cause)
}

pub(super) fn note(system: &System) -> Option<String> {
    let (latency_ms, rate_hz) = (system.fir.as_ref()?.latency_ms(), system.rate_hz);
    let delay =
        if latency_ms > 0.0 { format!(", and delays the sound by {latency_ms} ms") } else { String::new() };
    Some(format!("The FIR correction is right only at {rate_hz} Hz{delay}."))
}

/// `reader` is the name of the program, if it is known. Others that read Equalizer APO's text skip a Convolution line.
pub(super) fn refuse_unless_convolved(
    system: &System,
    format: ExportFormat,
    reader: Option<&str>,
) -> Result<(), String> {
    use ExportFormat as F;
    let convolves = match format {
        F::Apo => reader.is_none_or(|name| name == format.label()),
        F::CamillaDsp | F::CamillaDsp2 | F::PipeWire | F::Wav | F::WavLinear | F::Roon | F::RoonLinear => {
            true
        }
        // These hold it as it was fitted.
        F::Profile | F::VstPreset => true,
        _ => false,
    };
    if system.fir.is_none() || convolves {
        return Ok(());
    }
    Err("it has no convolution, which this EQ's FIR correction needs. Export for Equalizer APO, CamillaDSP, PipeWire or \
         Roon, or fit with minimum phase or all-pass bands, and no canceller"
        .into())
}
