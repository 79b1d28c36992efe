//! The main job, top to bottom: measurement, target and tuning by ear, or in their place the settings.
//! Below them, and never scrolled away, are the messages, the outcome and Fit to target.

use egui::{Frame, Margin, Rect, ScrollArea, Ui};

use super::messages::Messages;
use super::{figures, fit_bar, fit_settings, measurements, room, target};
use crate::document::{Command, DraftEdit};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Number, region, segmented};
use crate::editor::workspace::Workspace;
use crate::fit::Mode;

const SIDE_MARGIN: i8 = 16;

#[derive(Default)]
pub struct Sidebar {
    shows_settings: bool,
    messages: Messages,
}

impl Sidebar {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, workspace: &mut Workspace, has_dialog: bool) {
        let has_figures = !workspace.view.draft.measurements.is_empty();
        let (rest, bar) = rect.split_top_bottom_at_y(rect.bottom() - fit_bar::HEIGHT);
        let (rest, outcome) =
            rest.split_top_bottom_at_y(rest.bottom() - if has_figures { figures::HEIGHT } else { 0.0 });
        let page = self.messages.show(ui, rest, workspace, has_dialog);
        self.show_page(&mut region(ui, "sidebar", page, widgets::downwards()), workspace);

        ui.painter().hline(rect.x_range(), outcome.top() + 0.5, (1.0, theme::LINE));
        let inside = |rect: Rect| rect.shrink2(egui::vec2(SIDE_MARGIN.into(), 0.0));
        if has_figures {
            figures::show(&mut region(ui, "figures", inside(outcome), widgets::downwards()), workspace);
        }
        fit_bar::show(
            &mut region(ui, "fit", inside(bar), widgets::downwards()),
            workspace,
            &mut self.shows_settings,
        );
    }

    fn show_page(&self, ui: &mut Ui, workspace: &mut Workspace) {
        ui.set_clip_rect(ui.max_rect());
        ui.spacing_mut().scroll.dormant_handle_opacity = 1.0;
        ui.spacing_mut().item_spacing.y = 4.0;
        ScrollArea::vertical().id_salt(self.shows_settings).auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(Margin::symmetric(SIDE_MARGIN, 8)).show(ui, |ui| {
                if self.shows_settings {
                    return fit_settings::show(ui, workspace);
                }
                mode(ui, workspace);
                measurements::show(ui, workspace);
                target::show(ui, workspace);
                let is_room = workspace.view.draft.settings.mode == Mode::Room;
                if is_room {
                    room::reach(ui, workspace);
                }
                if !workspace.view.draft.measurements.is_empty() || workspace.view.can_tune {
                    tuning(ui, workspace);
                }
                figures::show_seats(ui, workspace);
                if is_room {
                    room::decay(ui, workspace);
                }
            });
        });
    }
}

fn mode(ui: &mut Ui, workspace: &mut Workspace) {
    let modes = [
        (Mode::Headphone, "Headphones", "Correct headphones or in-ears"),
        (Mode::Room, "Speakers", "Correct a pair of speakers in their room"),
    ];
    if let Some(mode) = segmented(ui, workspace.view.draft.settings.mode, &modes, ui.available_width()) {
        workspace.send(DraftEdit::Mode(mode));
    }
}

fn tuning(ui: &mut Ui, workspace: &mut Workspace) {
    ui.add_space(2.0);
    widgets::heading(ui, "Tune by ear");
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut shaping = workspace.view.draft.settings.shaping;
    let sliders = [
        ("Bass", Unit::Gain, 12.0, "More or less bass. Your own edits stay.", &mut shaping.bass_db),
        ("Treble", Unit::Gain, 12.0, "More or less of the top octave", &mut shaping.treble_db),
        (
            "Tilt",
            Unit::DbPerOctave,
            2.0,
            "Darker to the left, brighter to the right",
            &mut shaping.tilt_db_per_octave,
        ),
    ];
    for (name, unit, reach, tip, value) in sliders {
        let slider = Number::new(name, unit, -reach..=reach).neutral(0.0).tip(tip).flat().width(82.0);
        *value = slider.slider(ui, *value, 46.0, ui.available_width()).unwrap_or(*value);
    }
    if shaping != workspace.view.draft.settings.shaping {
        workspace.send(Command::Tune(shaping));
    }
}
