//! The plugin's window. [`session`] holds what is shown and done; the rest draws it with egui.
//! It runs on the host's GUI thread, or on a thread of its own under X11.

mod dialogs;
pub mod file_dialog;
mod graph;
mod keys;
mod panels;
mod session;
mod spectrum;
mod storage;
mod theme;
mod typed_path;
mod units;
mod widgets;
mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers, Rect, Ui, Vec2, vec2};

use self::graph::Graph;
pub use self::keys::KeyNeeds;
use self::panels::drawer::Drawer;
use self::session::{Audio, Place, Session};
pub use self::storage::Folders;
use self::widgets::{Notice, region};
pub use self::window::{EditorWindow, Parent};
use crate::plugin::FitEqParams;

pub const DEFAULT_SIZE: Vec2 = vec2(1160.0, 720.0);
pub const SMALLEST_SIZE: Vec2 = vec2(920.0, 600.0);

const TOP_BAR_HEIGHT: f32 = 46.0;
const OUTPUT_BAR_HEIGHT: f32 = 42.0;
const SIDEBAR_WIDTH: f32 = 292.0;

pub struct Editor {
    session: Session,
    graph: Graph,
    drawer: Drawer,
    /// Whether a window is drawing frames, in which the editor keeps up with its worker.
    is_shown: bool,
}

impl Editor {
    /// Also puts the user's profile for new instances in place, if they have chosen one.
    pub fn new(params: Arc<FitEqParams>, folders: Folders) -> Self {
        let mut session = Session::new(Audio { params }, folders);
        session.load_startup_profile();
        Self { session, graph: Graph::default(), drawer: Drawer::default(), is_shown: false }
    }

    /// Prepares a newly opened window.
    pub fn attach(&mut self, ctx: &egui::Context) {
        theme::install(ctx);
        // A typed number must be taken before the control that is clicked next acts.
        ctx.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
        self.session.attach();
    }

    /// The window has closed.
    pub fn detach(&mut self) {
        self.is_shown = false;
        self.session.detach();
    }

    pub fn is_shown(&self) -> bool {
        self.is_shown
    }

    fn set_shown(&mut self, is_shown: bool) {
        self.is_shown = is_shown;
        self.catch_up();
    }

    /// Takes up what the worker has finished, with no frame.
    pub fn catch_up(&mut self) {
        self.session.catch_up();
    }

    pub fn key_needs(&self, ctx: &egui::Context) -> KeyNeeds {
        KeyNeeds::of(ctx, self.session.dialog.is_some())
    }

    /// Open and Save use this dialog for as long as the caller keeps it.
    pub fn offer_file_dialog(&mut self, dialog: &Arc<dyn file_dialog::FileDialog>) {
        self.session.offer_file_dialog(dialog);
    }

    /// Draws one frame. A panic stops here, so that it cannot take the host with it.
    pub fn show(&mut self, ui: &mut Ui) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.frame(ui))) {
            self.session.notify(Place::Graph, Notice::error(crate::plugin::worker::panic_text(&*panic)));
        }
    }

    /// Whether the worker owes the editor nothing.
    pub fn is_idle(&self) -> bool {
        self.session.is_idle()
    }

    /// One frame with no safety net, so that a test sees a panic.
    pub fn frame(&mut self, ui: &mut Ui) {
        let (ctx, session) = (ui.ctx().clone(), &mut self.session);
        session.begin_frame(&ctx);
        session.receive(&ctx);
        shortcuts(&ctx, session);

        let window = ctx.content_rect();
        let ui = &mut region(ui, "editor", window, widgets::downwards());
        ui.set_clip_rect(window);
        let (top, rest) = window.split_top_bottom_at_y(window.top() + TOP_BAR_HEIGHT);
        let (middle, bottom) = rest.split_top_bottom_at_y(window.bottom() - OUTPUT_BAR_HEIGHT);
        let (side, main) = middle.split_left_right_at_x(middle.left() + SIDEBAR_WIDTH);
        let (graph, drawer) = main.split_top_bottom_at_y(main.bottom() - self.drawer.height());
        ui.painter().rect_filled(window, 0.0, theme::PANEL);

        panels::top_bar::show(ui, top, session);
        panels::sidebar::show(ui, side, session);
        let plot = self.graph.show(ui, graph, session, self.drawer.layer());
        if session.draft().measurements.is_empty()
            && session.bands().is_empty()
            && self.drawer.shows_correction()
        {
            panels::welcome::show(ui, plot, session);
        }
        let banner = Rect::from_center_size(
            plot.center() + vec2(0.0, 8.0),
            vec2(plot.width().min(520.0), plot.height()),
        );
        session.show_notice(&mut region(ui, "banner", banner, widgets::downwards()), Place::Graph);
        self.drawer.show(ui, drawer, session);
        panels::output_bar::show(ui, bottom, session);
        let line = (1.0, theme::LINE);
        ui.painter().hline(window.x_range(), top.bottom() - 0.5, line);
        ui.painter().hline(window.x_range(), bottom.top() + 0.5, line);
        ui.painter().hline(drawer.x_range(), drawer.top() + 0.5, line);
        ui.painter().vline(side.right() - 0.5, side.y_range(), line);
        window::resize_corner(ui, window);

        dialogs::show(&ctx, session);
        panels::drop_hint::show(ui, window, session);
        session.end_frame(&ctx);
    }
}

fn shortcuts(ctx: &egui::Context, session: &mut Session) {
    if session.dialog.is_some() || ctx.text_edit_focused() {
        return;
    }
    let pressed = |modifiers, key| {
        ctx.input_mut(|input| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key)))
    };
    if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y) {
        session.redo();
    } else if pressed(Modifiers::COMMAND, Key::Z) {
        session.undo();
    }
}
