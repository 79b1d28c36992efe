//! Writing a profile for a destination. One that cannot hold it gets a refusal, never an
//! approximation that nobody was told of.

mod apo;
mod camilladsp;
mod chains;
mod data;
mod easyeffects;
mod format;
mod impulse;
mod minidsp;
mod pipewire;
mod table;
mod wavelet;

use super::{FormatError, vstpreset};
use crate::filter::Channel;
use crate::filter::fir::Phase;
use crate::fit::{Report, check_range};
use crate::profile::{Profile, ProfileBand, Trim};
pub(super) use camilladsp::{
    FROM_MID_SIDE as CAMILLA_FROM_MID_SIDE, TO_MID_SIDE as CAMILLA_TO_MID_SIDE, TYPES as CAMILLA_TYPES,
};
pub use chains::past_nyquist;
use chains::{Chains, Digits, clipping_note};
pub use format::ExportFormat;

/// A file's content.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Export {
    pub bytes: Vec<u8>,
    /// What the user should know about using it, in whole sentences.
    pub notes: Vec<String>,
}

impl Export {
    fn of_lines(lines: &[String], notes: Vec<String>) -> Self {
        Self { bytes: (lines.join("\n") + "\n").into_bytes(), notes }
    }
}

/// Writes a profile for a destination that runs at `rate_hz`, or says why it cannot hold it.
pub fn export(profile: &Profile, format: ExportFormat, rate_hz: f64) -> Result<Export, FormatError> {
    let needs_report = matches!(format, ExportFormat::Json | ExportFormat::Csv);
    write(profile, needs_report.then(|| profile.report()).flatten().as_ref(), format, rate_hz)
}

/// As [`export`], with the report that the fit gave, which JSON and CSV include.
pub fn export_fit(
    profile: &Profile,
    report: &Report,
    format: ExportFormat,
    rate_hz: f64,
) -> Result<Export, FormatError> {
    write(profile, Some(report), format, rate_hz)
}

fn write(
    profile: &Profile,
    report: Option<&Report>,
    format: ExportFormat,
    rate_hz: f64,
) -> Result<Export, FormatError> {
    use ExportFormat as F;
    check_range("the sample rate in Hz", rate_hz, 8000.0, 768_000.0).map_err(FormatError::new)?;
    Profile { bands: Vec::new(), recipe: None, ..profile.clone() }.check().map_err(FormatError::new)?;
    let chains = |digits| Chains::new(profile, rate_hz, digits);
    let whole = |write: fn(&Profile) -> Vec<u8>| {
        profile.check().map_err(|error| format!("{error}. Remove some, or refit with fewer"))?;
        let own_rate_hz = profile.fitted_rate_hz.unwrap_or(rate_hz);
        let excess_db = profile.preamp_db + profile.peak_db(own_rate_hz);
        let notes = clipping_note(excess_db, " unless the plugin's Auto Preamp is on").into_iter().collect();
        Ok(Export { bytes: write(profile), notes })
    };
    let written = match format {
        F::Apo => apo::write(chains(Digits::Typed)),
        F::Table => table::write(chains(Digits::Typed)),
        F::Wavelet => wavelet::write(chains(Digits::Full)),
        F::CamillaDsp => camilladsp::write(chains(Digits::Full), false),
        F::CamillaDsp2 => camilladsp::write(chains(Digits::Full), true),
        F::PipeWire => pipewire::write(chains(Digits::Full)),
        F::EasyEffects => easyeffects::write(chains(Digits::Full)),
        F::MiniDsp => minidsp::write(chains(Digits::Full)),
        F::Wav => impulse::write(chains(Digits::Full), Phase::Minimum),
        F::WavLinear => impulse::write(chains(Digits::Full), Phase::Linear),
        F::Roon => impulse::write_zip(profile, Phase::Minimum),
        F::RoonLinear => impulse::write_zip(profile, Phase::Linear),
        F::Json => data::json(&profile.at_rate(rate_hz), report, rate_hz),
        F::Csv => data::csv(&profile.at_rate(rate_hz), report, rate_hz),
        F::Profile => whole(|profile| profile.to_document().into_bytes()),
        F::VstPreset => whole(vstpreset::write),
    };
    written.map_err(|cause: String| FormatError::new(format!("cannot export as {}: {cause}", format.label())))
}

/// The left or the right side as a profile of its own, for destinations that take one file a side.
/// It keeps the shared preamp, so the two files stay in balance.
pub fn one_ear(profile: &Profile, side: Channel) -> Result<Profile, FormatError> {
    if !matches!(side, Channel::Left | Channel::Right) {
        return Err(FormatError::new("one ear is the left or the right"));
    } else if chains::has_mid_side(profile) {
        return Err(FormatError::new(
            "bands on mid or side act on both ears together, so one ear cannot be exported alone",
        ));
    }
    let bands = profile.bands.iter().filter(|band| band.channel.applies_to(side));
    let trim = Trim { channel: Channel::All, ..profile.trim_on(side) };
    Ok(Profile {
        bands: bands.map(|band| ProfileBand { channel: Channel::All, ..*band }).collect(),
        trims: Some(trim).filter(|trim| trim.gain_db != 0.0 || trim.delay_ms != 0.0).into_iter().collect(),
        recipe: None,
        ..profile.clone()
    })
}

/// Text as a double-quoted string of JSON, YAML or PipeWire, on one line.
fn quoted(text: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    };
    serde_json::Value::from(text.replace(is_unsafe, " ")).to_string()
}
