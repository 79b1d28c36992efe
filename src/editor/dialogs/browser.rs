//! A file browser inside the editor. It needs no portal and no keyboard, and never blocks the host.

use std::path::{Path, PathBuf, is_separator};

use egui::{Key, Rect, ScrollArea, Ui, ViewportCommand, vec2};

use super::file_selection::FileSelection;
use super::layout::{footer, panes};
use crate::catalogue::file_name;
use crate::document::listing::Entry;
use crate::document::wording::leaf;
use crate::document::{Errand, Topic};
use crate::editor::file_dialog::Wanted;
use crate::editor::request::{Purpose, Request};
use crate::editor::typed_path;
use crate::editor::widgets::{self, Button, Icon, MenuItem, Notice, hint, menu_caption, region, text_field};
use crate::editor::workspace::Workspace;

const MOST_CRUMBS: usize = 4;

pub struct Browser {
    purpose: Purpose,
    folder: PathBuf,
    /// Whether the worker has been asked for the entries of `folder`.
    is_requested: bool,
    entries: Option<Vec<Entry>>,
    pub places: Vec<(String, PathBuf)>,
    selected: FileSelection,
    /// A filter or a path when opening; the file's name or path when saving.
    typed: String,
    hidden_too: bool,
}

impl Browser {
    pub fn new(purpose: Purpose, folder: PathBuf) -> Self {
        let typed = match &purpose {
            Purpose::Save(saving) => saving.name(),
            _ => String::new(),
        };
        Self {
            purpose,
            folder,
            is_requested: false,
            entries: None,
            places: Vec::new(),
            selected: FileSelection::default(),
            typed,
            hidden_too: false,
        }
    }

    pub fn purpose(&self) -> &Purpose {
        &self.purpose
    }

    /// Replaces what is in the text field.
    pub fn set_text(&mut self, text: String) {
        self.typed = text;
    }

    /// Takes a listing, unless the user has gone elsewhere since it was asked for.
    pub fn set_entries(
        &mut self,
        folder: &Path,
        entries: Result<Vec<Entry>, String>,
        workspace: &mut Workspace,
    ) {
        if folder == self.folder {
            self.entries = Some(entries.unwrap_or_else(|cause| {
                workspace.notices.put(Topic::Dialog, Notice::error(cause));
                Vec::new()
            }));
        }
    }

    pub fn enter(&mut self, folder: PathBuf) {
        (self.folder, self.is_requested, self.entries, self.selected) =
            (folder, false, None, FileSelection::default());
        if !self.is_saving() {
            self.typed.clear();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut places, mut files, mut bottom) = panes(ui, 170.0);
        let recent = self.show_places(&mut places, workspace);
        self.show_crumbs(&mut files, workspace);
        workspace.notices.show(&mut files, Topic::Dialog);
        let chosen = recent.or(self.show_entries(&mut files, workspace)).map(|path| vec![path]);
        let (cancelled, confirmed) = self.show_footer(&mut bottom, workspace);
        if !std::mem::replace(&mut self.is_requested, true) {
            workspace.send(Errand::ListFolder(self.folder.clone()));
        }
        if let Some(paths) = chosen.or(confirmed) {
            workspace.request(Request::UseFiles {
                purpose: self.purpose.clone(),
                paths,
                folder: self.folder.clone(),
            });
        } else if cancelled {
            workspace.request(self.purpose.back());
        }
    }

    fn is_saving(&self) -> bool {
        matches!(self.purpose, Purpose::Save(_))
    }

    fn wants_a_file(&self) -> bool {
        !self.is_saving() && self.purpose.wanted() != Wanted::Folder
    }

    fn go_to(&mut self, folder: PathBuf, workspace: &mut Workspace) {
        self.enter(folder);
        workspace.notices.dismiss(Topic::Dialog);
    }

