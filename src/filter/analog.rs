//! The analog filters that the cookbook starts from, and digital bands that keep their shape up to
//! Nyquist. Nothing here allocates, so the audio thread may call it.

use std::f64::consts::{PI, TAU};

use arrayvec::ArrayVec;
use realfft::num_complex::Complex64;

use super::{Band, BandKind, Biquad, MAX_SECTIONS, db_to_amplitude};

/// The most plain bands that one matched band turns into.
pub const MAX_MATCHED: usize = 2 * MAX_SECTIONS;
/// Matching needs the band's frequency to be clear of Nyquist.
const HIGHEST_SHARE: f64 = 0.475;
/// Where the treble is matched, as shares of the sample rate.
const TREBLE_SHARES: [f64; 4] = [0.2, 0.3, 0.4, 0.45];
/// A part that changes the level by less than this is left out.
const IDLE_DB: f64 = 0.002;

type Parts = ArrayVec<Band, 3>;

/// A zero or pole pair, by its warped frequency tan(πf / rate) and its Q.
#[derive(Clone, Copy)]
struct Pair {
    warped: f64,
    q: f64,
}

impl Pair {
    /// The poles with the same decay and ring frequency as the analog ones.
    fn sampled(freq_hz: f64, q: f64, rate_hz: f64) -> Self {
        let (angle, damping) = (TAU * freq_hz / rate_hz, 0.5 / q);
        let spread = Complex64::from(damping * damping - 1.0).sqrt();
        // A pole at z = e^p lies at tanh(p / 2) under the bilinear transform.
        let [a, b] = [spread, -spread].map(|spread| ((spread - damping) * angle / 2.0).tanh());
        let warped = (a * b).re.sqrt();
        Self { warped, q: -warped / (a + b).re }
    }

    /// The squared size of s² + s·w/Q + w² at a warped frequency.
    fn power_at(self, warped: f64) -> f64 {
        (self.warped.powi(2) - warped.powi(2)).powi(2) + (self.warped * warped / self.q).powi(2)
    }
}

impl Band {
    /// H of the analog prototype of a band with one section, such as one of [`Self::stages`].
    #[doc(hidden)]
    pub fn analog_response(&self) -> impl Fn(f64) -> Complex64 + use<> {
        let (a, k) = (db_to_amplitude(self.gain_db() / 2.0), 1.0 / self.q());
        let shelf = a.sqrt() * k;
        // Coefficients of 1, s and s².
        let (zeros, poles) = match self.kind() {
            BandKind::LowPass if self.is_first_order() => ([1.0, 0.0, 0.0], [1.0, 1.0, 0.0]),
            BandKind::HighPass if self.is_first_order() => ([0.0, 1.0, 0.0], [1.0, 1.0, 0.0]),
            BandKind::Bell => ([1.0, a * k, 1.0], [1.0, k / a, 1.0]),
            BandKind::LowShelf => ([a * a, a * shelf, a], [1.0, shelf, a]),
            BandKind::HighShelf => ([a, a * shelf, a * a], [a, shelf, 1.0]),
            BandKind::LowPass => ([1.0, 0.0, 0.0], [1.0, k, 1.0]),
            BandKind::HighPass => ([0.0, 0.0, 1.0], [1.0, k, 1.0]),
            BandKind::BandPass => ([0.0, k, 0.0], [1.0, k, 1.0]),
            BandKind::Notch => ([1.0, 0.0, 1.0], [1.0, k, 1.0]),
            BandKind::AllPass => ([1.0, -k, 1.0], [1.0, k, 1.0]),
        };
        let per_hz = 1.0 / self.freq_hz();
        move |freq_hz| {
            let ratio = freq_hz * per_hz;
            let at = |[c0, c1, c2]: [f64; 3]| Complex64::new(c0 - c2 * ratio * ratio, c1 * ratio);
            at(zeros) / at(poles)
        }
    }

    /// Cookbook bands that together follow this band's analog prototype.
    ///
    /// Each stage is matched by one biquad, after Vicanek: sampled poles, and zeros solved from the
    /// analog gain. Any such biquad is exactly a cookbook bell times cookbook
    /// shelves, so whatever can play or export bands can play and export these.
    #[doc(hidden)]
    pub fn matched(&self, rate_hz: f64) -> ArrayVec<Band, MAX_MATCHED> {
        let parts = |stage: Band| {
            let is_matchable = !stage.is_first_order() && stage.freq_hz() < HIGHEST_SHARE * rate_hz;
            let parts = is_matchable.then(|| matched_stage(&stage, rate_hz)).flatten();
            // Shelves with a very high Q can be beyond one biquad.
            let parts = parts.filter(|parts| miss(parts, &stage, rate_hz) < miss(&[stage], &stage, rate_hz));
            parts.unwrap_or_else(|| [stage].into_iter().collect())
        };
        let is_idle = |band: &Band| band.kind().has_gain() && band.gain_db().abs() < IDLE_DB;
        self.stages().into_iter().flat_map(parts).filter(|band| !is_idle(band)).collect()
    }
}

