//! Says what dropping would do, while files are dragged over the window.

use egui::{
    Align, Color32, Id, Label, LayerId, Layout, Order, Rect, RichText, StrokeKind, Ui, UiBuilder, vec2,
};

use super::dialog::Dialog;
use crate::document::wording::leaf;
use crate::editor::file_dialog::Wanted;
use crate::editor::request::Purpose;
use crate::editor::theme;

pub fn show(ui: &mut Ui, window: Rect, purpose: &Purpose, dialog: Option<&Dialog>) {
    let files = ui.input(|input| input.raw.hovered_files.clone());
    let names = match &files[..] {
        [] => return,
        [only] => only.path.as_deref().map(leaf).unwrap_or_default(),
        several => format!("{} files", several.len()),
    };
    let card = Rect::from_center_size(window.center(), vec2(480.0, 116.0));
    // Above any dialog.
    let layer = LayerId::new(Order::Tooltip, Id::unique("drop hint"));
    let builder =
        UiBuilder::new().id_salt("drop hint").layer_id(layer).layout(Layout::top_down(Align::Center));
    let ui = &mut ui.new_child(builder.max_rect(card.shrink2(vec2(24.0, 22.0))));
    let veil = Color32::from_black_alpha(150);
    ui.painter().rect(window.shrink(4.0), 10.0, veil, (2.0, theme::ACCENT), StrokeKind::Inside);
    ui.painter().rect(card, 12.0, theme::POPUP, (1.0, theme::ACCENT), StrokeKind::Inside);
    let (action, detail) = words(purpose, dialog, files.len() > 1);
    ui.label(RichText::new(action).font(theme::strong(18.0)).color(theme::TEXT));
    ui.add(Label::new(RichText::new(names).color(theme::ACCENT)).truncate());
    ui.label(RichText::new(detail).color(theme::MUTED));
}

fn words(purpose: &Purpose, dialog: Option<&Dialog>, are_several: bool) -> (&'static str, &'static str) {
    let averaged = "Measurements of one side are averaged.";
    match purpose {
        purpose if are_several && purpose.wanted() != Wanted::Files => ("Only one can be used here", ""),
        Purpose::Open if are_several => ("Drop to load these measurements together", averaged),
        Purpose::Open if matches!(dialog, Some(Dialog::Search(_))) => {
            ("Drop a folder to search it", "A file is opened.")
        }
        Purpose::Open => ("Drop to open", "A preset is shown to you before it is heard."),
        Purpose::AddMeasurement => ("Drop to add to the measurements", averaged),
        Purpose::Target | Purpose::SystemTarget => ("Drop to use as the target", ""),
        Purpose::Anechoic => ("Drop a folder of anechoic measurements", ""),
        Purpose::System => ("Drop to open the system", ""),
        Purpose::SystemSeats(_) => ("Drop to add to this speaker", "Seats go by the order of their names."),
        Purpose::Overlay => ("Drop to show it on the graph", "Your correction stays as it is."),
        Purpose::Calibration(_) => ("Drop to use as the microphone calibration", ""),
        Purpose::Layout => ("Drop to use as the layout", ""),
        Purpose::MatchReference => ("Drop to use as the reference", ""),
        Purpose::SweepRecording => ("Drop to use as the recording", ""),
        Purpose::SweepReference => ("Drop to use as the sweep that was played", ""),
        Purpose::SearchFolder => ("Drop a folder to search it", ""),
        Purpose::Save(_) if matches!(dialog, Some(Dialog::Waiting(_))) => {
            ("Nothing can be dropped now", "Choose where to save in the system's file dialog.")
        }
        Purpose::Save(_) => ("Drop to choose where to save", "Nothing is written until you confirm."),
    }
}
