//! Finding measurements by name: in the user's folders and, on request, in AutoEq's catalogue.
//! Scanning and downloading block, so the editor calls them on its worker.

mod catalogue;
mod download;
mod index;
mod listing;
mod scan;
mod sets;
mod settings;

use std::path::PathBuf;

pub use catalogue::{Catalogue, file_name};
pub use index::Index;
pub use listing::parse_listing;
pub use scan::scan;
pub use sets::{group, open_set, siblings};
pub use settings::{Folders, Settings};

use crate::filter::Channel;

/// One headphone, as one source measured it.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    pub name: String,
    /// Completes "measured …": "by someone on some rig", or "in some folder".
    pub origin: String,
    pub location: Location,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Location {
    /// One file, or the sides and seatings of one headphone.
    Files(Vec<(PathBuf, Channel)>),
    /// The names of the folders that lead to it in the catalogue's results.
    Catalogue(Vec<String>),
}

/// Text from a file name or a download, made safe to show on one line of a terminal.
fn printable(text: &str) -> String {
    text.trim().replace(char::is_control, " ")
}