/// Nothing where no bands can hold the match. That is a low-pass so low that it is not cramped.
fn matched_stage(band: &Band, rate_hz: f64) -> Option<Parts> {
    let (kind, freq_hz, gain_db, q) = (band.kind(), band.freq_hz(), band.gain_db(), band.q());
    let root = db_to_amplitude(gain_db / 4.0);
    let part = |kind, warped: f64, gain_db, q| Band::new(kind, warped.atan() * rate_hz / PI, gain_db, q).ok();
    let shelf = |kind, from: f64, to: f64, q| {
        let rise_db = 40.0 * (to / from).log10();
        part(kind, (from * to).sqrt(), if kind == BandKind::LowShelf { -rise_db } else { rise_db }, q)
    };
    let poles = match kind {
        // Sampling suits the sharper or lower pair, so the other direction is designed and inverted.
        BandKind::Bell | BandKind::LowShelf if gain_db < 0.0 => return inverse(band, rate_hz),
        BandKind::HighShelf if gain_db > 0.0 => return inverse(band, rate_hz),
        BandKind::Bell => Pair::sampled(freq_hz, q * root * root, rate_hz),
        BandKind::LowShelf => Pair::sampled(freq_hz / root, q, rate_hz),
        BandKind::HighShelf => Pair::sampled(freq_hz * root, q, rate_hz),
        BandKind::LowPass | BandKind::HighPass => Pair::sampled(freq_hz, q, rate_hz),
        BandKind::BandPass | BandKind::Notch | BandKind::AllPass => {
            // Their zeros cannot move, so only the width is restored.
            let angle = TAU * freq_hz / rate_hz;
            return Some([Band::clamped(kind, freq_hz, 0.0, q * angle.sin() / angle)].into_iter().collect());
        }
    };
    let analog = band.analog_response();
    // The squared warped frequency x, and the squared size that the zeros need there.
    let pin = |freq_hz: f64| {
        let warped = (PI * freq_hz / rate_hz).tan();
        (warped * warped, analog(freq_hz).norm_sqr() * poles.power_at(warped))
    };
    if kind == BandKind::HighPass {
        let (x, size) = pin(freq_hz.min(0.42 * rate_hz));
        let corner = poles.warped / (size.sqrt() / x).sqrt();
        let shelf = shelf(BandKind::HighShelf, corner, poles.warped, poles.q);
        return [part(kind, corner, 0.0, poles.q), shelf].into_iter().collect();
    }
    // That size is n0 + n1·x + n2·x², exact at 0 Hz and with the least relative error elsewhere.
    let (_, n0) = pin(0.0);
    let rows = probes_hz(band, rate_hz).map(pin).map(|(x, size)| [x / size, x * x / size, 1.0 - n0 / size]);
    let dot = |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
    let determinant = dot(0, 0) * dot(1, 1) - dot(0, 1).powi(2);
    let n1 = (dot(0, 2) * dot(1, 1) - dot(1, 2) * dot(0, 1)) / determinant;
    let n2 = (dot(1, 2) * dot(0, 0) - dot(0, 2) * dot(0, 1)) / determinant;
    let warped = (n0 / n2).sqrt().sqrt();
    let zeros = Pair { warped, q: warped / (n1 / n2 + 2.0 * warped * warped).sqrt() };
    let between = zeros.warped / analog(0.0).norm().sqrt();
    [
        part(BandKind::Bell, zeros.warped, 20.0 * (poles.q / zeros.q).log10(), (poles.q * zeros.q).sqrt()),
        shelf(BandKind::LowShelf, zeros.warped, between, poles.q),
        shelf(BandKind::HighShelf, between, poles.warped, poles.q),
    ]
    .into_iter()
    .collect()
}

/// The treble, and the centre and flanks of the band's zeros and poles.
fn probes_hz(band: &Band, rate_hz: f64) -> [f64; 10] {
    let is_shelf = matches!(band.kind(), BandKind::LowShelf | BandKind::HighShelf);
    let apart = if is_shelf { db_to_amplitude(band.gain_db() / 4.0) } else { 1.0 };
    let flank = 1.0 + 0.7 / band.q();
    std::array::from_fn(|index| match TREBLE_SHARES.get(index) {
        Some(share) => share * rate_hz,
        None => {
            let place = [apart, 1.0 / apart][index % 2] * [flank, 1.0, 1.0 / flank][index % 3];
            (place * band.freq_hz()).min(0.45 * rate_hz)
        }
    })
}

/// The worst ratio of powers, either way, between some bands and a prototype, down to −40 dB.
fn miss(parts: &[Band], prototype: &Band, rate_hz: f64) -> f64 {
    let sections: ArrayVec<Biquad, 3> = parts.iter().flat_map(|part| part.sections(rate_hz)).collect();
    let analog = prototype.analog_response();
    let ratio = |freq_hz: f64| {
        let warp = Biquad::warp(freq_hz, rate_hz);
        let power: f64 = sections.iter().map(|section| section.power_at(warp)).product();
        (power + 1e-4) / (analog(freq_hz).norm_sqr() + 1e-4)
    };
    probes_hz(prototype, rate_hz)
        .map(ratio)
        .into_iter()
        .fold(1.0, |worst, ratio| ratio.max(1.0 / ratio).max(worst))
}

fn inverse(band: &Band, rate_hz: f64) -> Option<Parts> {
    let flipped = |band: &Band| Band::clamped(band.kind(), band.freq_hz(), -band.gain_db(), band.q());
    Some(matched_stage(&flipped(band), rate_hz)?.iter().map(flipped).collect())
}
