//! Finds where a speaker's bass ends, by explaining the whole low end: a roll-off, the room's gain, its modes
//! and nulls, and rumble. Looking for the first point that is 3 dB down would stop at any of those.

use std::ops::Range;

use super::model::{Bass, Model};
use super::parts::{Part, Shape};
use crate::curve::average::median;
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::moving_average;

/// The model looks at every third point among the modes, and at every twelfth above them.
const MODAL_HZ: f64 = 320.0;
const STRIDES: (usize, usize) = (3, 12);
/// A search starts at each of these corners, half an octave apart.
const STARTS_HZ: (f64, f64) = (15.0, 700.0);
/// Where a room's gain is usually half there. Under a subwoofer it is looked for lower, or it would
/// pass for the crossover.
const ROOM_GAIN_HZ: f64 = 100.0;
/// A resonance is only tried for a miss as large as this.
const RESONANCE_DB: f64 = 0.8;
/// It stays if it lowers the cost by this much.
const WORTHWHILE: f64 = 0.1;
/// How many searches go on to get a first resonance, a second and so on.
const SURVIVORS: [usize; 8] = [8, 7, 6, 5, 5, 4, 4, 4];
/// A search that costs this much more than the best is given up.
const HOPELESS: f64 = 10.0;
/// Where most speakers end, and by what factor they often differ from that.
const USUAL_CORNER_HZ: f64 = 50.0;
const USUAL_FACTOR: f64 = 2.5;
/// The worse that a model fits, the less its cost says, down to this share.
const LEAST_TRUST: f64 = 0.25;

/// Where the speaker itself is 3 dB down.
pub(super) struct Corners {
    pub low_hz: f64,
    pub high_hz: Option<f64>,
}

/// `crossover_hz` is a first guess at a subwoofer's upper end.
pub(super) fn corners(levels_db: &[f64], span: &Range<usize>, crossover_hz: Option<f64>) -> Corners {
    let bass = thinned(levels_db, span);
    // At least an octave must be left above the corner, to give the level.
    let highest_hz = (crossover_hz.unwrap_or(grid::ends_hz(span).1) / 2.0).clamp(STARTS_HZ.0, STARTS_HZ.1);
    let starts_hz = grid::log_grid_hz(STARTS_HZ.0, highest_hz, 2_f64.sqrt());
    let mut models: Vec<Model> =
        starts_hz.into_iter().map(|corner_hz| without_resonances(&bass, corner_hz, crossover_hz)).collect();
    for count in SURVIVORS {
        models.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let best = models[0].cost;
        models.truncate(count);
        models.retain(|model| model.cost < best + HOPELESS);
        models = models.into_iter().map(|model| with_another_resonance(model, &bass)).collect();
    }
    Corners {
        low_hz: likely_corner_hz(&models, Shape::HighPass).unwrap_or(STARTS_HZ.0),
        high_hz: likely_corner_hz(&models, Shape::LowPass),
    }
}

fn thinned(levels_db: &[f64], span: &Range<usize>) -> Bass {
    let stride = |index: usize| if standard_grid_hz()[index] < MODAL_HZ { STRIDES.0 } else { STRIDES.1 };
    let octaves_at = |offset: usize| stride(span.start + offset) as f64 / grid::steps_per_octave();
    let averaged_db = moving_average(&levels_db[span.clone()], octaves_at);
    let next = |&index: &usize| Some(index + stride(index)).filter(|&next| next < span.end);
    let (freqs_hz, levels_db) = std::iter::successors(Some(span.start), next)
        .map(|index| (standard_grid_hz()[index], averaged_db[index - span.start]))
        .unzip();
    Bass::new(freqs_hz, levels_db)
}

fn without_resonances(bass: &Bass, corner_hz: f64, crossover_hz: Option<f64>) -> Model {
    let up_to = |hz: f64| bass.freqs_hz.partition_point(|&freq_hz| freq_hz < hz);
    let end = crossover_hz.map_or(bass.freqs_hz.len(), up_to);
    let level_db = median(&bass.levels_db[up_to(corner_hz).min(end)..end]);
    let gain = Part::room_gain(if crossover_hz.is_some() { ROOM_GAIN_HZ / 2.0 } else { ROOM_GAIN_HZ });
    let mut parts =
        vec![Part::line(level_db), gain, Part::high_pass(corner_hz), Part::rumble(bass.levels_db[0])];
    parts.extend(crossover_hz.map(Part::low_pass));
    Model::new(parts, bass).settled(bass)
}

/// Tries one at the largest miss among the modes, and keeps it if it makes the model more likely.
fn with_another_resonance(model: Model, bass: &Bass) -> Model {
    let modal = bass.freqs_hz.iter().zip(&model.misses_db).filter(|(freq_hz, _)| **freq_hz < MODAL_HZ);
    let worst = modal.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let Some((&freq_hz, &miss_db)) = worst.filter(|(_, miss_db)| miss_db.abs() > RESONANCE_DB) else {
        return model;
    };
    let parts = [&model.parts[..], &[Part::resonance(freq_hz, miss_db)]].concat();
    let richer = Model::new(parts, bass).settled(bass);
    if richer.cost < model.cost - WORTHWHILE { richer } else { model }
}

/// In a real room several explanations are about as good. Their weighted mean moves less from seat to seat
/// than the best of them does.
fn likely_corner_hz(models: &[Model], shape: Shape) -> Option<f64> {
    let best = models.iter().map(|model| model.cost).reduce(f64::min)?;
    let (mut sum, mut weights) = (0.0, 0.0);
    for model in models {
        let trust = (1.0 / (1.0 + model.mean_square_db / 2.0)).max(LEAST_TRUST);
        let oddity = (model.corner_hz(Shape::HighPass)? / USUAL_CORNER_HZ).ln() / USUAL_FACTOR.ln();
        let weight = (trust * (best - model.cost) - oddity * oddity / 2.0).exp();
        sum += weight * model.corner_hz(shape)?.ln();
        weights += weight;
    }
    Some((sum / weights).exp())
}
