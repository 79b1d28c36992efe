//! Finds a dropout in a recording: a moment that the measured room cannot have made from what was played.

use super::impulse::AFTER_S;
use super::{convolved, energy, hann, peak};
use crate::curve::average::median;

/// The response is kept from this long before its onset. The less, the less of a dropout can hide in it.
const BEFORE_S: f64 = 0.05;
const BLOCK_S: f64 = 0.0005;
/// A moment is compared with this many blocks on each side.
const AROUND: usize = 300;
/// Distortion and noise come and go slowly. A dropout's power stands this many times above theirs,
const SUDDEN: f64 = 60.0;
/// and has this share of the sound's. Less does no harm.
const HARMFUL: f64 = 0.005;
/// With less than this share of its usual power, the speaker hardly plays, and nothing is looked for.
const QUIETEST: f64 = 0.01;
/// No microphone gives exact zeros for this long, in the middle of a sound.
const GAP_S: f64 = 0.001;

/// The mids of any speaker's direct sound come within this time of its treble, with this share of their peak.
const TOGETHER_S: f64 = 0.002;
const MIDS_SHARE: f64 = 0.15;
/// A pulse this wide has little above 3 kHz.
const MIDS_PULSE_S: f64 = 0.0006;

/// The seconds into the recording. `response` has its time zero at `played.len()`.
pub(super) fn dropout_s(
    recorded: &[f64],
    played: &[f64],
    response: &[f64],
    onset: usize,
    rate_hz: f64,
) -> Option<f64> {
    let start = onset.saturating_sub((BEFORE_S * rate_hz) as usize);
    let expected =
        convolved(played, &response[start..response.len().min(onset + (AFTER_S * rate_hz) as usize)]);
    let expected_at =
        |index: usize| (index + played.len()).checked_sub(start).and_then(|at| expected.get(at));
    let expected =
        Vec::from_iter((0..recorded.len()).map(|index| expected_at(index).copied().unwrap_or(0.0)));
    let unexpected: Vec<f64> =
        recorded.iter().zip(&expected).map(|(heard, expected)| heard - expected).collect();

    let block = (BLOCK_S * rate_hz) as usize;
    let [sound, rest] =
        [&expected, &unexpected].map(|samples| Vec::from_iter(samples.chunks(block).map(energy)));
    let loudest = sound.iter().copied().fold(0.0, f64::max);
    let faintest =
        QUIETEST * median(&Vec::from_iter(sound.iter().copied().filter(|&power| power > 1e-3 * loudest)));
    let is_dropout = |&at: &usize| {
        let (before, after) = (at - AROUND..at, at..at + AROUND);
        let near_sound = median(&sound[before.start..after.end]);
        rest[at] > HARMFUL * near_sound
            && near_sound > faintest
            && rest[at] > SUDDEN * median(&rest[before]).max(median(&rest[after]))
    };
    // The medians take long, so a quick look comes first.
    let may_be = |&at: &usize| rest[at] > (HARMFUL * faintest).max(SUDDEN / 4.0 * rest[at - AROUND / 10]);
    let sudden =
        (AROUND..rest.len().saturating_sub(AROUND)).filter(may_be).find(is_dropout).map(|at| at * block);
    gap(recorded, block, faintest, rate_hz).or(sudden).map(|index| index as f64 / rate_hz)
}

/// A recorder that loses samples writes zeros. In the deep bass that makes too soft a click to be found by it.
fn gap(recorded: &[f64], block: usize, faintest: f64, rate_hz: f64) -> Option<usize> {
    let mut start = 0;
    for run in recorded.chunk_by(|a, b| *a == 0.0 && *b == 0.0) {
        let end = start + run.len();
        let is_loud =
            |from: usize| recorded.get(from..from + block).is_some_and(|near| energy(near) > faintest);
        if run.len() as f64 > GAP_S * rate_hz && start.checked_sub(block).is_some_and(is_loud) && is_loud(end)
        {
            return Some(start);
        }
        start = end;
    }
    None
}

/// Samples that are lost while the sweep is in the treble make hardly a click. But all that comes after them
/// seems to arrive early, which would set a wrong delay.
pub(super) fn is_treble_early(response: &[f64], onset: usize, rate_hz: f64) -> bool {
    let frames = |seconds: f64| (seconds * rate_hz) as usize;
    let pulse = hann(frames(MIDS_PULSE_S));
    let start = onset.saturating_sub(frames(TOGETHER_S));
    let mids = convolved(&response[start..response.len().min(onset + frames(BEFORE_S))], &pulse);
    peak(&mids[..mids.len().min(2 * frames(TOGETHER_S))]) < MIDS_SHARE * peak(&mids)
}
