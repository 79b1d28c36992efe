//! Finding headphones by name, in the user's folders and, only when asked, in AutoEq's catalogue.

use std::sync::Arc;

use egui::{ScrollArea, Ui};

use super::{Dialog, Purpose, panes};
use crate::editor::session::{Place, Reading, Role, Session};
use crate::editor::storage::leaf;
use crate::editor::widgets::{
    self, Button, Icon, MenuItem, caption, fold, heading, hint, row, rule, text_field,
};
use crate::library::{self, Catalogue, Entry, Index, Location, Settings};
use crate::plugin::worker::Lane;

const MOST_RESULTS: usize = 100;

/// What there is to search, as last read from disk.
#[derive(Default)]
pub struct Library {
    settings: Settings,
    index: Option<Arc<Index>>,
    in_catalogue: usize,
}

impl Library {
    /// Changes the stored settings, then reads the folders and the cached catalogue. No network.
    pub fn reload(session: &mut Session, change: impl FnOnce(&mut Settings) + Send + 'static) {
        let folders = session.folders.library();
        let job = move |_: &_| {
            let mut settings = Settings::load(&folders).map_err(|error| error.to_string())?;
            let before = settings.clone();
            change(&mut settings);
            if settings != before {
                settings.save(&folders).map_err(|error| error.to_string())?;
            }
            Ok(settings)
        };
        session.run(Lane::Files, Place::Dialog, job, |session, settings| {
            session.library.settings = settings;
            Self::index(session, false);
        });
    }

    fn index(session: &mut Session, download: bool) {
        let (settings, folders) = (session.library.settings.clone(), session.folders.library());
        let job = move |progress: &_| {
            let catalogue = Catalogue::new(&settings.catalogue_address, &folders);
            let listed =
                if download { catalogue.download_entries(progress) } else { Ok(catalogue.cached_entries()) };
            let listed = listed.map_err(|error| error.to_string())?;
            let ((mut entries, notes), in_catalogue) =
                (library::scan(&settings.search_folders, progress), listed.len());
            entries.extend(listed);
            Ok((Arc::new(Index::new(entries)), in_catalogue, notes))
        };
        session.run(Lane::Library, Place::Dialog, job, |session, (index, in_catalogue, notes)| {
            (session.library.index, session.library.in_catalogue) = (Some(index), in_catalogue);
            if let Some(Dialog::Search(search)) = &mut session.dialog {
                search.results = None;
                session.show_messages(Place::Dialog, notes);
            }
        });
    }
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
    pub fn show(mut self, ui: &mut Ui, session: &mut Session) -> Option<Dialog> {
        let (mut sources, mut found, mut bottom) = panes(ui, 230.0);
        ScrollArea::vertical().show(&mut sources, |ui| {
            show_folders(ui, session);
            rule(ui);
            self.show_catalogue(ui, session);
        });
        let width = found.available_width();
        let field = text_field(&mut found, "Search", "Type a model's name", &mut self.query, width);
        if !std::mem::replace(&mut self.has_been_shown, true) {
            field.request_focus();
        }
        if field.changed() || self.results.is_none() {
            let matches =
                |index: &Arc<Index>| index.search(&self.query, MOST_RESULTS).into_iter().cloned().collect();
            self.results = session.library.index.as_ref().map(matches);
        }
        session.show_notice(&mut found, Place::Dialog);
        let chosen = self.show_results(&mut found, session);

        let closed = Button::new("Close").clicked(&mut bottom);
        if session.is_busy(Lane::Library) {
            if Button::new("Stop").clicked(&mut bottom) {
                session.cancel(Lane::Library);
            }
            caption(&mut bottom, "Reading…");
        } else if let Some(index) = &session.library.index {
            bottom.with_layout(widgets::rightwards(), |ui| hint(ui, &format!("{} to search", index.len())));
        }
        match chosen {
            Some(Entry { location: Location::Files(files), .. }) => {
                session.open(Reading::of_files(Role::Measurement, files));
                return None;
            }
            Some(entry) => fetch(session, entry),
            None => {}
        }
        (!closed).then_some(Dialog::Search(self))
    }

    fn show_results(&self, ui: &mut Ui, session: &Session) -> Option<Entry> {
        let results = self.results.as_deref()?;
        if session.library.index.as_ref().is_some_and(|index| index.is_empty()) {
            hint(
                ui,
                "There is nothing to search yet. Add a folder of measurements, or download AutoEq's catalogue.",
            );
        } else if results.is_empty() && !self.query.trim().is_empty() {
            hint(ui, "No name is close to that.");
        }
        let mut chosen = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            MenuItem::HEIGHT,
            results.len(),
            |ui, rows| {
                for entry in &results[rows] {
                    let tip = format!("{}\n{}", entry.name, entry.origin);
                    if MenuItem::new(&entry.name).detail(&entry.origin).tip(&tip).show(ui).clicked() {
                        chosen = Some(entry.clone());
                    }
                }
            },
        );
        chosen
    }

    fn show_catalogue(&mut self, ui: &mut Ui, session: &mut Session) {
        heading(ui, "AutoEq's catalogue");
        let (text, verb) = match session.library.in_catalogue {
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
        if Button::new(verb).width(ui.available_width()).enabled(!session.is_busy(Lane::Files)).clicked(ui) {
            session.dismiss(Place::Dialog);
            Library::index(session, true);
        }
        fold(ui, "Address", |ui| {
            let mut address =
                self.address.take().unwrap_or_else(|| session.library.settings.catalogue_address.clone());
            text_field(ui, "Catalogue address", "", &mut address, ui.available_width());
            let edited = address != session.library.settings.catalogue_address;
            ui.horizontal(|ui| {
                if Button::new("Use this address").enabled(edited).clicked(ui) {
                    Library::reload(session, move |settings| {
                        settings.catalogue_address = address.trim().to_owned()
                    });
                } else if Button::new("Reset").clicked(ui) {
                    Library::reload(session, |settings| {
                        settings.catalogue_address = Settings::default().catalogue_address
                    });
                } else {
                    self.address = edited.then_some(address);
                }
            });
        });
    }
}

fn show_folders(ui: &mut Ui, session: &mut Session) {
    heading(ui, "Your folders");
    if session.library.settings.search_folders.is_empty() {
        hint(ui, "An AutoEq checkout, a squig.link data folder, or your own files.");
    }
    for folder in session.library.settings.search_folders.clone() {
        let name = leaf(&folder);
        if row(ui, &name, |ui| Button::icon(Icon::Close, &format!("Stop searching {name}")).clicked(ui)) {
            Library::reload(session, move |settings| settings.search_folders.retain(|each| *each != folder));
        }
    }
    if Button::new("Add a folder…").with_icon(Icon::Plus).width(ui.available_width()).clicked(ui) {
        session.browse(Purpose::LibraryFolder);
    }
}

/// The dialog stays open until the download has worked, so that a failure shows where it arose.
fn fetch(session: &mut Session, entry: Entry) {
    let catalogue = Catalogue::new(&session.library.settings.catalogue_address, &session.folders.library());
    let credit = format!("{}, measured {}.", entry.name, entry.origin);
    let job = move |progress: &_| catalogue.fetch(&entry, progress).map_err(|error| error.to_string());
    session.run(Lane::Library, Place::Dialog, job, |session, path| {
        if session.dialog.take_if(|dialog| matches!(dialog, Dialog::Search(_))).is_some() {
            session.open(Reading::of(Role::Measurement, path));
            session.confirm(credit);
        }
    });
}
