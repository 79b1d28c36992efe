//! The system's own file dialog, through `rfd`. A thread waits for each answer. Nobody joins it,
//! since a dialog cannot be closed from outside; the library stays loaded, so that is safe.

use std::path::Path;
use std::pin::Pin;
use std::time::{Duration, Instant};

use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use rfd::{AsyncFileDialog, FileHandle};

use super::{FileDialog, FileRequest, OnPicked, Picked, Wanted};

/// `rfd` reports a failure as it does a cancel. Nobody sees a dialog and cancels it this soon.
const QUICKEST_CANCEL: Duration = Duration::from_millis(750);

type Answer = Pin<Box<dyn Future<Output = Vec<FileHandle>> + Send>>;

/// Shows its dialogs over `parent`, the editor's window.
pub struct SystemFileDialog<Window> {
    pub parent: Window,
}

impl<Window: HasWindowHandle + HasDisplayHandle + Send + Sync> FileDialog for SystemFileDialog<Window> {
    fn show(&self, FileRequest { title, wanted, folder }: FileRequest, on_picked: OnPicked) {
        if !can_show_without_blocking() {
            return on_picked(Picked::Failed);
        }
        let dialog = AsyncFileDialog::new().set_title(title).set_parent(&self.parent);
        let answer: Answer = if cfg!(target_os = "macos") {
            // AppKit's sheet has to begin here, on the main thread, while the parent is sure to exist.
            begin(dialog.set_directory(folder), wanted)
        } else {
            // This runs on the waiting thread, because looking at a folder can take its time.
            Box::pin(async move {
                let existing = folder.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new(""));
                let mut dialog = dialog.set_directory(existing);
                if cfg!(target_os = "linux") {
                    // zenity starts in a folder only if it is given as a name that ends with a slash.
                    dialog = dialog.set_file_name(existing.join("").to_string_lossy());
                }
                begin(dialog, wanted).await
            })
        };
        let wait = move || on_picked(wait_for(answer));
        // Without a thread `on_picked` is dropped, which tells the editor of the failure.
        std::thread::Builder::new().name("fiteq-dialog".into()).spawn(wait).ok();
    }
}

fn begin(dialog: AsyncFileDialog, wanted: Wanted) -> Answer {
    fn one(answer: impl Future<Output = Option<FileHandle>> + Send + 'static) -> Answer {
        Box::pin(async { Vec::from_iter(answer.await) })
    }
    // Opening has no filter, since a file's content decides what it is.
    match wanted {
        Wanted::File => one(dialog.pick_file()),
        Wanted::Files => {
            let answer = dialog.pick_files();
            Box::pin(async { answer.await.unwrap_or_default() })
        }
        Wanted::Folder => one(dialog.pick_folder()),
        Wanted::NewFile { name, extension } => one(dialog
            .set_file_name(name)
            .add_filter(format!(".{extension} files"), &[extension])
            .save_file()),
    }
}

fn wait_for(answer: Answer) -> Picked {
    if cfg!(target_os = "linux") && !has_session_bus() && !has_zenity() {
        return Picked::Failed;
    }
    let started = Instant::now();
    let files = pollster::block_on(answer);
    if !files.is_empty() {
        Picked::Paths(files.iter().map(|file| file.path().to_owned()).collect())
    } else if started.elapsed() < QUICKEST_CANCEL {
        Picked::Failed
    } else {
        Picked::Cancelled
    }
}

/// The desktop's portal is on the session bus. Asking for a bus where there is none would start one.
fn has_session_bus() -> bool {
    std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        || std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|folder| Path::new(&folder).join("bus").exists())
}

/// `rfd` runs this program where no portal answers.
fn has_zenity() -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).any(|folder| folder.join("zenity").is_file())
}

/// In a host that does not use AppKit's own event loop, `rfd` would run the dialog inside this call.
#[cfg(target_os = "macos")]
fn can_show_without_blocking() -> bool {
    objc2::MainThreadMarker::new()
        .is_some_and(|main_thread| objc2_app_kit::NSApplication::sharedApplication(main_thread).isRunning())
}

#[cfg(not(target_os = "macos"))]
fn can_show_without_blocking() -> bool {
    true
}
