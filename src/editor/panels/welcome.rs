//! What the empty graph says to someone who has just opened the plugin.

use egui::{Align, Label, Layout, Rect, RichText, Sense, StrokeKind, Ui, vec2};

use crate::document::{Command, DraftEdit, Errand};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, region};
use crate::editor::workspace::Workspace;
use crate::fit::Mode;

const SIZE: egui::Vec2 = vec2(420.0, 168.0);

pub fn show(ui: &mut Ui, plot: Rect, workspace: &mut Workspace) {
    let is_system = workspace.system_page.is_shown;
    let (title, text) = if is_system {
        (
            "Subwoofers and surround",
            "Choose your speakers, measure them or add their files, and click Fit to target.",
        )
    } else if workspace.view.draft.settings.mode == Mode::Room {
        (
            "Correct your speakers",
            "Add a measurement of each speaker from where you sit, choose a target, and click Fit to target.",
        )
    } else {
        (
            "Correct your headphones",
            "Find, open or drop a measurement of your model, choose a target, and click Fit to target.",
        )
    };
    let card = Rect::from_center_size(plot.center(), SIZE);
    ui.interact(card, ui.make_persistent_id("welcome"), Sense::CLICK);
    ui.painter().rect(card, 12.0, theme::PANEL, (1.0, theme::LINE), StrokeKind::Inside);
    let words =
        &mut region(ui, "welcome words", card.shrink2(vec2(32.0, 24.0)), Layout::top_down(Align::Center));
    words.label(RichText::new(title).font(theme::strong(20.0)).color(theme::TEXT));
    words.add(Label::new(RichText::new(text).color(theme::MUTED).line_height(Some(19.0))).wrap());

    let strip = Rect::from_center_size(card.center_bottom() - vec2(0.0, 40.0), vec2(306.0, 32.0));
    let buttons = &mut region(ui, "welcome buttons", strip, widgets::rightwards());
    let example = Button::new("Try an example").primary().tip("Loads a synthetic measurement");
    if example.width(150.0).height(32.0).clicked(buttons) {
        workspace.send(if is_system {
            Errand::OpenExampleSystem.into()
        } else {
            Command::from(DraftEdit::Example)
        });
    }
    if Button::new("Open a file…").with_icon(Icon::Folder).width(150.0).height(32.0).clicked(buttons) {
        workspace.request(Request::Browse(if is_system { Purpose::System } else { Purpose::Open }));
    }
}
