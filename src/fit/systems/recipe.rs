//! What goes into a system's fit, and all that is checked before the work starts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::position::{Group, Position, is_subwoofer};
use super::response::Response;
use super::settings::{Arrangement, SystemSettings};
use crate::curve::{TimeReference, grid};
use crate::fit::{BuiltInTarget, FitError, Measurement, Mode, Target};

pub(crate) const MAX_SUBWOOFERS: usize = 8;
const MAX_SEATS: usize = 100;
/// What a measurement must cover at the least.
const SUBWOOFER_HZ: (f64, f64) = (40.0, 100.0);
const MAIN_HZ: (f64, f64) = (150.0, 300.0);

/// One output of a system, with what it does at each seat.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Speaker {
    pub(crate) name: String,
    pub(crate) seats: Vec<Arc<Response>>,
}

impl Speaker {
    /// The name says where it stands: L, R, C, SL, BR, TFL and so on, or SW1, SW2 for subwoofers. The first
    /// seat is the main one, at which all speakers arrive together.
    pub fn new(name: impl Into<String>, seats: &[Measurement]) -> Self {
        let mut speaker = Self { name: name.into(), seats: Vec::new() };
        seats.iter().for_each(|seat| speaker.add_seat(seat));
        speaker
    }

    pub(crate) fn add_seat(&mut self, measurement: &Measurement) {
        let mut response = Response::of(measurement);
        // Only the first seat's arrival is used, and finding it in a file of phases takes time.
        let is_worth_finding =
            self.seats.is_empty() && !self.is_subwoofer() && response.reference != TimeReference::Missing;
        if response.arrival_ms.is_none() && is_worth_finding {
            response.arrival_ms = measurement.phase().and_then(|phase| phase.arrival_ms());
        }
        self.seats.push(Arc::new(response));
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_subwoofer(&self) -> bool {
        is_subwoofer(&self.name)
    }

    pub(crate) fn check_name(name: &str) -> Result<(), String> {
        if is_subwoofer(name) || Position::named(name).is_some() {
            return Ok(());
        }
        Err(format!(
            "\"{name}\" does not say where a speaker stands. Use L, R, C, SL, SR, BL, BR, TFL, TFR, TML, TMR, TBL or \
             TBR, and SW1, SW2 and so on for subwoofers"
        ))
    }

    fn check_seats(&self) -> Result<(), String> {
        let (low_hz, high_hz) = if self.is_subwoofer() { SUBWOOFER_HZ } else { MAIN_HZ };
        let needed = grid::span_of(low_hz, high_hz);
        match self.seats.iter().find(|seat| grid::overlap(&seat.span, &needed) != needed) {
            Some(short) => {
                Err(format!("{}: \"{}\" must cover {low_hz} to {high_hz} Hz at least", self.name, short.name))
            }
            None => Ok(()),
        }
    }
}

/// All that is needed to fit a system: its speakers, their measurements, a target and settings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SystemRecipe {
    pub name: String,
    /// In the order of the outputs.
    pub speakers: Vec<Speaker>,
    pub target: Target,
    #[doc(hidden)]
    pub settings: SystemSettings,
}

impl SystemRecipe {
    /// A recipe for the Harman in-room target, with crossovers that are searched for.
    pub fn new(name: impl Into<String>, speakers: Vec<Speaker>) -> Self {
        let target = Target::BuiltIn(BuiltInTarget::default_for(Mode::Room));
        Self { name: name.into(), speakers, target, settings: SystemSettings::default() }
    }

    /// Says what stops it from being fitted, if anything does. Every fit checks this first.
    pub fn check(&self) -> Result<(), FitError> {
        self.settings.check()?;
        let checked = self.check_stored().and_then(|()| self.check_seats()).and_then(|()| self.check_array());
        checked.map_err(FitError::Setting)
    }

    /// What holds even for a recipe that is not measured yet.
    pub(crate) fn check_stored(&self) -> Result<(), String> {
        for (index, speaker) in self.speakers.iter().enumerate() {
            Speaker::check_name(&speaker.name)?;
            if self.speakers[..index].iter().any(|earlier| earlier.name.eq_ignore_ascii_case(&speaker.name)) {
                return Err(format!("there are two speakers named {}", speaker.name));
            }
            if !speaker.seats.iter().all(|seat| seat.is_whole()) {
                return Err(format!("a measurement of {} is damaged", speaker.name));
            }
        }
        match (self.subwoofers().len(), self.positions()) {
            (count, _) if count > MAX_SUBWOOFERS => {
                Err(format!("there are {count} subwoofers, and a system holds {MAX_SUBWOOFERS}"))
            }
            (_, positions) => positions.map(drop),
        }
    }

