//! What the measurements tell of time, and what cannot be done where they tell too little.

use super::position::Position;
use super::recipe::{Speaker, SystemRecipe};
use crate::curve::TimeReference;
use crate::fit::{MAX_DELAY_MS, Measurement};

/// At 20 °C.
pub(crate) const SOUND_M_PER_MS: f64 = 0.343;

/// Why the phases of these speakers cannot be compared, unless they can.
pub(super) fn why_untimed(recipe: &SystemRecipe, speakers: &[&Speaker]) -> Option<String> {
    let all = || speakers.iter().flat_map(|speaker| &speaker.seats);
    if let Some(bare) = all().find(|seat| seat.degrees.is_none()) {
        return Some(format!("\"{}\" has no phase", bare.name));
    }
    if let Some(is_shared) = recipe.settings.has_shared_time {
        return (!is_shared).then(|| "The measurements share no time reference".into());
    }
    if let Some(lone) = all().find(|seat| seat.reference == TimeReference::Missing) {
        return Some(format!("\"{}\" has no timing reference, or one that was moved", lone.name));
    }
    let first = all().next()?;
    if let Some(other) = all().find(|seat| seat.reference != first.reference) {
        return Some(format!("\"{}\" and \"{}\" were timed in different ways", first.name, other.name));
    }
    let arrivals_ms = || speakers.iter().filter_map(|speaker| speaker.seats[0].arrival_ms);
    let apart_ms = arrivals_ms().fold(f64::MIN, f64::max) - arrivals_ms().fold(f64::MAX, f64::min);
    (apart_ms > MAX_DELAY_MS).then(|| {
        format!("The speakers arrive {apart_ms:.0} ms apart, so their measurements share no time reference")
    })
}

/// For when phases are about to be trusted that no file vouches for.
pub(super) fn assumption(recipe: &SystemRecipe) -> Option<String> {
    let is_vouched_for = |speaker: &Speaker| speaker.seats.iter().all(|seat| seat.reference.is_shared());
    let is_assumed = recipe.settings.has_shared_time.is_none() && !recipe.speakers.iter().all(is_vouched_for);
    // Drivers cannot be crossed over without it.
    let remedy = if recipe.drivers().is_empty() {
        "set shared-time to false"
    } else {
        "measure with a timing reference"
    };
    (is_assumed && recipe.speakers.len() > 1).then(|| {
        format!(
            "The files do not say what their time counts from, so it is taken to be one moment for all. If each was \
             moved to its own peak, the delays are wrong: {remedy}."
        )
    })
}

/// For each of these speakers, the delay with which all arrive together at the first seat.
pub(super) fn delays_ms(recipe: &SystemRecipe, mains: &[&Speaker]) -> Result<Vec<f64>, String> {
    if mains.len() < 2 {
        return Ok(vec![0.0; mains.len()]);
    }
    if let Some(cause) = why_untimed(recipe, mains) {
        return Err(cause);
    }
    let arrival_ms = |speaker: &&Speaker| {
        let seat = &speaker.seats[0];
        seat.arrival_ms.ok_or_else(|| format!("\"{}\" does not show when its sound arrived", seat.name))
    };
    let arrivals_ms: Vec<f64> = mains.iter().map(arrival_ms).collect::<Result<_, _>>()?;
    let latest_ms = arrivals_ms.iter().copied().fold(f64::MIN, f64::max);
    Ok(arrivals_ms.iter().map(|arrival_ms| (latest_ms - arrival_ms).min(MAX_DELAY_MS)).collect())
}

/// Names each right speaker that is wired the other way round from its left one. It needs the phase in the
/// treble, which a recipe does not keep. Speakers of different makes may differ by design, so only pairs count.
pub(crate) fn polarity_warnings(first_seat: &[(&str, &Measurement)]) -> Vec<String> {
    let is_opposed = |left: &Measurement, right: &Measurement| {
        let lag_ms = right.arrival_ms.unwrap_or(0.0) - left.arrival_ms.unwrap_or(0.0);
        left.phase().zip(right.phase()).is_some_and(|(left, right)| left.is_opposed_to(right, lag_ms))
    };
    let place = |name: &str| Position::named(name).map_or("", |position| position.name());
    let mut warnings = Vec::new();
    for (left_name, left) in first_seat {
        let Some(front) = place(left_name).strip_suffix('L') else { continue };
        let partner = first_seat.iter().find(|(name, _)| place(name).strip_suffix('R') == Some(front));
        if let Some((right_name, _)) = partner.filter(|(_, right)| is_opposed(left, right)) {
            warnings.push(format!(
                "{left_name} and {right_name} have opposite polarity, which thins the bass and blurs the image. Swap \
                 plus and minus on one speaker's cable, and measure again."
            ));
        }
    }
    warnings
}
