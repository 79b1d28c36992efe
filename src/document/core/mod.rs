//! The document's contents, and what each command and each finished job does to them. All of this runs
//! under one lock, which the host takes to save, so whatever is slow is given to the worker.

mod files;
mod fits;
mod host;
mod profiles;
mod systems;
mod takes;
mod tone;

use std::sync::Arc;

use crate::document::banks::{Banks, Origin, is_same};
use crate::document::command::Command;
use crate::document::draft::{DraftEdit, FormBasis};
use crate::document::event::{Event, Topic};
use crate::document::fitting::{FitStatus, RunningFit};
use crate::document::history::{History, Moment};
use crate::document::jobs::{Jobs, Outcome};
use crate::document::param_edits::ParamEdits;
use crate::document::params::stored;
use crate::document::params::{Param, Params};
use crate::document::playback::Playback;
use crate::document::project::{ReadSettings, Unread};
use crate::document::reading::Reading;
use crate::document::reports::Reports;
use crate::document::startup;
use crate::document::storage::{Folders, Stored};
use crate::document::tone_set::ToneSets;
use crate::document::view::{USUAL_RATE_HZ, View};
use crate::document::worker::Lane;
use crate::engine::Monitor;
use crate::fit::Target;
use crate::profile::Profile;
use crate::profile::banks::Bank;
use crate::system::{FittedSystem, SystemReport};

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
