//! What the compact view keeps around the graph: a top bar that is only for comparing, and the messages.

use egui::{Rect, Ui, vec2};

use super::{bank_switch, bypass, playing_name};
use crate::editor::panels::messages::Messages;
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, caption, divider, region};
use crate::editor::workspace::Workspace;

const BAR_HEIGHT: f32 = 40.0;
/// Room for the corner that resizes the window.
const FOOT_HEIGHT: f32 = 8.0;
/// Messages keep within this share of the height under the bar, so that the graph stays usable.
const MESSAGE_SHARE: f32 = 0.55;

pub struct CompactBar {
    messages: Messages,
}

impl Default for CompactBar {
    fn default() -> Self {
        Self { messages: Messages::of_every_topic() }
    }
}

impl CompactBar {
    /// Returns the room that is left for the graph, and whether the user has asked for the full view.
    pub fn show(&mut self, ui: &mut Ui, window: Rect, workspace: &mut Workspace) -> (Rect, bool) {
        let (bar, rest) = window.split_top_bottom_at_y(window.top() + BAR_HEIGHT);
        let wants_full_view = show_bar(ui, bar.shrink2(vec2(10.0, 0.0)), workspace);
        ui.painter().hline(window.x_range(), bar.bottom() - 0.5, (1.0, theme::LINE));
        let rest = rest.with_max_y(rest.bottom() - FOOT_HEIGHT);
        let room = rest.with_min_y(rest.bottom() - MESSAGE_SHARE * rest.height());
        let above_messages = self.messages.show(ui, room, workspace, false);
        (rest.with_max_y(above_messages.bottom().round()), wants_full_view)
    }
}

fn show_bar(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) -> bool {
    let right = &mut region(ui, "compact bypass", rect, widgets::leftwards());
    let wants_full_view = Button::new("Full view").tip("Back to the whole window").clicked(right);
    divider(right);
    bypass(right, workspace);

    let room = rect.with_max_x(right.min_rect().left() - 8.0);
    let left = &mut region(ui, "compact banks", room, widgets::rightwards());
    bank_switch(left, workspace);
    if workspace.document.monitor.aid.get().is_none() {
        caption(left, playing_name(&workspace.view));
    } else {
        // A test sound or a solo must not go on where nobody can stop it.
        let stop =
            Button::new("Stop").named("Stop checking").with_icon(Icon::Close).lit(true, theme::WARNING);
        if stop.tip("Ends the test sound or the solo").clicked(left) {
            workspace.document.set_aid(None);
        }
    }
    wants_full_view
}
