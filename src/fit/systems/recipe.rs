//! What goes into a system's fit, and all that is checked before the work starts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::driver_rules;
use super::position::{Group, Position, is_subwoofer};
use super::response::{BASS_POINTS, Response};
use super::settings::{Arrangement, SystemSettings};
use super::way::Way;
use crate::curve::{TimeReference, grid, standard_grid_hz};
use crate::fit::{BuiltInTarget, Extras, FirstStage, FitError, Measurement, Mode, Target};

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
    /// Its own correction from anechoic data. It is measured without that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_stage: Option<FirstStage>,
}

impl Speaker {
    /// The name says where it stands: L, R, C, SL, BR, TFL and so on, or SW1, SW2 for subwoofers. The first
    /// seat is the main one, at which all speakers arrive together. The drivers of an active speaker are named
    /// Woofer, Low-mid, Mid and Tweeter.
    pub fn new(name: impl Into<String>, seats: &[Measurement]) -> Self {
        let mut speaker = Self { name: name.into(), seats: Vec::new(), first_stage: None };
        seats.iter().for_each(|seat| speaker.add_seat(seat));
        speaker
    }

    pub(crate) fn add_seat(&mut self, measurement: &Measurement) {
        let mut response = Response::of(measurement, self.phase_points());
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

    pub(crate) fn way(&self) -> Option<Way> {
        Way::named(&self.name)
    }

    fn phase_points(&self) -> usize {
        if self.way().is_some() { standard_grid_hz().len() } else { BASS_POINTS }
    }

    pub(crate) fn check_name(name: &str) -> Result<(), String> {
        if is_subwoofer(name) || Position::named(name).is_some() || Way::named(name).is_some() {
            return Ok(());
        }
        Err(format!(
            "\"{name}\" does not say where a speaker stands. Use L, R, C, SL, SR, BL, BR, TFL, TFR, TML, TMR, TBL or \
             TBR, and SW1, SW2 and so on for subwoofers. An active speaker has a Woofer, a Low-mid, a Mid or a Tweeter"
        ))
    }

    fn check_seats(&self) -> Result<(), String> {
        let (low_hz, high_hz) =
            self.way().map_or(if self.is_subwoofer() { SUBWOOFER_HZ } else { MAIN_HZ }, Way::core_hz);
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
    /// A recipe with crossovers that are searched for. Its target is Harman in-room, or flat for an active speaker.
    pub fn new(name: impl Into<String>, speakers: Vec<Speaker>) -> Self {
        Self {
            name: name.into(),
            target: Self::usual_target(&speakers),
            speakers,
            settings: SystemSettings::default(),
        }
    }

    pub(crate) fn usual_target(speakers: &[Speaker]) -> Target {
        let is_active = speakers.iter().any(|speaker| speaker.way().is_some());
        Target::BuiltIn(if is_active { BuiltInTarget::Flat } else { BuiltInTarget::default_for(Mode::Room) })
    }

    /// What is done beyond magnitude.
    pub fn extras_mut(&mut self) -> &mut Extras {
        &mut self.settings.extras
    }

    /// For an active speaker: the lowest crossover that its tweeter's maker allows. A fit with a tweeter needs it.
    pub fn set_lowest_crossover(&mut self, freq_hz: f64) {
        self.settings.lowest_crossover_hz = Some(freq_hz);
    }

    /// Says what stops it from being fitted, if anything does. Every fit checks this first.
    pub fn check(&self) -> Result<(), FitError> {
        self.check_measured()?;
        self.check_drivers().map_err(FitError::Setting)?;
        let mut seats = self.speakers.iter().flat_map(|speaker| &speaker.seats);
        seats.try_for_each(|seat| self.settings.extras.check_impulse(&seat.name, seat.impulse.is_some()))
    }

    /// The same, but for what a flag or a control can still put right.
    pub(crate) fn check_measured(&self) -> Result<(), FitError> {
        self.settings.check()?;
        let checked = self.check_stored().and_then(|()| self.check_seats()).and_then(|()| self.check_array());
        checked.map_err(FitError::Setting)
    }

    /// The index and the way of each driver, from the bass up. Only an active speaker has any.
    pub(crate) fn drivers(&self) -> Vec<(usize, Way)> {
        let mut drivers = Vec::from_iter(
            self.speakers.iter().enumerate().filter_map(|(index, each)| Some((index, each.way()?))),
        );
        drivers.sort_by_key(|&(_, way)| way);
        drivers
    }

    fn check_drivers(&self) -> Result<(), String> {
        let ways = Vec::from_iter(self.drivers().into_iter().map(|(_, way)| way));
        let has_first_stage = self.speakers.iter().any(|speaker| speaker.first_stage.is_some());
        let has_only_subwoofers = self.subwoofers().len() == self.speakers.len();
        if has_only_subwoofers && (has_first_stage || !self.settings.extras.is_default()) {
            return Err("subwoofers alone are corrected in magnitude only".into());
        }
        driver_rules::check(&ways, &self.settings, has_first_stage)
    }

    /// As it is stored. Impulse responses take far more room than all else.
    pub(crate) fn without_unused_impulses(&self) -> Self {
        let mut recipe = self.clone();
        let seats = recipe.speakers.iter_mut().flat_map(|speaker| &mut speaker.seats);
        for seat in
            seats.filter(|seat| seat.impulse.is_some() && self.settings.extras.use_for_impulses().is_none())
        {
            Arc::make_mut(seat).impulse = None;
        }
        if let Target::Curve(curve) = &mut recipe.target {
            curve.impulse = None;
        }
        recipe
    }

    /// Whether the first stored form of a system holds all of this one.
    pub(crate) fn suits_first_version(&self) -> bool {
        let is_plain = |speaker: &Speaker| speaker.first_stage.is_none() && speaker.way().is_none();
        self.settings.extras.is_default()
            && self.settings.lowest_crossover_hz.is_none()
            && self.settings.driver_crossovers_hz.is_empty()
            && self.speakers.iter().all(is_plain)
    }

    /// What holds even for a recipe that is not measured yet.
    pub(crate) fn check_stored(&self) -> Result<(), String> {
        for (index, speaker) in self.speakers.iter().enumerate() {
            Speaker::check_name(&speaker.name)?;
            if self.speakers[..index].iter().any(|earlier| earlier.name.eq_ignore_ascii_case(&speaker.name)) {
                return Err(format!("there are two speakers named {}", speaker.name));
            }
            if !speaker.seats.iter().all(|seat| seat.is_whole(speaker.phase_points())) {
                return Err(format!("a measurement of {} is damaged", speaker.name));
            }
            speaker
                .first_stage
                .as_ref()
                .map_or(Ok(()), FirstStage::check)
                .map_err(|error| error.to_string())?;
        }
        let drivers = self.drivers();
        if let Some(pair) = drivers.windows(2).find(|pair| pair[0].1 == pair[1].1) {
            let [first, second] = [0, 1].map(|place| &self.speakers[pair[place].0].name);
            return Err(format!("{first} and {second} are names for the same driver"));
        }
        if let Some(other) =
            self.speakers.iter().find(|speaker| !drivers.is_empty() && speaker.way().is_none())
        {
            return Err(format!(
                "an active speaker is fitted from its drivers alone, without {}",
                other.name
            ));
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
