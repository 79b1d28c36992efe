//! The size that is kept with the project, in points, and the corner that changes it.
//! The size also tells which view the window has: only the compact one can be lower than the full one's smallest.

use egui::{CursorIcon, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};

use super::theme;
use crate::document::Document;

pub const DEFAULT_SIZE: Vec2 = vec2(1160.0, 720.0);
pub const SMALLEST_SIZE: Vec2 = vec2(920.0, 600.0);
const LARGEST_SIZE: Vec2 = vec2(3840.0, 2400.0);
pub const COMPACT_SIZE: Vec2 = vec2(620.0, 340.0);
pub const SMALLEST_COMPACT_SIZE: Vec2 = vec2(520.0, 300.0);
const LARGEST_COMPACT_SIZE: Vec2 = vec2(LARGEST_SIZE.x, SMALLEST_SIZE.y - 20.0);

/// Resizing keeps to the sizes of one kind, so that the view never changes under a drag.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum WindowKind {
    Full,
    Compact,
}

impl WindowKind {
    pub fn of(document: &Document) -> Self {
        Self::with_size(stored(document))
    }

    fn with_size(size: Vec2) -> Self {
        if size.y <= LARGEST_COMPACT_SIZE.y { Self::Compact } else { Self::Full }
    }

    pub fn smallest(self) -> Vec2 {
        self.allowed(Vec2::ZERO)
    }

    pub fn allowed(self, size: Vec2) -> Vec2 {
        match self {
            Self::Full => size.clamp(SMALLEST_SIZE, LARGEST_SIZE),
            Self::Compact => size.clamp(SMALLEST_COMPACT_SIZE, LARGEST_COMPACT_SIZE),
        }
    }
}

/// The size that each view had when it was left. The project keeps only that of the one in use.
pub struct LastSizes {
    full: Vec2,
    compact: Vec2,
}

impl Default for LastSizes {
    fn default() -> Self {
        Self { full: DEFAULT_SIZE, compact: COMPACT_SIZE }
    }
}

impl LastSizes {
    /// Goes from the full view to the compact one, or back.
    pub fn switch_view(&mut self, ctx: &egui::Context, document: &Document) {
        let kind = WindowKind::of(document);
        let (left, entered) = match kind {
            WindowKind::Full => (&mut self.full, self.compact),
            WindowKind::Compact => (&mut self.compact, self.full),
        };
        *left = kind.allowed(ctx.content_rect().size().round());
        document.set_window_size(Some(entered.into()));
        document.mark_project_changed();
        ctx.send_viewport_cmd(ViewportCommand::InnerSize(entered));
        ctx.request_repaint();
    }
}

pub fn scaled(size: Vec2, scale: f32) -> [u32; 2] {
    [size.x, size.y].map(|side| (side * scale).round() as u32)
}

pub fn unscaled([width, height]: [u32; 2], scale: f32) -> Vec2 {
    vec2(width as f32, height as f32) / scale
}

pub fn stored(document: &Document) -> Vec2 {
    let size = document.window_size().map(Vec2::from).filter(|size| size.is_finite());
    size.map_or(DEFAULT_SIZE, |size| WindowKind::with_size(size).allowed(size))
}

pub fn store(document: &Document, size: Vec2) {
    let (earlier, size) = (stored(document), WindowKind::of(document).allowed(size));
    document.set_window_size(Some(size.into()));
    // A host's rounding is no change of the user's.
    if (size - earlier).abs().max_elem() > 1.0 {
        document.mark_project_changed();
    }
}

/// A grip for hosts whose plugin windows have no frame to drag.
pub fn resize_corner(ui: &mut Ui, window: Rect, kind: WindowKind) {
    let corner = Rect::from_min_max(window.max - vec2(16.0, 16.0), window.max);
    let response = ui.interact(corner, ui.make_persistent_id("resize"), Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, "Resize the window"));
    let ink = if response.hovered() || response.dragged() { theme::TEXT } else { theme::RAISED };
    for reach in [8.0, 13.0] {
        ui.painter().line_segment([window.max - vec2(reach, 3.0), window.max - vec2(3.0, reach)], (1.2, ink));
    }
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(response.id, window.size()));
    }
    if let (Some(start), Some(moved)) =
        (ui.data(|data| data.get_temp::<Vec2>(response.id)), response.total_drag_delta())
    {
        let size = kind.allowed((start + moved).round());
        if response.dragged() && size != window.size().round() {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}
