//! A table to type into a device or a program that imports nothing.

use super::Export;
use super::chains::Chains;
use crate::filter::{Band, BandKind, q_to_octaves};
use crate::system::Place;

pub(super) const NOTE_ON_Q: &str = "Q is the Audio EQ Cookbook's, and a shelf's frequency is its centre.";

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let mut lines = vec![format!("Preamp: {:.2} dB", chains.system.preamp_db)];
    for (place, output) in chains.system.output_places().zip(&chains.system.outputs) {
        if output.gain_db != 0.0 {
            lines.push(format!("{} gain: {:.2} dB", chains.label(place), output.gain_db));
        }
        if output.delay_ms != 0.0 {
            lines.push(format!("{} delay: {} ms", chains.label(place), output.delay_ms));
        }
    }
    let places =
        [Place::All].into_iter().chain(chains.system.output_places()).chain([Place::Mid, Place::Side]);
    lines.push(String::new());
    lines.extend(band_rows(places.map(|place| (chains.label(place), chains.system.own_bands(place)))));
    chains.notes.push(NOTE_ON_Q.into());
    Ok(Export::of_lines(&lines, chains.notes))
}

/// The headings, and the bands of each named channel.
pub(super) fn band_rows(channels: impl Iterator<Item = (String, Vec<Band>)>) -> Vec<String> {
    let row = |[channel, number, kind, freq, gain, q, octaves]: [&str; 7]| {
        format!("{channel:7}  {number:>2}  {kind:14}  {freq:>14}  {gain:>9}  {q:>7}  {octaves:>11}")
    };
    let mut rows = vec![row(["Channel", "#", "Type", "Frequency (Hz)", "Gain (dB)", "Q", "Width (oct)"])];
    for (name, bands) in channels {
        for (number, band) in (1_u32..).zip(bands) {
            let (kind, is_first_order) = (band.kind(), band.is_first_order());
            let or_dash = |has_it: bool, text: String| if has_it { text } else { "-".into() };
            let has_width = !kind.has_slope() && !matches!(kind, BandKind::LowShelf | BandKind::HighShelf);
            rows.push(row([
                &name,
                &number.to_string(),
                &format!("{}{}", kind.label(), if is_first_order { " 6 dB" } else { "" }),
                &band.freq_hz().to_string(),
                &or_dash(kind.has_gain(), format!("{:+.2}", band.gain_db())),
                &or_dash(!is_first_order, band.q().to_string()),
                &or_dash(has_width, format!("{:.3}", q_to_octaves(band.q()))),
            ]));
        }
    }
    rows
}
