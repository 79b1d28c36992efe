//! The models of hearing against the standards' reference values, and the score that is made of them.

use fiteq::fit::hearing::{Loudness, ModulatedTone, third_octave_levels_db};
use fiteq::fit::{Effort, Perceptual};

use crate::support::*;

fn loudness_of(parts: &[(f64, f64)]) -> Loudness {
    Loudness::of(&third_octave_levels_db(parts))
}

/// Even noise between two frequencies.
fn noise_between(low_hz: f64, high_hz: f64, level_db: f64) -> Vec<(f64, f64)> {
    (0..200)
        .map(|step| {
            (
                low_hz + (high_hz - low_hz) * (f64::from(step) + 0.5) / 200.0,
                10_f64.powf(level_db / 10.0) / 200.0,
            )
        })
        .collect()
}

/// Annex B of ISO 532-1 allows 5 %.
#[test]
fn loudness_is_that_of_the_standards_test_signals() {
    let first = [
        -60, -60, 78, 79, 89, 72, 80, 89, 75, 87, 85, 79, 86, 80, 71, 70, 72, 71, 72, 74, 69, 65, 67, 77, 68,
        58, 45, 30,
    ];
    assert_near(Loudness::of(&first.map(f64::from)).sone(), 83.296, 0.4);
    for (freq_hz, level_db, sone) in [(250.0, 80.0, 14.655), (1000.0, 60.0, 4.019), (4000.0, 40.0, 1.549)] {
        let own = loudness_of(&[(freq_hz, 10_f64.powf(level_db / 10.0))]).sone();
        assert_near(own, sone, 0.05 * sone);
    }
}

/// DIN 45692 has noises one critical band wide, each of 4 sone, and allows 5 % or 0.05 acum.
#[test]
fn sharpness_is_that_of_the_standards_narrow_noises() {
    const EDGES_HZ: [f64; 22] = [
        200.0, 300.0, 400.0, 510.0, 630.0, 770.0, 920.0, 1080.0, 1270.0, 1480.0, 1720.0, 2000.0, 2320.0,
        2700.0, 3150.0, 3700.0, 4400.0, 5300.0, 6400.0, 7700.0, 9500.0, 12_000.0,
    ];
    const ACUM: [f64; 21] = [
        0.38, 0.49, 0.6, 0.71, 0.82, 0.93, 1.0, 1.13, 1.26, 1.35, 1.49, 1.64, 1.78, 2.06, 2.4, 2.82, 3.48,
        4.43, 5.52, 6.81, 8.55,
    ];
    for (edges_hz, acum) in EDGES_HZ.windows(2).zip(ACUM) {
        let mut louder = (400..900)
            .map(|tenths| loudness_of(&noise_between(edges_hz[0], edges_hz[1], f64::from(tenths) / 10.0)));
        let own = louder.find(|loudness| loudness.sone() >= 4.0).unwrap().acum();
        assert_near(own, acum, f64::max(0.05, 0.05 * acum));
    }
}

/// Roughness has no such table. These are its laws in Zwicker and Fastl's Psychoacoustics, chapter 11.
#[test]
fn roughness_follows_the_published_laws() {
    let asper = |carrier_hz, modulation_hz, depth, level_db| {
        ModulatedTone::new(carrier_hz, modulation_hz, depth, level_db).asper()
    };
    for depth in [0.4_f64, 0.6, 0.8] {
        // 17 % is the least difference that can be heard.
        assert_near(asper(1000.0, 70.0, depth, 60.0) / depth.powf(1.6), 1.0, 0.17);
    }
    let roughest_hz = |carrier_hz| {
        (10..300)
            .map(f64::from)
            .max_by(|&a, &b| asper(carrier_hz, a, 1.0, 60.0).total_cmp(&asper(carrier_hz, b, 1.0, 60.0)))
    };
    assert_near(roughest_hz(1000.0).unwrap(), 70.0, 10.0);
    assert!(
        roughest_hz(125.0).unwrap() < 45.0
            && asper(1000.0, 15.0, 1.0, 60.0) < 0.25
            && asper(1000.0, 300.0, 1.0, 60.0) < 0.15
    );
    assert!([125.0, 8000.0].iter().all(|&carrier_hz| asper(carrier_hz, 70.0, 1.0, 60.0) < 0.6));
    assert_near(asper(1000.0, 70.0, 1.0, 80.0) / asper(1000.0, 70.0, 1.0, 40.0), 3.0, 1.0);
}

#[test]
fn the_score_is_10_on_target_and_a_fit_for_it_scores_higher() {
    let heard = |measurement, perceptual| {
        let mut recipe = room(vec![measurement]);
        (recipe.settings.room.extras.perceptual, recipe.settings.effort, recipe.settings.bands) =
            (perceptual, Effort::Quick, Some(5));
        fit(&recipe).1.channels[0].perception
    };
    assert!(heard(with_bands(&[]), Perceptual::Off).is_none());
    assert_near(heard(with_bands(&[]), Perceptual::Report).unwrap().score.before, 10.0, 0.01);
    let bright = heard(with_bands(&[bell(6000.0, 6.0, 1.0)]), Perceptual::Report).unwrap();
    assert!(
        bright.sharpness_acum.before > 1.05 * bright.target_sharpness_acum
            && bright.loudness_sone.before > bright.target_loudness_sone
    );
    for seed in 0..4 {
        let [usual, aimed] =
            [Perceptual::Report, Perceptual::Loss].map(|it| heard(synthetic_error(seed), it).unwrap().score);
        assert!(usual.after > usual.before && aimed.after > usual.after);
    }
}
