//! The sidebar of a system, top to bottom: the speakers, the target, and the bass.

use egui::Ui;

use super::change_settings;
use crate::document::{Command, Errand, SYSTEM_LAYOUTS, SystemEdit};
use crate::editor::panels::controls::{setting, step, taste};
use crate::editor::panels::{extras, room, target};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, MenuItem, Number, dropdown, hint, line, row};
use crate::editor::workspace::Workspace;
use crate::fit::systems::{
    Arrangement, Crossing, CrossoverKind, Group, MAX_SUBWOOFERS, Position, SystemSettings, Way,
};
use crate::fit::{Mode, SystemRecipe};
use crate::system::{Bus, Speakers};

const MENU_WIDTH: f32 = 170.0;
const CROSSOVERS_HZ: [f64; 12] =
    [40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0, 110.0, 120.0, 150.0, 200.0, 250.0];

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let draft = workspace.view.system.draft.clone();
    let is_measured = draft.seat_count() > 0;
    let more = Button::new("More").named("More system options").quiet().height(22.0).opens_menu();
    let more = more.show(&mut step(ui, 1, "Speakers", is_measured));
    widgets::menu(&more, 220.0, |ui| more_menu(ui, workspace, &draft));
    sources(ui, workspace);
    if let Some(edit) = layout(ui, &draft) {
        workspace.send(Command::EditSystem(edit));
    }

    borrowed_channels(ui, &draft, workspace.view.system.bus);
    first_stages(ui, workspace, &draft);
    extras::kernel_hint(
        ui,
        workspace.view.system.playing.as_ref().and_then(|fitted| fitted.system().fir.as_ref()),
        workspace,
    );

    step(ui, 2, "Target", is_measured);
    if let Some(target) = target::choose(ui, workspace, &draft.target, Mode::Room, Purpose::SystemTarget) {
        workspace.send(Command::EditSystem(SystemEdit::Target(target)));
    }
    change_settings(workspace, |settings| {
        room::reach(ui, &mut settings.range_hz);
        if !draft.subwoofers().is_empty() {
            step(ui, 3, "Bass", is_measured);
            if draft.subwoofers().len() > 1 {
                arrangement(ui, settings, draft.seat_count());
            }
            crossovers(ui, settings, &draft);
        }
        if !draft.drivers().is_empty() {
            step(ui, 3, "Crossovers", settings.lowest_crossover_hz.is_some());
            drivers(ui, settings, &draft);
        }
        ui.add_space(2.0);
        widgets::heading(ui, "Taste, for the next fit");
        taste(ui, &mut settings.shaping, "More or less bass");
    });
}

fn more_menu(ui: &mut Ui, workspace: &mut Workspace, draft: &SystemRecipe) {
    if MenuItem::new("Load the example").icon(Icon::Info).detail("Synthetic").chosen(ui) {
        workspace.send(Errand::OpenExampleSystem);
    }
    extras::menu_items(ui, workspace, draft.drivers().is_empty());
    for seat in 0..draft.seat_count() {
        if MenuItem::new(&format!("Remove seat {}", seat + 1)).icon(Icon::Close).chosen(ui) {
            workspace.send(Command::EditSystem(SystemEdit::RemoveSeat(seat)));
        }
    }
}

fn sources(ui: &mut Ui, workspace: &mut Workspace) {
    ui.horizontal(|ui| {
        let half = (ui.available_width() - 6.0) / 2.0;
        let open = Button::new("Open…").named("Open system").with_icon(Icon::Folder).width(half);
        if open.tip("A system file, a fitted system, or an Audyssey .ady file").clicked(ui) {
            workspace.request(Request::Browse(Purpose::System));
        }
        if Button::new("Measure…").tip("Measure every speaker with a microphone").width(half).clicked(ui) {
            workspace.request(Request::Measure);
        }
    });
}

fn layout(ui: &mut Ui, draft: &SystemRecipe) -> Option<SystemEdit> {
    let sorted = |mut positions: Vec<Position>| {
        positions.sort();
        positions
    };
    let (own, ways) =
        (sorted(main_positions(draft)), Vec::from_iter(draft.drivers().into_iter().map(|(_, way)| way)));
    let is_own = |names: &[&str]| {
        sorted(names.iter().filter_map(|name| Position::named(name)).collect()) == own
            && names.iter().filter_map(|name| Way::named(name)).eq(ways.iter().copied())
    };
    let current = SYSTEM_LAYOUTS.into_iter().find(|(_, names)| is_own(names));
    let text = current.map_or(format!("{} of your own", own.len() + ways.len()), |(text, _)| text.into());
    let layouts = SYSTEM_LAYOUTS.map(|(text, names)| (names, text));
    let mains = choice(ui, "Layout", &text, current.map_or(&[][..], |(_, names)| names), layouts);

    if !ways.is_empty() {
        return mains.map(SystemEdit::Mains);
    }
    let count = draft.subwoofers().len();
    let counts = (0..=MAX_SUBWOOFERS).map(|count| (count, count.to_string()));
    let subwoofers = choice(ui, "Subwoofers", &count.to_string(), count, counts);
    mains.map(SystemEdit::Mains).or(subwoofers.map(SystemEdit::Subwoofers))
}

/// A further subwoofer takes a channel that may lead to a small speaker.
fn borrowed_channels(ui: &mut Ui, draft: &SystemRecipe, bus: Bus) {
    let wiring = bus.wire(&Speakers::of_recipe(draft));
    for index in draft.subwoofers() {
        let Some(channel) = wiring.outputs[index] else { continue };
        if wiring.positions[channel] != Some(Position::LFE) {
            let text =
                format!("Channel {} must feed {}.", wiring.label(channel), draft.speakers[index].name());
            line(ui, &text, theme::WARNING)
                .on_hover_text("It carries the bass of all channels, which can harm a small speaker");
        }
    }
}

