//! Measuring the speakers from inside FitEQ: connect a microphone, set the level, and measure seat after seat.

use egui::Ui;

use super::layout::panes;
use super::measure_results;
use crate::document::{
    Command, TakePurpose, TakeResult, TakeSettings, Topic, next_seat, next_system_seat, room_recipe,
};
use crate::editor::listening::METER_FLOOR_DB;
use crate::editor::request::Request;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Number, heading, hint, progress_bar, region, row, rule};
use crate::editor::workspace::Workspace;

const STEPS_WIDTH: f32 = 290.0;
const REPAINT_S: f32 = 0.05;

/// It outlasts its dialog, so that the level need not be found again.
#[derive(Default)]
pub struct Measure {
    settings: TakeSettings,
    pub result: Option<TakeResult>,
}

impl Measure {
    /// `seat_kind` says whether it is for a stereo pair or for a system.
    pub fn show(&mut self, ui: &mut Ui, seat_kind: TakePurpose, workspace: &mut Workspace) {
        let (mut steps, mut results, mut bottom) = panes(ui, STEPS_WIDTH);
        let is_running = workspace.view.take.is_some();
        steps.spacing_mut().item_spacing.y = 6.0;
        microphone(&mut steps, workspace);
        rule(&mut steps);
        let level = steps.add_enabled_ui(!is_running, |ui| self.level(ui)).inner;
        rule(&mut steps);
        seat(&mut steps, seat_kind, workspace);

        workspace.notices.show(&mut results, Topic::Dialog);
        if let Some(fraction) = workspace.view.take {
            running(&mut results, fraction);
        } else {
            measure_results::show(&mut results, self.result.as_ref(), workspace);
        }
        if let Some(purpose) = level.or(footer(&mut bottom, seat_kind, workspace)) {
            self.result = None;
            workspace.send(Command::Measure(purpose, self.settings));
        }
    }

    fn level(&mut self, ui: &mut Ui) -> Option<TakePurpose> {
        heading(ui, "2. Set the level");
        hint(ui, "It starts quietly. Raise it until the noise is about as loud as talking.");
        let TakeSettings { level_dbfs, seconds } = &mut self.settings;
        let is_checked = row(ui, "Level", |ui| {
            let is_checked =
                Button::new("Check level").tip("Plays three seconds of swelling noise").clicked(ui);
            let level = Number::new("Sweep level", Unit::Gain, -60.0..=-6.0).tip("The peak level in dBFS");
            *level_dbfs = level.field(ui, *level_dbfs).unwrap_or(*level_dbfs);
            is_checked
        });
        let length = Number::new("Sweep length", Unit::Seconds, 2.0..=15.0)
            .tip("A longer sweep rises further above the room's noise");
        *seconds = row(ui, "Sweep length", |ui| length.field(ui, *seconds)).unwrap_or(*seconds);
        is_checked.then_some(TakePurpose::Level)
    }
}

fn microphone(ui: &mut Ui, workspace: &Workspace) {
    heading(ui, "1. Connect the microphone");
    let how = if workspace.view.params.signals.has_no_host.is_raised() {
        "Start FitEQ with --microphone and the name of its input. It is then never heard in the speakers."
    } else {
        "Send it to FitEQ's sidechain input, and to nothing else. FitEQ never plays its sidechain."
    };
    hint(ui, how);
    let level_db = workspace.listening.sidechain_db;
    let text = if level_db > METER_FLOOR_DB {
        format!("Microphone: {level_db:.0} dBFS")
    } else {
        "Microphone: silent or very quiet".into()
    };
    widgets::line(ui, &text, theme::MUTED);
    progress_bar(ui, "Microphone level", 1.0 - level_db / METER_FLOOR_DB);
    if level_db > METER_FLOOR_DB {
        ui.ctx().request_repaint_after_secs(REPAINT_S);
    }
}

fn seat(ui: &mut Ui, seat_kind: TakePurpose, workspace: &Workspace) {
    let number = match seat_kind {
        TakePurpose::SystemSeat => next_system_seat(&workspace.view.system.draft),
        _ => next_seat(&workspace.view.draft),
    };
    heading(ui, &format!("3. Measure seat {number}"));
    let how = if number == 1 {
        "Put the microphone where your head is when you listen, at ear height. The delays between the \
         speakers are taken from this seat."
    } else {
        "Move the microphone to the next seat, or by half a metre. Three to five places make a good \
         average. When you are done, fit."
    };
    hint(ui, how);
}

fn running(ui: &mut Ui, fraction: f32) {
    let (title, text) = match fraction {
        0.0 => (
            "Waiting for the host",
            "If nothing is heard, your host may only run plugins on a track that is playing or monitored.",
        ),
        ..1.0 => (
            "Measuring",
            "Keep still and quiet. Stop or Escape ends the sound at once, and so does a microphone that clips.",
        ),
        _ => ("Working it out", ""),
    };
    heading(ui, title);
    progress_bar(ui, "Measuring progress", fraction);
    hint(ui, text);
    ui.ctx().request_repaint_after_secs(REPAINT_S);
}

/// Stop stands apart from what starts a sound, so that a second click in a hurry cannot start one again.
fn footer(ui: &mut Ui, seat_kind: TakePurpose, workspace: &mut Workspace) -> Option<TakePurpose> {
    let is_idle = workspace.view.take.is_none();
    let seat =
        Button::new("Measure").named("Measure this seat").primary().enabled(is_idle).width(110.0).clicked(ui);
    if Button::new("Stop").lit(!is_idle, theme::WARNING).enabled(!is_idle).width(110.0).clicked(ui) {
        workspace.send(Command::StopMeasuring);
    }
    let is_stereo = seat_kind == TakePurpose::Seat;
    let again = is_stereo
        && Button::new("Measure again")
            .tip("After a fit: measures the first seat through the EQ, and shows it beside the prediction")
            .enabled(is_idle && room_recipe(&workspace.view.profile).is_some())
            .clicked(ui);
    if Button::new("Done").clicked(ui) {
        workspace.request(Request::Close);
    }
    let left = &mut region(ui, "files", ui.max_rect(), widgets::rightwards());
    let files =
        Button::new("Use a recording…").quiet().tip("Save a sweep, and load your own recording of it");
    if is_stereo && files.enabled(is_idle).clicked(left) {
        workspace.request(Request::Sweep);
    }
    [(seat, seat_kind), (again, TakePurpose::Again)]
        .into_iter()
        .find(|(is_clicked, _)| *is_clicked)
        .map(|(_, purpose)| purpose)
}
