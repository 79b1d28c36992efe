//! Finds where a limit keeps the result from the target, by how much, and what would mend it.

use std::ops::Range;

use super::plan::{ChannelPlan, difference};
use super::{FitSettings, Limit, Shortfall};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::{Band, response_db};

/// Less than this is not worth a word.
const NOTED_DB: f64 = 1.0;
/// A shortfall reaches as far as it is at least this large.
const EDGE_DB: f64 = 0.25;
const MOST_GAIN_DB: f64 = 40.0;
const STEEPEST_DB_PER_OCTAVE: f64 = 100.0;
const MORE_BANDS: usize = 5;

/// Largest first. `miss_db` is the EQ less the correction curve. `gap_db` is the result less the target,
/// so what the user has mended by hand is left out.
pub(super) fn shortfalls(
    plan: &ChannelPlan,
    bands: &[Band],
    miss_db: &[f64],
    gap_db: &[f64],
    judged: &Range<usize>,
    settings: &FitSettings,
) -> Vec<Shortfall> {
    let mut found = Vec::new();
    for held in &plan.held_back {
        let most = if held.limit == Limit::Slope { STEEPEST_DB_PER_OCTAVE } else { MOST_GAIN_DB };
        let now = match held.limit {
            Limit::Slope => settings.max_slope_db_per_octave,
            Limit::Cut => settings.room.max_cut_db,
            _ => settings.max_boost_db,
        };
        let raised = held.enough.ceil().min(most);
        found.extend(worst(held.limit, Some(raised), &held.by_db, gap_db, judged).filter(|_| raised > now));
    }
    let miss_db = mendable(plan, bands, miss_db, settings);
    let widest = judged.clone().max_by(|&a, &b| miss_db[a].abs().total_cmp(&miss_db[b].abs()));
    if let Some((limit, raised)) =
        widest.and_then(|at| limit_on_bands(bands, standard_grid_hz()[at], settings))
    {
        found.extend(worst(limit, raised, &miss_db, gap_db, judged));
    }
    found.sort_by(|a, b| b.gap_db.abs().total_cmp(&a.gap_db.abs()));
    found
}

/// The part of the bands' miss that more bands, or freer ones, could take away.
fn mendable(plan: &ChannelPlan, bands: &[Band], miss_db: &[f64], settings: &FitSettings) -> Vec<f64> {
    // A filter such as a high-pass is there to remove something.
    let filters: Vec<Band> = bands.iter().filter(|band| !band.kind().has_gain()).copied().collect();
    let mut miss_db =
        difference(miss_db, &response_db(&filters, standard_grid_hz(), settings.sample_rate_hz));
    if let Some(room) = &plan.room {
        // A room's narrow dips are left on purpose, and so are its narrow peaks above the modes.
        for (miss_db, &freq_hz) in miss_db.iter_mut().zip(standard_grid_hz()) {
            *miss_db = if freq_hz < room.schroeder_hz { miss_db.max(0.0) } else { 0.0 };
        }
    }
    miss_db
}

/// What keeps the bands from the correction curve at a frequency. Whoever allows a miss has chosen it.
fn limit_on_bands(bands: &[Band], freq_hz: f64, settings: &FitSettings) -> Option<(Limit, Option<f64>)> {
    let most = settings.band_count_limit();
    let (limits, used) = (&settings.limits, bands.len());
    let is_out_of_reach = limits.min_freq_hz.is_some_and(|hz| freq_hz < hz)
        || limits.max_freq_hz.is_some_and(|hz| freq_hz > hz);
    if settings.within_db.is_some() {
        None
    } else if is_out_of_reach || bands.iter().any(|band| limits.is_touched_by(band)) {
        Some((Limit::BandLimits, None))
    } else if (settings.band_count()..most).contains(&used) {
        Some((Limit::BandCount, Some(most.min(used + MORE_BANDS) as f64)))
    } else {
        settings.layout.as_ref().filter(|_| used > 0).map(|_| (Limit::Layout, None))
    }
}

fn worst(
    limit: Limit,
    raised: Option<f64>,
    cause_db: &[f64],
    gap_db: &[f64],
    judged: &Range<usize>,
) -> Option<Shortfall> {
    // Only as much of the gap as the cause explains.
    let part_db = |index: usize| gap_db[index].clamp(cause_db[index].min(0.0), cause_db[index].max(0.0));
    let at = judged.clone().max_by(|&a, &b| part_db(a).abs().total_cmp(&part_db(b).abs()))?;
    let is_affected = |&index: &usize| part_db(index) * part_db(at).signum() >= EDGE_DB;
    let start = (judged.start..at).rev().take_while(is_affected).last().unwrap_or(at);
    let end = (at..judged.end).take_while(is_affected).last().unwrap_or(at);
    (part_db(at).abs() >= NOTED_DB).then(|| Shortfall {
        limit,
        gap_db: part_db(at),
        freq_hz: standard_grid_hz()[at],
        range_hz: grid::ends_hz(&(start..end + 1)),
        raised,
    })
}
