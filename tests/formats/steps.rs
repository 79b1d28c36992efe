//! Layouts with steps, lists of frequencies and a sample rate, and fits on them.

use fiteq::curve::{Curve, standard_grid_hz};
use fiteq::filter::{Band, BandKind, response_db};
use fiteq::fit::{Effort, FitSettings, Layout, Progress, fit_curve};
use fiteq::formats::parse_layout;
use fiteq::profile::{Profile, Tuner};

use crate::support::*;

const LISTED_HZ: [f64; 12] =
    [40.0, 63.0, 100.0, 160.0, 250.0, 400.0, 630.0, 1000.0, 1600.0, 2500.0, 4000.0, 6300.0];

fn layout(defaults: &str) -> Layout {
    let text = format!(
        "fs: 96000\nfilter_defaults: {{type: PEAKING, min_q: 0.5, {defaults}}}\nfilters: [{{}}, {{}}, {{}}, {{}}, {{}}]"
    );
    parse_layout(text.as_bytes(), "device").unwrap()
}

fn coarse() -> Layout {
    layout(&format!("fc: {LISTED_HZ:?}, q_step: 0.5, gain_step: 0.5"))
}

fn is_on_grid(band: &Band) -> bool {
    LISTED_HZ.contains(&band.freq_hz()) && band.q() % 0.5 == 0.0 && band.gain_db() % 0.5 == 0.0
}

#[test]
fn a_fit_on_the_grid_beats_a_free_fit_that_was_rounded() {
    let (mut random, mut totals) = (fastrand::Rng::with_seed(1), [0.0; 2]);
    for _ in 0..12 {
        let mut bell = || {
            Band::clamped(
                BandKind::Bell,
                50.0 * 100_f64.powf(random.f64()),
                10.0 * random.f64() - 5.0,
                0.6 + random.f64(),
            )
        };
        let wanted_db = response_db(&[bell(), bell(), bell(), bell(), bell()], standard_grid_hz(), 48_000.0);
        let wanted = Curve::new(standard_grid_hz().iter().copied().zip(wanted_db.clone())).unwrap();
        let [on_grid, free] = [coarse(), layout("min_fc: 40, max_fc: 6300")].map(|layout| {
            let mut settings = FitSettings::default();
            (settings.layout, settings.effort) = (Some(layout), Effort::Quick);
            fit_curve(&wanted, &settings, &Progress::new()).unwrap()
        });
        assert!(!on_grid.is_empty() && on_grid.iter().all(is_on_grid), "{on_grid:?}");
        let round = |band: &Band| {
            let distance = |freq_hz: &f64| (freq_hz / band.freq_hz()).ln().abs();
            let freq_hz = LISTED_HZ.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            Band::clamped(
                band.kind(),
                freq_hz,
                (band.gain_db() * 2.0).round() / 2.0,
                (band.q() * 2.0).round() / 2.0,
            )
        };
        for (total, bands) in totals.iter_mut().zip([on_grid, free.iter().map(round).collect()]) {
            let levels_db = response_db(&bands, standard_grid_hz(), 48_000.0);
            *total +=
                levels_db.iter().zip(&wanted_db).map(|(made, wanted)| (made - wanted).powi(2)).sum::<f64>();
        }
    }
    println!("RMS against rounding: {:.2}", (totals[0] / totals[1]).sqrt());
    assert!(totals[0] < 0.5 * totals[1], "{totals:?}");
}

#[test]
fn refits_tunings_and_never_boost_stay_on_the_grid() {
    let mut recipe = fiteq::examples::over_ear();
    (recipe.settings.layout, recipe.settings.effort) = (Some(coarse()), Effort::Quick);
    let (fitted, report) = Profile::fit(&recipe, &[], &Progress::new()).unwrap();
    assert_has(&report.warnings[0], "device runs at 96000 Hz");
    assert_eq!(fitted.preamp_db % 0.5, 0.0);
    let mut shaping = recipe.settings.shaping;
    shaping.bass_db = -2.0;
    let tuned = Tuner::new(fitted.clone().into(), shaping, 48_000.0)
        .tuned(shaping, &fitted, &Progress::new())
        .unwrap();
    recipe.settings.never_boost = true;
    let (lowered, _) = Profile::refit(&recipe, &fitted.bands, &Progress::new()).unwrap();
    assert!(tuned.bands != fitted.bands && lowered.peak_db(48_000.0) <= 1e-6);
    for profile in [fitted, tuned, lowered] {
        assert!(profile.bands.iter().all(|band| is_on_grid(&band.band)), "{:?}", profile.bands);
    }
}

#[test]
fn steps_that_cannot_be_are_refused_with_their_line() {
    for (line, cause) in [
        ("- {type: PEAKING, gain_step: 0}", "line 2: filter 1: the step of gain in dB is 0"),
        (
            "- {type: PEAKING, min_q: 1.1, max_q: 1.4, q_step: 0.5}",
            "line 2: filter 1: no step of its Q lies between 1.1 and 1.4",
        ),
        ("- {type: PEAKING, fc: [100, low]}", "line 2: in filter 1, fc is not a list"),
        ("- {type: PEAKING, fc: []}", "line 2: in filter 1, fc is not a list"),
        ("- {type: PEAKING}\nfs: 96", "line 3: the sample rate"),
    ] {
        assert_has(parse_layout(format!("filters:\n{line}").as_bytes(), "device").unwrap_err(), cause);
    }
}
