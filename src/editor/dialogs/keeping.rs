//! Saving the playing profile or the tone bands under a name, and deleting saved ones.

use std::path::{Path, PathBuf};

use egui::{ScrollArea, Ui};

use super::layout::{body_and_footer, footer, well};
use crate::document::{Command, Errand, Stored, Topic, tone_presets};
use crate::editor::request::Request;
use crate::editor::widgets::{Button, Icon, hint, row, text_field};
use crate::editor::workspace::Workspace;

#[derive(Clone, Copy)]
pub enum Kept {
    Profiles,
    TonePresets,
}

impl Kept {
    /// What one holds, and the name of the text field.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Profiles => (
                "A profile holds the correction with its measurement, target and settings. Tone bands stay with the project.",
                "Profile name",
            ),
            Self::TonePresets => (
                "A preset holds all the tone bands that are playing, with their dynamics and drive, and no correction.",
                "Preset name",
            ),
        }
    }

    fn paths(self, stored: &Stored) -> &[PathBuf] {
        match self {
            Self::Profiles => &stored.profiles,
            Self::TonePresets => &stored.tone_presets,
        }
    }

    fn name_of(self, path: &Path) -> String {
        match self {
            Self::Profiles => crate::formats::file_stem(path),
            Self::TonePresets => tone_presets::name_of(path),
        }
    }

    fn is_taken(self, stored: &Stored, name: &str) -> bool {
        match self {
            Self::Profiles => stored.has_profile(name),
            Self::TonePresets => tone_presets::find(&stored.tone_presets, name).is_some(),
        }
    }

    fn save(self, name: String, workspace: &mut Workspace) {
        match self {
            Self::Profiles => workspace.send(Command::SaveProfile(name)),
            Self::TonePresets => {
                workspace.tone_preset = Some(name.clone());
                workspace.send(Command::SaveTonePreset(name));
            }
        }
    }

    fn deletion(self, path: PathBuf) -> Errand {
        match self {
            Self::Profiles => Errand::DeleteProfile(path),
            Self::TonePresets => Errand::DeleteTonePreset(path),
        }
    }
}

pub struct Keeping {
    kept: Kept,
    name: String,
    /// Deleting takes a second click, since undo cannot bring a file back.
    deleting: Option<PathBuf>,
}

impl Keeping {
    pub fn new(kept: Kept, workspace: &Workspace) -> Self {
        let name = match kept {
            Kept::Profiles if workspace.view.profile.name.is_empty() => "My profile",
            Kept::Profiles => &workspace.view.profile.name,
            Kept::TonePresets => workspace.tone_preset.as_deref().unwrap_or("My tone bands"),
        };
        Self { kept, name: name.to_owned(), deleting: None }
    }

    pub fn title(&self) -> &'static str {
        match self.kept {
            Kept::Profiles => "Saved profiles",
            Kept::TonePresets => "Saved tone presets",
        }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut body, mut bottom) = body_and_footer(ui);
        let (about, field_name) = self.kept.words();
        hint(&mut body, about);
        workspace.notices.show(&mut body, Topic::Dialog);
        self.show_saved(&mut well(ui, body.available_rect_before_wrap()), workspace);

        let (name, stored) = (self.name.trim().to_owned(), workspace.view.stored.clone());
        let taken = self.kept.is_taken(&stored, &name);
        let (cancelled, confirmed) =
            footer(&mut bottom, if taken { "Replace" } else { "Save" }, !name.is_empty());
        let both = taken && Button::new("Keep both").tip("Saves under a numbered name").clicked(&mut bottom);
        let width = bottom.available_width();
        text_field(&mut bottom, field_name, "Name", &mut self.name, width);
        let mut numbered = (2..100).map(|number| format!("{name} {number}"));
        if both && let Some(free) = numbered.find(|name| !self.kept.is_taken(&stored, name)) {
            self.kept.save(free, workspace);
        } else if confirmed {
            self.kept.save(name, workspace);
        }
        if cancelled || confirmed || both {
            workspace.request(Request::Close);
        }
    }

    fn show_saved(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let paths = self.kept.paths(&workspace.view.stored).to_vec();
        if paths.is_empty() {
            hint(ui, "None saved yet.");
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for path in paths {
                let name = self.kept.name_of(&path);
                row(ui, &name, |ui| {
                    if self.deleting.as_ref() != Some(&path) {
                        if Button::icon(Icon::Close, &format!("Delete {name}")).clicked(ui) {
                            self.deleting = Some(path);
                        }
                    } else if Button::new("Keep").clicked(ui) {
                        self.deleting = None;
                    } else if Button::new("Delete for good").clicked(ui) {
                        workspace.send(self.kept.deletion(path));
                    }
                });
            }
        });
    }
}
