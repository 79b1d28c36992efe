//! Chooses the writer for a format, and holds the EQ to a device's limits first.

use super::chains::{Chains, Digits, clipping_note};
use super::device::Device;
use super::{
    Export, ExportFormat, apo, camilladsp, crossfeed, data, easyeffects, impulse, kernels, minidsp, pipewire,
    rockbox, soundsource, table, voicemeeter, wavelet,
};
use crate::filter::Crossfeed;
use crate::filter::fir::Phase;
use crate::fit::{Report, check_sample_rate};
use crate::formats::{FormatError, vstpreset};
use crate::profile::Profile;
use crate::system::System;

/// Writes a profile for a destination that runs at `rate_hz`, or says why it cannot hold it.
pub fn export(profile: &Profile, format: ExportFormat, rate_hz: f64) -> Result<Export, FormatError> {
    write(profile, None, Crossfeed::Off, Reader::any(format), rate_hz)
}

/// As [`export`], with the report that the fit gave, which JSON and CSV include.
pub fn export_fit(
    profile: &Profile,
    report: &Report,
    format: ExportFormat,
    rate_hz: f64,
) -> Result<Export, FormatError> {
    write(profile, Some(report), Crossfeed::Off, Reader::any(format), rate_hz)
}

/// Whatever is going to read an export.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub format: ExportFormat,
    /// Absent when only the format is known, which several programs may read in their own ways.
    pub name: Option<&'static str>,
    pub device: Option<&'static Device>,
}

impl Reader {
    fn any(format: ExportFormat) -> Self {
        Self { format, name: None, device: Device::of_format(format) }
    }

    fn refusal(self, cause: String) -> FormatError {
        FormatError::new(match self.name.filter(|&name| name != self.format.label()) {
            Some(name) => format!("cannot export for {name}: {cause}"),
            None => format!("cannot export as {}: {cause}", self.format.label()),
        })
    }
}

pub(super) fn write(
    profile: &Profile,
    report: Option<&Report>,
    crossfeed: Crossfeed,
    reader: Reader,
    rate_hz: f64,
) -> Result<Export, FormatError> {
    check_sample_rate(rate_hz).map_err(FormatError::new)?;
    Profile { bands: Vec::new(), recipe: None, ..profile.clone() }.check().map_err(FormatError::new)?;
    let system_at = &|rate_hz| System::from_profile(profile, rate_hz);
    let is_played = crossfeed::is_played_by(reader.format, reader.name);
    let note = (crossfeed != Crossfeed::Off).then(|| crossfeed::note(is_played).to_owned());
    let crossfeed = if is_played { crossfeed } else { Crossfeed::Off };
    let written = match reader.format {
        ExportFormat::Profile | ExportFormat::VstPreset => write_whole(profile, reader.format, rate_hz),
        ExportFormat::Json | ExportFormat::Csv if report.is_none() => {
            write_system(system_at, profile.report().as_ref(), crossfeed, reader, rate_hz)
        }
        _ => write_system(system_at, report, crossfeed, reader, rate_hz),
    };
    let mut export = written.map_err(|cause| reader.refusal(cause))?;
    export.notes.splice(0..0, note);
    Ok(export)
}

/// FitEQ's own formats store the profile itself, with its recipe and the bands that are off.
fn write_whole(profile: &Profile, format: ExportFormat, rate_hz: f64) -> Result<Export, String> {
    profile.check().map_err(|error| format!("{error}. Remove some, or refit with fewer"))?;
    let excess_db = profile.preamp_db + profile.peak_db(profile.fitted_rate_hz.unwrap_or(rate_hz));
    let notes = Vec::from_iter(clipping_note(excess_db, " unless the plugin's Auto Preamp is on"));
    let is_preset = format == ExportFormat::VstPreset;
    Ok(Export::new(
        if is_preset { vstpreset::write(profile) } else { profile.to_document().into_bytes() },
        notes,
    ))
}

/// Writes a system for a destination, or says why it cannot hold it. `system_at` gives the system for a
/// sample rate, since some destinations take several.
pub fn export_system(
    system_at: &dyn Fn(f64) -> System,
    report: Option<&Report>,
    format: ExportFormat,
    rate_hz: f64,
) -> Result<Export, FormatError> {
    let reader = Reader::any(format);
    write_system(system_at, report, Crossfeed::Off, reader, rate_hz).map_err(|cause| reader.refusal(cause))
}

fn write_system(
    system_at: &dyn Fn(f64) -> System,
    report: Option<&Report>,
    crossfeed: Crossfeed,
    reader: Reader,
    rate_hz: f64,
) -> Result<Export, String> {
    use ExportFormat as F;
    let mut is_rounded_off = false;
    let system = || {
        let system = system_at(rate_hz);
        kernels::refuse_unless_convolved(&system, reader.format, reader.name).map(|()| system)
    };
    let mut chains = |digits| -> Result<Chains, String> {
        let mut chains = Chains::new(&system()?, digits)?;
        if let Some(device) = reader.device {
            is_rounded_off = device.take(&mut chains)?;
        }
        Ok(chains)
    };
    let export = match reader.format {
        F::Apo => apo::write(chains(Digits::Typed)?, crossfeed, reader.name.is_none()),
        F::SoundSource => soundsource::write(chains(Digits::Typed)?),
        F::Rockbox => rockbox::write(chains(Digits::Full)?),
        F::Voicemeeter => voicemeeter::write(chains(Digits::Full)?),
        F::Table => table::write(chains(Digits::Typed)?),
        F::Wavelet => wavelet::write(chains(Digits::Full)?),
        F::CamillaDsp => camilladsp::write(chains(Digits::Full)?, crossfeed, false),
        F::CamillaDsp2 => camilladsp::write(chains(Digits::Full)?, crossfeed, true),
        F::PipeWire => pipewire::write(chains(Digits::Full)?, crossfeed),
        F::EasyEffects => easyeffects::write(chains(Digits::Full)?, crossfeed),
        F::MiniDsp => minidsp::write(chains(Digits::Full)?),
        F::Wav => impulse::write(chains(Digits::Full)?, Phase::Minimum),
        F::WavLinear => impulse::write(chains(Digits::Full)?, Phase::Linear),
        F::Roon => impulse::write_zip(system_at, Phase::Minimum, crossfeed),
        F::RoonLinear => impulse::write_zip(system_at, Phase::Linear, crossfeed),
        F::Json => data::json(&system()?, report),
        F::Csv => data::csv(&system()?, report),
        F::Profile | F::VstPreset => Err("it holds a stereo profile, and not a system".into()),
    }?;
    Ok(Export { is_rounded_off, ..export })
}
