//! Finding measurements by name: in the user's folders and, on request, in the catalogues of AutoEq and OPRA.
//! Start with a [`Finder`]. It blocks while it reads folders and downloads.

mod autoeq;
mod clues;
mod download;
mod entry;
mod finder;
mod index;
mod listing;
mod opra;
mod proxy;
mod scan;
mod seats;
mod sets;
mod settings;
mod system_proxy;
mod terms;

pub use entry::Entry;
pub use finder::Finder;
pub(crate) use scan::is_named_target;
#[doc(hidden)]
pub use seats::sides_by_name;
#[doc(hidden)]
pub use {
    autoeq::{Catalogue, file_name},
    clues::Clue,
    entry::Location,
    index::Index,
    listing::parse_listing,
    opra::{OPRA_ABOUT, Opra, parse_opra},
    scan::{is_preset_file, scan},
    sets::{group, open_set, siblings},
    settings::{Folders, Settings},
};
