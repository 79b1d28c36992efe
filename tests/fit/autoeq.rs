//! Against the autoeq package's results for synthetic headphones; see `fixtures/autoeq`.

use fiteq::curve::Curve;
use fiteq::filter::{Band, Channel};
use fiteq::fit::{Align, Layout, Measurement, Recipe, Target};
use fiteq::profile::ProfileBand;

use crate::support::*;

#[derive(serde::Deserialize)]
pub struct Case {
    layout: String,
    align: Align,
    measurement: Curve,
    target: Curve,
    equalization: Vec<f64>,
    scores: [f64; 2],
    filters: Vec<Band>,
}

pub fn cases() -> Vec<Case> {
    serde_json::from_str(include_str!("../../fixtures/autoeq/cases.json")).unwrap()
}

impl Case {
    pub fn recipe(&self) -> Recipe {
        let [measurement, target] =
            [&self.measurement, &self.target].map(|curve| Measurement::new("synthetic", curve.clone()));
        let mut recipe = Recipe::new(vec![measurement], Target::Curve(target));
        let settings = &mut recipe.settings;
        (settings.layout, settings.align, settings.sample_rate_hz) =
            (Layout::named(&self.layout), self.align, 44_100.0);
        recipe
    }
}

#[test]
fn the_correction_curve_and_the_preference_scores_are_autoeqs() {
    for case in cases() {
        let report = case.recipe().preview().unwrap().channels.remove(0);
        assert!(largest_gap(&report.curves.equalization, &case.equalization) < 0.002);
        assert_near(report.over_ear_score.unwrap().before, case.scores[0], 0.001);
        assert_near(report.in_ear_score.unwrap().before, case.scores[1], 0.001);
    }
}

#[test]
fn the_bands_fit_better_than_autoeqs() {
    for case in cases() {
        let (mut profile, ours) = fit(&case.recipe());
        profile.bands = case.filters.iter().map(|&band| ProfileBand::new(band, Channel::All)).collect();
        let theirs = profile.report().unwrap();
        assert!(ours.loss < theirs.loss, "{} against {}", ours.loss, theirs.loss);
        assert!(ours.channels[0].error_db.after < theirs.channels[0].error_db.after + 0.5);
    }
}
