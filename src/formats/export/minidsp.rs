//! Biquads for a miniDSP's advanced mode, in which a1 and a2 have the opposite of their textbook signs.

use super::Export;
use super::chains::{Chains, refuse_count};
use crate::filter::{Band, Biquad, coefficients, db_to_amplitude, without_negative_zero};
use crate::system::Place;

pub(super) const BIQUADS: usize = 10;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    chains.refuse_different_outputs()?;
    chains.refuse_past_nyquist()?;
    let (bands, level_db) = (chains.system.bands_on(Place::Output(0)), chains.level_db(0));
    refuse_count(bands.len(), BIQUADS)?;
    let text = biquads_text(&bands, level_db, chains.system.rate_hz);
    chains.notes.push(rate_note(chains.system.rate_hz));
    if level_db != 0.0 {
        chains.notes.push(format!("The first biquad includes the preamp of {level_db:.2} dB."));
    }
    let delay_ms = chains.system.outputs[0].delay_ms;
    if delay_ms != 0.0 {
        chains.notes.push(format!("Biquads hold no delay: set {delay_ms} ms on this output yourself."));
    }
    Ok(Export::of_lines(&[text], chains.notes))
}

/// The first biquad includes the gain.
pub(super) fn biquads_text(bands: &[Band], gain_db: f64, rate_hz: f64) -> String {
    let mut sections = coefficients(bands, rate_hz);
    // Unused places must not keep an earlier import's filters.
    sections.resize(BIQUADS, Biquad::IDENTITY);
    let biquad = |(number, section): (usize, &Biquad)| {
        let gain = if number == 1 { db_to_amplitude(gain_db) } else { 1.0 };
        let [b0, b1, b2, a1, a2] =
            [gain * section.b0, gain * section.b1, gain * section.b2, -section.a1, -section.a2]
                .map(without_negative_zero);
        format!("biquad{number},\nb0={b0},\nb1={b1},\nb2={b2},\na1={a1},\na2={a2}")
    };
    (1..).zip(&sections).map(biquad).collect::<Vec<_>>().join(",\n")
}

pub(super) fn rate_note(rate_hz: f64) -> String {
    format!(
        "These coefficients are only right at {rate_hz} Hz. The 2x4 HD, Flex and SHD run at 96000 Hz, and the 2x4 at 48000 Hz."
    )
}
