//! Chooses the way to combine the subwoofers, and runs the search for those ways that need one.

use super::arrays;
use super::objective::{MOST_LOST_DB, Objective, settings_at};
use super::setting::{COORDINATES, SWITCHES, Setting};
use crate::filter::rounded;
use crate::fit::solver::{Evolution, Landscape, descend};
use crate::fit::systems::chain::Chain;
use crate::fit::systems::settings::Arrangement;
use crate::fit::systems::survey::Survey;
use crate::fit::{FitError, Progress};

/// The search looks at every second point; the last descents look at all.
const SEARCH_STRIDE: usize = 2;
const LAST_STEPS: usize = 30;
/// A filter stays only if the cost is this many dB higher without it.
const WORTH_DB: f32 = 0.005;

pub(in crate::fit::systems) struct Combined {
    /// One for each subwoofer.
    pub chains: Vec<Chain>,
    pub rejection_db: Option<f64>,
    pub warnings: Vec<String>,
}

fn evolution(survey: &Survey) -> Evolution {
    Evolution::new(survey.recipe.settings.effort, survey.recipe.settings.threads)
}

/// Why their sum cannot be predicted, unless it can.
fn why_unpredictable(survey: &Survey) -> Option<String> {
    let normalised = survey.normalised.as_ref().map(|name| format!("\"{name}\" has no true level"));
    survey.subwoofers_untimed.clone().or(normalised)
}

fn is_searched(survey: &Survey) -> bool {
    let arrangement = survey.recipe.settings.arrangement;
    survey.subwoofers.len() > 1 && arrangement != Arrangement::Plain && !arrangement.is_an_array()
}

/// What [`combine`] adds to a [`Progress`].
pub(in crate::fit::systems) fn work_units(survey: &Survey) -> u64 {
    if is_searched(survey) && why_unpredictable(survey).is_none() { evolution(survey).units() } else { 0 }
}

pub(in crate::fit::systems) fn combine(survey: &Survey, progress: &Progress) -> Result<Combined, FitError> {
    let mut combined = Combined {
        chains: vec![Chain::default(); survey.subwoofers.len()],
        rejection_db: None,
        warnings: Vec::new(),
    };
    let unpredictable = why_unpredictable(survey);
    if survey.recipe.settings.arrangement.is_an_array() {
        match arrays::set_up(survey, unpredictable) {
            Ok((chains, rejection_db)) => (combined.chains, combined.rejection_db) = (chains, rejection_db),
            Err(warning) => combined.warnings.push(warning),
        }
    } else if is_searched(survey) {
        match unpredictable {
            Some(cause) => combined.warnings.push(format!("{cause}, so all subwoofers play the same.")),
            None => combined.chains = search(survey, &mut combined.warnings, progress)?,
        }
    }
    Ok(combined)
}

fn search(survey: &Survey, warnings: &mut Vec<String>, progress: &Progress) -> Result<Vec<Chain>, FitError> {
    let (settings, plain) = (&survey.recipe.settings, Setting::PLAIN.repeat(survey.subwoofers.len()));
    let mut at = evolution(survey).search(&Objective::new(survey, SEARCH_STRIDE), &plain, progress)?;
    let objective = Objective::new(survey, 1);
    descend(&objective, &mut at, LAST_STEPS, progress);
    drop_idle_filters(&objective, &mut at);
    progress.check()?;
    if objective.lost_db(&at) > MOST_LOST_DB {
        warnings.push(format!(
            "No setting did better for {MOST_LOST_DB} dB of output, so all subwoofers play the same."
        ));
        at = plain;
    }
    let furthest_db = f64::from(objective.furthest_seat_db(&at));
    if settings.arrangement == Arrangement::MainSeat && furthest_db > settings.others_within_db {
        warnings.push(format!(
            "The bass at another seat stays {furthest_db:.1} dB from that at the first, and not within {} dB.",
            settings.others_within_db
        ));
    }
    Ok(against_each_other(settings_at(&at).iter().map(Setting::to_chain).collect()))
}

fn drop_idle_filters(objective: &Objective, at: &mut [f32]) {
    let mut misses = Vec::new();
    let bar = objective.cost(at, &mut misses) + WORTH_DB;
    for first in (0..at.len()).step_by(COORDINATES) {
        for switch in SWITCHES.map(|switch| first + switch) {
            let kept = std::mem::take(&mut at[switch]);
            if objective.cost(at, &mut misses) > bar {
                at[switch] = kept;
            }
        }
    }
}

/// Only the differences matter, so the loudest gets no gain, the earliest no delay, and most stay upright.
fn against_each_other(mut chains: Vec<Chain>) -> Vec<Chain> {
    let loudest_db = chains.iter().map(|chain| chain.gain_db).fold(f64::MIN, f64::max);
    let earliest_ms = chains.iter().map(|chain| chain.delay_ms).fold(f64::MAX, f64::min);
    let are_most_inverted = 2 * chains.iter().filter(|chain| chain.is_inverted).count() > chains.len();
    for chain in &mut chains {
        chain.gain_db = rounded(chain.gain_db - loudest_db, 2);
        chain.delay_ms -= earliest_ms;
        chain.is_inverted ^= are_most_inverted;
    }
    chains
}
