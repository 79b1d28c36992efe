//! Analog-matched bands keep their shape up to 20 kHz.

use fiteq::filter::{Band, BandKind, Slope, response_db};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const CD_HZ: f64 = 44_100.0;

/// At so high a rate the cookbook band is the analog one.
fn analog_db(band: Band, freqs_hz: &[f64]) -> Vec<f64> {
    response_db(&[band], freqs_hz, 20e6)
}

#[test]
fn a_treble_bell_is_within_half_a_db_of_the_analog_one() {
    let (band, freqs_hz) = (bell(16_000.0, 6.0, 1.0), grid_between(20.0, 20_000.0));
    let [plain, matched] = [false, true].map(|is_matched| {
        let mut rig = Rig::with_tone(CD_HZ, band);
        rig.controls.analog_matched = is_matched;
        largest_gap(&gains_db(&rig.impulse_response(512)[0], &freqs_hz, CD_HZ), &analog_db(band, &freqs_hz))
    });
    assert!(matched < 0.5 && plain > 3.0, "{matched} dB matched, {plain} dB plain");
}

#[test]
fn bells_shelves_and_slopes_all_follow_their_prototypes() {
    let freqs_hz = sixths_hz(20.0, 20_000.0);
    for &kind in &BandKind::ALL[..5] {
        for freq_hz in [50.0, 1000.0, 5000.0, 10_000.0, 16_000.0] {
            for (gain_db, q) in [(9.0, 0.707), (-9.0, 0.707), (6.0, 2.0), (-6.0, 0.4)] {
                let band = band(kind, freq_hz, gain_db, q).with_slope(Slope::Db24);
                // What is 30 dB down is not heard.
                let heard = |levels: Vec<f64>| levels.into_iter().map(|db| db.max(-30.0)).collect::<Vec<_>>();
                let matched = heard(response_db(&band.matched(CD_HZ), &freqs_hz, CD_HZ));
                let gap = largest_gap(&matched, &heard(analog_db(band, &freqs_hz)));
                assert!(gap < 1.0, "{band:?}: {gap}");
            }
        }
    }
}

#[test]
fn matching_is_never_far_worse_than_the_cookbook() {
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        let (band, rate_hz) = (any_band(random), [22_050.0_f64, CD_HZ, 192_000.0][round % 3]);
        let freqs_hz = sixths_hz(20.0, (0.45 * rate_hz).min(20_000.0));
        let heard = |levels: Vec<f64>| levels.into_iter().map(|db| db.max(-30.0)).collect::<Vec<_>>();
        let analog = heard(analog_db(band, &freqs_hz));
        let gap = |bands: &[Band]| largest_gap(&heard(response_db(bands, &freqs_hz, rate_hz)), &analog);
        let (matched, plain) = (gap(&band.matched(rate_hz)), gap(&[band]));
        assert!(matched < plain + 0.5, "{band:?} at {rate_hz} Hz: {matched} dB matched, {plain} dB plain");
    }
}
