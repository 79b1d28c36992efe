//! Measuring every speaker of a system at one seat. Each plays a sweep in turn, straight on its channel of the bus,
//! and one of them plays the chirps that give them all one time reference.

use super::delivery::Delivery;
use super::event::Event;
use super::system_draft::SystemEdit;
use super::system_files::edited;
use super::take_terms::TakeResult;
use crate::engine::{Cue, Tape};
use crate::examples;
use crate::fit::systems::polarity_warnings;
use crate::fit::{Speaker, SystemRecipe};
use crate::measure::Sweep;
use crate::measure::take::{Players, Seat, Take};
use crate::system::{Bus, Speakers};

/// From 1. The example's seats do not count, since a measurement takes their place.
pub fn next_system_seat(draft: &SystemRecipe) -> usize {
    if draft.name == examples::SYSTEM_NAME { 1 } else { draft.seat_count() + 1 }
}

pub(super) struct SystemTake {
    /// What the seat is added to.
    draft: SystemRecipe,
    take: Take,
    cues: Vec<Cue>,
}

impl SystemTake {
    /// Says why the draft cannot be measured on this bus, before any sound is made.
    pub fn new(draft: &SystemRecipe, bus: Bus, sweep: Sweep) -> Result<Self, String> {
        if !draft.drivers().is_empty() {
            return Err(
                "a full-range sweep can destroy a tweeter. Measure each driver in a program that limits the \
                        sweep's range, and add the files"
                    .into(),
            );
        }
        let (mut draft, speakers) = (draft.clone(), Speakers::of_recipe(draft));
        // A real room must not be averaged with the synthetic one.
        if draft.name == examples::SYSTEM_NAME {
            draft.speakers.iter_mut().for_each(|speaker| speaker.seats.clear());
            draft.name = super::system_draft::blank().name;
        }
        let names = Vec::from_iter(draft.speakers.iter().map(|speaker| speaker.name.clone()));
        let wiring = bus.wire(&speakers);
        if let Some(shortage) = bus.shortage(&speakers, &names) {
            return Err(shortage);
        }
        if let Some(short) = draft.speakers.iter().find(|speaker| speaker.seats.len() < draft.seat_count()) {
            return Err(format!(
                "{} lacks a seat that the others have; add its files, or remove that seat",
                short.name
            ));
        }
        // The first input is the front left, if there is one.
        let mains = (0..names.len()).filter(|&output| speakers.outputs[output].is_some());
        let reference = mains.min_by_key(|&output| speakers.outputs[output]);
        let reference =
            reference.ok_or("subwoofers cannot play the chirps that time them; add the speakers too")?;
        let channels = Vec::from_iter(wiring.outputs.into_iter().flatten());
        let take = Take { sweep, players: Players::System { reference: names[reference].clone(), names } };
        let cue = |number: usize| Cue {
            from_frame: if number == 0 { 0 } else { take.chirp_start(number) },
            channels: [channels[reference], channels[number]],
        };
        Ok(Self { cues: (0..channels.len()).map(cue).collect(), draft, take })
    }

    pub fn tape(&self) -> Result<Tape, String> {
        Ok(Tape::for_bus(self.take.sound().map_err(|error| error.to_string())?, self.cues.clone()))
    }

    pub fn with_seat(&self, recording: &[Vec<f32>; 2]) -> Result<Delivery, String> {
        let Seat { mut speakers, round_trip_ms, drift_ppm } =
            self.take.seat(recording).map_err(|error| error.to_string())?;
        let (number, names) =
            (next_system_seat(&self.draft), || self.draft.speakers.iter().map(Speaker::name));
        speakers
            .iter_mut()
            .zip(names())
            .for_each(|((measured, _), name)| measured.name = format!("{name} seat {number}"));
        let measured = Vec::from_iter(names().zip(speakers.iter().map(|(measured, _)| measured)));
        let added =
            measured.iter().map(|&(name, measured)| Speaker::new(name, std::slice::from_ref(measured)));
        let recipe = SystemEdit::AddSeats(added.collect()).applied(&self.draft);
        let warnings = if number == 1 { polarity_warnings(&measured) } else { Vec::new() };
        let receptions =
            names().map(String::from).zip(speakers.iter().map(|(_, reception)| *reception)).collect();
        let mut delivery = edited(SystemEdit::Replace(recipe.into()), warnings);
        delivery.events.push(Event::TakeEnded(TakeResult::Seat {
            number,
            receptions,
            round_trip_ms,
            drift_ppm,
        }));
        Ok(delivery)
    }
}
