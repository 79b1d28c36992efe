//! Everything that the panels show and do, apart from drawing. It lives as long as the plugin
//! instance, so work in progress outlasts the window.

mod audio;
mod bands;
mod draft;
mod files;
mod fitting;
mod history;
mod host;
mod listening;
pub mod listing;
mod measuring;
mod picking;
mod profiles;
mod reading;
mod receiving;
mod responses;
mod saving;
mod startup;
mod studio;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

pub use audio::{Audio, Heard};
pub use bands::{BandEdit, BandId, CHANNELS, Layer};
pub use host::{number, range_of};
pub use listening::METER_FLOOR_DB;
pub use reading::{Reading, Role};
pub use saving::{Origin, Saving};

use self::draft::Draft;
use self::history::{History, State};
use self::listening::Listening;
use super::dialogs::Dialog;
use super::storage::{Folders, Stored};
use super::widgets::Notice;
use crate::filter::Channel;
use crate::fit::{Progress, Report};
use crate::formats::ExportFormat;
use crate::plugin::worker::{Lane, Worker};
use crate::profile::Profile;

/// Turns of the mouse wheel this close together are one gesture.
const WHEEL_GESTURE_S: f64 = 0.4;
const CONFIRMATION_S: f64 = 5.0;
const PROGRESS_REPAINT_S: f32 = 0.05;

/// Where a notice stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Measurement,
    Target,
    /// What stops the draft from being fitted, known before anyone tries.
    Recipe,
    Fit,
    Graph,
    Studio,
    Dialog,
}

type Reply = Box<dyn FnOnce(&mut Session) + Send>;

pub struct Session {
    pub audio: Audio,
    /// The profile that is being heard.
    pub profile: Arc<Profile>,
    pub slot: usize,
    pub report: Option<Report>,
    pub selected: Option<BandId>,
    /// Set until the table has brought a newly selected band into view.
    pub just_selected: Option<BandId>,
    /// The side that the graph and the table show; all means both.
    pub side: Channel,
    /// A curve being drawn by hand, on the standard grid.
    pub drawing: Option<Vec<f64>>,
    pub dialog: Option<Dialog>,
    pub listening: Listening,
    pub studio: studio::Studio,
    pub library: super::dialogs::Library,
    /// The opened measurement with its other side and reseatings, while they are on offer.
    pub companions: Option<Reading>,
    pub export_format: ExportFormat,
    pub folders: Folders,
    pub stored: Stored,
    pub measuring: measuring::Measuring,
    draft: Draft,
    fitting: fitting::Fitting,
    responses: responses::Responses,
    /// The parameters that the user has set in this editor, by index.
    hand_set: BTreeSet<usize>,
    report_is_old: bool,
    history: History,
    notices: HashMap<Place, Notice>,
    /// When the notice over the graph goes by itself.
    confirmation_ends_s: Option<f64>,
    picking: picking::Picking,
    now_s: f64,
    gesture_ends_s: f64,
    worker: Worker<Reply>,
}

impl Session {
    pub fn new(audio: Audio, folders: Folders) -> Self {
        let (slot, signals) = (audio.slot(), audio.params.signals.clone());
        let draft = Draft::new(audio.profiles());
        Self {
            profile: audio.profile(slot),
            slot,
            report: None,
            selected: None,
            just_selected: None,
            side: Channel::All,
            drawing: None,
            dialog: None,
            listening: Listening::default(),
            studio: Default::default(),
            library: Default::default(),
            companions: None,
            export_format: ExportFormat::Apo,
            folders,
            stored: Stored::default(),
            measuring: Default::default(),
            history: History::new(&draft),
            draft,
            fitting: Default::default(),
            responses: Default::default(),
            hand_set: BTreeSet::new(),
            report_is_old: true,
            notices: HashMap::new(),
            confirmation_ends_s: None,
            picking: Default::default(),
            now_s: 0.0,
            gesture_ends_s: 0.0,
            worker: Worker::new(move || {
                signals.repaint.raise();
                signals.new_replies.raise();
                signals.wake_main_thread();
            }),
            audio,
        }
    }

