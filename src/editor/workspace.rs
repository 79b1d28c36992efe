//! What all the panels share: a view of the document, the way to command it, and the state of the
//! window that is not worth saving.

use std::sync::Arc;

use super::checking;
use super::gesture::Gesture;
use super::listening::Listening;
use super::notices::Notices;
use super::request::Request;
use super::responses::Responses;
use super::selection::Selection;
use super::studio::Studio;
use super::system_page::SystemPage;
use super::widgets::Notice;
use crate::document::params::{Typed, Value};
use crate::document::{BandEdit, BandId, Command, Document, Event, Layer, Params, ProfileEdit, Topic, View};
use crate::engine::TONE_BANDS;
use crate::filter::{Band, Channel};
use crate::profile::ProfileBand;

/// A fit that ends sooner than this shows no progress bar, which would only flash.
const LONG_FIT_S: f64 = 0.2;
const PROGRESS_REPAINT_S: f32 = 0.05;

pub struct Workspace {
    pub document: Arc<Document>,
    /// As of the start of the frame, or of the last command.
    pub view: View,
    pub selection: Selection,
    pub notices: Notices,
    pub listening: Listening,
    pub studio: Studio,
    pub responses: Responses,
    pub system_page: SystemPage,
    /// Another headphone's name and levels, drawn for comparing.
    pub overlay: Option<(String, Vec<f64>)>,
    /// The tone preset that was last loaded or saved, to offer its name for saving.
    pub tone_preset: Option<String>,
    /// What the panels and the dialogs have asked of the dialogs in this frame.
    pub requests: Vec<Request>,
    gesture: Gesture,
    /// When the fit that is running was first seen.
    fit_started_s: Option<f64>,
    now_s: f64,
}

impl Workspace {
    pub fn new(document: Arc<Document>) -> Self {
        let view = document.view();
        Self {
            system_page: SystemPage::new(&view),
            view,
            document,
            selection: Selection::default(),
            notices: Notices::default(),
            listening: Listening::default(),
            studio: Studio::default(),
            responses: Responses::default(),
            overlay: None,
            tone_preset: None,
            requests: Vec::new(),
            gesture: Gesture::default(),
            fit_started_s: None,
            now_s: 0.0,
        }
    }

    /// A window has opened. Its clock starts from zero.
    pub fn attach(&mut self) {
        self.gesture = Gesture::default();
        self.listening = Listening::default();
        self.fit_started_s = None;
        self.notices.end_confirmation();
        self.document.send(Command::WindowOpened);
    }

    pub fn detach(&mut self) {
        self.document.monitor.set_listening(false);
        self.document.set_aid(None);
        self.document.send(Command::WindowClosed);
    }

    /// Returns what the document has to tell.
    pub fn begin_frame(&mut self, ctx: &egui::Context) -> Vec<Event> {
        let now_s = ctx.input(|input| input.time);
        let elapsed_s = (now_s - std::mem::replace(&mut self.now_s, now_s)) as f32;
        if ctx.input(|input| input.pointer.any_down()) {
            self.gesture.begin(&self.document);
        }
        let events = self.document.take_events();
        self.look();
        self.notices.begin_frame(now_s);
        let (input, sidechain) = self.listening.listen(&self.document.monitor, self.view.rate_hz, elapsed_s);
        self.studio.hear(input, sidechain);
        events
    }

    pub fn end_frame(&mut self, ctx: &egui::Context) {
        self.gesture.end_frame(ctx, &self.document, self.now_s);
        checking::follow_selection(&self.document, &self.view, &self.selection);
        self.notices.end_frame(ctx);
        if self.view.fit.is_some() {
            ctx.request_repaint_after_secs(PROGRESS_REPAINT_S);
        }
        if self.listening.is_moving() {
            ctx.request_repaint();
        }
    }

    fn look(&mut self) {
        let view = self.document.view();
        if view.bank != self.view.bank {
            self.selection.leave(Layer::Correction);
            Topic::OF_THE_DRAFT.into_iter().for_each(|topic| self.notices.dismiss(topic));
        }
        if view.params.first_unused_tone_band().is_some() {
            self.notices.dismiss(Topic::ToneBands);
        }
        self.system_page.follow(&self.view, &view);
        let is_fitting = view.fit.is_some_and(|fit| !fit.is_tuning);
        self.fit_started_s = is_fitting.then(|| self.fit_started_s.unwrap_or(self.now_s));
        self.view = view;
    }

    /// Shows an event that is not about a dialog.
    pub fn show_event(&mut self, event: Event) {
        match event {
            Event::Failed(topic, cause) => self.notices.put(topic, Notice::error(cause)),
            Event::Notes(topic, notes) => self.notices.put_notes(topic, notes),
            Event::Resolved(topic) => self.notices.dismiss(topic),
            Event::Confirmed(text) => self.notices.confirm(text),
            Event::ProjectDamaged(cause) => self.notices.put(Topic::Project, Notice::error(cause)),
            Event::NoToneBandLeft => {
                let text = format!("All {TONE_BANDS} tone bands are in use. Delete one first.");
                self.notices.put(Topic::ToneBands, Notice::warning(text));
            }
            Event::TonePresetLoaded(name) => {
                self.selection.leave(Layer::Tone);
                self.notices.confirm(format!("Loaded the preset “{name}”."));
                self.tone_preset = Some(name);
            }
            Event::ProfileReplaced => self.selection.leave(Layer::Correction),
            Event::SystemOpened => self.system_page.is_shown = true,
            Event::WantedFitted => self.studio.discard_drawing(),
            Event::OverlayRead(name, levels_db) => self.overlay = Some((name, levels_db)),
            Event::ReferenceRead(name, spectrum) => self.studio.reference_file = Some((name, *spectrum)),
            _ => {}
        }
    }