/// One row for each model, with the speakers that it is for.
fn first_stages(ui: &mut Ui, workspace: &mut Workspace, draft: &SystemRecipe) {
    let staged = Vec::from_iter(
        draft.speakers.iter().filter_map(|speaker| Some((speaker.name(), speaker.first_stage.as_ref()?))),
    );
    for (index, &(_, first)) in staged.iter().enumerate() {
        let names = Vec::from_iter(staged.iter().filter(|(_, other)| *other == first).map(|&(name, _)| name));
        if staged[..index].iter().all(|(_, earlier)| *earlier != first)
            && extras::first_stage(ui, &names.join(", "), first)
        {
            names
                .into_iter()
                .for_each(|name| workspace.send(SystemEdit::FirstStage(Some(name.into()), None)));
        }
    }
}

fn drivers(ui: &mut Ui, settings: &mut SystemSettings, draft: &SystemRecipe) {
    crossover_kind(ui, settings);
    let range_hz = Way::CROSSOVERS_HZ.0..=Way::CROSSOVERS_HZ.1;
    let lowest = Number::new("Lowest crossover", Unit::Hertz, range_hz.clone())
        .tip("The lowest that the tweeter's maker allows");
    row(ui, "Lowest crossover", |ui| {
        lowest.optional(ui, &mut settings.lowest_crossover_hz, 2500.0, "Not set")
    });
    for (_, way) in draft.drivers().into_iter().skip(1) {
        let label = format!("{} from", way.name());
        let number =
            Number::new(&label, Unit::Hertz, range_hz.clone()).tip("Its crossover to the driver below it");
        let mut freq_hz = settings.driver_crossovers_hz.remove(&way);
        row(ui, &label, |ui| number.optional(ui, &mut freq_hz, way.core_hz().0, "Auto"));
        settings.driver_crossovers_hz.extend(freq_hz.map(|freq_hz| (way, freq_hz)));
    }
    line(ui, "Keep a capacitor in series with each tweeter.", theme::WARNING)
        .on_hover_text("No plugin can guard against a wrong cable, or a sound that does not pass through it");
}

fn crossover_kind(ui: &mut Ui, settings: &mut SystemSettings) {
    let (kind, kinds) = (settings.crossover_kind, CrossoverKind::ALL.map(|kind| (kind, kind.label())));
    settings.crossover_kind = choice(ui, "Crossover", kind.label(), kind, kinds).unwrap_or(kind);
}

fn main_positions(draft: &SystemRecipe) -> Vec<Position> {
    draft.positions().unwrap_or_default().into_iter().map(|(_, position)| position).collect()
}

/// A row with a drop-down list that is named after its label.
fn choice<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    label: &str,
    text: &str,
    current: T,
    choices: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    row(ui, label, |ui| dropdown(ui, Button::new(text).named(label).width(MENU_WIDTH), current, choices))
}

fn arrangement(ui: &mut Ui, settings: &mut SystemSettings, seats: usize) {
    let (current, all) = (settings.arrangement, Arrangement::ALL.map(|each| (each, each.label())));
    settings.arrangement = choice(ui, "Aim", current.label(), current, all).unwrap_or(current);
    if current == Arrangement::MainSeat {
        let words = ("Other seats within", "How far another seat may be from the first (RMS)");
        setting(ui, words, Unit::Decibels, 0.5..=20.0, &mut settings.others_within_db);
    }
    if current.is_an_array() {
        let distance = Number::new("Front to rear", Unit::Metres, 0.1..=17.0)
            .tip("The distance that sets the rear's delay");
        row(ui, "Front to rear", |ui| distance.optional(ui, &mut settings.distance_m, 1.0, "Measured"));
        if settings.rear.is_empty() {
            hint(ui, "The second half of the subwoofers is the rear.");
        }
    }
    if current == Arrangement::Cardioid {
        let text = |seat: Option<usize>| seat.map_or("Not measured".into(), |seat| format!("Seat {seat}"));
        let places = [None].into_iter().chain((1..=seats).map(Some)).map(|seat| (seat, text(seat)));
        settings.behind =
            choice(ui, "Behind", &text(settings.behind), settings.behind, places).unwrap_or(settings.behind);
    } else {
        settings.behind = None;
    }
}

fn crossovers(ui: &mut Ui, settings: &mut SystemSettings, draft: &SystemRecipe) {
    let positions = main_positions(draft);
    if positions.is_empty() {
        return;
    }
    crossover_kind(ui, settings);
    let text = |crossing: Crossing| match crossing {
        Crossing::Searched => "Find the best".into(),
        Crossing::Hz(freq_hz) => Unit::Hertz.format(freq_hz),
        Crossing::Off => "None: full range".to_owned(),
    };
    for (group, label) in Group::ALL.into_iter().zip(["Front", "Surround", "Back", "Height"]) {
        if positions.iter().any(|position| position.group() == group) {
            let all = [Crossing::Searched]
                .into_iter()
                .chain(CROSSOVERS_HZ.map(Crossing::Hz))
                .chain([Crossing::Off]);
            let crossing = &mut settings.crossings[group.index()];
            *crossing = choice(ui, label, &text(*crossing), *crossing, all.map(|each| (each, text(each))))
                .unwrap_or(*crossing);
        }
    }
}
