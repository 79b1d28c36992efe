//! The editor's window, as the host's main thread sees it. Its size is kept with the project.
//!
//! The stored size is what the window wants: the resize corner, the compact view and a loaded project
//! change that, and the host is then asked for it. Sizes in this interface are the host's: pixels, or
//! points on macOS.

mod canvas;
mod handler;
mod input;
#[cfg(target_os = "macos")]
mod old_macos;
mod parent;
#[cfg(windows)]
mod windows_keys;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use baseview::dpi::{NativeSize, Size};
use baseview::gl::GlConfig;
use baseview::{Window, WindowSettings};

use self::handler::{Handler, Shared, USES_POINTS, logical};
pub use self::parent::Parent;
use super::size::{self, SMALLEST_COMPACT_SIZE, WindowKind};
use super::{Editor, NAME};
use crate::document::Document;
use crate::document::guard::{guarded, log};

/// A graphics driver that hangs must not hang the host for longer than this.
const LONGEST_CLOSE: Duration = Duration::from_secs(10);

/// A window that exists. Dropping it returns once nothing of it is left.
struct Open {
    window: Option<Window>,
    /// Disconnects when the window's own thread has ended, if it has one.
    thread_end: Receiver<()>,
}

impl Drop for Open {
    fn drop(&mut self) {
        guarded((), || self.window = None);
        // Under X11, baseview can return while its thread still uses the host's window.
        self.thread_end.recv_timeout(LONGEST_CLOSE).ok();
    }
}

