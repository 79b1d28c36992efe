//! One frame of the editor, from the document's news to the last dialog.

use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers, Rect, Ui};

use super::dialogs::Dialogs;
use super::file_dialog::FileDialog;
use super::graph::{self, Graph};
use super::keys::KeyNeeds;
use super::panels::drawer::Drawer;
use super::panels::sidebar::Sidebar;
use super::panels::top_bar::compact::CompactBar;
use super::size::{self, LastSizes, WindowKind};
use super::widgets::{self, Notice, region};
use super::workspace::Workspace;
use super::{panels, theme};
use crate::document::guard::caught;
use crate::document::{Command, Document, Errand, Layer, Topic};

const TOP_BAR_HEIGHT: f32 = 46.0;
const OUTPUT_BAR_HEIGHT: f32 = 42.0;
const SIDEBAR_WIDTH: f32 = 292.0;

pub struct Editor {
    workspace: Workspace,
    sidebar: Sidebar,
    graph: Graph,
    drawer: Drawer,
    dialogs: Dialogs,
    compact_bar: CompactBar,
    last_sizes: LastSizes,
}

impl Editor {
    pub fn new(document: Arc<Document>) -> Self {
        Self {
            workspace: Workspace::new(document),
            sidebar: Sidebar::default(),
            graph: Graph::default(),
            drawer: Drawer::default(),
            dialogs: Dialogs::default(),
            compact_bar: CompactBar::default(),
            last_sizes: LastSizes::default(),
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
        ui.painter().rect_filled(window, 0.0, theme::PANEL);
        let kind = WindowKind::of(&workspace.document);
        let wants_other_view = match kind {
            WindowKind::Full => self.show_full(ui, window),
            WindowKind::Compact => self.show_compact(ui, window),
        };
        size::resize_corner(ui, window, kind);

        let dialog_needs_room = kind == WindowKind::Compact && self.dialogs.is_showing();
        if !dialog_needs_room {
            self.dialogs.show(ui, window, &mut self.workspace);
        }
        if wants_other_view || dialog_needs_room {
            self.last_sizes.switch_view(&ctx, &self.workspace.document);
        }
        self.workspace.end_frame(&ctx);
    }

    /// Returns whether the user has asked for the compact view.
    fn show_full(&mut self, ui: &mut Ui, window: Rect) -> bool {
        let workspace = &mut self.workspace;
        let (top, rest) = window.split_top_bottom_at_y(window.top() + TOP_BAR_HEIGHT);
        let (middle, bottom) = rest.split_top_bottom_at_y(window.bottom() - OUTPUT_BAR_HEIGHT);
        let (side, main) = middle.split_left_right_at_x(middle.left() + SIDEBAR_WIDTH);

        let wants_compact_view = panels::top_bar::show(ui, top, workspace, self.dialogs.has_system_dialog());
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
        wants_compact_view
    }

    /// Returns whether the user has asked for the full view.
    fn show_compact(&mut self, ui: &mut Ui, window: Rect) -> bool {
        let workspace = &mut self.workspace;
        workspace.studio.put_tools_away();
        let (room, wants_full_view) = self.compact_bar.show(ui, window, workspace);
        if workspace.system_page.is_shown {
            graph::system::show(ui, room, workspace);
        } else {
            self.graph.show(ui, room, workspace, Layer::Tone);
        }
        wants_full_view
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
