//! Which dialog is showing, and how one leads to the next.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Rect, Ui};

use super::browser::Browser;
use super::choice::Choice;
use super::dialog::{Dialog, Memory};
use super::drop_hint;
use super::export::Export;
use super::import::Import;
use super::keeping::{Keeping, Kept};
use super::picker::{Answer, Picker};
use super::receiving::{self, Received};
use super::search::Search;
use super::timing::Timing;
use crate::document::listing::Found;
use crate::document::wording::leaf;
use crate::document::{
    Command, Errand, Event, ExportChoices, Saved, Saving, SearchChange, TakePurpose, Topic,
};
use crate::editor::file_dialog::{FileDialog, Picked};
use crate::editor::request::{Purpose, Request};
use crate::editor::widgets::Notice;
use crate::editor::workspace::Workspace;
use crate::formats::Destination;

#[derive(Default)]
pub struct Dialogs {
    current: Option<Dialog>,
    memory: Memory,
    picker: Picker,
    /// The dialog stays until the file that answers it has been read, and shows it if that fails.
    awaits_opening: bool,
}

impl Dialogs {
    pub fn is_showing(&self) -> bool {
        self.current.is_some()
    }

    /// Open and Save use this dialog for as long as the caller keeps it.
    pub fn offer_file_dialog(&mut self, dialog: &Arc<dyn FileDialog>) {
        self.picker.offer(dialog);
    }

    pub fn has_system_dialog(&self) -> bool {
        self.picker.system_dialog().is_some()
    }

    /// Takes what has come from outside the window since the last frame.
    pub fn receive(&mut self, ctx: &egui::Context, workspace: &mut Workspace) {
        if let Some((purpose, answer)) = self.picker.take_answer() {
            self.take_answer(purpose, answer, workspace);
        }
        match receiving::receive(ctx, self.current.as_mut(), &workspace.document.folders.home) {
            Some(Received::Paths(paths)) => self.look_up(paths, workspace),
            Some(Received::Text(reading)) => {
                self.awaits_opening = self.is_showing();
                workspace.send(Errand::Open(reading));
            }
            Some(Received::Refused(cause)) => self.refuse(cause, workspace),
            None => {}
        }
    }

    pub fn show(&mut self, ui: &mut Ui, window: Rect, workspace: &mut Workspace) {
        self.answer_requests(workspace);
        if let Some(dialog) = &mut self.current {
            dialog.show(ui.ctx(), &mut self.memory, workspace);
        }
        if !workspace.requests.is_empty() {
            self.answer_requests(workspace);
            ui.ctx().request_repaint();
        }
        drop_hint::show(ui, window, &receiving::purpose_in(self.current.as_ref()), self.current.as_ref());
    }

    fn answer_requests(&mut self, workspace: &mut Workspace) {
        for request in std::mem::take(&mut workspace.requests) {
            self.answer(request, workspace);
        }
    }

    fn answer(&mut self, request: Request, workspace: &mut Workspace) {
        match request {
            Request::Close => self.replace(None, workspace),
            Request::Export(choices) => {
                let destination = self.memory.destination.unwrap_or(&Destination::PROGRAMS[0]);
                let usual = ExportChoices::new(destination, workspace.view.rate_hz);
                self.open(Dialog::Export(Export::new(choices.unwrap_or(usual)).into()), workspace);
            }
            Request::Profiles => {
                self.open(Dialog::Keeping(Keeping::new(Kept::Profiles, workspace)), workspace)
            }
            Request::TonePresets => {
                self.open(Dialog::Keeping(Keeping::new(Kept::TonePresets, workspace)), workspace)
            }
            Request::Help => self.open(Dialog::Help, workspace),
            Request::SearchFor(role) => {
                self.memory.search_role = role;
                self.answer(Request::Search, workspace);
                workspace.send(Errand::ChangeSearch(SearchChange::None));
            }
            Request::Search => self.open(Dialog::Search(Search::default()), workspace),
            Request::Measure => {
                // What it showed may be of measurements that have gone since.
                self.memory.measure.result = None;
                let seat =
                    if workspace.system_page.is_shown { TakePurpose::SystemSeat } else { TakePurpose::Seat };
                self.open(Dialog::Measure(seat), workspace);
            }
            Request::Sweep => self.open(Dialog::Sweep, workspace),
            Request::Anechoic => {
                self.memory.anechoic.forget_fit();
                self.open(Dialog::Anechoic, workspace);
            }
            Request::Timing => {
                self.open(Dialog::Timing(Timing::default()), workspace);
                workspace.send(Errand::ReportTime(workspace.view.time_study(workspace.system_page.is_shown)));
            }
            Request::Browse(purpose) => self.browse(purpose, workspace),
            Request::BrowseInEditor(purpose) => self.browse_in_editor(purpose, workspace),
            Request::UseFiles { purpose, paths, folder } => {
                self.picker.set_folder(folder);
                self.replace(None, workspace);
                self.use_files(&purpose, paths, workspace);
            }
            Request::LookUp(path) => self.look_up(vec![path], workspace),
        }
    }

