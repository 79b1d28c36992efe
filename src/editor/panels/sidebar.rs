//! The main job, top to bottom: measurement, target and tuning by ear, or in their place the settings.
//! Below them, and never scrolled away, are the messages, the outcome and Fit to target.

use egui::{Frame, Margin, Rect, ScrollArea, Ui};

use super::messages::Messages;
use super::{controls, figures, fit_bar, fit_settings, measurements, room, system, target};
use crate::document::{Command, DraftEdit};
use crate::editor::theme;
use crate::editor::widgets::{self, region, segmented};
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
        let is_system = workspace.system_page.is_shown;
        let has_figures = if is_system {
            workspace.view.system.playing.is_some()
        } else {
            !workspace.view.draft.measurements.is_empty()
        };
        let (rest, bar) = rect.split_top_bottom_at_y(rect.bottom() - fit_bar::HEIGHT);
        let (rest, outcome) =
            rest.split_top_bottom_at_y(rest.bottom() - if has_figures { figures::HEIGHT } else { 0.0 });
        let page = self.messages.show(ui, rest, workspace, has_dialog);
        self.show_page(&mut region(ui, "sidebar", page, widgets::downwards()), workspace);

        ui.painter().hline(rect.x_range(), outcome.top() + 0.5, (1.0, theme::LINE));
        let inside = |rect: Rect| rect.shrink2(egui::vec2(SIDE_MARGIN.into(), 0.0));
        if has_figures {
            let show = if is_system { system::outcome::show } else { figures::show };
            show(&mut region(ui, "figures", inside(outcome), widgets::downwards()), workspace);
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
                match (self.shows_settings, workspace.system_page.is_shown) {
                    (true, true) => return system::settings::show(ui, workspace),
                    (true, false) => return fit_settings::show(ui, workspace),
                    (false, _) => mode(ui, workspace),
                }
                if workspace.system_page.is_shown {
                    return system::steps::show(ui, workspace);
                }
                measurements::show(ui, workspace);
                target::show(ui, workspace);
                let is_room = workspace.view.draft.settings.mode == Mode::Room;
                if is_room {
                    let mut settings = workspace.view.draft.settings.clone();
                    if room::reach(ui, &mut settings.range_hz) {
                        workspace.send(DraftEdit::Settings(settings.into()));
                    }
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
        (Mode::Room, "Speakers", "Correct speakers in their room"),
    ];
    let (width, was_system) = (ui.available_width(), workspace.system_page.is_shown);
    let shown = if was_system { Mode::Room } else { workspace.view.draft.settings.mode };
    let mut chosen = segmented(ui, shown, &modes, width).map(|mode| (mode, false));
    let kinds = [
        (false, "Stereo pair", "Left and right alone"),
        (true, "Subs and surround", "From 2.1 to 7.1.4, with crossovers and several subwoofers"),
    ];
    if shown == Mode::Room
        && let Some(is_system) = segmented(ui, was_system, &kinds, width)
    {
        chosen = Some((Mode::Room, is_system));
    }
    let Some((mode, is_system)) = chosen else { return };
    workspace.system_page.is_shown = is_system;
    if !is_system && mode != workspace.view.draft.settings.mode {
        workspace.send(DraftEdit::Mode(mode));
    }
}

fn tuning(ui: &mut Ui, workspace: &mut Workspace) {
    ui.add_space(2.0);
    widgets::heading(ui, "Tune by ear");
    let mut shaping = workspace.view.draft.settings.shaping;
    controls::taste(ui, &mut shaping, "More or less bass. Your own edits stay.");
    if shaping != workspace.view.draft.settings.shaping {
        workspace.send(Command::Tune(shaping));
    }
}