    fn show_places(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> Option<PathBuf> {
        let mut chosen = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().show(ui, |ui| {
            for (name, folder) in self.places.clone() {
                if MenuItem::new(&name).icon(Icon::Folder).selected(folder == self.folder).show(ui).clicked()
                {
                    self.go_to(folder, workspace);
                }
            }
            if self.wants_a_file() && !workspace.view.stored.recent.is_empty() {
                menu_caption(ui, "Recent");
                for path in &workspace.view.stored.recent {
                    let (name, tip) = (leaf(path), path.display().to_string());
                    let row = MenuItem::new(&name)
                        .named(&format!("Recent {name}"))
                        .icon(Icon::Clock)
                        .tip(&tip)
                        .show(ui);
                    if row.clicked() {
                        chosen = Some(path.clone());
                    }
                }
            }
            if let Some(trouble) = &workspace.view.stored.trouble {
                Notice::error(trouble).show(ui);
            }
        });
        chosen
    }

    fn show_crumbs(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 26.0), egui::Sense::hover());
        let right = &mut region(ui, "hidden", rect, widgets::leftwards());
        widgets::switch(right, &mut self.hidden_too, "Hidden", "Also list names that start with a dot");
        let ui = &mut region(
            ui,
            "crumbs",
            Rect { max: right.min_rect().left_bottom(), ..rect },
            widgets::rightwards(),
        );
        ui.spacing_mut().item_spacing.x = 2.0;
        let folder = self.folder.clone();
        let up = Button::icon(Icon::Up, "Up one folder").plain().enabled(folder.parent().is_some());
        let mut next = folder.parent().filter(|_| up.clicked(ui));
        let crumbs: Vec<&Path> = folder.ancestors().take(MOST_CRUMBS).collect();
        let widest = (ui.available_width() - 8.0) / crumbs.len() as f32 - 14.0;
        for (depth, &crumb) in crumbs.iter().enumerate().rev() {
            let name = leaf(crumb);
            let width =
                (widgets::elided(ui, &name, crate::editor::theme::body(), widest).size().x + 12.0).ceil();
            let button = Button::new(&name).quiet().width(width);
            if button.named(&format!("Go to {name}")).clicked(ui) {
                next = Some(crumb);
            }
            if depth > 0 {
                let (gap, _) = ui.allocate_exact_size(vec2(6.0, 26.0), egui::Sense::hover());
                Icon::Right.paint(ui.painter(), gap.center(), crate::editor::theme::RAISED);
            }
        }
        if let Some(next) = next {
            self.go_to(next.to_owned(), workspace);
        }
    }

    fn show_entries(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> Option<PathBuf> {
        let Some(entries) = &self.entries else {
            hint(ui, "Reading the folder…");
            return None;
        };
        let filter = if self.is_saving() || self.typed_path(workspace).is_some() {
            String::new()
        } else {
            self.typed.to_lowercase()
        };
        let listed = |entry: &&Entry| {
            (self.hidden_too || !entry.name.starts_with('.'))
                && (filter.is_empty() || entry.name.to_lowercase().contains(&filter))
        };
        let entries: Vec<&Entry> = entries.iter().filter(listed).collect();
        if entries.is_empty() {
            hint(ui, "Nothing here.");
        }
        let files: Vec<&Path> =
            entries.iter().filter(|entry| !entry.is_folder).map(|entry| &*entry.path).collect();
        let takes_several = self.purpose.wanted() == Wanted::Files;
        if matches!(self.purpose, Purpose::AddMeasurement | Purpose::SystemSeats(_)) && files.len() > 1 {
            self.selected.show_help(ui, &files);
        }
        let mut clicked = None;
        ui.spacing_mut().scroll.dormant_handle_opacity = 1.0;
        widgets::long_list(ui, &self.folder, &entries, |ui, entry| {
            let item =
                MenuItem::new(&entry.name).icon(if entry.is_folder { Icon::Folder } else { Icon::File });
            let row = item.detail(&entry.detail).selected(self.selected.holds(&entry.path)).show(ui);
            if row.clicked() {
                clicked = Some((entry.path.clone(), entry.is_folder, row.double_clicked()));
            }
        });
        // One click enters a folder, so the second of a double click must not act on what is then under it.
        let modifiers = ui.input(|input| input.modifiers);
        match clicked? {
            (path, false, _) if takes_several && modifiers.shift => self.selected.extend_to(&path, &files),
            (path, false, _) if takes_several && modifiers.command => self.selected.toggle(path),
            (path, true, false) => self.go_to(path, workspace),
            (path, false, true) if self.wants_a_file() && self.selected.holds(&path) => {
                return Some(path);
            }
            (path, false, false) if self.is_saving() => self.typed = leaf(&path),
            (path, false, _) if self.wants_a_file() => self.selected.set(path),
            _ => {}
        }
        None
    }

    /// The text field as a path, unless it holds a bare name or a filter.
    fn typed_path(&self, workspace: &Workspace) -> Option<PathBuf> {
        let text = typed_path::unquoted(&self.typed);
        let from_here = || text.contains(is_separator).then(|| self.folder.join(text));
        typed_path::parse(&self.typed, &workspace.document.folders.home).or_else(from_here)
    }

    fn holds(&self, name: &str) -> bool {
        self.entries.iter().flatten().any(|entry| entry.name.to_lowercase() == name.to_lowercase())
    }

    /// Returns whether the user cancelled, and the paths that they confirmed.
    fn show_footer(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> (bool, Option<Vec<PathBuf>>) {
        let typed_path = self.typed_path(workspace);
        let (verb, mut path) = match &self.purpose {
            Purpose::SearchFolder | Purpose::Anechoic => ("Use this folder", Some(self.folder.clone())),
            Purpose::Save(_) if typed_path.is_some() => ("Save", None),
            Purpose::Save(saving) => {
                let mut name = file_name(typed_path::unquoted(&self.typed));
                if !self.holds(&name) {
                    name = saving.with_extension(&name);
                }
                // Until the folder has been read, nobody knows whether this would replace a file.
                let path = self.entries.is_some().then(|| self.folder.join(&name));
                (if self.holds(&name) { "Replace" } else { "Save" }, path)
            }
            _ => ("Open", self.selected.paths().first().cloned()),
        };
        let (cancelled, mut confirmed) = footer(ui, verb, path.is_some() || typed_path.is_some());
        if let Some(taken) = path.clone().filter(|_| verb == "Replace")
            && Button::new("Keep both").tip("Saves under a numbered name").clicked(ui)
        {
            let extension = taken.extension().unwrap_or_default().to_string_lossy();
            let mut names =
                (2..).map(|number| format!("{} {number}.{extension}", crate::formats::file_stem(&taken)));
            (path, confirmed) =
                (names.find(|name| !self.holds(name)).map(|name| self.folder.join(name)), true);
        }
        let tip = if self.purpose.role().is_some() { "A path, or the text of a file" } else { "A path" };
        if Button::new("Paste").tip(tip).clicked(ui) {
            ui.send_viewport_cmd(ViewportCommand::RequestPaste);
        }
        let (name, placeholder) = if self.is_saving() {
            ("File name", "A name, or a path")
        } else {
            ("Filter", "Filter, or paste a path")
        };
        let field = text_field(ui, name, placeholder, &mut self.typed, ui.available_width());
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if let Some(typed) = typed_path.filter(|_| entered || confirmed) {
            match &self.purpose {
                Purpose::Save(saving) => workspace.send(Errand::SaveIfNew(saving.clone(), typed)),
                _ => workspace.request(Request::LookUp(typed)),
            }
            return (false, None);
        }
        let paths =
            path.map(|path| if self.wants_a_file() { self.selected.paths().to_vec() } else { vec![path] });
        (cancelled, paths.filter(|_| confirmed || (entered && verb != "Replace")))
    }
}
