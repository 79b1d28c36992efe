//! What the editor needs of the system's Open and Save dialog. A window offers the real one, a test
//! offers a stand-in, and with neither the editor uses its own browser.

mod system;

use std::path::PathBuf;

pub use system::SystemFileDialog;

#[derive(Debug, Clone, PartialEq)]
pub enum Wanted {
    File,
    /// One file or several.
    Files,
    Folder,
    /// Where to save. The dialog asks before it returns the name of a file that exists.
    NewFile {
        name: String,
        extension: &'static str,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub struct FileRequest {
    pub title: &'static str,
    pub wanted: Wanted,
    /// Where the dialog starts. It may have been deleted since it was last used.
    pub folder: PathBuf,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Picked {
    Paths(Vec<PathBuf>),
    Cancelled,
    /// No dialog appeared.
    Failed,
}

/// Takes the user's answer. It may write a file, so it is not for the thread that draws.
/// Dropping it counts as [`Picked::Failed`].
pub type OnPicked = Box<dyn FnOnce(Picked) + Send>;

pub trait FileDialog: Send + Sync {
    /// Returns at once. The answer may come after the window and the plugin have gone.
    fn show(&self, request: FileRequest, on_picked: OnPicked);
}
