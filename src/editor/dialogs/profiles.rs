//! Saving the playing profile under a name, and deleting saved ones.

use std::path::PathBuf;

use egui::{ScrollArea, Ui};

use super::{Dialog, body_and_footer, footer, well};
use crate::editor::session::{Place, Session};
use crate::editor::widgets::{Button, Icon, hint, row, text_field};

pub struct Profiles {
    name: String,
    /// Deleting takes a second click, since undo cannot bring a file back.
    deleting: Option<PathBuf>,
}

impl Profiles {
    pub fn new(session: &Session) -> Self {
        let name = if session.profile.name.is_empty() { "My profile" } else { &session.profile.name };
        Self { name: name.to_owned(), deleting: None }
    }

    pub fn show(mut self, ui: &mut Ui, session: &mut Session) -> Option<Dialog> {
        let (mut body, mut bottom) = body_and_footer(ui);
        hint(
            &mut body,
            "A profile holds the correction with its measurement, target and settings. Tone bands stay with the project.",
        );
        session.show_notice(&mut body, Place::Dialog);
        self.show_saved(&mut well(ui, body.available_rect_before_wrap()), session);

        let name = self.name.trim().to_owned();
        let taken = session.has_saved(&name);
        let (cancelled, confirmed) =
            footer(&mut bottom, if taken { "Replace" } else { "Save" }, !name.is_empty());
        let both = taken && Button::new("Keep both").tip("Saves under a numbered name").clicked(&mut bottom);
        let width = bottom.available_width();
        text_field(&mut bottom, "Profile name", "Name", &mut self.name, width);
        if both {
            let free =
                (2..100).map(|number| format!("{name} {number}")).find(|name| !session.has_saved(name));
            free.into_iter().for_each(|name| session.save_profile(name));
        } else if confirmed {
            session.save_profile(name);
        }
        (!cancelled && !confirmed && !both).then_some(Dialog::Profiles(self))
    }

    fn show_saved(&mut self, ui: &mut Ui, session: &mut Session) {
        if session.stored.profiles.is_empty() {
            hint(ui, "None saved yet.");
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for path in session.stored.profiles.clone() {
                let name = crate::formats::file_stem(&path);
                row(ui, &name, |ui| {
                    if self.deleting.as_ref() != Some(&path) {
                        if Button::icon(Icon::Close, &format!("Delete {name}")).clicked(ui) {
                            self.deleting = Some(path);
                        }
                    } else if Button::new("Keep").clicked(ui) {
                        self.deleting = None;
                    } else if Button::new("Delete for good").clicked(ui) {
                        session.delete_saved(path);
                    }
                });
            }
        });
    }
}
