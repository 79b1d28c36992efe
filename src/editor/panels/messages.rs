//! The tray of messages at the foot of the sidebar. It grows upwards over the end of what scrolls there, so
//! it moves no control and never covers the graph. The compact view has one under its graph.

use egui::{Frame, Id, Margin, Rect, ScrollArea, Ui};

use crate::document::Topic;
use crate::editor::linear_phase;
use crate::editor::widgets::{self, Notice, region};
use crate::editor::workspace::Workspace;

/// The most of the room that messages take before they scroll.
const LARGEST_SHARE: f32 = 0.75;
const MARGIN: Margin = Margin::symmetric(8, 4);

#[derive(Default)]
pub struct Messages {
    /// As measured in the last frame.
    height: f32,
    /// The warnings that still hold, and that the user has read.
    dismissed: Vec<String>,
    /// Whether it also has the messages that the Studio tab would show.
    has_studio: bool,
}

impl Messages {
    pub fn of_every_topic() -> Self {
        Self { has_studio: true, ..Self::default() }
    }

    /// Takes the bottom of `room`, and returns what is left of it.
    pub fn show(&mut self, ui: &mut Ui, room: Rect, workspace: &mut Workspace, has_dialog: bool) -> Rect {
        let (rest, tray) =
            room.split_top_bottom_at_y(room.bottom() - self.height.min(LARGEST_SHARE * room.height()));
        let ui = &mut region(ui, "messages", tray, widgets::downwards());
        ui.spacing_mut().scroll.dormant_handle_opacity = 1.0;
        ui.set_clip_rect(tray);
        let area = ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(MARGIN).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 4.0;
                self.show_all(ui, workspace, has_dialog);
                ui.min_rect().height()
            })
        });
        let height = if area.inner.inner > 0.0 { area.content_size.y.ceil() } else { 0.0 };
        // It must not grow over a control that is being dragged.
        if height != self.height && !ui.input(|input| input.pointer.any_down()) {
            self.height = height;
            ui.request_repaint();
        }
        rest
    }

    fn show_all(&mut self, ui: &mut Ui, workspace: &mut Workspace, has_dialog: bool) {
        super::system::show_standing_notices(ui, workspace);
        // A dialog may have been closed before its job failed.
        workspace.notices.show_where(ui, |topic| match topic {
            Topic::Studio => self.has_studio,
            Topic::Dialog => !has_dialog,
            _ => true,
        });
        self.show_warnings(ui, workspace);
    }

    fn show_warnings(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let view = &workspace.view;
        let reported = if workspace.system_page.is_shown {
            view.system.report.as_ref().map_or(&[][..], |report| &report.warnings)
        } else {
            view.report.as_ref().map_or(&[][..], |report| &report.warnings)
        };
        let ringing = linear_phase::pre_ringing_warning(view, workspace.studio.intent);
        let warnings = Vec::from_iter(ringing.iter().chain(reported));
        // The window carries the list from one view's tray to the other's.
        let carried = Id::unique("dismissed warnings");
        if let Some(dismissed) = ui.data(|data| data.get_temp(carried)) {
            self.dismissed = dismissed;
        }
        self.dismissed.retain(|text| warnings.contains(&text));
        for warning in warnings {
            if !self.dismissed.contains(warning) && Notice::warning(warning).dismissed(ui) {
                self.dismissed.push(warning.clone());
            }
        }
        ui.data_mut(|data| data.insert_temp(carried, self.dismissed.clone()));
    }
}
