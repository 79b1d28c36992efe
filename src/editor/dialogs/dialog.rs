//! Any one dialog, and the frame that they all stand in.

use egui::{Color32, Frame, Id, Modal, RichText, Sense, Ui, Vec2, vec2};

use super::anechoic::Anechoic;
use super::browser::Browser;
use super::choice::Choice;
use super::export::Export;
use super::import::Import;
use super::keeping::Keeping;
use super::layout::GAP;
use super::measure::Measure;
use super::search::{Search, Sources};
use super::timing::Timing;
use super::{help, sweep, waiting};
use crate::document::{Measuring, Role, TakePurpose};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, region};
use crate::editor::workspace::Workspace;
use crate::formats::Destination;

pub enum Dialog {
    Anechoic,
    Browser(Browser),
    Choice(Choice),
    Export(Box<Export>),
    Help,
    Import(Box<Import>),
    Keeping(Keeping),
    /// With the kind of seat that it measures.
    Measure(TakePurpose),
    Search(Search),
    Sweep,
    Timing(Timing),
    /// For the system's file dialog.
    Waiting(Purpose),
}

/// What dialogs keep from one time that they are open to the next.
#[derive(Default)]
pub struct Memory {
    pub anechoic: Anechoic,
    pub destination: Option<&'static Destination>,
    pub measure: Measure,
    pub measuring: Measuring,
    pub sources: Sources,
    pub search_role: Role,
}

impl Dialog {
    fn title_and_size(&self) -> (&'static str, Vec2) {
        let (large, small) = (vec2(760.0, 496.0), vec2(540.0, 380.0));
        match self {
            Self::Browser(browser) => (browser.purpose().title(), large),
            Self::Choice(_) => ("Which curve do you mean?", small),
            Self::Export(_) => ("Export what you hear", large),
            Self::Help => ("Help", large),
            Self::Anechoic => ("Correct a speaker from anechoic data", large),
            Self::Timing(_) => ("Impulse and phase", large),
            Self::Import(_) => ("Import a preset", small),
            Self::Measure(_) => ("Measure your speakers", large),
            Self::Keeping(keeping) => (keeping.title(), small),
            Self::Search(_) => ("Find headphones by name", large),
            Self::Sweep => ("Measure with a recording", vec2(540.0, 460.0)),
            Self::Waiting(purpose) => (purpose.title(), vec2(440.0, 190.0)),
        }
    }

    /// What the browser or the system's dialog is asking for.
    pub fn asked_for(&self) -> Option<&Purpose> {
        match self {
            Self::Browser(browser) => Some(browser.purpose()),
            Self::Waiting(purpose) => Some(purpose),
            _ => None,
        }
    }

    pub fn show(&mut self, ctx: &egui::Context, memory: &mut Memory, workspace: &mut Workspace) {
        let (title, size) = self.title_and_size();
        let frame = Frame::popup(&ctx.global_style()).corner_radius(12).inner_margin(18);
        let modal =
            Modal::new(Id::unique("dialog")).frame(frame).backdrop_color(Color32::from_black_alpha(150));
        // Escape first closes a menu or leaves a text field.
        let is_busy = egui::Popup::is_any_open(ctx) || ctx.memory(|memory| memory.focused().is_some());
        let is_escaped = !is_busy && ctx.input(|input| input.key_pressed(egui::Key::Escape));
        modal.show(ctx, |ui| {
            let (rect, _) = ui
                .allocate_exact_size(size.min(ctx.content_rect().size() - vec2(72.0, 72.0)), Sense::hover());
            let head = rect.with_max_y(rect.top() + 26.0);
            region(ui, "title", head, widgets::rightwards())
                .label(RichText::new(title).heading().color(theme::TEXT));
            let corner = &mut region(ui, "close", head, widgets::leftwards());
            if Button::icon(Icon::Close, "Close dialog").clicked(corner) || is_escaped {
                workspace.request(Request::Close);
            }
            let body = &mut region(ui, title, rect.with_min_y(head.bottom() + GAP), widgets::downwards());
            self.show_body(body, memory, workspace);
        });
    }

    fn show_body(&mut self, ui: &mut Ui, memory: &mut Memory, workspace: &mut Workspace) {
        match self {
            Self::Browser(browser) => browser.show(ui, workspace),
            Self::Choice(choice) => choice.show(ui, workspace),
            Self::Export(export) => {
                export.show(ui, workspace);
                memory.destination = Some(export.destination());
            }
            Self::Anechoic => memory.anechoic.show(ui, workspace),
            Self::Timing(timing) => timing.show(ui, workspace),
            Self::Help => help::show(ui, workspace),
            Self::Import(import) => import.show(ui, workspace),
            Self::Measure(seat) => memory.measure.show(ui, *seat, workspace),
            Self::Keeping(keeping) => keeping.show(ui, workspace),
            Self::Search(search) => search.show(ui, &memory.sources, memory.search_role, workspace),
            Self::Sweep => sweep::show(ui, &mut memory.measuring, workspace),
            Self::Waiting(purpose) => waiting::show(ui, purpose, workspace),
        }
    }
}
