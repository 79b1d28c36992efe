//! The sidebar's second step: over-ear or in-ear, and the target.

use egui::Ui;

use super::controls::step;
use crate::document::{DraftEdit, FormBasis};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, MenuItem, line, menu_caption, rule, segmented};
use crate::editor::workspace::Workspace;
use crate::fit::{BuiltInTarget, Form, Mode, Rig, Target};

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let draft = workspace.view.draft.clone();
    let (mode, has_measurement) = (draft.settings.mode, !draft.measurements.is_empty());
    let beside = &mut step(ui, 2, "Target", has_measurement);
    let forms = [
        (Some(Form::OverEar), "Over-ear", "Headphones that sit on or around the ear"),
        (Some(Form::InEar), "In-ear", "In-ears and earbuds, which need another target"),
    ];
    // While it is only assumed, neither is lit, and a click on either settles it.
    let chosen = Some(draft.form())
        .filter(|_| !has_measurement || workspace.view.form_basis != Some(FormBasis::Assumed));
    if mode == Mode::Headphone
        && let Some(Some(form)) = segmented(beside, chosen, &forms, 150.0)
    {
        workspace.send(DraftEdit::Form(form, None));
    }

    let (label, description) = match &draft.target {
        Target::BuiltIn(target) => (target.label(), target.description()),
        Target::Curve(curve) => (curve.name.as_str(), ""),
    };
    let button = Button::new(label).named("Target").tip(description).width(ui.available_width());
    let button = button.opens_menu().show(ui);
    widgets::menu(&button, button.rect.width() - 12.0, |ui| targets(ui, workspace, &draft.target, mode));

    let form = draft.form().name();
    match workspace.view.form_basis.filter(|_| mode == Mode::Headphone && has_measurement) {
        Some(FormBasis::Assumed) => {
            line(ui, &format!("Assumed {form}. Click the one that it is."), theme::WARNING)
        }
        Some(FormBasis::Known(source)) => line(ui, &format!("An {form}, as {source} says."), theme::FAINT),
        None => match &draft.target {
            Target::BuiltIn(target) if let Some(rig) = target.rig() => {
                line(ui, &format!("For measurements from {}.", rig.label()), theme::FAINT)
            }
            _ => line(ui, description, theme::FAINT),
        },
    };
}

/// Grouped by the rig that they are for.
fn targets(ui: &mut Ui, workspace: &mut Workspace, current: &Target, mode: Mode) {
    if let Some(own) = workspace.view.own_target.clone() {
        let item = MenuItem::new("The measurement's own")
            .tip("The target that came in its file, which suits its rig");
        if item.selected(*current == *own).chosen(ui) {
            workspace.send(DraftEdit::Target(Target::clone(&own)));
        }
    }
    for rig in Rig::ALL.map(Some).into_iter().chain([None]) {
        let targets = BuiltInTarget::ALL.iter().filter(|target| target.suits(mode) && target.rig() == rig);
        for (index, &target) in targets.enumerate() {
            if index == 0 && mode == Mode::Headphone {
                menu_caption(ui, &format!("For {}", rig.map_or("any rig", Rig::label)));
            }
            let item = MenuItem::new(target.label()).tip(target.description());
            if item.selected(*current == Target::BuiltIn(target)).chosen(ui) {
                workspace.send(DraftEdit::Target(Target::BuiltIn(target)));
            }
        }
    }
    rule(ui);
    let tip = "A target, a house curve, or the measurement of a headphone to imitate";
    if MenuItem::new("From a file…").icon(Icon::Folder).tip(tip).chosen(ui) {
        workspace.request(Request::Browse(Purpose::Target));
    }
}
