//! The sheets that open over the editor. One shows at a time, and none blocks the host.

mod browser;
mod choice;
mod export;
mod import;
mod profiles;
mod purpose;
mod search;
mod sweep;
mod waiting;

use egui::{Color32, Frame, Id, Modal, Rect, RichText, Sense, Ui, vec2};

pub use browser::Browser;
pub use choice::Choice;
pub use export::Export;
pub use import::Import;
pub use profiles::Profiles;
pub use purpose::Purpose;
pub use search::{Library, Search};

use super::session::{Place, Session};
use super::theme;
use super::widgets::{self, Button, Icon, region};

const FOOTER_HEIGHT: f32 = 26.0;
const GAP: f32 = 12.0;

pub enum Dialog {
    Browser(Browser),
    Choice(Choice),
    Export(Box<Export>),
    Import(Box<Import>),
    Profiles(Profiles),
    Search(Search),
    Sweep,
    /// For the system's file dialog.
    Waiting(Purpose),
}

impl Dialog {
    fn title_and_size(&self) -> (&'static str, egui::Vec2) {
        let (large, small) = (vec2(760.0, 496.0), vec2(540.0, 380.0));
        match self {
            Self::Browser(browser) => (browser.purpose().title(), large),
            Self::Choice(_) => ("Which curve do you mean?", small),
            Self::Export(_) => ("Export what you hear", large),
            Self::Import(_) => ("Import a preset", small),
            Self::Profiles(_) => ("Saved profiles", small),
            Self::Search(_) => ("Find headphones by name", large),
            Self::Sweep => ("Measure with a sweep", vec2(540.0, 460.0)),
            Self::Waiting(purpose) => (purpose.title(), vec2(440.0, 190.0)),
        }
    }

    /// Returns the dialog to show next, which is usually this one.
    fn show(self, ui: &mut Ui, session: &mut Session) -> Option<Self> {
        match self {
            Self::Browser(browser) => browser.show(ui, session),
            Self::Choice(choice) => choice.show(ui, session),
            Self::Export(export) => export.show(ui, session),
            Self::Import(import) => import.show(ui, session),
            Self::Profiles(profiles) => profiles.show(ui, session),
            Self::Search(search) => search.show(ui, session),
            Self::Sweep => sweep::show(ui, session),
            Self::Waiting(purpose) => waiting::show(purpose, ui, session),
        }
    }
}

pub fn show(ctx: &egui::Context, session: &mut Session) {
    let Some(dialog) = session.dialog.take() else { return };
    let (title, size) = dialog.title_and_size();
    let frame = Frame::popup(&ctx.global_style()).corner_radius(12).inner_margin(18);
    let modal = Modal::new(Id::unique("dialog")).frame(frame).backdrop_color(Color32::from_black_alpha(150));
    // Escape first closes a menu or leaves a text field.
    let busy = egui::Popup::is_any_open(ctx) || ctx.memory(|memory| memory.focused().is_some());
    let escaped = !busy && ctx.input(|input| input.key_pressed(egui::Key::Escape));
    let shown = modal.show(ctx, |ui| {
        let (rect, _) =
            ui.allocate_exact_size(size.min(ctx.content_rect().size() - vec2(72.0, 72.0)), Sense::hover());
        let head = rect.with_max_y(rect.top() + 26.0);
        region(ui, "title", head, widgets::rightwards())
            .label(RichText::new(title).heading().color(theme::TEXT));
        let closed = Button::icon(Icon::Close, "Close dialog").clicked(&mut region(
            ui,
            "close",
            head,
            widgets::leftwards(),
        ));
        let next = dialog.show(
            &mut region(ui, title, rect.with_min_y(head.bottom() + GAP), widgets::downwards()),
            session,
        );
        next.filter(|_| !closed && !escaped)
    });
    session.dialog = session.dialog.take().or(shown.inner);
    if session.dialog.as_ref().is_none_or(|next| next.title_and_size().0 != title) {
        session.dismiss(Place::Dialog);
        ctx.request_repaint();
    }
}

/// The body of a dialog, and the strip for its buttons, which are added from the right.
fn body_and_footer(ui: &mut Ui) -> (Ui, Ui) {
    let rect = ui.max_rect();
    let bottom = rect.with_min_y(rect.bottom() - FOOTER_HEIGHT);
    let body = region(ui, "body", rect.with_max_y(bottom.top() - GAP), widgets::downwards());
    (body, region(ui, "footer", bottom, widgets::leftwards()))
}

/// A list on the left, a dark well beside it, and the strip for buttons.
fn panes(ui: &mut Ui, list_width: f32) -> (Ui, Ui, Ui) {
    let (body, bottom) = body_and_footer(ui);
    let rect = body.max_rect();
    let list = region(ui, "list", rect.with_max_x(rect.left() + list_width), widgets::downwards());
    (list, well(ui, rect.with_min_x(rect.left() + list_width + GAP)), bottom)
}

fn well(ui: &mut Ui, rect: Rect) -> Ui {
    ui.painter().rect_filled(rect, 8.0, theme::PANEL);
    region(ui, "well", rect.shrink(8.0), widgets::downwards())
}

/// Returns whether Cancel was clicked, and whether the main button was.
fn footer(ui: &mut Ui, verb: &str, enabled: bool) -> (bool, bool) {
    let confirmed = Button::new(verb).primary().enabled(enabled).clicked(ui);
    (Button::new("Cancel").clicked(ui), confirmed)
}
