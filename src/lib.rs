//! FitEQ fits parametric EQ bands to a headphone or room measurement.
//!
//! The documented items are the stable API. Modules hidden from these pages serve the plugin,
//! the command line and the tests, and may change in any release.

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

#[doc(hidden)]
pub mod analysis;
pub mod catalogue;
pub mod curve;
#[doc(hidden)]
pub mod document;
#[cfg(feature = "plugin")]
#[doc(hidden)]
pub mod editor;
pub mod engine;
#[doc(hidden)]
pub mod examples;
pub mod filter;
pub mod fit;
pub mod formats;
pub mod measure;
pub mod plot;
#[cfg(feature = "plugin")]
#[doc(hidden)]
pub mod plugin;
pub mod profile;
pub mod system;
