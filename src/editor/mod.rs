//! The plugin's window. It draws the document's view with egui, and sends the document commands.
//! It runs on the host's GUI thread, or on a thread of its own under X11.

mod checking;
mod collisions;
mod dialogs;
pub mod file_dialog;
mod frame;
mod gesture;
mod graph;
mod keys;
mod linear_phase;
mod listening;
mod notes;
mod notices;
mod panels;
mod request;
mod responses;
mod selection;
mod size;
mod spectrum;
mod studio;
mod system_page;
mod theme;
mod typed_path;
mod units;
mod widgets;
mod window;
mod workspace;

pub use self::frame::Editor;
pub use self::keys::KeyNeeds;
pub use self::size::{COMPACT_SIZE, DEFAULT_SIZE, SMALLEST_COMPACT_SIZE, SMALLEST_SIZE};
pub use self::window::{EditorWindow, Parent};

/// The plugin's name, and its vendor's.
pub const NAME: &str = "FitEQ";
