//! Chooses the writer for a format, or says why the format cannot hold a system.

use super::printed::Printed;
use super::{apo, camilladsp, json, minidsp, pipewire, receiver, roon};
use crate::fit::check_sample_rate;
use crate::formats::export::chains::Digits;
use crate::formats::export::{Export, ExportFormat, kernels};
use crate::formats::{FormatError, vstpreset};
use crate::system::{FittedSystem, SystemReport};

/// Writes a system for a destination that runs at `rate_hz`, or says why it cannot hold it. JSON includes the
/// report, which is worked out afresh if none is given. For a miniDSP, the bytes are a ZIP of several files.
pub fn export_fitted(
    fitted: &FittedSystem,
    report: Option<&SystemReport>,
    format: ExportFormat,
    rate_hz: f64,
) -> Result<Export, FormatError> {
    use ExportFormat as F;
    check_sample_rate(rate_hz).map_err(FormatError::new)?;
    let printed = |digits| Printed::new(&fitted.at_rate(rate_hz), fitted.speakers(), digits);
    let written =
        kernels::refuse_unless_convolved(fitted.system(), format, None).and_then(|()| match format {
            F::Apo => printed(Digits::Typed).and_then(apo::write),
            F::CamillaDsp => printed(Digits::Full).map(|printed| camilladsp::write(printed, false)),
            F::CamillaDsp2 => printed(Digits::Full).map(|printed| camilladsp::write(printed, true)),
            F::PipeWire => printed(Digits::Full).and_then(pipewire::write),
            F::MiniDsp => printed(Digits::Full).and_then(minidsp::write),
            F::Roon => roon::write(fitted),
            F::Table if fitted.system().is_active() => {
                Err("a receiver has no crossovers for drivers. Export it for a DSP".into())
            }
            F::Table => printed(Digits::Typed).map(|printed| receiver::write(printed, fitted.system())),
            F::Json => json::write(&fitted.at_rate(rate_hz), report.cloned().or_else(|| fitted.report())),
            F::Profile => Ok(Export::new(fitted.to_document(), Vec::new())),
            F::VstPreset => Ok(Export::new(vstpreset::write_system(fitted), Vec::new())),
            F::Csv => Err(instead("its curves are those of a stereo pair")),
            F::RoonLinear => Err(instead("a system was aligned with the phase of its filters")),
            F::Wav | F::WavLinear => Err(instead(
                "it filters each channel by itself, and a system sends bass from one channel to another",
            )),
            _ => Err(instead("it has no routes, crossovers or delays for more than left and right")),
        });
    written
        .map_err(|cause| FormatError::new(format!("cannot export a system as {}: {cause}", format.label())))
}

fn instead(cause: &str) -> String {
    format!(
        "{cause}. A system can go to Equalizer APO, CamillaDSP, PipeWire, Roon, a miniDSP, a table or JSON"
    )
}
