//! Bands in a form that every version of PipeWire plays alike.
//!
//! Before 1.4, shelves ignore Q, and a low-pass or high-pass takes it for a resonance in dB. In 1.6, Q ends
//! at 10 and gain at +20 dB. So a band is written with a Q on which the versions agree, and bells make up
//! the difference exactly: a bell is the ratio of two resonances at one frequency.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::filter::{Band, BandKind, db_to_amplitude};

pub(super) const MAX_GAIN_DB: f64 = 20.0;
const MAX_Q: f64 = 10.0;
/// The Q of a filter whose resonance is this many dB.
const AGREED_PASS_Q: f64 = 0.947_165;
/// A bell with less gain than this is left out.
const NEGLIGIBLE_DB: f64 = 0.005;

/// Bands that together are this one. Nothing if there are none within the limits.
pub(super) fn portable(band: &Band, rate_hz: f64) -> Option<Vec<Band>> {
    // Where a shelf has its zeros and its poles, as factors on the frequency that the bilinear transform warps.
    let spread = db_to_amplitude(band.gain_db() / 4.0);
    let (agreed_q, zeros, poles) = match band.kind() {
        _ if band.is_first_order() => return None,
        BandKind::Bell if is_allowed(band) => return Some(vec![*band]),
        BandKind::Bell => return bells(band.freq_hz(), band.q() / spread.powi(2), band.q() * spread.powi(2)),
        BandKind::LowShelf => (FRAC_1_SQRT_2, Some(spread), 1.0 / spread),
        BandKind::HighShelf => (FRAC_1_SQRT_2, Some(1.0 / spread), spread),
        BandKind::LowPass | BandKind::HighPass => (AGREED_PASS_Q, None, 1.0),
        BandKind::Notch => (band.q().min(MAX_Q), None, 1.0),
        BandKind::BandPass | BandKind::AllPass => return is_allowed(band).then(|| vec![*band]),
    };
    let moved_hz = |factor: f64| ((PI * band.freq_hz() / rate_hz).tan() * factor).atan() * rate_hz / PI;
    let agreed = Band::clamped(band.kind(), band.freq_hz(), band.gain_db(), agreed_q);
    let for_zeros = zeros.map_or(Some(Vec::new()), |factor| bells(moved_hz(factor), band.q(), agreed_q))?;
    let for_poles = bells(moved_hz(poles), agreed_q, band.q())?;
    is_allowed(&agreed).then(|| [vec![agreed], for_zeros, for_poles].concat())
}

fn is_allowed(band: &Band) -> bool {
    // What arithmetic adds to a limit is gone once the number is printed.
    band.q() <= MAX_Q + 1e-7 && band.gain_db() <= MAX_GAIN_DB + 1e-7
}

/// One bell with zeros and poles of these Qs, or else two that meet at a third Q, which cancels.
fn bells(freq_hz: f64, zero_q: f64, pole_q: f64) -> Option<Vec<Band>> {
    let bell = |zero_q: f64, pole_q: f64| {
        Band::new(BandKind::Bell, freq_hz, 20.0 * (pole_q / zero_q).log10(), (zero_q * pole_q).sqrt())
            .ok()
            .filter(is_allowed)
    };
    let between_q = (MAX_Q * MAX_Q / zero_q.max(pole_q)).min(zero_q * db_to_amplitude(MAX_GAIN_DB));
    let mut bells = bell(zero_q, pole_q)
        .map(|only| vec![only])
        .or_else(|| Some(vec![bell(zero_q, between_q)?, bell(between_q, pole_q)?]))?;
    bells.retain(|bell| bell.gain_db().abs() > NEGLIGIBLE_DB);
    Some(bells)
}
