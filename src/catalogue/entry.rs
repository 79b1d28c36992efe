//! What a search finds.

use std::path::PathBuf;
use std::sync::Arc;

use crate::filter::Channel;

/// One headphone, as one source measured it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    pub name: String,
    /// Completes "measured …": "by someone on some rig", or "in some folder".
    pub origin: String,
    /// Whether it is known to have only someone's ready-made bands, and no measurement.
    pub is_preset: bool,
    #[doc(hidden)]
    pub location: Location,
}

impl Entry {
    #[doc(hidden)]
    pub fn new(name: impl Into<String>, origin: impl Into<String>, location: Location) -> Self {
        Self { name: name.into(), origin: origin.into(), is_preset: false, location }
    }

    /// The origin as a list shows it.
    #[doc(hidden)]
    pub fn detail(&self) -> String {
        if self.is_preset { format!("preset only, {}", self.origin) } else { self.origin.clone() }
    }

    /// Whom to thank, in a whole sentence.
    #[doc(hidden)]
    pub fn credit(&self) -> String {
        let verb = if matches!(self.location, Location::Opra(_)) { "a preset" } else { "measured" };
        format!("{}, {verb} {}.", self.name, self.origin)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Location {
    /// One file, or the sides and seatings of one headphone.
    Files(Vec<(PathBuf, Channel)>),
    /// The names of the folders that lead to it in the catalogue's results.
    Catalogue(Vec<String>),
    /// The line of OPRA's list that holds the whole preset.
    Opra(Arc<str>),
}

/// Text from a file name or a download, made safe to show on one line of a terminal.
pub(super) fn printable(text: &str) -> String {
    text.trim().replace(char::is_control, " ")
}
