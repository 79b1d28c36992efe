//! The strip along the top: the profile, undo, comparing, and files in and out.

pub mod compact;

use egui::{Align2, Rect, Sense, Ui, vec2};

use crate::document::{Bank, Command, Errand, ExportChoices, Reading, Role, View};
use crate::editor::request::Request;
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, MenuItem, divider, menu_caption, region, rule, segmented};
use crate::editor::workspace::Workspace;
use crate::formats::Destination;

const SCALES_PERCENT: [u32; 6] = [80, 100, 125, 150, 175, 200];

/// Returns whether the user has asked for the compact view.
pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace, has_system_dialog: bool) -> bool {
    let rect = rect.shrink2(vec2(14.0, 0.0));
    let right = &mut region(ui, "files and bypass", rect, widgets::leftwards());
    if Button::new("Export…")
        .with_icon(Icon::Export)
        .tip("Save or copy the EQ for another program or device")
        .clicked(right)
    {
        workspace.request(Request::Export(None));
    }
    super::open_menu::show(right, workspace, has_system_dialog);
    divider(right);
    bypass(right, workspace);

    let left =
        &mut region(ui, "profile and undo", rect.with_max_x(right.min_rect().left()), widgets::rightwards());
    logo(left);
    let wants_compact_view = help(left, workspace);
    profile(left, workspace, (left.available_width() - 196.0).min(280.0));
    banks(left, workspace);
    divider(left);
    left.spacing_mut().item_spacing.x = 2.0;
    if Button::icon(Icon::Undo, "Undo").enabled(workspace.view.can_undo).clicked(left) {
        workspace.send(Command::Undo);
    }
    if Button::icon(Icon::Redo, "Redo").enabled(workspace.view.can_redo).clicked(left) {
        workspace.send(Command::Redo);
    }
    wants_compact_view
}

/// A measured wiggle that settles on its target.
fn logo(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(78.0, 26.0), Sense::hover());
    let tile = Rect::from_center_size(rect.left_center() + vec2(12.0, 0.0), vec2(24.0, 24.0));
    let painter = ui.painter();
    painter.rect_filled(tile, 7.0, theme::ACCENT);
    let point = |step: u8| {
        let share = f32::from(step) / 32.0;
        tile.left_center()
            + vec2(4.0 + 16.0 * share, 1.0 - 9.5 * (1.0 - share).powf(1.5) * (share * 11.0).sin())
    };
    painter.line((0..=32).map(point).collect(), (1.8, theme::GRAPH));
    let fit = painter.text(
        rect.left_center() + vec2(32.0, 0.0),
        Align2::LEFT_CENTER,
        "Fit",
        theme::strong(17.0),
        theme::TEXT,
    );
    painter.text(fit.right_center(), Align2::LEFT_CENTER, "EQ", theme::strong(17.0), theme::ACCENT);
}

/// It is at the left, where it stays in reach even if the chosen scale is too large for the screen.
/// Returns whether the compact view was chosen.
fn help(ui: &mut Ui, workspace: &mut Workspace) -> bool {
    let mut wants_compact_view = false;
    let button = Button::icon(Icon::Info, "Help and interface scale").show(ui);
    widgets::menu(&button, 170.0, |ui| {
        if MenuItem::new("Help…").detail(env!("CARGO_PKG_VERSION")).chosen(ui) {
            workspace.request(Request::Help);
        }
        wants_compact_view = MenuItem::new("Compact view")
            .tip("A small window with the graph, Bypass, and A and B")
            .chosen(ui);
        rule(ui);
        menu_caption(ui, "Interface scale");
        let current = workspace.view.stored.scale_percent();
        for percent in SCALES_PERCENT {
            if MenuItem::new(&format!("{percent} %")).selected(percent == current).chosen(ui) {
                workspace.send(Errand::SetInterfaceScale(percent));
            }
        }
    });
    wants_compact_view
}

