//! What one instance of the plugin holds: its parameters, profiles, unfitted work, history and running
//! jobs. It knows no window and no host.
//!
//! Whoever uses a [`Document`] sends it a [`Command`], looks at its [`View`], and takes its [`Event`]s.
//! A job's result takes effect by itself, the moment that the worker has it.

mod adapting;
mod additions;
mod bands;
mod banks;
mod command;
mod comparison;
mod core;
mod delivery;
mod draft;
mod errand;
mod event;
mod exporting;
mod fitting;
pub mod guard;
mod handle;
mod history;
mod jobs;
pub mod listing;
mod measuring;
mod opening;
mod param_edits;
pub mod params;
mod playback;
mod project;
mod reading;
mod reports;
mod saving;
mod searching;
mod signals;
mod starting_points;
mod startup;
mod storage;
mod studies;
mod system_draft;
mod system_files;
mod system_takes;
mod take_terms;
mod takes;
mod tone;
mod tone_format;
pub mod tone_presets;
mod tone_set;
mod view;
pub mod wording;
mod worker;

pub use self::bands::{BandEdit, BandId, Layer, Limits, ProfileEdit};
pub use self::command::Command;
pub use self::comparison::{Comparison, room_recipe};
pub use self::draft::{DraftEdit, FormBasis};
pub use self::errand::Errand;
pub use self::event::{Event, Topic};
pub use self::exporting::{ExportChoices, ExportOutcome, Exported, Heard};
pub use self::fitting::{FitStatus, Wanted};
pub use self::handle::Document;
pub use self::measuring::Measuring;
pub use self::params::Params;
pub use self::reading::{Reading, Role};
pub use self::saving::{Product, Saved, Saving};
pub use self::searching::SearchChange;
pub use self::signals::{Flag, Signals};
pub use self::starting_points::{STARTING_POINTS, StartingPoint};
pub use self::storage::{Folders, Stored};
pub use self::studies::{SpeakerFit, SpeakerStudy, TimeStudy};
pub use self::system_draft::{SYSTEM_LAYOUTS, SystemEdit};
pub use self::system_takes::next_system_seat;
pub use self::take_terms::{TakePurpose, TakeResult, TakeSettings};
pub use self::takes::next_seat;
pub use self::tone_presets::TonePreset;
pub use self::tone_set::ToneSet;
pub use self::view::{SystemView, USUAL_RATE_HZ, View};
pub use self::worker::Lane;
pub use crate::profile::banks::Bank;
