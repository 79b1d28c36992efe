//! The Open… button of the top bar, and the menu beside it with the other ways to open something.

use egui::{Ui, ViewportCommand};

use crate::editor::dialogs::Purpose;
use crate::editor::session::{Reading, Role, Session};
use crate::editor::storage::leaf;
use crate::editor::widgets::{self, Button, Icon, MenuItem, menu_caption, rule};

const PASTE_KEYS: &str = if cfg!(target_os = "macos") { "Cmd+V" } else { "Ctrl+V" };

/// `ui` lays out from the right.
pub fn show(ui: &mut Ui, session: &mut Session) {
    let gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 1.0);
    let more = Button::icon(Icon::Down, "More ways to open").tip("Paste, and recent files");
    let more = more.plain().width(20.0).show(ui);
    ui.spacing_mut().item_spacing.x = gap;
    if more.clicked() {
        session.refresh_stored();
    }
    widgets::menu(&more, 260.0, |ui| items(ui, session));
    if Button::new("Open…").with_icon(Icon::Folder).tip("A measurement, a preset or a profile").clicked(ui)
    {
        session.browse(Purpose::Open);
    }
}

fn items(ui: &mut Ui, session: &mut Session) {
    let tip = "The text of a preset or a measurement, or the path of a file";
    if MenuItem::new("Paste").icon(Icon::Copy).detail(PASTE_KEYS).tip(tip).chosen(ui) {
        ui.send_viewport_cmd(ViewportCommand::RequestPaste);
    }
    if session.system_dialog().is_some() {
        if MenuItem::new("Open with FitEQ's browser…").icon(Icon::Folder).chosen(ui) {
            session.browse_in_editor(Purpose::Open);
        }
        let is_on = session.stored.own_browser;
        let always = MenuItem::new("Always use FitEQ's browser").tip("In place of the system's file dialog");
        if always.icon(if is_on { Icon::Check } else { Icon::Plus }).selected(is_on).chosen(ui) {
            session.set_own_browser(!is_on);
        }
    }
    if !session.stored.recent.is_empty() {
        rule(ui);
        menu_caption(ui, "Recent");
    }
    for path in session.stored.recent.clone() {
        let (name, tip) = (leaf(&path), path.display().to_string());
        if MenuItem::new(&name).named(&format!("Recent {name}")).icon(Icon::Clock).tip(&tip).chosen(ui) {
            session.open(Reading::of(Role::Measurement, path));
        }
    }
}