    fn check_seats(&self) -> Result<(), String> {
        let most = self
            .speakers
            .iter()
            .max_by_key(|speaker| speaker.seats.len())
            .ok_or("the system has no speakers")?;
        let count = most.seats.len();
        match self.speakers.iter().find(|speaker| speaker.seats.len() < count.max(1)) {
            Some(bare) if bare.seats.is_empty() => Err(format!("{} has no measurement", bare.name)),
            Some(short) => Err(format!(
                "{} is measured at {count} seats, and {} at {}. Each speaker needs one measurement for each seat",
                most.name,
                short.name,
                short.seats.len()
            )),
            None if count > MAX_SEATS => {
                Err(format!("there are {count} seats, and a system holds {MAX_SEATS}"))
            }
            None => self.speakers.iter().try_for_each(Speaker::check_seats),
        }
    }

    fn check_array(&self) -> Result<(), String> {
        let (settings, subwoofers) = (&self.settings, self.subwoofers());
        if !settings.arrangement.is_an_array() {
            return Ok(());
        }
        let is_there = |name: &&String| {
            subwoofers.iter().any(|&index| self.speakers[index].name.eq_ignore_ascii_case(name))
        };
        if let Some(unknown) = settings.rear.iter().find(|name| !is_there(name)) {
            return Err(format!("there is no subwoofer named \"{unknown}\" to be at the rear"));
        }
        if !(1..subwoofers.len()).contains(&self.rear_subwoofers().len()) {
            let name = settings.arrangement.label().to_lowercase();
            return Err(format!("a {name} needs a subwoofer at the front and another at the rear"));
        }
        let count = self.seat_count();
        match self.seat_behind() {
            Some(seat) if !(1..count).contains(&seat) => Err(format!(
                "the place behind the pair must be one of the {count} that were measured, and not the first"
            )),
            _ => Ok(()),
        }
    }

    /// The most seats that any speaker has.
    pub(crate) fn seat_count(&self) -> usize {
        self.speakers.iter().map(|speaker| speaker.seats.len()).max().unwrap_or(0)
    }

    /// Their indices among the speakers.
    pub(crate) fn subwoofers(&self) -> Vec<usize> {
        (0..self.speakers.len()).filter(|&index| self.speakers[index].is_subwoofer()).collect()
    }

    pub(super) fn rear_subwoofers(&self) -> Vec<usize> {
        let (mut rear, names) = (self.subwoofers(), &self.settings.rear);
        if names.is_empty() {
            return rear.split_off(rear.len().div_ceil(2));
        }
        rear.retain(|&index| names.iter().any(|name| name.eq_ignore_ascii_case(&self.speakers[index].name)));
        rear
    }

    /// The index of the measurement behind a cardioid pair.
    pub(super) fn seat_behind(&self) -> Option<usize> {
        let behind = self.settings.behind.filter(|_| self.settings.arrangement == Arrangement::Cardioid);
        behind.map(|number| number.saturating_sub(1))
    }

    /// The index and the position of each speaker that is no subwoofer. Receivers have more names for height
    /// speakers than a recording has channels, so a second one for a place takes the next.
    pub(crate) fn positions(&self) -> Result<Vec<(usize, Position)>, String> {
        let mut placed: Vec<(usize, Position)> = Vec::new();
        for (index, speaker) in
            self.speakers.iter().enumerate().filter(|(_, speaker)| !speaker.is_subwoofer())
        {
            let Some(own) = Position::named(&speaker.name) else { continue };
            let holder =
                |position| placed.iter().find(|(_, taken)| *taken == position).map(|(index, _)| *index);
            let others = own.stand_ins().filter(|_| own.group() == Group::Height);
            let Some(free) = std::iter::once(own).chain(others).find(|&position| holder(position).is_none())
            else {
                let other = holder(own).map_or("", |other| &self.speakers[other].name);
                return Err(format!("{other} and {} are names for the same speaker", speaker.name));
            };
            placed.push((index, free));
        }
        Ok(placed)
    }
}
