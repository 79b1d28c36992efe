//! The document's contents, and what each command and each finished job does to them. All of this runs
//! under one lock, which the host takes to save, so whatever is slow is given to the worker.

mod fits;
mod systems;
mod takes;
mod tone;

use std::sync::Arc;

use crate::document::bands::{BandEdit, BandId, Layer, ProfileEdit};
use crate::document::banks::{Banks, Origin, is_same};
use crate::document::command::Command;
use crate::document::delivery::Delivery;
use crate::document::draft::{DraftEdit, FormBasis};
use crate::document::event::{Event, Topic};
use crate::document::fitting::{FitStatus, RunningFit};
use crate::document::history::{History, Moment};
use crate::document::jobs::{Jobs, Outcome};
use crate::document::param_edits::ParamEdits;
use crate::document::params::stored;
use crate::document::params::{Param, Params};
use crate::document::playback::Playback;
use crate::document::project::{ReadBanks, ReadSettings, Unread};
use crate::document::reading::Reading;
use crate::document::reports::Reports;
use crate::document::storage::{Folders, Stored};
use crate::document::tone_set::ToneSets;
use crate::document::view::{USUAL_RATE_HZ, View};
use crate::document::worker::Lane;
use crate::document::{guard, startup};
use crate::engine::{Monitor, PatchReceiver, StageReceiver};
use crate::fit::Target;
use crate::profile::banks::Bank;
use crate::profile::{Profile, ProfileError};
use crate::system::{Bus, FittedSystem, SystemReport};

pub(super) struct Core {
    params: Arc<Params>,
    monitor: Arc<Monitor>,
    param_edits: ParamEdits,
    pub banks: Banks,
    pub tone_sets: ToneSets,
    pub unread: Unread,
    /// Those of a project that is being loaded. They wait for its profiles, so that both are heard together.
    arriving_params: Option<ReadSettings>,
    history: History,
    pub playback: Playback,
    pub jobs: Jobs,
    fit: Option<RunningFit>,
    /// The bank whose taste has changed since its last tuning began.
    tuning: Option<Bank>,
    /// Once they have, a first fit leaves Match level alone.
    has_chosen_match_level: bool,
    form_basis: Option<FormBasis>,
    reports: Reports,
    /// The system that a report is wanted for, and the report once it is there.
    system_report: Option<(Arc<FittedSystem>, Option<Arc<SystemReport>>)>,
    companions: Option<Reading>,
    own_target: Option<Arc<Target>>,
    pub stored: Arc<Stored>,
    /// A host may open the next window before it has closed the last.
    windows: usize,
}

impl Core {
    /// Starts with what the user has chosen for new instances.
    pub fn new(params: Arc<Params>, monitor: Arc<Monitor>, folders: &Folders, mut jobs: Jobs) -> Self {
        let mut banks = Banks::default();
        match startup::load(folders, &params) {
            Ok(Some(profile)) => banks[Bank::A].adopt(Arc::new(profile)),
            Ok(None) => {}
            Err(cause) => {
                jobs.tell(Event::Failed(
                    Topic::General,
                    format!("the profile for new instances did not load. {cause}"),
                ));
            }
        }
        let mut core = Self {
            param_edits: ParamEdits::new(params.clone()),
            playback: Playback::new(params.signals.clone()),
            params,
            monitor,
            history: History::starting_at(&banks),
            banks,
            tone_sets: ToneSets::default(),
            unread: Unread::default(),
            arriving_params: None,
            jobs,
            fit: None,
            tuning: None,
            has_chosen_match_level: false,
            form_basis: None,
            reports: Reports::default(),
            system_report: None,
            companions: None,
            own_target: None,
            stored: folders.read_scale().into(),
            windows: 0,
        };
        core.settle();
        core
    }

    fn bank(&self) -> Bank {
        self.params.bank.heard().into()
    }

    fn profile(&self) -> &Arc<Profile> {
        &self.banks[self.bank()].profile
    }

    fn rate_hz(&self) -> f64 {
        self.playback.rate_hz.unwrap_or(USUAL_RATE_HZ)
    }

    fn profile_rate_hz(&self) -> f64 {
        self.profile().fitted_rate_hz.unwrap_or(self.rate_hz())
    }

