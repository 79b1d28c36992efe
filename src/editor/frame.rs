//! One frame of the editor, from the document's news to the last dialog.

use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use super::dialogs::Dialogs;
use super::file_dialog::FileDialog;
use super::graph::Graph;
use super::keys::KeyNeeds;
use super::panels::drawer::Drawer;
use super::panels::sidebar::Sidebar;
use super::widgets::{self, Notice, region};
use super::workspace::Workspace;
use super::{panels, size, theme};
use crate::document::guard::caught;
use crate::document::{Command, Document, Errand, Topic};

const TOP_BAR_HEIGHT: f32 = 46.0;
const OUTPUT_BAR_HEIGHT: f32 = 42.0;
const SIDEBAR_WIDTH: f32 = 292.0;

pub struct Editor {
    workspace: Workspace,
    sidebar: Sidebar,
    graph: Graph,
    drawer: Drawer,
    dialogs: Dialogs,
}

impl Editor {
    pub fn new(document: Arc<Document>) -> Self {
        Self {
            workspace: Workspace::new(document),
            sidebar: Sidebar::default(),
            graph: Graph::default(),
            drawer: Drawer::default(),
            dialogs: Dialogs::default(),
        }
    }

    /// Prepares a newly opened window.
    pub fn attach(&mut self, ctx: &egui::Context) {
        theme::install(ctx);
        // A typed number must be taken before the control that is clicked next acts.
        ctx.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
        self.workspace.attach();
        self.workspace.document.send(Errand::RefreshStored);
    }

    /// The window has closed.
    pub fn detach(&mut self) {
        self.workspace.detach();
    }

    pub fn key_needs(&self, ctx: &egui::Context) -> KeyNeeds {
        KeyNeeds::of(ctx, self.dialogs.is_showing())
    }

    /// Open and Save use this dialog for as long as the caller keeps it.
    pub fn offer_file_dialog(&mut self, dialog: &Arc<dyn FileDialog>) {
        self.dialogs.offer_file_dialog(dialog);
    }

    /// Draws one frame. A panic stops here, so that it cannot take the host with it.
    pub fn show(&mut self, ui: &mut Ui) {
        if let Err(cause) = caught(|| self.frame(ui)) {
            self.workspace.notices.put(Topic::General, Notice::error(cause));
        }
    }

    /// One frame with no safety net, so that a test sees a panic.
    pub fn frame(&mut self, ui: &mut Ui) {
        let (ctx, workspace) = (ui.ctx().clone(), &mut self.workspace);
        let events = workspace.begin_frame(&ctx);
        self.dialogs.receive(&ctx, workspace);
        for event in events {
            self.dialogs.take_event(event, workspace);
        }
        if !self.dialogs.is_showing() && !ctx.text_edit_focused() {
            shortcuts(&ctx, workspace);
        }

        let window = ctx.content_rect();
        let ui = &mut region(ui, "editor", window, widgets::downwards());
        ui.set_clip_rect(window);
        let (top, rest) = window.split_top_bottom_at_y(window.top() + TOP_BAR_HEIGHT);
        let (middle, bottom) = rest.split_top_bottom_at_y(window.bottom() - OUTPUT_BAR_HEIGHT);
        let (side, main) = middle.split_left_right_at_x(middle.left() + SIDEBAR_WIDTH);
        ui.painter().rect_filled(window, 0.0, theme::PANEL);

        panels::top_bar::show(ui, top, workspace, self.dialogs.has_system_dialog());
        self.sidebar.show(ui, side, workspace, self.dialogs.is_showing());
        let drawer = if workspace.system_page.is_shown {
            panels::system::show_main(ui, main, workspace)
        } else {
            let (graph, drawer) = main.split_top_bottom_at_y(main.bottom() - self.drawer.height());
            let plot = self.graph.show(ui, graph, workspace, self.drawer.layer());
            if workspace.view.draft.measurements.is_empty()
                && workspace.view.bands().is_empty()
                && self.drawer.shows_correction()
            {
                panels::welcome::show(ui, plot, workspace);
            }
            self.drawer.show(ui, drawer, workspace);
            drawer
        };
        panels::output_bar::show(ui, bottom, workspace);
        let line = (1.0, theme::LINE);
        ui.painter().hline(window.x_range(), top.bottom() - 0.5, line);
        ui.painter().hline(window.x_range(), bottom.top() + 0.5, line);
        ui.painter().hline(drawer.x_range(), drawer.top() + 0.5, line);
        ui.painter().vline(side.right() - 0.5, side.y_range(), line);
        size::resize_corner(ui, window);

        self.dialogs.show(ui, window, workspace);
        workspace.end_frame(&ctx);
    }
}

fn shortcuts(ctx: &egui::Context, workspace: &mut Workspace) {
    let pressed = |modifiers, key| {
        ctx.input_mut(|input| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key)))
    };
    if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y) {
        workspace.send(Command::Redo);
    } else if pressed(Modifiers::COMMAND, Key::Z) {
        workspace.send(Command::Undo);
    }
}
