//! Finding measurements by name: in the user's folders and, on request, in AutoEq's catalogue.
//! Start with a [`Finder`]. It blocks while it reads folders and downloads.

mod autoeq;
mod clues;
mod download;
mod entry;
mod finder;
mod index;
mod listing;
mod scan;
mod sets;
mod settings;

pub use entry::Entry;
pub use finder::Finder;
#[doc(hidden)]
pub use {
    autoeq::{Catalogue, file_name},
    clues::Clue,
    entry::Location,
    index::Index,
    listing::parse_listing,
    scan::scan,
    sets::{group, open_set, siblings},
    settings::{Folders, Settings},
};