    pub fn obey(&mut self, command: Command) {
        let before = self.banks.clone();
        match command {
            Command::WindowOpened => self.windows += 1,
            Command::WindowClosed => self.window_closed(),
            Command::BeginGesture => self.params.signals.is_dragging.raise(),
            Command::EndGesture => self.params.signals.is_dragging.set(false),
            Command::Undo => self.travel(History::undo),
            Command::Redo => self.travel(History::redo),
            Command::EditDraft(edit) => self.edit_draft(edit),
            Command::Tune(shaping) => self.tune(shaping),
            Command::Fit => {
                self.start_step();
                self.fit_draft();
            }
            Command::FitWith(settings) => {
                self.start_step();
                self.edit_draft(DraftEdit::Settings(settings));
                self.fit_draft();
            }
            Command::FitWanted(wanted) => self.fit_wanted(wanted),
            Command::CancelFit => self.cancel_fit(),
            Command::EditSystem(edit) => self.edit_system(edit),
            Command::FitSystem => self.fit_system(),
            Command::Measure(purpose, settings) => self.measure(purpose, settings),
            Command::StopMeasuring => self.stop_measuring(),
            Command::Play(profile) => self.play(*profile),
            Command::EditProfile(edit) => self.edit_profile(edit),
            Command::CopyToOtherBank => self.copy_to_other_bank(),
            Command::Compare(bank) => self.compare(bank),
            Command::MatchLevel(is_on) => self.match_level(is_on),
            Command::Set(setting) => self.param_edits.set(setting),
            Command::Audition(setting) => self.param_edits.audition(setting),
            Command::AddToneBand(band) => {
                if !self.param_edits.add_tone_band(band) {
                    self.jobs.tell(Event::NoToneBandLeft);
                }
            }
            Command::EditToneBand(index, edit) => self.param_edits.edit_tone_band(index, edit),
            Command::RemoveToneBand(index) => self.param_edits.remove_tone_band(index),
            Command::EditBands(edits) => self.edit_bands(edits),
            Command::RemoveBands(ids) => self.remove_bands(ids),
            Command::CompareTone(bank) => self.compare_tone(bank),
            Command::CopyToOtherToneSet => self.copy_to_other_tone_set(),
            Command::SaveTonePreset(name) => self.save_tone_preset(name),
            Command::SaveProfile(name) => self.save_profile(name),
            Command::SetStartup(is_on) => self.set_startup(is_on),
            Command::Run(errand) => self.jobs.run_errand(errand, self.rate_hz()),
            Command::StopSearching => self.jobs.cancel(Lane::Search),
            Command::CancelFetch => self.jobs.cancel_fetch(),
        }
        self.note_changes_since(&before);
        self.settle();
    }

    /// Takes up what a job has brought. Nothing is a failure, which has been told already.
    pub fn land(&mut self, lane: Lane, outcome: Option<Outcome>) {
        let before = self.banks.clone();
        match (outcome, lane) {
            (Some(Outcome::Fitted(profile)), _) => self.land_fit(profile),
            (Some(Outcome::SystemFitted(fitted)), _) => self.land_system(*fitted),
            (Some(Outcome::SystemReported(report)), _) => self.land_system_report(report),
            (Some(Outcome::Adapted(ready)), _) => self.playback.play(*ready),
            (Some(Outcome::Reported(report)), _) => self.reports.latest = Some(Arc::new(report)),
            (Some(Outcome::Delivered(delivery)), _) => self.take_up(*delivery),
            (None, Lane::Fit) => self.lose_fit(),
            (None, Lane::Adapt) => self.playback.play_unadapted(&self.banks),
            (None, Lane::Report) => self.reports.latest = None,
            (None, Lane::SystemReport | Lane::Browse | Lane::Files | Lane::Search | Lane::Measure) => {}
        }
        self.note_changes_since(&before);
        self.settle();
    }

    fn note_changes_since(&mut self, before: &Banks) {
        for bank in Bank::BOTH {
            if !Arc::ptr_eq(&self.banks[bank].profile, &before[bank].profile)
                || !self.banks[bank].has_system_of(&before[bank])
            {
                self.unread.forget(bank);
                self.jobs.resolve(Topic::Bands);
            }
        }
        if !self.banks.looks_like(before) {
            self.params.signals.unsaved_change.raise();
        }
    }

