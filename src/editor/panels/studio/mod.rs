//! The Studio tab: tools for mixing rather than correcting.

mod drawing;
mod dynamics;
mod matching;
mod phase;
mod resonances;

use egui::{Rect, ScrollArea, Ui, vec2};

use crate::editor::session::{Place, Session};
use crate::editor::theme;
use crate::editor::widgets::{self, Button, MenuItem, region};
use crate::plugin::PhaseChoice;

const LIST_WIDTH: f32 = 116.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tool {
    #[default]
    Phase,
    Dynamics,
    Match,
    Draw,
    Resonances,
}

const TOOLS: [(Tool, &str); 5] = [
    (Tool::Phase, "Phase"),
    (Tool::Dynamics, "Dynamics"),
    (Tool::Match, "Match EQ"),
    (Tool::Draw, "Draw"),
    (Tool::Resonances, "Resonances"),
];

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, tool: &mut Tool) {
    let rect = rect.with_max_y(rect.bottom() - 10.0);
    let list = &mut region(ui, "tools", rect.with_max_x(rect.left() + LIST_WIDTH), widgets::downwards());
    list.spacing_mut().item_spacing.y = 4.0;
    list.add_space(5.0);
    for (each, name) in TOOLS {
        if MenuItem::new(name).selected(each == *tool).show(list).clicked() && each != *tool {
            *tool = each;
            session.dismiss(Place::Studio);
        }
    }
    let card = rect.with_min_x(rect.left() + LIST_WIDTH + 8.0);
    ui.painter().rect_filled(card, 8.0, theme::POPUP);
    let ui = &mut region(ui, "tool", card.shrink2(vec2(14.0, 10.0)), widgets::downwards());
    ScrollArea::vertical().id_salt(*tool as usize).auto_shrink(false).show(ui, |ui| {
        session.show_notice(ui, Place::Studio);
        match tool {
            Tool::Phase => phase::show(ui, session),
            Tool::Dynamics => dynamics::show(ui, session),
            Tool::Match => matching::show(ui, session),
            Tool::Draw => drawing::show(ui, session),
            Tool::Resonances => resonances::show(ui, session),
        }
    });
}

/// A tool works only while it is on the screen.
pub fn follow_tool(session: &mut Session, shown: Option<Tool>) {
    session.studio.capturing &= shown == Some(Tool::Match);
    let drawing = session.drawing.take().or(session.studio.parked_drawing.take());
    *if shown == Some(Tool::Draw) { &mut session.drawing } else { &mut session.studio.parked_drawing } =
        drawing;
    if shown != Some(Tool::Resonances) {
        session.studio.resonances = None;
    } else if session.studio.resonances.is_none() {
        session.listen_for_resonances();
    }
}

/// How many of the tab's settings are changing the sound.
pub fn settings_in_use(session: &Session) -> usize {
    let params = session.params();
    let dynamic = session.bands().iter().filter(|(id, band)| session.is_dynamic(*id, band)).count();
    dynamic
        + usize::from(params.phase.value() != PhaseChoice::Minimum)
        + usize::from(params.analog_matched.value())
}

/// The button that replaces the correction with a fit, and what it will cost. Returns whether it was clicked.
fn fit_button(ui: &mut Ui, session: &Session, text: &str, ready: bool) -> bool {
    let clicked = Button::new(text).primary().enabled(ready && !session.is_fitting()).clicked(ui);
    if !session.profile.bands.is_empty() {
        widgets::hint(ui, "Replaces the correction. Undo brings it back.");
    }
    clicked
}
