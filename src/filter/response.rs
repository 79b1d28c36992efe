//! The gain of a cascade at given frequencies, and its true peak.

use super::{Band, BandKind, Biquad, db_to_amplitude, power_to_db};

/// The peak search starts from a grid this fine, with each band's own neighbourhood added.
const PEAK_GRID_STEP: f64 = 1.03;
const PEAK_GRID_LOW_HZ: f64 = 0.25;
/// Offsets from a band's poles, in bandwidths.
const PEAK_OFFSETS: [f64; 7] = [-1.0, -0.5, -0.2, 0.0, 0.2, 0.5, 1.0];
const GOLDEN_SECTION_STEPS: usize = 20;

/// The gain in dB of bands in series, at each frequency.
pub fn response_db(bands: &[Band], freqs_hz: &[f64], rate_hz: f64) -> Vec<f64> {
    let sections = sections_of(bands, rate_hz);
    freqs_hz.iter().map(|&freq_hz| cascade_db(&sections, freq_hz, rate_hz)).collect()
}

/// The highest gain in dB of bands in series, anywhere from 0 Hz to Nyquist.
pub fn peak_db(bands: &[Band], rate_hz: f64) -> f64 {
    cascade_peak_db(&sections_of(bands, rate_hz), bands, rate_hz)
}

fn sections_of(bands: &[Band], rate_hz: f64) -> Vec<Biquad> {
    bands.iter().flat_map(|band| band.sections(rate_hz)).collect()
}

/// The gain in dB of sections in series.
pub fn cascade_db(sections: &[Biquad], freq_hz: f64, rate_hz: f64) -> f64 {
    let warp = Biquad::warp(freq_hz, rate_hz);
    power_to_db(sections.iter().map(|section| section.power_at(warp)).product())
}

/// The highest gain of sections that were designed from `bands`.
pub fn cascade_peak_db(sections: &[Biquad], bands: &[Band], rate_hz: f64) -> f64 {
    peak_db_of(|freq_hz| cascade_db(sections, freq_hz, rate_hz), bands, rate_hz)
}

/// The highest value of a response whose narrow features all lie at the frequencies of `bands`.
pub fn peak_db_of(gain_db_at: impl Fn(f64) -> f64, bands: &[Band], rate_hz: f64) -> f64 {
    let nyquist_hz = rate_hz / 2.0;
    let mut freqs_hz = crate::curve::grid::log_grid_hz(PEAK_GRID_LOW_HZ, nyquist_hz / 2.0, PEAK_GRID_STEP);
    // Bands are squeezed towards Nyquist just as they are towards 0 Hz.
    freqs_hz.extend(freqs_hz.clone().iter().map(|freq_hz| nyquist_hz - freq_hz));
    for band in bands.iter().filter(|band| band.freq_hz() < nyquist_hz) {
        // Bandwidths are symmetric in the analog frequency that the bilinear transform warps.
        let to_poles = match band.kind() {
            BandKind::LowShelf => db_to_amplitude(-band.gain_db() / 4.0),
            BandKind::HighShelf => db_to_amplitude(band.gain_db() / 4.0),
            _ => 1.0,
        };
        let analog = to_poles * (std::f64::consts::PI * band.freq_hz() / rate_hz).tan();
        let digital_hz =
            |offset: f64| (analog * (offset / band.q()).exp()).atan() * rate_hz / std::f64::consts::PI;
        freqs_hz.extend(PEAK_OFFSETS.map(digital_hz));
    }
    freqs_hz.extend([0.0, nyquist_hz]);
    freqs_hz.sort_by(f64::total_cmp);
    freqs_hz.dedup_by(|a, b| *a - *b < 1e-9 * *a);
    let gains_db: Vec<f64> = freqs_hz.iter().map(|&freq_hz| gain_db_at(freq_hz)).collect();
    let highest_db = gains_db.iter().copied().fold(f64::MIN, f64::max);
    (1..freqs_hz.len() - 1)
        .filter(|&i| gains_db[i] > gains_db[i - 1] + 1e-9 && gains_db[i] >= gains_db[i + 1])
        .map(|i| golden_section_peak(&gain_db_at, freqs_hz[i - 1], freqs_hz[i + 1]))
        .fold(highest_db, f64::max)
}

fn golden_section_peak(value_at: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    const INNER_SHARE: f64 = 0.381_966_011_250_105;
    for _ in 0..GOLDEN_SECTION_STEPS {
        let inset = INNER_SHARE * (high - low);
        if value_at(low + inset) < value_at(high - inset) {
            low += inset;
        } else {
            high -= inset;
        }
    }
    value_at((low + high) / 2.0)
}
