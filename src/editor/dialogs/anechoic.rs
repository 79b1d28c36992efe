//! Correcting a loudspeaker from anechoic data: its curves and its score, and what to do with the bands.

use std::path::PathBuf;

use egui::Ui;

use super::layout::{GAP, body_and_footer};
use crate::document::wording::leaf;
use crate::document::{Command, DraftEdit, Errand, Lane, SpeakerFit, SpeakerStudy, SystemEdit, Topic};
use crate::editor::request::{Purpose, Request};
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, Notice, Number, caption, dropdown, hint, segmented};
use crate::editor::workspace::Workspace;
use crate::fit::{MAX_BANDS, SpeakerAim, SpeakerSettings};
use crate::plot::{Chart, speaker_charts};

const AIMS: [(SpeakerAim, &str, &str); 2] = [
    (
        SpeakerAim::Score,
        "Best score",
        "Olive's preference score, with a listening window that stays near flat",
    ),
    (SpeakerAim::Flat, "Flat window", "A flat listening window"),
];
const CHARTS: [(usize, &str, &str); 3] =
    [(0, "Before", ""), (1, "After", ""), (2, "EQ", "With the directivity, which no EQ changes")];

/// It outlasts its dialog, since the folder is chosen in another.
#[derive(Default)]
pub struct Anechoic {
    pub folder: Option<PathBuf>,
    settings: SpeakerSettings,
    requested: Option<SpeakerStudy>,
    made: Option<(SpeakerFit, Vec<Chart>)>,
    /// The chart that the user has chosen.
    shown: Option<usize>,
    /// The system's speaker that it is for. With none, it is for all.
    speaker: Option<String>,
}

impl Anechoic {
    /// The files may have changed since the dialog was last open.
    pub fn forget_fit(&mut self) {
        (self.requested, self.made, self.speaker) = (None, None, None);
    }

    /// Takes a fit, unless the user has chosen otherwise since it was asked for.
    pub fn set_fit(&mut self, fit: SpeakerFit, study: SpeakerStudy) {
        if self.requested == Some(study) {
            let charts = speaker_charts(&fit.spinorama, &fit.profile);
            self.made = Some((fit, charts));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut body, mut bottom) = body_and_footer(ui);
        body.horizontal(|ui| self.show_choices(ui, workspace));
        self.follow(workspace);
        workspace.notices.show(&mut body, Topic::Dialog);
        match &self.made {
            Some((fit, charts)) => {
                fit.notes.iter().take(2).for_each(|note| Notice::of_note(note).show(&mut body));
                let rect = body.available_rect_before_wrap();
                widgets::chart(
                    &mut body,
                    rect.with_min_y(rect.top() + GAP / 2.0),
                    &charts[self.shown.unwrap_or(1)],
                );
            }
            None if workspace.view.is_busy(Lane::Browse) => hint(&mut body, "Fitting…"),
            None => hint(
                &mut body,
                "Choose a folder with one speaker's measurements: Klippel's SPL Horizontal and SPL Vertical exports, or a \
                 file for each angle, named as \"Model hor -30.txt\". As a first stage, these bands correct the speaker, \
                 and the room is then corrected only below its Schroeder frequency.",
            ),
        }
        self.show_footer(&mut bottom, workspace);
    }

    fn show_choices(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let name = self.folder.as_deref().map_or("Choose a folder…".into(), leaf);
        if Button::new(&name).named("Choose anechoic data").with_icon(Icon::Folder).width(220.0).clicked(ui) {
            workspace.request(Request::Browse(Purpose::Anechoic));
        }
        let settings = &mut self.settings;
        settings.aim = segmented(ui, settings.aim, &AIMS, 190.0).unwrap_or(settings.aim);
        caption(ui, "Bands");
        let bands = Number::new("Speaker's bands", Unit::Count, 1.0..=MAX_BANDS as f64).width(40.0);
        settings.bands =
            bands.field(ui, settings.bands as f64).map_or(settings.bands, |count| count.round() as usize);
        caption(ui, "Boost");
        let boost = Number::new("Speaker's largest boost", Unit::Decibels, 0.0..=12.0)
            .tip("Never over 3 dB below its roll-off");
        settings.max_boost_db = boost.field(ui, settings.max_boost_db).unwrap_or(settings.max_boost_db);
    }

    fn show_footer(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (made, is_system) =
            (self.made.as_ref().map(|(fit, _)| &fit.profile), workspace.system_page.is_shown);
        let first = Button::new("Use as first stage")
            .tip("For the next fit, which then corrects the room's bass only");
        if let Some(profile) = made.filter(|_| first.primary().clicked(ui)) {
            let first = Some(profile.to_first_stage());
            workspace.send(if is_system {
                SystemEdit::FirstStage(self.speaker.clone(), first).into()
            } else {
                Command::from(DraftEdit::FirstStage(first))
            });
            workspace.request(Request::Close);
        }
        let alone = Button::new("Play it alone").tip("Replaces the correction. Undo brings it back.");
        if is_system && made.is_some() {
            let text = |name: &Option<String>| format!("For {}", name.as_deref().unwrap_or("all speakers"));
            let mains = workspace.view.system.draft.speakers.iter().filter(|speaker| !speaker.is_subwoofer());
            let all = [None]
                .into_iter()
                .chain(mains.map(|speaker| Some(speaker.name().to_owned())))
                .map(|name| (name.clone(), text(&name)));
            let chosen = dropdown(
                ui,
                Button::new(&text(&self.speaker)).named("Speaker that it is for"),
                self.speaker.clone(),
                all,
            );
            self.speaker = chosen.unwrap_or(self.speaker.take());
        } else if let Some(profile) = made.filter(|_| alone.clicked(ui)) {
            workspace.send(Command::Play(profile.clone().into()));
            workspace.request(Request::Close);
        }
        if made.is_some() {
            let chosen = ui.with_layout(widgets::rightwards(), |ui| {
                segmented(ui, self.shown.unwrap_or(1), &CHARTS, 200.0)
            });
            self.shown = chosen.inner.or(self.shown);
        }
    }

    fn follow(&mut self, workspace: &mut Workspace) {
        self.settings.sample_rate_hz = workspace.view.rate_hz.clamp(8000.0, 768_000.0);
        let wanted = self.folder.clone().map(|folder| SpeakerStudy { folder, settings: self.settings });
        if let Some(study) = wanted.filter(|study| self.requested.as_ref() != Some(study)) {
            (self.requested, self.made) = (Some(study.clone()), None);
            workspace.send(Errand::FitSpeaker(study));
        }
    }
}
