//! Measuring through the speakers and the sidechain. A take is a job that makes a tape, waits while the audio
//! thread plays it, and reads the recording.

use std::sync::Arc;
use std::time::Duration;

use super::comparison::compare;
use super::delivery::Delivery;
use super::draft::DraftEdit;
use super::event::Event;
use super::signals::Signals;
use super::system_takes::SystemTake;
use super::take_terms::{TakePurpose, TakeResult, TakeSettings};
use crate::engine::{Ending, Monitor, Tape};
use crate::examples;
use crate::filter::Channel;
use crate::fit::{Measurement, Progress, Recipe, SystemRecipe};
use crate::measure::take::{Players, Seat, Take};
use crate::measure::{MeasureError, Sweep};
use crate::profile::Profile;
use crate::system::Bus;

/// The audio thread may wake nobody, so the job looks this often.
const LOOK_EVERY: Duration = Duration::from_millis(10);
/// By this time a microphone has heard something, if there is one.
const DEAF_AFTER_S: f64 = 4.0;

/// All that a take needs, so that it runs without looking at the document.
pub(super) struct TakeJob {
    pub monitor: Arc<Monitor>,
    pub signals: Arc<Signals>,
    pub draft: Arc<Recipe>,
    pub profile: Arc<Profile>,
    pub system_draft: Arc<SystemRecipe>,
    pub bus: Bus,
    pub rate_hz: f64,
    pub output_gain_db: f64,
}

impl TakeJob {
    pub fn run(
        &self,
        purpose: TakePurpose,
        settings: TakeSettings,
        progress: &Progress,
    ) -> Result<Delivery, String> {
        let explained = |error: MeasureError| error.to_string();
        // Whoever uses the output gain as their volume control must not get a sweep that ignores it.
        let turned_down_db = if purpose == TakePurpose::Again { 0.0 } else { self.output_gain_db.min(0.0) };
        let level_dbfs = (settings.level_dbfs + turned_down_db).max(-60.0);
        let sweep = Sweep { rate_hz: self.rate_hz, seconds: settings.seconds, level_dbfs };
        let take =
            Take { sweep, players: if self.bus.channels == 1 { Players::Mono } else { Players::Stereo } };
        let seat = |is_through_eq: bool| {
            let recording =
                self.record(Tape::new(take.sound().map_err(explained)?, is_through_eq), progress)?;
            take.seat(&recording).map_err(explained)
        };
        let result = match purpose {
            TakePurpose::Level => {
                let recording =
                    self.record(Tape::new(take.sound_for_level().map_err(explained)?, false), progress)?;
                TakeResult::Level(take.reception_of_level(&recording).map_err(explained)?)
            }
            TakePurpose::Seat => return Ok(self.with_seat(seat(false)?)),
            TakePurpose::SystemSeat => {
                let take = SystemTake::new(&self.system_draft, self.bus, sweep)?;
                return take.with_seat(&self.record(take.tape()?, progress)?);
            }
            TakePurpose::Again => {
                let speakers = seat(true)?.speakers;
                let compared = speakers.into_iter().map(|(measured, _)| compare(&self.profile, measured));
                TakeResult::Again(compared.collect::<Result<_, _>>()?)
            }
        };
        Ok(Event::TakeEnded(result).into())
    }

    fn record(&self, tape: Tape, progress: &Progress) -> Result<[Vec<f32>; 2], String> {
        let (tape, deck) = (Arc::new(tape), &self.monitor.deck);
        if progress.is_cancelled() || !deck.play(tape.clone(), self.rate_hz) {
            return Err(
                "the host is not playing audio through FitEQ; turn its audio engine and this plugin on"
                    .into(),
            );
        }
        self.signals.new_sound.raise();
        self.signals.wake_main_thread();
        progress.plan(tape.frames() as u64);
        let (mut played, deaf_after) = (0, (DEAF_AFTER_S * self.rate_hz) as usize);
        let mut deafness = None;
        while tape.ending().is_none() && !progress.is_cancelled() && deafness.is_none() {
            std::thread::sleep(LOOK_EVERY);
            let position = tape.position();
            if (played..position).contains(&deaf_after) {
                deafness = Take::check_microphone(&tape.recording()).err();
            }
            progress.advance((position - played) as u64);
            played = position;
        }
        deck.stop();
        match tape.ending() {
            Some(Ending::Finished) => Ok(tape.recording()),
            Some(Ending::Clipped) => Err(
                "the microphone clipped, so the sound was stopped; lower the level or the microphone's gain"
                    .into(),
            ),
            _ => Err(deafness.map_or(
                "the host started its transport or restarted FitEQ, so the sound was stopped; measure again"
                    .into(),
                |error| error.to_string(),
            )),
        }
    }

    fn with_seat(&self, Seat { speakers, round_trip_ms, drift_ppm }: Seat) -> Delivery {
        let number = next_seat(&self.draft);
        let name = |side: Channel| if side == Channel::All { "Speaker" } else { side.label() }.to_owned();
        let receptions =
            speakers.iter().map(|(measured, reception)| (name(measured.channel), *reception)).collect();
        let named = |(mut measured, _): (Measurement, _)| {
            measured.name = seat_name(measured.channel, number);
            measured
        };
        let measurements = speakers.into_iter().map(named).collect();
        // A real room must not be averaged with the synthetic one.
        let edit = if self.draft.measurements == examples::room_pair().measurements {
            DraftEdit::Measurements(measurements)
        } else {
            DraftEdit::AddMeasurements(measurements)
        };
        Delivery::of_edit(
            edit,
            Some(Event::TakeEnded(TakeResult::Seat { number, receptions, round_trip_ms, drift_ppm })),
        )
    }
}

fn seat_name(side: Channel, number: usize) -> String {
    match side {
        Channel::All => format!("Room seat {number}"),
        side => format!("Room {} seat {number}", &side.label()[..1]),
    }
}

/// The first number that no seat in the draft has.
pub fn next_seat(draft: &Recipe) -> usize {
    let is_taken =
        |number| draft.measurements.iter().any(|each| each.name == seat_name(each.channel, number));
    (1..).find(|&number| !is_taken(number)).unwrap_or(1)
}
