//! Stands in the editor while the system's file dialog is open, which can hide behind a plugin's
//! window or be slow to come.

use egui::Ui;

use super::{Browser, Dialog, Purpose, body_and_footer};
use crate::editor::session::{Place, Session};
use crate::editor::widgets::{Button, hint};

pub fn show(purpose: Purpose, ui: &mut Ui, session: &mut Session) -> Option<Dialog> {
    let (mut body, mut bottom) = body_and_footer(ui);
    body.label("The system's file dialog is open.");
    hint(&mut body, "If you cannot see it, look behind this window.");
    session.show_notice(&mut body, Place::Dialog);
    if Button::new("Cancel").clicked(&mut bottom) {
        return purpose.back();
    }
    if Button::new("Use FitEQ's browser").clicked(&mut bottom) {
        return Some(Dialog::Browser(Browser::new(purpose, session)));
    }
    Some(Dialog::Waiting(purpose))
}
