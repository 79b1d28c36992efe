//! What a system's fit does about phase. It acts on the inputs, ahead of the crossovers, which so stay aligned.

use std::sync::Arc;

use super::position::Position;
use super::response::Response;
use super::survey::Survey;
use crate::filter::{Band, ExcessZero};
use crate::fit::time::{Examined, NO_ALL_PASS, agreed_within, all_pass_bands};
use crate::fit::{MAX_BANDS, PhaseCorrection};

/// The inputs' bass meets in the subwoofers and in the room, so below this they all get the same correction.
const SHARED_UP_TO_HZ: f64 = 300.0;

/// One input as it is heard at each seat.
pub(super) struct Heard {
    pub position: Position,
    pub seats: Vec<Arc<Response>>,
}

#[derive(Default)]
pub(crate) struct Phases {
    /// What every input gets, LFE too.
    pub shared: Vec<ExcessZero>,
    pub all_passes: Vec<Band>,
    /// All the zeros of each input that has a speaker.
    pub own: Vec<(Position, Vec<ExcessZero>)>,
    pub warnings: Vec<String>,
}

impl Phases {
    /// `most_bands` is the most that an input has already.
    pub(super) fn of(inputs: &[Heard], most_bands: usize, survey: &Survey) -> Self {
        let (settings, mut phases) = (&survey.recipe.settings, Self::default());
        let extras = &settings.extras;
        if !extras.phase.is_measured() {
            return phases;
        }
        let examine = |input: &Heard| {
            let impulses = Vec::from_iter(input.seats.iter().filter_map(|seat| seat.impulse.as_ref()));
            Examined::all(&impulses, extras, settings.threads)
        };
        let examined = Vec::from_iter(inputs.iter().map(examine));
        let everywhere = Vec::from_iter(examined.iter().flatten());
        if extras.phase == PhaseCorrection::AllPass {
            // They delay the treble, so speakers that got different ones would no longer arrive together.
            let agreed = agreed_within(&everywhere, 0.0..f64::MAX, &[], extras);
            phases.all_passes =
                all_pass_bands(&agreed.zeros, MAX_BANDS.saturating_sub(most_bands), survey.rate_hz());
            let has_none = phases.all_passes.is_empty();
            phases.warnings.extend(agreed.warning("the speakers").or(has_none.then(|| NO_ALL_PASS.into())));
            return phases;
        }
        let bass = agreed_within(&everywhere, 0.0..SHARED_UP_TO_HZ, &[], extras);
        phases.warnings.extend(bass.warning("the bass").filter(|_| !bass.ringing.is_empty()));
        for input in inputs {
            let pair =
                inputs.iter().zip(&examined).filter(|(other, _)| other.position.pairs_with(input.position));
            let (names, seats): (Vec<_>, Vec<_>) =
                pair.map(|(other, seats)| (other.position.name(), seats)).unzip();
            let seats = Vec::from_iter(seats.into_iter().flatten());
            let own = agreed_within(&seats, SHARED_UP_TO_HZ..f64::MAX, &bass.zeros, extras);
            let speakers = if survey.drivers.is_empty() { names.join(" and ") } else { "the speaker".into() };
            let warning = own.warning(&speakers).filter(|warning| !phases.warnings.contains(warning));
            phases.warnings.extend(warning);
            phases.own.push((input.position, own.zeros));
        }
        Self { shared: bass.zeros, ..phases }
    }

    /// The right one of an active pair has the left one's.
    pub fn zeros_of(&self, input: Position) -> Vec<ExcessZero> {
        self.own
            .iter()
            .find(|(position, _)| position.pairs_with(input))
            .map_or(&self.shared, |(_, zeros)| zeros)
            .clone()
    }
}
