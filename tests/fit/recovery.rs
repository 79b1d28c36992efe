//! A curve that is made of bands gives those bands back.

use fiteq::curve::{Curve, standard_grid_hz};
use fiteq::filter::{Band, BandKind, response_db};
use fiteq::fit::{FitSettings, Progress, fit_curve};
use proptest::prelude::*;

use crate::support::*;

/// One to five bands, at least an octave apart; the outer ones may be shelves.
fn separated_bands() -> impl Strategy<Value = Vec<Band>> {
    let place = (0.0..0.7f64, 1.5..9.0f64, any::<bool>(), 0.7..4.0, any::<bool>());
    (prop::array::uniform5(place), prop::sample::subsequence(vec![0, 1, 2, 3, 4], 1..=5)).prop_map(
        |(places, used)| {
            let make = |index: usize| {
                let (octaves, gain_db, is_cut, q, is_shelf) = places[index];
                let (freq_hz, gain_db) =
                    (50.0 * (1.7 * index as f64 + octaves).exp2(), if is_cut { -gain_db } else { gain_db });
                match (index, is_shelf) {
                    (0, true) => band(BandKind::LowShelf, freq_hz, gain_db, 0.7),
                    (4, true) => band(BandKind::HighShelf, freq_hz, gain_db, 0.6),
                    _ => bell(freq_hz, gain_db, q),
                }
            };
            used.into_iter().map(make).collect()
        },
    )
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn known_bands_are_recovered_within_a_twentieth_of_a_db(known in separated_bands(), has_spares: bool) {
        let curve = Curve::from_fn(|hz| gain_at(&known, hz)).unwrap();
        let mut settings = FitSettings::default();
        settings.bands = (!has_spares).then_some(known.len());
        let found = fit_curve(&curve, &settings, &Progress::new()).unwrap();
        let gap_db = largest_gap(&response_db(&found, standard_grid_hz(), RATE_HZ), curve.levels_db());
        prop_assert!(gap_db < 0.05, "{gap_db} dB: {found:?}");
        prop_assert!(found.len() <= known.len() + 1, "{found:?}");
    }
}
