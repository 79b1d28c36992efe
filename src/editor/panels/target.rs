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

    if let Some(target) = choose(ui, workspace, &draft.target, mode, Purpose::Target) {
        workspace.send(DraftEdit::Target(target));
    }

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
            target => line(ui, description(target), theme::FAINT),
        },
    };
}

fn description(target: &Target) -> &'static str {
    match target {
        Target::BuiltIn(target) => target.description(),
        Target::Curve(_) => "",
    }
}

/// The menu of targets, grouped by the rig that they are for. A file is asked for with `purpose`.
pub fn choose(
    ui: &mut Ui,
    workspace: &mut Workspace,
    current: &Target,
    mode: Mode,
    purpose: Purpose,
) -> Option<Target> {
    let label = match current {
        Target::BuiltIn(target) => target.label(),
        Target::Curve(curve) => &curve.name,
    };
    let button = Button::new(label).named("Target").tip(description(current)).width(ui.available_width());
    let (button, mut chosen) = (button.opens_menu().show(ui), None);
    widgets::menu(&button, button.rect.width() - 12.0, |ui| {
        if let Some(own) = workspace.view.own_target.as_deref().filter(|_| matches!(purpose, Purpose::Target))
        {
            let item = MenuItem::new("The measurement's own")
                .tip("The target that came in its file, which suits its rig");
            chosen = item.selected(current == own).chosen(ui).then(|| own.clone());
        }
        chosen = built_in(ui, current, mode).or(chosen.take());
        rule(ui);
        let tip = "A target, a house curve, or the measurement of a headphone to imitate";
        if MenuItem::new("From a file…").icon(Icon::Folder).tip(tip).chosen(ui) {
            workspace.request(Request::Browse(purpose));
        }
    });
    chosen
}

fn built_in(ui: &mut Ui, current: &Target, mode: Mode) -> Option<Target> {
    let mut chosen = None;
    for rig in Rig::ALL.map(Some).into_iter().chain([None]) {
        let targets = BuiltInTarget::ALL.iter().filter(|target| target.suits(mode) && target.rig() == rig);
        for (index, &target) in targets.enumerate() {
            if index == 0 && mode == Mode::Headphone {
                menu_caption(ui, &format!("For {}", rig.map_or("any rig", Rig::label)));
            }
            let item = MenuItem::new(target.label()).tip(target.description());
            if item.selected(*current == Target::BuiltIn(target)).chosen(ui) {
                chosen = Some(Target::BuiltIn(target));
            }
        }
    }
    chosen
}
