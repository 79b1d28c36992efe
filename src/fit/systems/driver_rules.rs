//! Which settings an active speaker needs, and which it cannot have.

use super::crossover::Crossing;
use super::settings::SystemSettings;
use super::way::Way;
use crate::fit::Perceptual;

/// A crossover's filters keep their shape up to this share of the sample rate.
const HIGHEST_SHARE: f64 = 0.3;

/// `ways` go from the bass up. A system that is no active speaker has none.
pub(super) fn check(ways: &[Way], settings: &SystemSettings, has_first_stage: bool) -> Result<(), String> {
    let (extras, lowest_hz) = (settings.extras, settings.lowest_crossover_hz);
    let is_for_rooms =
        has_first_stage || extras.split || extras.cancel_reflection || extras.perceptual == Perceptual::Loss;
    let mut given_hz = settings.driver_crossovers_hz.values().chain(&lowest_hz);
    let refusal = match ways {
        [] if lowest_hz.is_some() => {
            "the lowest crossover is for the drivers of an active speaker, and here are none"
        }
        [] => return check_crossovers(ways, settings),
        [_] => "an active speaker needs two drivers or more",
        [.., Way::Tweeter] if lowest_hz.is_none() => {
            "a tweeter needs the lowest crossover that its maker allows. Set the lowest crossover"
        }
        _ if given_hz.any(|&freq_hz| freq_hz > HIGHEST_SHARE * settings.sample_rate_hz) => {
            "a crossover is too high for the sample rate"
        }
        _ if settings.crossings != <[Crossing; 4]>::default() => {
            "an active speaker's crossovers are set for each driver, as in crossover: {Tweeter: 2500}"
        }
        _ if is_for_rooms => {
            "anechoic data, the split, the canceller and the score as a loss are for rooms, and not for drivers"
        }
        _ => return check_crossovers(ways, settings),
    };
    Err(refusal.into())
}

/// Those that the user has set.
fn check_crossovers(ways: &[Way], settings: &SystemSettings) -> Result<(), String> {
    let mut below_hz = 0.0;
    for (way, &freq_hz) in &settings.driver_crossovers_hz {
        let name = way.name();
        let lowest_hz = settings.lowest_crossover_hz.filter(|_| ways.last() == Some(way)).unwrap_or(0.0);
        if !ways.contains(way) {
            return Err(format!("a crossover is set for the {name}, and there is none"));
        } else if ways.first() == Some(way) {
            return Err(format!(
                "a crossover is where a driver starts, and the {name} has no driver below it"
            ));
        } else if freq_hz < lowest_hz {
            return Err(format!(
                "the {name}'s crossover at {freq_hz} Hz is below the lowest crossover, which is {lowest_hz} Hz"
            ));
        } else if freq_hz <= below_hz {
            return Err(format!("the {name}'s crossover must be above the one before it, at {below_hz} Hz"));
        }
        below_hz = freq_hz;
    }
    Ok(())
}