    /// A window has opened. Its clock starts from zero.
    pub fn attach(&mut self) {
        (self.now_s, self.gesture_ends_s) = (0.0, 0.0);
        self.listening = Listening::default();
        self.confirmation_ends_s = self.confirmation_ends_s.map(|_| 0.0);
        // What the host loaded before anything was edited is where the history starts.
        if !self.history.can_undo() && !self.history.can_redo() && !self.is_fitting() {
            self.follow_profile();
            self.history = History::new(&self.draft);
        }
        self.refresh_stored();
    }

    /// The window has closed, perhaps in the middle of a drag.
    pub fn detach(&mut self) {
        self.audio.params.monitor.set_listening(false);
        self.follow_tuning(false);
        self.end_gestures();
        self.catch_up();
        // Some hosts cannot be told anything until the next window opens, so what is coming counts now.
        if self.is_fitting() {
            self.mark_project_changed();
        }
    }

    /// Takes up what the worker has finished, outside a frame, so that it is saved with the project.
    pub fn catch_up(&mut self) {
        self.follow_system_dialog();
        self.collect_replies();
        self.save_drafts();
    }

    fn save_drafts(&mut self) {
        if self.share_drafts() {
            self.mark_project_changed();
        }
    }

    pub fn begin_frame(&mut self, ctx: &egui::Context) {
        let now_s = ctx.input(|input| input.time);
        let elapsed_s = (now_s - std::mem::replace(&mut self.now_s, now_s)) as f32;
        if ctx.input(|input| input.pointer.any_down()) {
            self.audio.params.signals.is_dragging.raise();
        }
        self.collect_replies();
        if let Some(message) = self.audio.params.profiles.take_message() {
            self.notify(Place::Graph, Notice::error(message));
        }
        if self.confirmation_ends_s.is_some_and(|ends_s| now_s >= ends_s) {
            self.dismiss(Place::Graph);
        }
        self.listen(elapsed_s);
    }

    pub fn collect_replies(&mut self) {
        while let Some(reply) = self.worker.next_reply() {
            self.follow_profile();
            reply(self);
        }
        self.follow_profile();
    }

    pub fn end_frame(&mut self, ctx: &egui::Context) {
        let dragging = ctx.input(|input| input.pointer.any_down());
        self.follow_tuning(dragging);
        self.follow_report();
        self.save_drafts();
        if !dragging && self.now_s >= self.gesture_ends_s {
            self.end_gestures();
            if !self.is_fitting() && !self.fitting.is_tuning && self.checkpoint() {
                ctx.request_repaint();
            }
        }
        let deadlines = [Some(self.gesture_ends_s), self.confirmation_ends_s].into_iter().flatten();
        for wait_s in deadlines.map(|deadline_s| deadline_s - self.now_s).filter(|&wait_s| wait_s > 0.0) {
            ctx.request_repaint_after_secs(wait_s as f32);
        }
        if self.is_fitting() {
            ctx.request_repaint_after_secs(PROGRESS_REPAINT_S);
        }
        if self.listening.is_moving() {
            ctx.request_repaint();
        }
    }

    pub fn is_idle(&self) -> bool {
        self.worker.is_idle() && !self.report_is_old
    }

    pub fn is_busy(&self, lane: Lane) -> bool {
        self.worker.progress(lane).is_some()
    }

    pub fn cancel(&mut self, lane: Lane) {
        self.worker.cancel(lane);
    }