    fn replace(&mut self, dialog: Option<Dialog>, workspace: &mut Workspace) {
        // Whoever leaves the search no longer wants what they had chosen in it.
        if matches!(self.current, Some(Dialog::Search(_))) {
            workspace.send(Command::CancelFetch);
        }
        // No sound may go on once its Stop button has gone.
        if matches!(self.current, Some(Dialog::Measure(_))) {
            workspace.send(Command::StopMeasuring);
        }
        self.current = dialog;
        self.awaits_opening = false;
        workspace.notices.dismiss(Topic::Dialog);
    }

    fn open(&mut self, dialog: Dialog, workspace: &mut Workspace) {
        self.replace(Some(dialog), workspace);
    }

    /// Says why nothing happened, where the user is looking.
    fn refuse(&self, cause: impl ToString, workspace: &mut Workspace) {
        let topic = if self.is_showing() { Topic::Dialog } else { Topic::Measurement };
        workspace.notices.put(topic, Notice::error(cause));
    }

    /// Acts on an event that concerns a dialog, and passes any other on.
    pub fn take_event(&mut self, event: Event, workspace: &mut Workspace) {
        match (event, &mut self.current) {
            (Event::Failed(Topic::Measurement | Topic::Target | Topic::Overlay, cause), _)
                if self.awaits_opening =>
            {
                self.awaits_opening = false;
                self.refuse(cause, workspace);
            }
            (Event::Opened, _) if self.awaits_opening => self.replace(None, workspace),
            (Event::PresetRead(reading, preset), _) => {
                self.open(Dialog::Import(Import::new(reading, *preset).into()), workspace)
            }
            (Event::PresetReadAgain(reading, preset), Some(Dialog::Import(import))) => {
                import.set_preset(reading, *preset)
            }
            (Event::Question(reading, name, choice), _) => {
                self.open(Dialog::Choice(Choice { reading, name, choice }), workspace)
            }
            (Event::Exported(choices, exported), Some(Dialog::Export(export))) => {
                export.set_exported(choices, exported)
            }
            (Event::SweepMade(saving), Some(Dialog::Sweep)) => self.browse(Purpose::Save(saving), workspace),
            (Event::RecordingAdded, current) => {
                self.memory.measuring.recording = None;
                current.take_if(|dialog| matches!(dialog, Dialog::Sweep));
            }
            (Event::SpeakerFitted(fit, study), _) => self.memory.anechoic.set_fit(*fit, study),
            (Event::TimeReported(report), Some(Dialog::Timing(timing))) => timing.set_report(&report),
            (Event::TakeEnded(result), _) => self.memory.measure.result = Some(result),
            (Event::Saved(saving, saved), _) => self.finish_saving(saving, saved, workspace),
            (Event::LookedUp(found, wanted_for), _) => self.use_found(found, wanted_for, workspace),
            (Event::FolderListed(folder, entries), Some(Dialog::Browser(browser))) => {
                browser.set_entries(&folder, entries, workspace)
            }
            (Event::PlacesListed(places), Some(Dialog::Browser(browser))) => browser.places = places,
            (Event::SearchSettings(settings), _) => {
                self.memory.sources.settings = settings.clone();
                workspace.send(Errand::Index(settings));
            }
            (Event::Indexed(finder), current) => {
                if let Some(Dialog::Search(search)) = current {
                    search.forget_results();
                    workspace.notices.put_notes(Topic::Dialog, finder.notes().to_vec());
                }
                self.memory.sources.finder = Some(finder);
            }
            (Event::Fetched(credit), current) => {
                if matches!(current, Some(Dialog::Search(_))) {
                    self.replace(None, workspace);
                }
                workspace.notices.confirm(credit);
            }
            (event, _) => workspace.show_event(event),
        }
    }

    fn browse(&mut self, purpose: Purpose, workspace: &mut Workspace) {
        let Some(system) = self.picker.system_dialog().filter(|_| !workspace.view.stored.own_browser) else {
            return self.browse_in_editor(purpose, workspace);
        };
        if self.picker.is_open() {
            self.browse_in_editor(purpose, workspace);
            let text = "The system's file dialog is still open, perhaps behind this window.";
            return workspace.notices.put(Topic::Dialog, Notice::info(text));
        }
        self.open(Dialog::Waiting(purpose.clone()), workspace);
        self.picker.ask(&*system, purpose, workspace);
    }

