//! Raw biquad coefficients back to bands.
//!
//! The inverse bilinear transform gives a ratio of two quadratics in s. Their frequencies and Qs
//! say which cookbook shapes, with a gain, make the same filter.

use std::f64::consts::PI;

use super::builder::PresetBuilder;
use crate::curve::grid::log_grid_hz;
use crate::filter::BandKind::{AllPass, BandPass, Bell, HighPass, HighShelf, LowPass, LowShelf, Notch};
use crate::filter::{Band, BandKind, Biquad, Channel, db_to_amplitude};

/// Bands stand for a biquad when their response is this close, as a share of its own.
const TOLERANCE: f64 = 1e-3;

/// Adds the biquad with these b and a coefficients, in textbook signs.
pub(super) fn add(
    builder: &mut PresetBuilder,
    [b, a]: [[f64; 3]; 2],
    rate_hz: f64,
    channel: Channel,
) -> Result<(), &'static str> {
    let given =
        Biquad { b0: b[0] / a[0], b1: b[1] / a[0], b2: b[2] / a[0], a1: a[1] / a[0], a2: a[2] / a[0] };
    let analog =
        |[c0, c1, c2]: [f64; 3]| [c0 + c1 + c2, 2.0 * (c0 - c2), c0 - c1 + c2].map(|term| term / a[0]);
    let (zeros, poles) = (analog(b), analog(a));
    if !poles.iter().all(|&term| term > 0.0) {
        return Err("the filter is unstable");
    }
    let mut found = candidates(zeros, poles, rate_hz).into_iter().flatten();
    let (bands, gain) = found
        .find(|(bands, gain)| is_same(&given, bands, *gain, rate_hz))
        .ok_or("no FitEQ bands make this filter")?;
    let gain_db = 20.0 * gain.log10();
    if channel.is_mid_or_side() && gain_db.abs() > TOLERANCE {
        return Err("mid and side cannot have a gain");
    }
    builder.add_gain((gain_db * 1e4).round() / 1e4, channel);
    builder.add_bands(bands, channel);
    Ok(())
}

/// Bands and a gain factor that may equal the filter, simplest first.
fn candidates(zeros: [f64; 3], poles: [f64; 3], rate_hz: f64) -> Vec<Option<(Vec<Band>, f64)>> {
    let resonance = |[low, middle, high]: [f64; 3]| ((low / high).sqrt(), (low * high).sqrt() / middle);
    let ((zero_w, zero_q), (pole_w, pole_q)) = (resonance(zeros), resonance(poles));
    let [at_dc, at_centre, at_nyquist] = [0, 1, 2].map(|term| zeros[term] / poles[term]);
    let band = |kind: BandKind, w: f64, factor: f64, q: f64| {
        Band::new(kind, w.atan() * rate_hz / PI, 20.0 * factor.log10(), q).ok()
    };
    let plain = |kind, gain: f64| Some((vec![band(kind, pole_w, 1.0, pole_q)?], gain));
    // A first-order filter has this pole, and one more that a zero cancels.
    let first_order = |kind, gain: f64| {
        let freq_hz = (poles[0] / poles[2]).atan() * rate_hz / PI;
        Some((vec![Band::first_order_pass(kind, freq_hz).ok()?], gain))
    };
    let first_order_shelf = |kind, factor: f64, gain| {
        let (pole_w, gain_db) = (poles[0] / poles[2], 20.0 * factor.log10());
        let centre_w = pole_w * (at_dc / at_nyquist).sqrt();
        Some((vec![band(kind, centre_w, factor, Band::first_order_shelf_q(gain_db))?], gain))
    };
    let bell = band(Bell, zero_w, pole_q / zero_q, (zero_q * pole_q).sqrt());
    // Of the two shelves that have this shape, the one that needs less gain beside it.
    let (kind, gain, factor) = if at_nyquist.ln().abs() <= at_dc.ln().abs() {
        (LowShelf, at_nyquist, at_dc / at_nyquist)
    } else {
        (HighShelf, at_dc, at_nyquist / at_dc)
    };
    let shelf = band(kind, (zero_w * pole_w).sqrt(), factor, pole_q);
    vec![
        (zeros == poles.map(|term| term * at_dc)).then(|| (Vec::new(), at_dc)),
        bell.map(|bell| (vec![bell], at_nyquist)),
        shelf.map(|shelf| (vec![shelf], gain)),
        first_order(LowPass, at_dc),
        first_order(HighPass, at_nyquist),
        first_order_shelf(kind, factor, gain),
        plain(LowPass, at_dc),
        plain(HighPass, at_nyquist),
        plain(BandPass, at_centre),
        plain(Notch, at_dc),
        plain(AllPass, at_dc),
        shelf.zip(bell).map(|(shelf, bell)| (vec![shelf, bell], gain)),
    ]
}

fn is_same(given: &Biquad, bands: &[Band], gain: f64, rate_hz: f64) -> bool {
    let sections: Vec<Biquad> = bands.iter().flat_map(|band| band.sections(rate_hz)).collect();
    let floor = gain * db_to_amplitude(-40.0);
    let mut freqs_hz =
        log_grid_hz(5.0, 0.49 * rate_hz, 1.2).into_iter().chain(bands.iter().map(Band::freq_hz));
    gain > 0.0
        && freqs_hz.all(|freq_hz| {
            let wanted = given.response_at(freq_hz, rate_hz);
            let made = sections.iter().fold(gain.into(), |sum: realfft::num_complex::Complex64, section| {
                sum * section.response_at(freq_hz, rate_hz)
            });
            (made - wanted).norm() <= TOLERANCE * wanted.norm().max(floor)
        })
}