fn playing_name(view: &View) -> &str {
    match &*view.profile.name {
        _ if let Some(fitted) = &view.system.playing => &fitted.system().name,
        "" if view.profile.bands.is_empty() => "No correction",
        "" => "Untitled",
        name => name,
    }
}

fn profile(ui: &mut Ui, workspace: &mut Workspace, width: f32) {
    let (playing, system) = (workspace.view.profile.clone(), workspace.view.system.playing.clone());
    let name = playing_name(&workspace.view);
    let button =
        Button::new(name).named("Profile").tip("The correction that is playing, and your saved profiles");
    let button = button.width(width).opens_menu().show(ui);
    if button.clicked() {
        workspace.send(Errand::RefreshStored);
    }
    widgets::menu(&button, 280.0, |ui| {
        if system.is_none() {
            keeping(ui, workspace);
        } else if MenuItem::new("Save the system…").icon(Icon::File).chosen(ui) {
            let choices =
                Destination::named("fiteq").map(|own| ExportChoices::new(own, workspace.view.rate_hz));
            workspace.request(Request::Export(choices));
        }
        if MenuItem::new("Clear the correction").icon(Icon::Close).chosen(ui) {
            workspace.send(Command::Play(Box::default()));
        }
        if !workspace.view.stored.profiles.is_empty() {
            rule(ui);
            menu_caption(ui, "Saved profiles");
        }
        for path in workspace.view.stored.profiles.clone() {
            let name = crate::formats::file_stem(&path);
            if MenuItem::new(&name).named(&format!("Load {name}")).selected(name == playing.name).chosen(ui) {
                workspace.send(Errand::Open(Reading::of(Role::Measurement, path)));
            }
        }
    });
}

fn keeping(ui: &mut Ui, workspace: &mut Workspace) {
    if MenuItem::new("Save or delete profiles…").icon(Icon::File).chosen(ui) {
        workspace.request(Request::Profiles);
    }
    let is_startup = workspace.view.is_startup();
    let item = MenuItem::new("Use this in every new instance").icon(if is_startup {
        Icon::Check
    } else {
        Icon::Plus
    });
    if item.selected(is_startup).chosen(ui) {
        workspace.send(Command::SetStartup(!is_startup));
    }
    if workspace.view.stored.startup.is_some()
        && !is_startup
        && MenuItem::new("Start new instances flat").icon(Icon::Close).chosen(ui)
    {
        workspace.send(Command::SetStartup(false));
    }
}

fn bank_switch(ui: &mut Ui, workspace: &mut Workspace) {
    let tip = "Two profiles to switch between. The tone bands have their own A and B.";
    if let Some(bank) =
        segmented(ui, workspace.view.bank, &Bank::BOTH.map(|bank| (bank, bank.name(), tip)), 64.0)
    {
        workspace.send(Command::Compare(bank));
    }
}

fn banks(ui: &mut Ui, workspace: &mut Workspace) {
    bank_switch(ui, workspace);
    let (from, to) = (workspace.view.bank.name(), workspace.view.bank.other().name());
    if Button::icon(Icon::Copy, &format!("Copy {from} to {to}")).clicked(ui) {
        workspace.send(Command::CopyToOtherBank);
        workspace.notices.confirm(format!("{to} is now a copy of {from}."));
    }
}

fn bypass(ui: &mut Ui, workspace: &mut Workspace) {
    let params = workspace.params();
    let bypassed = params.bypass.value();
    let button = Button::new("Bypass")
        .with_icon(Icon::Power)
        .lit(bypassed, theme::WARNING)
        .tip("Hear the sound without the EQ");
    if button.clicked(ui) {
        workspace.send(Command::Audition(params.bypass.to(!bypassed)));
    }
    let (mut is_matched, tip) =
        (params.match_bypass.value(), "Plays Bypass, A and B equally loud, so that comparing is fair");
    if widgets::switch(ui, &mut is_matched, "Match level", tip) {
        workspace.send(Command::MatchLevel(is_matched));
    }
}
