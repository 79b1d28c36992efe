//! The sidebar's first step: the measurements.

use egui::{ScrollArea, Sense, Ui, vec2};

use super::controls::step;
use super::extras;
use crate::document::wording::leaf;
use crate::document::{DraftEdit, Errand, Role, Topic};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, MenuItem, menu_caption, region, rule};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::fit::Mode;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let (count, room) =
        (workspace.view.draft.measurements.len(), workspace.view.draft.settings.mode == Mode::Room);
    let more = Button::new("More").named("More measurement options").quiet().height(22.0).opens_menu();
    let more = more.show(&mut step(ui, 1, if room { "Measurements" } else { "Measurement" }, count > 0));
    widgets::menu(&more, 250.0, |ui| more_menu(ui, workspace, room));
    // These come before the list, so that they stay in place as it grows.
    buttons(ui, workspace, room);
    if count > 0 {
        ScrollArea::vertical().id_salt("measurements").min_scrolled_height(124.0).max_height(124.0).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                (0..count).for_each(|index| measurement(ui, workspace, index));
            },
        );
    }
    if let Some(set) = workspace.view.companions.clone() {
        let names: Vec<String> = set.files().iter().map(|(path, _)| leaf(path)).collect();
        let text = if names.len() == 2 {
            "Use the pair of files".into()
        } else {
            format!("Use the set of {} files", names.len())
        };
        let offer = Button::new(&text).with_icon(Icon::Plus).quiet().lit(true, theme::ACCENT).height(22.0);
        if offer.tip(&names.join("\n")).width(ui.available_width()).clicked(ui) {
            workspace.send(Errand::Open(set));
        }
    }
    calibrations(ui, workspace);
    if workspace.view.draft.first_stage.as_ref().is_some_and(|first| extras::first_stage(ui, "First", first))
    {
        workspace.send(DraftEdit::FirstStage(None));
    }
    extras::kernel_hint(ui, workspace.view.profile.fir.as_ref(), workspace);
}

fn calibrations(ui: &mut Ui, workspace: &mut Workspace) {
    let draft = workspace.view.draft.clone();
    let shared = draft.calibration.iter().map(|both| (Channel::All, both));
    for (side, calibration) in shared.chain(draft.side_calibrations.iter().map(|own| (own.channel, own))) {
        let (text, remove) = match side {
            Channel::All => (format!("Less {}", calibration.name), "Remove calibration".into()),
            side => (
                format!("{} less {}", side.label(), calibration.name),
                format!("Remove {} calibration", side.label().to_lowercase()),
            ),
        };
        if widgets::row(ui, &text, |ui| Button::icon(Icon::Close, &remove).height(22.0).clicked(ui)) {
            workspace.send(DraftEdit::RemoveCalibration(side));
        }
    }
}

fn buttons(ui: &mut Ui, workspace: &mut Workspace, room: bool) {
    ui.horizontal(|ui| {
        let half = (ui.available_width() - 6.0) / 2.0;
        if room {
            let add = Button::new("Add seats…")
                .with_icon(Icon::Plus)
                .tip("Responses or impulse responses. Left and right are told by their names.");
            if add.width(half).clicked(ui) {
                workspace.request(Request::Browse(Purpose::AddMeasurement));
            }
            if Button::new("Measure…").tip("Measure your speakers with a microphone").width(half).clicked(ui)
            {
                workspace.request(Request::Measure);
            }
        } else {
            if Button::new("Find…")
                .with_icon(Icon::Search)
                .tip("Find headphones by name")
                .width(half)
                .clicked(ui)
            {
                workspace.request(Request::SearchFor(Role::Measurement));
            }
            let open = Button::new("Open…").named("Open measurement").with_icon(Icon::Folder);
            if open.tip("From REW, squig.link, AutoEq and others").width(half).clicked(ui) {
                workspace.request(Request::Browse(Purpose::Open));
            }
        }
    });
}

fn more_menu(ui: &mut Ui, workspace: &mut Workspace, room: bool) {
    let another = if room { "Add more seats…" } else { "Add a side or a reseating…" };
    if MenuItem::new(another).icon(Icon::Plus).tip("Measurements of one side are averaged").chosen(ui) {
        workspace.request(Request::Browse(Purpose::AddMeasurement));
    }
    if MenuItem::new("Subtract mic calibration…").icon(Icon::File).chosen(ui) {
        workspace.request(Request::Browse(Purpose::Calibration(Channel::All)));
    }
    for (side, text) in
        [(Channel::Left, "Calibration for the left…"), (Channel::Right, "Calibration for the right…")]
    {
        let is_measured = workspace.view.draft.measurements.iter().any(|each| each.channel == side);
        if is_measured
            && MenuItem::new(text).icon(Icon::File).tip("For a rig with a microphone in each ear").chosen(ui)
        {
            workspace.request(Request::Browse(Purpose::Calibration(side)));
        }
    }
    if MenuItem::new("Load the example").icon(Icon::Info).detail("Synthetic").chosen(ui) {
        workspace.send(DraftEdit::Example);
    }
    if MenuItem::new("Remove all").icon(Icon::Close).chosen(ui) {
        workspace.send(DraftEdit::Measurements(Vec::new()));
    }
    rule(ui);
    if room { extras::menu_items(ui, workspace, true) } else { overlay(ui, workspace) }
}

fn overlay(ui: &mut Ui, workspace: &mut Workspace) {
    menu_caption(ui, "Show a second headphone on the graph");
    if MenuItem::new("Find one…").icon(Icon::Search).chosen(ui) {
        workspace.request(Request::SearchFor(Role::Overlay));
    }
    if MenuItem::new("Open one…").icon(Icon::Folder).chosen(ui) {
        workspace.request(Request::Browse(Purpose::Overlay));
    }
    if workspace.overlay.is_some() && MenuItem::new("Remove it").icon(Icon::Close).chosen(ui) {
        workspace.overlay = None;
        workspace.notices.dismiss(Topic::Overlay);
    }
}

fn measurement(ui: &mut Ui, workspace: &mut Workspace, index: usize) {
    let Some(measurement) = workspace.view.draft.measurements.get(index) else { return };
    let (name, channel) = (measurement.name.clone(), measurement.channel);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 26.0), Sense::hover());
    ui.painter().rect_filled(rect, theme::RADIUS, theme::GRAPH);
    ui.painter().circle_filled(rect.left_center() + vec2(11.0, 0.0), 3.0, theme::MEASURED);
    let ui = &mut region(
        ui,
        &index.to_string(),
        rect.with_min_x(rect.left() + 22.0).shrink2(vec2(1.0, 0.0)),
        widgets::leftwards(),
    );
    ui.spacing_mut().item_spacing.x = 0.0;
    let removed = Button::icon(Icon::Close, &format!("Remove {name}")).height(22.0).clicked(ui);
    let side_name = format!("Side of {name}");
    let letter = if channel == Channel::All { "L+R" } else { &channel.label()[..1] };
    let side = Button::new(letter).named(&side_name).tip("The side that was measured").quiet().height(22.0);
    let sides = [Channel::All, Channel::Left, Channel::Right].map(|side| (side, side.label()));
    let moved = widgets::dropdown(ui, side, channel, sides);
    ui.with_layout(widgets::rightwards(), |ui| ui.add(egui::Label::new(&name).truncate()));
    if removed {
        workspace.send(DraftEdit::RemoveMeasurement(index));
    } else if let Some(side) = moved {
        workspace.send(DraftEdit::SideOfMeasurement(index, side));
    }
}
