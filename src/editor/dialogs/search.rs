//! Finding headphones by name, in the user's folders and, only when asked, in the catalogues of AutoEq and OPRA.

use std::sync::Arc;

use egui::{ScrollArea, Ui};

use super::layout::panes;
use crate::catalogue::{Entry, Finder, Location, OPRA_ABOUT, Settings};
use crate::document::wording::leaf;
use crate::document::{Command, Errand, Lane, Reading, Role, SearchChange, Topic};
use crate::editor::request::{Purpose, Request};
use crate::editor::widgets::{
    self, Button, Icon, MenuItem, caption, fold, heading, hint, long_list, row, rule, text_field,
};
use crate::editor::workspace::Workspace;

const MOST_RESULTS: usize = 100;

/// What there is to search, as last read from disk.
#[derive(Default)]
pub struct Sources {
    pub settings: Settings,
    pub finder: Option<Arc<Finder>>,
}

#[derive(Default)]
pub struct Search {
    query: String,
    results: Option<Vec<Entry>>,
    /// The catalogue's address while it is being edited.
    address: Option<String>,
    has_been_shown: bool,
}

impl Search {
    /// There are new names to search.
    pub fn forget_results(&mut self) {
        self.results = None;
    }

    pub fn show(&mut self, ui: &mut Ui, sources: &Sources, role: Role, workspace: &mut Workspace) {
        let (mut side, mut found, mut bottom) = panes(ui, 230.0);
        ScrollArea::vertical().show(&mut side, |ui| {
            show_folders(ui, sources, workspace);
            rule(ui);
            self.show_catalogue(ui, sources, workspace);
            rule(ui);
            show_opra(ui, sources, workspace);
        });
        let width = found.available_width();
        let field = text_field(&mut found, "Search", "Type a model's name", &mut self.query, width);
        if !std::mem::replace(&mut self.has_been_shown, true) {
            field.request_focus();
        }
        if field.changed() || self.results.is_none() {
            let matches = |finder: &Arc<Finder>| {
                // A preset can be played, but is no curve to draw.
                let found = finder.search(&self.query, usize::MAX).into_iter();
                found
                    .filter(|entry| role == Role::Measurement || !entry.is_preset)
                    .take(MOST_RESULTS)
                    .cloned()
                    .collect()
            };
            self.results = sources.finder.as_ref().map(matches);
        }
        workspace.notices.show(&mut found, Topic::Dialog);
        let chosen = self.show_results(&mut found, sources);

        let closed = Button::new("Close").clicked(&mut bottom);
        if workspace.view.is_busy(Lane::Search) {
            if Button::new("Stop").clicked(&mut bottom) {
                workspace.send(Command::StopSearching);
            }
            caption(&mut bottom, "Reading…");
        } else if let Some(finder) = &sources.finder {
            bottom
                .with_layout(widgets::rightwards(), |ui| hint(ui, &format!("{} to search", finder.count())));
        }
        match (chosen, &sources.finder) {
            (Some(Entry { location: Location::Files(files), .. }), _) => {
                workspace.send(Errand::Open(Reading::of_files(role, files)));
                workspace.request(Request::Close);
            }
            // The dialog stays open until the download has worked, so that a failure shows where it arose.
            (Some(entry), Some(finder)) => workspace.send(Errand::Fetch(finder.clone(), entry, role)),
            _ if closed => workspace.request(Request::Close),
            _ => {}
        }
    }

    fn show_results(&self, ui: &mut Ui, sources: &Sources) -> Option<Entry> {
        let results = self.results.as_deref()?;
        if sources.finder.as_ref().is_some_and(|finder| finder.count() == 0) {
            hint(
                ui,
                "There is nothing to search yet. Add a folder of measurements, or download AutoEq's catalogue.",
            );
        } else if results.is_empty() && !self.query.trim().is_empty() {
            hint(ui, "No name is close to that.");
        }
        let mut chosen = None;
        long_list(ui, "results", results, |ui, entry| {
            let detail = entry.detail();
            let tip = format!("{}\n{detail}", entry.name);
            if MenuItem::new(&entry.name).detail(&detail).tip(&tip).show(ui).clicked() {
                chosen = Some(entry.clone());
            }
        });
        chosen
    }

    fn show_catalogue(&mut self, ui: &mut Ui, sources: &Sources, workspace: &mut Workspace) {
        heading(ui, "AutoEq's catalogue");
        let (text, verb) = match sources.finder.as_ref().map_or(0, |finder| finder.count_in_catalogue()) {
            0 => (
                "Thousands of models. FitEQ goes online only when you click here or choose one of them."
                    .into(),
                "Download the list",
            ),
            count => (
                format!("{count} models. Each is downloaded when you choose it, and kept for offline use."),
                "Update the list",
            ),
        };
        hint(ui, &text);
        if Button::new(verb)
            .width(ui.available_width())
            .enabled(!workspace.view.is_busy(Lane::Files))
            .clicked(ui)
        {
            workspace.notices.dismiss(Topic::Dialog);
            workspace.send(Errand::DownloadAndIndex(sources.settings.clone()));
        }
        fold(ui, "Address", |ui| {
            let mut address =
                self.address.take().unwrap_or_else(|| sources.settings.catalogue_address.clone());
            text_field(ui, "Catalogue address", "", &mut address, ui.available_width());
            let edited = address != sources.settings.catalogue_address;
            ui.horizontal(|ui| {
                if Button::new("Use this address").enabled(edited).clicked(ui) {
                    workspace.send(Errand::ChangeSearch(SearchChange::Address(address)));
                } else if Button::new("Reset").clicked(ui) {
                    workspace.send(Errand::ChangeSearch(SearchChange::Address(
                        Settings::default().catalogue_address,
                    )));
                } else {
                    self.address = edited.then_some(address);
                }
            });
        });
    }
}

fn show_opra(ui: &mut Ui, sources: &Sources, workspace: &mut Workspace) {
    heading(ui, "OPRA's presets");
    let count = sources.finder.as_ref().map_or(0, |finder| finder.count_in_opra());
    hint(ui, OPRA_ABOUT);
    let verb = if count == 0 { "Download OPRA".into() } else { format!("Update its {count} presets") };
    let button =
        Button::new(&verb).tip("One file of about 12 MB, kept for offline use").width(ui.available_width());
    if button.enabled(!workspace.view.is_busy(Lane::Files)).clicked(ui) {
        workspace.notices.dismiss(Topic::Dialog);
        workspace.send(Errand::DownloadOpraAndIndex(sources.settings.clone()));
    }
}

fn show_folders(ui: &mut Ui, sources: &Sources, workspace: &mut Workspace) {
    heading(ui, "Your folders");
    if sources.settings.search_folders.is_empty() {
        hint(ui, "An AutoEq checkout, a squig.link data folder, or your own files.");
    }
    for folder in sources.settings.search_folders.clone() {
        let name = leaf(&folder);
        if row(ui, &name, |ui| Button::icon(Icon::Close, &format!("Stop searching {name}")).clicked(ui)) {
            workspace.send(Errand::ChangeSearch(SearchChange::RemoveFolder(folder)));
        }
    }
    if Button::new("Add a folder…").with_icon(Icon::Plus).width(ui.available_width()).clicked(ui) {
        workspace.request(Request::Browse(Purpose::SearchFolder));
    }
}