    /// What follows from any change: the sound, and outside a gesture the host's automation and the history.
    fn settle(&mut self) {
        self.playback.follow(&self.banks, &mut self.jobs);
        if let Some(arrived) = self.arriving_params.take_if(|_| !self.playback.is_awaited()) {
            let _hold = self.params.signals.hold_bands();
            stored::restore(self.params.all(), &arrived.values);
            if let Some(tone_sets) = arrived.tone_sets {
                self.tone_sets = tone_sets;
            }
        }
        if self.arriving_params.is_some() || self.params.signals.is_dragging.is_raised() {
            return;
        }
        self.params.all().for_each(Param::let_go);
        // What the user changes while a fit runs is undone together with that fit.
        if self.fit.is_none() {
            self.checkpoint();
        }
    }

    fn window_closed(&mut self) {
        self.windows = self.windows.saturating_sub(1);
        // With no window, nobody could stop it.
        self.stop_measuring();
        // It may have closed in the middle of a drag.
        self.params.signals.is_dragging.set(false);
        // Some hosts cannot be told anything until the next window opens, so what is coming counts now.
        if self.fit.is_some() {
            self.params.signals.unsaved_change.raise();
        }
    }

    /// Only a window needs a report, so its looking is what asks for one.
    pub fn view(&mut self) -> View {
        let (bank, rate_hz) = (self.bank(), self.profile_rate_hz());
        let (draft, profile) = (self.banks.draft(bank).clone(), self.banks[bank].profile.clone());
        if self.windows > 0 {
            self.reports.follow(draft.clone(), profile.clone(), rate_hz, &mut self.jobs);
        }
        let fraction = self.jobs.progress(Lane::Fit);
        View {
            params: self.params.clone(),
            rate_hz: self.rate_hz(),
            bank,
            profile,
            draft,
            playing: self.playback.playing(bank).clone(),
            waiting: self.playback.playing(bank.other()).clone(),
            tone_set: self.tone_sets.playing,
            report: self.reports.latest.clone(),
            is_stale: self.has_unfitted_changes(bank),
            is_edited: self.banks[bank].origin == Origin::EditedByHand,
            can_tune: self.can_tune(bank),
            form_basis: self.form_basis,
            fit: fraction.map(|fraction| FitStatus { fraction, is_tuning: self.is_tuning() }),
            take: self.jobs.progress(Lane::Measure),
            can_undo: self.history.can_undo(),
            can_redo: self.history.can_redo(),
            companions: self.companions.clone(),
            own_target: self.own_target.clone(),
            stored: self.stored.clone(),
            system: self.system_view(),
            busy_lanes: self.jobs.busy_lanes(),
        }
    }
}

/// The history.
impl Core {
    fn checkpoint(&mut self) {
        let (changes, bank) = (self.param_edits.take_changes(), self.bank());
        self.history.checkpoint(&self.banks, changes, bank, &mut self.tone_sets);
    }

    /// What comes next is a step of its own, which no earlier fit can overwrite.
    fn start_step(&mut self) {
        self.cancel_fit();
        self.checkpoint();
    }

    fn travel(&mut self, step: fn(&mut History) -> Option<Moment>) {
        self.start_step();
        let Some(Moment { banks, heard, settings, tone_set, waiting_tone }) = step(&mut self.history) else {
            return;
        };
        // The user is taken to where the change is.
        if !banks.looks_like(&self.banks) {
            self.param_edits.audition(self.params.bank.to(heard.into()));
        }
        if !is_same(&banks[heard].profile, &self.banks[heard].profile) {
            self.jobs.tell(Event::ProfileReplaced);
        }
        self.banks = banks;
        self.leave_draft();
        self.playback.follow(&self.banks, &mut self.jobs);
        let params = self.params.clone();
        let _hold = params.signals.hold_bands();
        let is_of_a_band = |param: &Param| param.about.band.is_some();
        if waiting_tone.is_some()
            || settings.iter().filter_map(|setting| params.at(setting.index)).any(is_of_a_band)
        {
            self.revisit_tone(tone_set, waiting_tone);
        }
        self.param_edits.audition_all(settings);
    }
}