    /// Runs a job on the worker and hands its result to `then`. A failure becomes a notice at `place`.
    pub fn run<T: Send + 'static>(
        &mut self,
        lane: Lane,
        place: Place,
        job: impl FnOnce(&Progress) -> Result<T, String> + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let finish = move |outcome: Result<T, String>| -> Reply {
            Box::new(move |session| match outcome {
                Ok(value) => {
                    session.dismiss_error(place);
                    then(session, value);
                }
                // The dialog that started a job may have been closed before it failed.
                Err(cause) if place == Place::Dialog && session.dialog.is_none() => {
                    session.notify(Place::Graph, Notice::error(cause));
                }
                Err(cause) => session.notify(place, Notice::error(cause)),
            })
        };
        if let Err(error) = self.worker.submit(lane, job, finish) {
            self.notify(place, Notice::error(format!("FitEQ could not start its worker thread: {error}")));
        }
    }

    /// Catches up with a profile that a fit, the host or the A/B switch has put in place.
    fn follow_profile(&mut self) {
        let (slot, (profiles, is_loaded)) = (self.audio.slot(), self.profiles_with_their_drafts());
        let mut is_exchanged = slot != self.slot || is_loaded;
        for (each, profile) in profiles.into_iter().enumerate() {
            let earlier = std::mem::replace(&mut self.draft.followed[each], profile.clone());
            if Arc::ptr_eq(&earlier, &profile) {
                continue;
            }
            if !self.fitting.claims(&profile) && profile.recipe != earlier.recipe && !is_loaded {
                self.draft.adopt(each);
                is_exchanged = true;
            }
        }
        if slot != self.slot || !Arc::ptr_eq(&self.draft.followed[slot], &self.profile) {
            self.selected = self.selected.filter(|id| id.layer == Layer::Tone);
            (self.slot, self.profile) = (slot, self.draft.followed[slot].clone());
            self.refresh_report();
        }
        if is_exchanged {
            self.exchanged();
        }
    }

    /// The sidebar now shows another recipe altogether.
    fn exchanged(&mut self) {
        self.fitting.is_tuning = false;
        self.draft.compare(self.slot);
        self.refresh_report();
    }

    /// Returns whether there was anything to record.
    fn checkpoint(&mut self) -> bool {
        self.follow_profile();
        self.history.checkpoint(&self.draft, self.slot)
    }

    /// Keeps the gesture and the undo step open a little longer, for the mouse wheel.
    pub fn hold_gesture(&mut self) {
        self.gesture_ends_s = self.now_s + WHEEL_GESTURE_S;
        self.audio.params.signals.is_dragging.raise();
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn undo(&mut self) {
        self.travel(History::undo);
    }

    pub fn redo(&mut self) {
        self.travel(History::redo);
    }

    fn travel(&mut self, step: fn(&mut History) -> Option<State>) {
        self.cancel_fit();
        self.checkpoint();
        let Some(State { profiles, recipes, slot, params }) = step(&mut self.history) else { return };
        if profiles != self.draft.followed || recipes != self.draft.recipes {
            self.choose_slot(slot);
        }
        for (each, profile) in profiles.iter().enumerate() {
            if self.audio.profile(each) != *profile {
                self.put_profile(each, profile.clone());
            }
        }
        (self.draft.followed, self.draft.recipes, self.companions) = (profiles, recipes, None);
        self.exchanged();
        params.into_iter().for_each(|(key, value)| self.restore_param(key, value));
        self.follow_profile();
    }

    pub fn notify(&mut self, place: Place, notice: Notice) {
        self.dismiss(place);
        self.notices.insert(place, notice);
    }

    /// Says over the graph, for a few seconds, that something worked.
    pub fn confirm(&mut self, text: String) {
        self.notify(Place::Graph, Notice::info(text));
        self.confirmation_ends_s = Some(self.now_s + CONFIRMATION_S);
    }

    pub fn dismiss(&mut self, place: Place) {
        self.notices.remove(&place);
        if place == Place::Graph {
            self.confirmation_ends_s = None;
        }
    }

    /// The graph's notices have many causes, so one job's success says nothing about them.
    fn dismiss_error(&mut self, place: Place) {
        if place != Place::Graph {
            self.dismiss(place);
        }
    }

    pub fn show_notice(&mut self, ui: &mut egui::Ui, place: Place) {
        let repeats_the_recipe =
            place == Place::Fit && self.notices.get(&place) == self.notices.get(&Place::Recipe);
        if self.notices.get(&place).is_some_and(|notice| repeats_the_recipe || notice.dismissed(ui)) {
            self.dismiss(place);
        }
    }

    pub fn open_dialog(&mut self, dialog: Dialog) {
        self.dismiss(Place::Dialog);
        self.dialog = Some(dialog);
    }
}
