//! Matches left and right in level and in time, as far as their measurements allow, and checks their polarity.

use super::speaker::Speaker;
use crate::filter::{Channel, rounded};
use crate::fit::{MAX_DELAY_MS, Measurement};

/// No wiring of one volume control gives a difference as large as this.
const SUSPECT_DB: f64 = 6.0;

/// The gain in dB and the delay in ms for each speaker. The louder is turned down, and the nearer held back.
pub(super) fn trims(
    speakers: &[Speaker],
    levels_db: &[f64],
    warnings: &mut Vec<String>,
) -> Vec<(Channel, f64, f64)> {
    let (gains_db, delays_ms) = (gains_db(speakers, levels_db, warnings), delays_ms(speakers, warnings));
    (0..speakers.len()).map(|index| (speakers[index].channel, gains_db[index], delays_ms[index])).collect()
}

fn gains_db(speakers: &[Speaker], levels_db: &[f64], warnings: &mut Vec<String>) -> Vec<f64> {
    if let Some(scaled) =
        speakers.iter().flat_map(|speaker| &speaker.measurements).find(|seat| seat.is_normalised)
    {
        warnings.push(format!(
            "\"{}\" is normalised to its peak, so its level says nothing, and left and right are not matched \
             in level. For that, export the impulse responses without normalising.",
            scaled.name
        ));
        return vec![0.0; speakers.len()];
    }
    let quietest_db = levels_db.iter().copied().fold(f64::MAX, f64::min);
    let gains_db =
        Vec::from_iter(levels_db.iter().map(|level_db| rounded((quietest_db - level_db).max(-60.0), 2)));
    if gains_db.iter().any(|&gain_db| gain_db < -SUSPECT_DB) {
        warnings.push(format!(
            "Left and right differ by over {SUSPECT_DB} dB. Check that both were measured at the same volume."
        ));
    }
    gains_db
}

fn delays_ms(speakers: &[Speaker], warnings: &mut Vec<String>) -> Vec<f64> {
    let Some([left, right]) = first_seat(speakers) else { return vec![0.0; speakers.len()] };
    let cause = match (left.arrival_ms, right.arrival_ms) {
        // Nobody expects a delay from levels alone.
        (None, None) if left.phase().is_none() || right.phase().is_none() => return vec![0.0; 2],
        (None, None) => "The files do not say when the sound arrived from left and right".into(),
        (Some(_), None) | (None, Some(_)) => "Only one side's measurement says when its sound arrived".into(),
        _ if left.time_reference != right.time_reference => {
            "Left and right were timed in different ways".into()
        }
        (Some(left_ms), Some(right_ms)) if (right_ms - left_ms).abs() <= MAX_DELAY_MS => {
            return [right_ms - left_ms, left_ms - right_ms]
                .map(|lead_ms| rounded(lead_ms.max(0.0), 3))
                .into();
        }
        _ => format!("Left and right arrive over {MAX_DELAY_MS} ms apart"),
    };
    warnings.push(format!("{cause}, so they share no time reference. No delay is set."));
    vec![0.0; 2]
}

pub(super) fn check_polarity(speakers: &[Speaker], warnings: &mut Vec<String>) {
    let Some([left, right]) = first_seat(speakers) else { return };
    let lag_ms = right.arrival_ms.unwrap_or(0.0) - left.arrival_ms.unwrap_or(0.0);
    if left.phase().zip(right.phase()).is_some_and(|(left, right)| left.is_opposed_to(right, lag_ms)) {
        warnings.push(
            "Left and right have opposite polarity: one speaker pulls when the other pushes, which thins the bass \
             and blurs the centre. No EQ mends that. Swap plus and minus on one speaker's cable, and measure again."
                .into(),
        );
    }
}

/// Left and right at the seat that gets the stereo image. A measurement of both at once says nothing of either.
fn first_seat<'a>(speakers: &[Speaker<'a>]) -> Option<[&'a Measurement; 2]> {
    let first = |speaker: &Speaker<'a>| {
        speaker.measurements.iter().copied().find(|seat| seat.channel == speaker.channel)
    };
    let [left, right] = speakers else { return None };
    Some([first(left)?, first(right)?])
}