/// Profiles.
impl Core {
    /// Says so, if the plugin cannot hold the profile.
    fn can_play(&mut self, profile: &Profile) -> bool {
        profile
            .check()
            .inspect_err(|error| self.jobs.tell(Event::Failed(Topic::Bands, error.to_string())))
            .is_ok()
    }

    fn play(&mut self, profile: Profile) {
        self.start_step();
        if self.can_play(&profile) {
            let bank = self.bank();
            if profile.recipe.is_some() {
                self.leave_draft();
            } else if !profile.bands.is_empty() {
                self.forget_taste(bank);
            }
            self.drop_system(bank);
            self.banks[bank].adopt(Arc::new(profile));
            self.jobs.tell(Event::ProfileReplaced);
        }
    }

    fn edit_profile(&mut self, edit: ProfileEdit) {
        if self.fit.is_some() {
            self.start_step();
        }
        let is_of_bands = matches!(
            edit,
            ProfileEdit::Add(_) | ProfileEdit::Change(..) | ProfileEdit::Remove(_) | ProfileEdit::Bands(_)
        );
        let (bank, profile) = (self.bank(), edit.applied(self.profile(), self.profile_rate_hz()));
        if self.can_play(&profile) {
            let is_edited = is_of_bands || self.banks[bank].origin != Origin::FittedOrOpened;
            let origin = if is_edited { Origin::EditedByHand } else { Origin::FittedOrOpened };
            self.banks[bank].set_profile(Arc::new(profile), origin);
        }
    }

    fn copy_to_other_bank(&mut self) {
        if self.fit.as_ref().is_some_and(|fit| fit.bank != self.bank()) {
            self.start_step();
        }
        self.banks.copy_profile(self.bank());
        if self.profile().recipe.is_none() && !self.profile().bands.is_empty() {
            self.show_taste(self.bank().other(), self.banks.draft(self.bank()).settings.shaping);
        }
    }

    fn compare(&mut self, bank: Bank) {
        let is_being_fitted = self.fit.as_ref().is_some_and(|fit| fit.bank == bank);
        if !is_being_fitted && !self.unread.holds(bank) && self.banks.fill_if_unused(bank) {
            self.jobs.tell(Event::Confirmed(format!(
                "{} starts as a copy of {}.",
                bank.name(),
                bank.other().name()
            )));
        }
        // An older project has Match level on for bypass alone, until someone compares.
        if self.params.match_bypass.value() {
            self.param_edits.audition(self.params.match_banks.to(true));
        }
        self.param_edits.audition(self.params.bank.to(bank.into()));
        self.form_basis = None;
    }

    fn match_level(&mut self, is_on: bool) {
        self.has_chosen_match_level = true;
        self.param_edits.set(self.params.match_banks.to(true));
        self.param_edits.set(self.params.match_bypass.to(is_on));
    }
}

/// Several bands at once, of either layer.
impl Core {
    fn edit_bands(&mut self, edits: Vec<(BandId, BandEdit)>) {
        let (tone, correction): (Vec<_>, Vec<_>) =
            edits.into_iter().partition(|(id, _)| id.layer == Layer::Tone);
        self.edit_correction(
            correction.into_iter().map(|(id, edit)| ProfileEdit::Change(id.index, edit)).collect(),
        );
        let _hold = self.params.signals.hold_bands();
        tone.into_iter().for_each(|(id, edit)| self.param_edits.edit_tone_band(id.index, edit));
    }

    fn remove_bands(&mut self, ids: Vec<BandId>) {
        // From the last, since the correction's bands move up when one goes.
        let of_correction = |index: &usize| ids.contains(&BandId { layer: Layer::Correction, index: *index });
        self.edit_correction(
            (0..self.profile().bands.len()).rev().filter(of_correction).map(ProfileEdit::Remove).collect(),
        );
        let _hold = self.params.signals.hold_bands();
        for id in ids.iter().filter(|id| id.layer == Layer::Tone) {
            self.param_edits.remove_tone_band(id.index);
        }
    }

    /// With no edits, the profile is not touched, and a running fit goes on.
    fn edit_correction(&mut self, edits: Vec<ProfileEdit>) {
        if !edits.is_empty() {
            self.edit_profile(ProfileEdit::Bands(edits));
        }
    }
}

