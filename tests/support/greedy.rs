//! The baseline for rooms: put a bell on the worst error, with a Q from a table, and repeat.

use fiteq::curve::standard_grid_hz;
use fiteq::filter::{Band, Channel, response_db};
use fiteq::fit::{ChannelReport, FitSettings, Recipe};

use super::{bell, fit};

/// The peak-weighted RMS error that FitEQ leaves, and then the baseline, from the speaker's low limit up.
pub struct Errors {
    /// Both are given, and judged by, the error that the limits on boost, cut, nulls and the
    /// roll-off allow to be corrected.
    pub within_limits_db: [f64; 2],
    /// Both are judged by the whole error, and neither aims past the limit on boost. Only FitEQ also
    /// spares nulls and the roll-off.
    pub whole_db: [f64; 2],
    /// The same, but the baseline may stack bells past the limit on boost, and so fill any null.
    pub unlimited_db: [f64; 2],
}

pub fn errors(recipe: &Recipe) -> Errors {
    let ((profile, report), settings) = (fit(recipe), &recipe.settings);
    let ChannelReport { curves, range_hz, low_limit_hz, .. } = &report.channels[0];
    let range_hz = low_limit_hz.unwrap_or(range_hz.0)..=range_hz.1;
    let left_of = |error_db: Vec<f64>, most_boost_db: f64| {
        let points = standard_grid_hz().iter().zip(error_db).filter(|(hz, _)| range_hz.contains(hz));
        let (freqs_hz, error_db): (Vec<f64>, Vec<f64>) = points.map(|(&hz, db)| (hz, db)).unzip();
        let aimed_at_db: Vec<f64> = error_db.iter().map(|db| db.max(-most_boost_db)).collect();
        [profile.bands_on(Channel::All), greedy(&freqs_hz, &aimed_at_db, settings)].map(|bands| {
            let squares = left_db(&bands, &freqs_hz, &error_db, settings)
                .into_iter()
                .map(|db| weighted(db, settings).powi(2));
            (squares.sum::<f64>() / freqs_hz.len() as f64).sqrt()
        })
    };
    Errors {
        within_limits_db: left_of(curves.equalization.iter().map(|db| -db).collect(), f64::INFINITY),
        whole_db: left_of(curves.error_smoothed.clone(), settings.max_boost_db),
        unlimited_db: left_of(curves.error_smoothed.clone(), f64::INFINITY),
    }
}

fn left_db(bands: &[Band], freqs_hz: &[f64], error_db: &[f64], settings: &FitSettings) -> Vec<f64> {
    response_db(bands, freqs_hz, settings.sample_rate_hz)
        .iter()
        .zip(error_db)
        .map(|(eq, error)| eq + error)
        .collect()
}

fn weighted(error_db: f64, settings: &FitSettings) -> f64 {
    if error_db > 0.0 { settings.room.peak_bias * error_db } else { -error_db }
}

fn greedy(freqs_hz: &[f64], error_db: &[f64], settings: &FitSettings) -> Vec<Band> {
    let mut bands = Vec::new();
    while bands.len() < settings.bands.unwrap_or(10) {
        let points = freqs_hz.iter().zip(left_db(&bands, freqs_hz, error_db, settings));
        let (&freq_hz, worst_db) =
            points.max_by(|a, b| weighted(a.1, settings).total_cmp(&weighted(b.1, settings))).unwrap();
        if worst_db.abs() < settings.room.tolerance_db {
            break;
        }
        let q = 2 + [80.0, 300.0, 1000.0].iter().filter(|&&edge_hz| freq_hz >= edge_hz).count();
        bands.push(bell(
            freq_hz,
            (-worst_db).clamp(-settings.room.max_cut_db, settings.max_boost_db),
            q as f64,
        ));
    }
    bands
}
