//! Asking the user for a file: in the system's dialog where the window offers one that works, and
//! otherwise in FitEQ's own browser.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Weak};

use super::saving::Saved;
use super::{Place, Session};
use crate::editor::dialogs::{Browser, Dialog, Purpose};
use crate::editor::file_dialog::{FileDialog, FileRequest, Picked};
use crate::editor::widgets::Notice;
use crate::plugin::Signals;

#[derive(Default)]
pub struct Picking {
    /// The window owns it, so that it goes with the window.
    system: Option<Weak<dyn FileDialog>>,
    /// The system's dialog that is open. It can outlast the window, and its answer still counts.
    open: Option<(Purpose, Receiver<Outcome>)>,
    folder: Option<PathBuf>,
}

enum Outcome {
    Picked(Picked),
    Saved(Result<Saved, String>),
}

/// Carries the outcome to the editor, and wakes it even when it is dropped with none.
struct Messenger {
    outcomes: Sender<Outcome>,
    signals: Arc<Signals>,
}

impl Messenger {
    fn send(&self, outcome: Outcome) {
        // Nobody listens once the plugin has been removed.
        self.outcomes.send(outcome).ok();
    }
}

impl Drop for Messenger {
    fn drop(&mut self) {
        // The editor reads only the first outcome, so this one counts only if it is alone.
        self.send(Outcome::Picked(Picked::Failed));
        self.signals.repaint.raise();
        self.signals.new_replies.raise();
        self.signals.wake_main_thread();
    }
}

impl Session {
    pub fn offer_file_dialog(&mut self, dialog: &Arc<dyn FileDialog>) {
        self.picking.system = Some(Arc::downgrade(dialog));
    }

    pub fn system_dialog(&self) -> Option<Arc<dyn FileDialog>> {
        self.picking.system.as_ref()?.upgrade()
    }

    pub fn browse(&mut self, purpose: Purpose) {
        let Some(system) = self.system_dialog().filter(|_| !self.stored.own_browser) else {
            return self.browse_in_editor(purpose);
        };
        if self.picking.open.is_some() {
            self.browse_in_editor(purpose);
            let text = "The system's file dialog is still open, perhaps behind this window.";
            return self.notify(Place::Dialog, Notice::info(text));
        }
        let request =
            FileRequest { title: purpose.title(), wanted: purpose.wanted(), folder: self.browsed_folder() };
        let (outcomes, outcome) = channel();
        let messenger = Messenger { outcomes, signals: self.audio.params.signals.clone() };
        self.picking.open = Some((purpose.clone(), outcome));
        self.open_dialog(Dialog::Waiting(purpose.clone()));
        let on_picked = move |picked| {
            messenger.send(match (purpose, picked) {
                // Written at once, so that Save saves even if the window or the plugin has gone.
                (Purpose::Save(saving), Picked::Paths(paths)) if !paths.is_empty() => {
                    Outcome::Saved(saving.write_picked(&paths[0]))
                }
                (_, picked) => Outcome::Picked(picked),
            })
        };
        system.show(request, Box::new(on_picked));
    }

    pub fn browse_in_editor(&mut self, purpose: Purpose) {
        let browser = Browser::new(purpose, self);
        self.open_dialog(Dialog::Browser(browser));
    }

    /// What the browser or the system's dialog on the screen is asking for.
    pub fn asked_for(&self) -> Option<&Purpose> {
        match self.dialog.as_ref()? {
            Dialog::Browser(browser) => Some(browser.purpose()),
            Dialog::Waiting(purpose) => Some(purpose),
            _ => None,
        }
    }

    /// Acts on the system's dialog, if it has been answered.
    pub(super) fn follow_system_dialog(&mut self) {
        let Some((purpose, outcomes)) = self.picking.open.take() else { return };
        let outcome = match outcomes.try_recv() {
            Ok(outcome) => outcome,
            Err(TryRecvError::Disconnected) => Outcome::Picked(Picked::Failed),
            Err(TryRecvError::Empty) => {
                self.picking.open = Some((purpose, outcomes));
                return;
            }
        };
        // A user who has stopped waiting is doing something else, which a cancel must not disturb.
        let is_awaited = matches!(self.dialog, Some(Dialog::Waiting(_)));
        match (outcome, purpose) {
            (Outcome::Picked(Picked::Paths(paths)), purpose) if !paths.is_empty() => {
                self.dialog.take_if(|_| is_awaited);
                self.remember_folder_of(&paths[0]);
                self.take_files(purpose, paths);
            }
            (Outcome::Saved(Ok(saved)), Purpose::Save(saving)) => self.finish_saving(saving, saved),
            (Outcome::Saved(Err(cause)), purpose) => {
                // The file is still at hand, so the user can choose another place for it.
                self.browse_in_editor(purpose);
                self.notify(Place::Dialog, Notice::error(cause));
            }
            (Outcome::Picked(Picked::Failed), purpose) if is_awaited => self.browse_in_editor(purpose),
            (_, purpose) if is_awaited => {
                self.dismiss(Place::Dialog);
                self.dialog = purpose.back();
            }
            _ => {}
        }
    }

    /// Where the next browser or system dialog starts.
    pub fn browsed_folder(&self) -> PathBuf {
        let recent = self.stored.recent.first().and_then(|path| path.parent());
        self.picking.folder.as_deref().or(recent).unwrap_or(&self.folders.home).to_owned()
    }

    pub fn set_browsed_folder(&mut self, folder: PathBuf) {
        self.picking.folder = Some(folder);
    }

    pub(super) fn remember_folder_of(&mut self, path: &Path) {
        if let Some(folder) = path.parent() {
            self.set_browsed_folder(folder.to_owned());
        }
    }

    /// Chooses between FitEQ's browser and the system's dialog, for every instance.
    pub fn set_own_browser(&mut self, own_browser: bool) {
        self.change_stored(None, move |folders| folders.set_own_browser(own_browser));
    }
}