/// The host's calls. It waits for [`Playback::is_awaited`] to fall, with the lock given up.
impl Core {
    pub fn set_rate(&mut self, rate_hz: f64) {
        self.playback.rate_hz = Some(rate_hz);
        self.playback.follow_for_host(&self.banks, &mut self.jobs);
        self.settle();
    }

    pub fn connect_bus(&mut self, bus: Bus) -> (PatchReceiver, StageReceiver) {
        let receivers = self.playback.connect_bus(bus);
        self.playback.follow_for_host(&self.banks, &mut self.jobs);
        self.settle();
        receivers
    }

    pub fn load(&mut self, banks: Option<ReadBanks>, settings: ReadSettings) {
        if let Some(banks) = banks {
            self.load_banks(banks);
        }
        self.arriving_params = Some(settings);
        self.settle();
    }

    fn load_banks(&mut self, read: ReadBanks) {
        match read.put_in(&mut self.banks, &mut self.unread) {
            Err(error) => return self.refuse_project(&error),
            Ok(losses) => self.tell_damage((!losses.is_empty()).then(|| losses.join("\n"))),
        }
        // The project is newer than anything that was asked for before it.
        self.cancel_fit();
        self.stop_measuring();
        self.jobs.cancel_fetch();
        self.jobs.take_back(|event| matches!(event, Event::LookedUp(..)));
        self.leave_draft();
        self.jobs.tell(Event::ProfileReplaced);
        // What the host loads before the user has seen anything is where the history starts.
        if self.windows == 0 && !self.history.can_undo() && !self.history.can_redo() {
            self.history = History::starting_at(&self.banks);
        }
        self.playback.follow_for_host(&self.banks, &mut self.jobs);
    }

    pub fn refuse_project(&mut self, cause: &ProfileError) {
        self.tell_damage(Some(format!("The saved EQ was not loaded, and the current one plays on: {cause}")));
    }

    /// Only what is wrong with the last project matters.
    fn tell_damage(&mut self, damage: Option<String>) {
        self.jobs.take_back(|event| matches!(event, Event::ProjectDamaged(_) | Event::ProfileReplaced));
        self.jobs.resolve(Topic::Project);
        if let Some(damage) = damage {
            guard::log(&damage);
            self.jobs.tell(Event::ProjectDamaged(damage));
        }
    }
}

/// Files, and the user's folder.
impl Core {
    fn save_profile(&mut self, name: String) {
        let (unnamed, confirmation) = (self.profile().clone(), format!("Saved the profile “{name}”."));
        self.edit_profile(ProfileEdit::Name(name));
        let (profile, set_by_hand) = (self.profile().clone(), self.param_edits.switches_set_by_hand());
        self.jobs.change_stored(confirmation, move |folders| {
            startup::save_profile(folders, &profile, &unnamed, set_by_hand)
        });
    }

    fn set_startup(&mut self, is_on: bool) {
        if is_on {
            let (profile, switches) =
                (self.profile().clone(), stored::store(startup::switches(&self.params)));
            let confirmation =
                "New instances will start with this profile, and with these switches and levels.";
            self.jobs
                .change_stored(confirmation.into(), move |folders| folders.set_startup(&profile, &switches));
        } else {
            self.jobs.change_stored("New instances will start flat.".into(), Folders::clear_startup);
        }
    }

    fn take_up(&mut self, delivery: Delivery) {
        let Delivery {
            stored,
            edits,
            companions,
            form_basis,
            own_target,
            to_play,
            system_edits,
            system_to_play,
            tone_to_play,
            events,
        } = delivery;
        if let Some(stored) = stored {
            self.stored = Arc::new(stored);
        }
        edits.into_iter().for_each(|edit| self.edit_draft(edit));
        self.form_basis = form_basis.or(self.form_basis);
        self.own_target = own_target.map(Arc::new).or(self.own_target.take());
        if companions.is_some() {
            self.companions = companions;
        }
        if let Some(profile) = to_play {
            self.play(profile);
        }
        system_edits.into_iter().for_each(|edit| self.edit_system(edit));
        if let Some(fitted) = system_to_play {
            self.play_system(fitted);
        }
        if let Some(set) = tone_to_play {
            self.play_tone(&set);
        }
        events.into_iter().for_each(|event| self.jobs.tell(event));
    }
}