    /// The rest of the frame sees what the command has done.
    pub fn send(&mut self, command: impl Into<Command>) {
        self.gesture.begin(&self.document);
        self.document.send(command);
        self.look();
    }

    pub fn request(&mut self, request: Request) {
        self.requests.push(request);
    }

    /// Keeps the gesture and the undo step open a little longer, for the mouse wheel.
    pub fn hold_gesture(&mut self) {
        self.gesture.hold(self.now_s);
    }

    pub fn params(&self) -> Arc<Params> {
        self.view.params.clone()
    }

    /// Sets a parameter as an edit that can be undone.
    pub fn set<T: Value>(&mut self, param: &Typed<T>, value: T) {
        self.send(Command::Set(param.to(value)));
    }

    /// How far a fit is, if it has been running for long enough to be worth saying.
    pub fn long_fit_progress(&self) -> Option<f32> {
        let is_long = self.fit_started_s.is_some_and(|started_s| self.now_s - started_s >= LONG_FIT_S);
        self.view.fit.filter(|_| is_long).map(|fit| fit.fraction)
    }

    /// The side that the graph and the table show. All means both.
    pub fn shown_side(&self) -> Channel {
        if self.selection.side != Channel::All && self.view.is_stereo() {
            self.selection.side
        } else {
            Channel::All
        }
    }

    /// The bands that the shown side has.
    pub fn shown_bands(&self) -> Vec<(BandId, ProfileBand)> {
        let (mut bands, side) = (self.view.bands(), self.shown_side());
        bands.retain(|(_, band)| side == Channel::All || band.channel.reaches(side));
        bands
    }

    /// The one side whose correction has handles, while both show and each has bands of its own.
    pub fn side_with_handles(&self) -> Option<Channel> {
        let has = |side| self.view.profile.bands.iter().any(|band| band.channel == side);
        let side = if self.selection.has_right_handles { Channel::Right } else { Channel::Left };
        (self.shown_side() == Channel::All && has(Channel::Left) && has(Channel::Right)).then_some(side)
    }

    /// Two sides' handles would lie on top of each other, so they are those of the side last worked on.
    pub fn bands_with_handles(&mut self) -> Vec<(BandId, ProfileBand)> {
        let mut bands = self.shown_bands();
        let selected = bands.iter().find(|(id, _)| self.selection.band == Some(*id));
        for side in [self.shown_side()].into_iter().chain(selected.map(|(_, band)| band.channel)) {
            if Channel::SIDES.contains(&side) {
                self.selection.has_right_handles = side == Channel::Right;
            }
        }
        if let Some(side) = self.side_with_handles() {
            bands.retain(|(id, band)| id.layer == Layer::Tone || band.channel.reaches(side));
        }
        bands
    }

    /// A dynamic band at the gain that it has at this moment.
    pub fn live_band(&self, id: BandId, band: &ProfileBand) -> Option<Band> {
        self.view.is_dynamic(id, band).then(|| {
            let (band, moved_db) = (band.band, f64::from(self.listening.dynamic_db[id.index]));
            Band::clamped(band.kind(), band.freq_hz(), band.gain_db() + moved_db, band.q())
        })
    }

    pub fn edit_band(&mut self, id: BandId, edit: BandEdit) {
        match id.layer {
            Layer::Correction => self.send(ProfileEdit::Change(id.index, edit)),
            Layer::Tone => self.send(Command::EditToneBand(id.index, edit)),
        }
    }

    /// The bands that an action on this one is for: all that are selected and shown, if it is among them.
    pub fn group_of(&self, id: BandId) -> Vec<(BandId, ProfileBand)> {
        let (mut bands, is_selected) = (self.shown_bands(), self.selection.includes(id));
        bands.retain(|(own, _)| if is_selected { self.selection.includes(*own) } else { *own == id });
        bands
    }

    /// Turns a band on or off, with those that are selected with it.
    pub fn enable_group_of(&mut self, id: BandId, is_on: bool) {
        let edits = self.group_of(id).into_iter().map(|(id, _)| (id, BandEdit::Enabled(is_on)));
        self.send(Command::EditBands(edits.collect()));
    }

    /// The band goes on the side that is shown.
    pub fn add_band(&mut self, layer: Layer, band: Band) -> Option<BandId> {
        self.add_band_on(layer, band, self.shown_side())
    }

    /// The band is selected, if there was room for it.
    pub fn add_band_on(&mut self, layer: Layer, band: Band, channel: Channel) -> Option<BandId> {
        let band = ProfileBand::new(band, channel);
        let index = match layer {
            Layer::Correction => {
                let count = self.view.profile.bands.len();
                self.send(ProfileEdit::Add(band));
                (self.view.profile.bands.len() > count).then_some(count)?
            }
            Layer::Tone => {
                let unused = self.view.params.first_unused_tone_band();
                self.send(Command::AddToneBand(band));
                unused?
            }
        };
        self.selection.select(BandId { layer, index });
        self.selection.band
    }

    pub fn delete_bands(&mut self, ids: Vec<BandId>) {
        self.send(Command::RemoveBands(ids));
        self.selection.clear();
    }
}