/// Keeps a channel open until the calling thread has ended, where that is the window's own.
fn hold_while_thread_runs(sender: Sender<()>) {
    thread_local!(static HELD: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    if cfg!(target_os = "linux") {
        HELD.set(Some(sender));
    }
}

pub struct EditorWindow {
    shared: Arc<Shared>,
    /// Cloned before each use, since the host and the system may call back in meanwhile.
    open: RefCell<Option<Rc<Open>>>,
    #[cfg(target_os = "macos")]
    notice: RefCell<Option<old_macos::Notice>>,
    hosts_scale: Cell<Option<f64>>,
    /// The scale of the display that the host's window is on, where the system is asked directly.
    parents_scale: Cell<Option<f64>>,
    /// The size of the host's frame, as far as we know.
    hosts_size: Cell<[u32; 2]>,
    /// The last size that the host gave or refused, which is not worth asking for.
    settled_size: Cell<[u32; 2]>,
}

impl EditorWindow {
    pub(crate) fn new(editor: Arc<Mutex<Editor>>, document: Arc<Document>) -> Self {
        Self {
            shared: Arc::new(Shared::new(editor, document)),
            open: RefCell::default(),
            #[cfg(target_os = "macos")]
            notice: RefCell::default(),
            hosts_scale: Cell::default(),
            parents_scale: Cell::default(),
            hosts_size: Cell::default(),
            settled_size: Cell::default(),
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.borrow().is_some()
    }

    fn with_window<T>(&self, work: impl FnOnce(&Window) -> T) -> Option<T> {
        let open = self.open.borrow().clone()?;
        open.window.as_ref().map(work)
    }

    /// Opens inside a window of the host's. Returns false, with a line in the log, if it cannot.
    pub fn open(&self, parent: &Parent) -> bool {
        self.close();
        #[cfg(target_os = "macos")]
        if let Some(notice) = old_macos::Notice::show_if_needed(parent, self.size()) {
            self.notice.replace(Some(notice));
            return true;
        }
        let [width, height] = self.wanted_size();
        let settings = settings(NativeSize::new(width, height).into()).with_parent(parent);
        let opened = guarded(Err("a fault of its own".into()), || self.create(settings, true));
        match opened {
            Ok(open) => self.open.replace(Some(Rc::new(open))),
            Err(cause) => {
                log(&format!(
                    "The window could not be opened, and the EQ plays on. It needs OpenGL 3.2: {cause}"
                ));
                return false;
            }
        };
        // A host that has not asked for the size has made room for any.
        if self.hosts_size.get() == [0; 2] {
            self.hosts_size.set([width, height]);
        }
        self.settled_size.set(self.hosts_size.get());
        self.parents_scale.set(parent.display_scale());
        self.choose_scale();
        true
    }

    /// Opens as a program's own window, and returns when the user has closed it.
    pub fn run_alone(&self) -> Result<(), String> {
        #[cfg(target_os = "macos")]
        old_macos::check()?;
        let size = size::stored(&self.shared.document) * self.shared.document.interface_scale();
        // The limit cannot be changed later, so it leaves room for the compact view.
        let smallest = logical(SMALLEST_COMPACT_SIZE * self.shared.document.interface_scale().min(1.0));
        let settings = settings(logical(size).into()).with_min_size::<Size>(Size::from(smallest));
        let window = self.create(settings, false)?.window.take();
        window.map_or(Ok(()), Window::run_until_closed).map_err(|error| error.to_string())
    }

    fn create(&self, settings: WindowSettings, is_embedded: bool) -> Result<Open, String> {
        let (shared, (thread_runs, thread_end)) = (self.shared.clone(), channel());
        shared.has_drawn.set(false);
        let window = Window::create(settings, move |window| {
            hold_while_thread_runs(thread_runs);
            Handler::new(window, shared, is_embedded)
        });
        let mut open = Open { window: None, thread_end };
        let window = open.window.insert(window.map_err(|error| error.to_string())?);
        // Not every host says when to show it. Under X11 this also makes sure that the window's
        // thread is in its loop, before which it would miss a request to stop.
        window.show().map_err(|error| error.to_string())?;
        Ok(open)
    }

    pub fn close(&self) {
        #[cfg(target_os = "macos")]
        self.notice.take();
        let Some(open) = self.open.take() else { return };
        drop(open);
        self.hosts_size.take();
        self.shared.editor().detach();
    }

    pub fn set_shown(&self, is_shown: bool) {
        // A test sound must not go on where nobody can stop it.
        if !is_shown {
            self.shared.document.set_aid(None);
        }
        if let Some(outcome) = self.with_window(|window| if is_shown { window.show() } else { window.hide() })
        {
            report(outcome);
        }
    }

    /// Returns whether the scale is used. On macOS, sizes are in points and the system scales them.
    pub fn set_scale(&self, scale: f64) -> bool {
        let is_used = !USES_POINTS && (0.25..=8.0).contains(&scale);
        if is_used {
            self.hosts_scale.set(Some(scale));
            self.choose_scale();
            self.shared.document.params.signals.wake_main_thread();
        }
        is_used
    }

    fn choose_scale(&self) {
        let systems =
            self.with_window(|window| self.parents_scale.get().unwrap_or(window.size().scale_factor));
        // A Linux host that knows nothing of scaling says 1.
        let hosts =
            self.hosts_scale.get().filter(|&scale| cfg!(windows) || scale != 1.0 || systems.is_none());
        if !USES_POINTS && let Some(scale) = hosts.or(systems) {
            self.shared.set_scale(scale as f32);
        }
    }

    fn wanted_size(&self) -> [u32; 2] {
        size::scaled(size::stored(&self.shared.document), self.shared.scale())
    }

    pub fn size(&self) -> [u32; 2] {
        let size = self.wanted_size();
        if !self.is_open() {
            self.hosts_size.set(size);
        }
        size
    }

    pub fn nearest_size(&self, size: [u32; 2]) -> [u32; 2] {
        let scale = self.shared.scale();
        size::scaled(WindowKind::of(&self.shared.document).allowed(size::unscaled(size, scale)), scale)
    }

    /// The host has given its frame this size.
    pub fn set_size(&self, size: [u32; 2]) {
        // A host that repeats the size it had has not overruled a wish for another.
        if size != self.hosts_size.get() && size != self.wanted_size() {
            size::store(&self.shared.document, size::unscaled(size, self.shared.scale()));
        }
        if self.hosts_size.replace(size) != size {
            self.settled_size.set(self.wanted_size());
        }
        self.fill_frame();
    }

    fn fill_frame(&self) {
        let [width, height] = self.hosts_size.get().map(|side| side.max(1));
        if let Some(outcome) = self.with_window(|window| window.resize(NativeSize::new(width, height))) {
            report(outcome);
        }
    }

    /// Asks the host for the size that the window wants, if that has changed. `ask` returns whether it agreed.
    pub fn follow_size(&self, ask: impl FnOnce([u32; 2]) -> bool) {
        let (wanted, settled) = (self.wanted_size(), self.settled_size.get());
        if !self.is_open() || wanted == settled {
            return;
        }
        self.settled_size.set(wanted);
        if ask(wanted) {
            // The host may have answered with a size of its own already.
            if self.wanted_size() == wanted {
                self.hosts_size.set(wanted);
            }
        } else if !self.shared.has_drawn.is_raised() {
            // Some hosts agree only once their frame is on the screen.
            self.settled_size.set(settled);
        }
        self.fill_frame();
    }
}

impl Drop for EditorWindow {
    fn drop(&mut self) {
        guarded((), || self.close());
    }
}

fn settings(size: Size) -> WindowSettings {
    WindowSettings::new().with_title(NAME).with_size(size).with_gl_config(GlConfig::default())
}

fn report(outcome: Result<(), baseview::Error>) {
    if let Err(error) = outcome {
        log(&format!("The window did not do as the host asked: {error}"));
    }
}
