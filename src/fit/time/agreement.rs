//! The excess phase that may be undone: what the seats agree on, as far as undoing it does not ring ahead.

use std::ops::Range;

use super::zeros::{distance, is_within, zeros_in};
use crate::curve::Impulse;
use crate::curve::average::mean;
use crate::filter::fir::run_sections;
use crate::filter::{ExcessZero, db_to_amplitude, rounded};
use crate::fit::{Extras, PhaseCorrection, in_parallel};

/// Seats have the same zero if theirs are this close.
const SAME: f64 = 0.25;
/// The share of the seats that must have it. Of three, one may be far off the speaker's axis.
const MAJORITY: f64 = 0.66;
const MOST_ZEROS: usize = 8;
/// Hearing masks what comes less than this before a pulse.
const MASKED_MS: f64 = 5.0;
/// A lone measurement has nothing to agree with, so in the bass, where the room comes close behind the direct
/// sound, its window is no longer than this.
const LONE_CYCLES: f64 = 1.3;
const LONE_UP_TO_HZ: f64 = 500.0;

/// Zeros, and what the user should know about them.
#[derive(Default)]
pub(crate) struct ExcessPhase {
    pub zeros: Vec<ExcessZero>,
    /// Those that the limit on pre-ringing has left out.
    pub ringing: Vec<ExcessZero>,
}

impl ExcessPhase {
    /// `speakers` names them in a sentence.
    pub fn warning(&self, speakers: &str) -> Option<String> {
        let places = Vec::from_iter(self.ringing.iter().map(|zero| format!("{:.0} Hz", zero.freq_hz())));
        if !places.is_empty() {
            let places = places.join(" and ");
            return Some(format!(
                "Undoing the excess phase of {speakers} at {places} would ring ahead, so that is left."
            ));
        }
        self.zeros.is_empty().then(|| {
            format!("The measurements of {speakers} agree on no excess phase, so none is corrected.")
        })
    }
}

/// One impulse response, with the zeros that it has.
pub(crate) struct Examined {
    samples: Vec<f64>,
    zeros: Vec<ExcessZero>,
}

impl Examined {
    pub fn all(impulses: &[&Impulse], extras: &Extras, threads: usize) -> Vec<Self> {
        in_parallel(impulses.len(), threads, |seat| Self {
            samples: impulses[seat].samples(),
            zeros: zeros_in(impulses[seat], extras.window_cycles),
        })
    }
}

/// A pair's responses count together, since a correction that differs between left and right shifts the image.
pub(crate) fn agreed_zeros(impulses: &[&Impulse], extras: &Extras, threads: usize) -> ExcessPhase {
    let seats = Examined::all(impulses, extras, threads);
    agreed_within(&Vec::from_iter(&seats), 0.0..f64::MAX, &[], extras)
}

/// The `given` zeros, and those in a range of frequencies that these seats agree on.
pub(crate) fn agreed_within(
    seats: &[&Examined],
    range_hz: Range<f64>,
    given: &[ExcessZero],
    extras: &Extras,
) -> ExcessPhase {
    let mut found = Vec::from_iter(seats.iter().map(|seat| seat.zeros.clone()));
    if let [lone] = &mut found[..] {
        lone.retain(|&zero| zero.freq_hz() > LONE_UP_TO_HZ || is_within(zero, LONE_CYCLES));
    }
    let mut agreed = Vec::new();
    while let Some(zero) = take_agreed(&mut found) {
        let is_given = given.iter().any(|&known| distance(known, zero) < SAME);
        if range_hz.contains(&zero.freq_hz()) && !is_given {
            agreed.push(zero);
        }
    }
    agreed.truncate(MOST_ZEROS);
    // Those that die away soonest ring ahead least, so they get their place first.
    agreed.sort_by(|a, b| b.damping_hz.total_cmp(&a.damping_hz));
    let mut phase = ExcessPhase { zeros: given.into(), ringing: Vec::new() };
    for zero in agreed {
        phase.zeros.push(zero);
        // All-pass bands do not look ahead.
        let is_limited = extras.phase == PhaseCorrection::Mixed;
        if is_limited
            && seats.iter().any(|seat| rings_ahead(&seat.samples, &phase.zeros, extras.pre_ringing_db))
        {
            phase.ringing.extend(phase.zeros.pop());
        }
    }
    phase
}

/// Takes away the zero that the most seats have, and returns their mean.
fn take_agreed(seats: &mut [Vec<ExcessZero>]) -> Option<ExcessZero> {
    let nearest = |own: &[ExcessZero], to: ExcessZero| {
        let alike = own.iter().filter(|zero| (zero.ringing_hz == 0.0) == (to.ringing_hz == 0.0));
        alike
            .copied()
            .filter(|&zero| distance(zero, to) < SAME)
            .min_by(|&a, &b| distance(a, to).total_cmp(&distance(b, to)))
    };
    let group_of = |&zero: &ExcessZero| Vec::from_iter(seats.iter().filter_map(|own| nearest(own, zero)));
    let group = seats.iter().flatten().map(group_of).max_by_key(Vec::len)?;
    if (group.len() as f64) < MAJORITY * seats.len() as f64 {
        return None;
    }
    seats.iter_mut().for_each(|own| own.retain(|zero| !group.contains(zero)));
    let mean_of = |part: fn(&ExcessZero) -> f64| rounded(mean(&Vec::from_iter(group.iter().map(part))), 2);
    Some(ExcessZero {
        damping_hz: mean_of(|zero| zero.damping_hz),
        ringing_hz: mean_of(|zero| zero.ringing_hz),
    })
}

/// The highest that comes unmasked before the direct sound, where the peak is 1.
pub(super) fn pre_ringing(samples: &[f64]) -> f64 {
    let peak = |samples: &[f64]| samples.iter().fold(1e-15, |peak: f64, sample| peak.max(sample.abs()));
    peak(&samples[..Impulse::ONSET - Impulse::frames(MASKED_MS) as usize]) / peak(samples)
}

/// The measurement's own noise is no ringing.
fn rings_ahead(samples: &[f64], zeros: &[ExcessZero], limit_db: f64) -> bool {
    let mut undone = Vec::from_iter(samples.iter().rev().copied());
    run_sections(&Vec::from_iter(zeros.iter().map(|zero| zero.section(Impulse::RATE_HZ))), &mut undone);
    undone.reverse();
    pre_ringing(&undone) > db_to_amplitude(-limit_db) + 1.5 * pre_ringing(samples)
}
