//! The Studio tab: tools for mixing rather than correcting.

mod band_choice;
mod drawing;
mod drive;
mod dynamics;
mod matching;
mod phase;
mod resonances;

use egui::{Rect, ScrollArea, Ui, vec2};

use crate::document::Topic;
use crate::document::params::{LengthChoice, OversamplingChoice, PhaseChoice};
use crate::editor::theme;
use crate::editor::widgets::{self, MenuItem, region};
use crate::editor::workspace::Workspace;

const LIST_WIDTH: f32 = 116.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tool {
    #[default]
    Phase,
    Dynamics,
    Drive,
    Match,
    Draw,
    Resonances,
}

const TOOLS: [(Tool, &str); 6] = [
    (Tool::Phase, "Phase"),
    (Tool::Dynamics, "Dynamics"),
    (Tool::Drive, "Drive"),
    (Tool::Match, "Match EQ"),
    (Tool::Draw, "Draw"),
    (Tool::Resonances, "Resonances"),
];

pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace, tool: &mut Tool) {
    let rect = rect.with_max_y(rect.bottom() - 10.0);
    let list = &mut region(ui, "tools", rect.with_max_x(rect.left() + LIST_WIDTH), widgets::downwards());
    list.spacing_mut().item_spacing.y = 1.0;
    list.add_space(1.0);
    for (each, name) in TOOLS {
        if MenuItem::new(name).selected(each == *tool).show(list).clicked() && each != *tool {
            *tool = each;
            workspace.notices.dismiss(Topic::Studio);
        }
    }
    let card = rect.with_min_x(rect.left() + LIST_WIDTH + 8.0);
    ui.painter().rect_filled(card, 8.0, theme::POPUP);
    let ui = &mut region(ui, "tool", card.shrink2(vec2(14.0, 10.0)), widgets::downwards());
    ScrollArea::vertical().id_salt(*tool as usize).auto_shrink(false).show(ui, |ui| {
        workspace.notices.show(ui, Topic::Studio);
        match tool {
            Tool::Phase => phase::show(ui, workspace),
            Tool::Dynamics => dynamics::show(ui, workspace),
            Tool::Drive => drive::show(ui, workspace),
            Tool::Match => matching::show(ui, workspace),
            Tool::Draw => drawing::show(ui, workspace),
            Tool::Resonances => resonances::show(ui, workspace),
        }
    });
}

/// A tool works only while it is on the screen.
pub fn follow_tool(workspace: &mut Workspace, shown: Option<Tool>) {
    workspace.studio.capturing &= shown == Some(Tool::Match);
    workspace.studio.show_drawing(shown == Some(Tool::Draw));
    if shown != Some(Tool::Resonances) {
        workspace.studio.resonances = None;
    } else if workspace.studio.resonances.is_none() {
        workspace.studio.listen_for_resonances(workspace.view.rate_hz);
    }
}

/// How many of the tab's settings are changing the sound.
pub fn settings_in_use(workspace: &Workspace) -> usize {
    let (view, params, bands) = (&workspace.view, workspace.params(), workspace.view.bands());
    let dynamic = bands.iter().filter(|(id, band)| view.is_dynamic(*id, band)).count();
    let driven = bands.iter().filter(|(id, band)| band.enabled && view.is_driven(*id)).count();
    let switches = [
        params.phase.value() != PhaseChoice::Minimum,
        params.phase.value() == PhaseChoice::Linear && params.linear_length.value() != LengthChoice::Longest,
        params.analog_matched.value(),
        params.oversampling.value() != OversamplingChoice::Off,
    ];
    dynamic + driven + switches.into_iter().filter(|&is_on| is_on).count()
}