    fn browse_in_editor(&mut self, purpose: Purpose, workspace: &mut Workspace) {
        self.open(Dialog::Browser(Browser::new(purpose, self.picker.folder(workspace))), workspace);
        workspace.send(Errand::ListPlaces);
    }

    fn take_answer(&mut self, purpose: Purpose, answer: Answer, workspace: &mut Workspace) {
        // A user who has stopped waiting is doing something else, which a cancel must not disturb.
        let is_awaited = matches!(self.current, Some(Dialog::Waiting(_)));
        match (answer, purpose) {
            (Answer::Picked(Picked::Paths(paths)), purpose) => {
                if is_awaited {
                    self.replace(None, workspace);
                }
                self.picker.set_folder_of(&paths[0]);
                self.go_on_with(&purpose, paths, workspace);
            }
            (Answer::Saved(Ok(saved)), Purpose::Save(saving)) => self.finish_saving(saving, saved, workspace),
            (Answer::Saved(Err(cause)), purpose) => {
                // The file is still at hand, so the user can choose another place for it.
                self.browse_in_editor(purpose, workspace);
                self.refuse(cause, workspace);
            }
            (Answer::Picked(Picked::Failed), purpose) if is_awaited => {
                self.browse_in_editor(purpose, workspace)
            }
            (_, purpose) if is_awaited => self.answer(purpose.back(), workspace),
            _ => {}
        }
    }

    /// Only the disk knows what a path is, and asking it could block, so the worker does.
    fn look_up(&mut self, paths: Vec<PathBuf>, workspace: &mut Workspace) {
        let wanted_for = receiving::purpose_in(self.current.as_ref()).title();
        workspace.send(Errand::LookUp(paths, wanted_for));
    }

    fn use_found(&mut self, found: Result<Vec<Found>, String>, wanted_for: &str, workspace: &mut Workspace) {
        // On a slow disk, the user may have cancelled the question by now.
        if receiving::purpose_in(self.current.as_ref()).title() != wanted_for {
            return;
        }
        match found.and_then(|found| receiving::sort_out(found, self.current.as_mut())) {
            Ok(Some((purpose, paths))) => self.use_files(&purpose, paths, workspace),
            Ok(None) => workspace.notices.dismiss(Topic::Dialog),
            Err(cause) => self.refuse(cause, workspace),
        }
    }

    fn use_files(&mut self, purpose: &Purpose, paths: Vec<PathBuf>, workspace: &mut Workspace) {
        if let Some(errand) = purpose.errand(paths.clone()) {
            workspace.send(errand);
        }
        self.go_on_with(purpose, paths, workspace);
    }

    /// What is left for the dialogs to do, once the document has been given the files.
    fn go_on_with(&mut self, purpose: &Purpose, mut paths: Vec<PathBuf>, workspace: &mut Workspace) {
        match purpose {
            Purpose::SweepRecording => self.memory.measuring.recording = paths.pop(),
            Purpose::Anechoic => self.memory.anechoic.folder = paths.pop(),
            Purpose::SweepReference => self.memory.measuring.reference = paths.pop(),
            _ => {}
        }
        if purpose.role().is_some() {
            self.awaits_opening = self.is_showing();
        } else {
            self.answer(purpose.onward(), workspace);
        }
    }

    fn finish_saving(&mut self, saving: Saving, saved: Saved, workspace: &mut Workspace) {
        let purpose = Purpose::Save(saving);
        match saved {
            Saved::At(path) => {
                self.picker.set_folder_of(&path);
                if matches!(self.current.as_ref().and_then(Dialog::asked_for), Some(Purpose::Save(_))) {
                    self.answer(purpose.onward(), workspace);
                }
                workspace.notices.confirm(format!("Saved {}.", path.display()));
            }
            Saved::NameTaken(path) => {
                self.picker.set_folder_of(&path);
                self.browse_in_editor(purpose, workspace);
                if let Some(Dialog::Browser(browser)) = &mut self.current {
                    browser.set_text(leaf(&path));
                }
                let text = format!("{} exists already, so nothing has been saved yet.", leaf(&path));
                workspace.notices.put(Topic::Dialog, Notice::warning(text));
            }
            Saved::IsFolder(folder) => {
                self.picker.set_folder(folder);
                self.browse_in_editor(purpose, workspace);
            }
        }
    }
}
