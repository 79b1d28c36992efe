//! The sheets that open over the editor. One shows at a time, and none blocks the host.
//!
//! Each draws itself, sends the document its commands, and makes a request when another should follow.
//! [`Dialogs`] answers those requests, and passes the document's events to the one that is showing.

mod anechoic;
mod browser;
mod choice;
mod dialog;
mod drop_hint;
mod export;
mod file_selection;
mod flow;
mod help;
mod import;
mod keeping;
mod layout;
mod measure;
mod measure_results;
mod picker;
mod receiving;
mod search;
mod sweep;
mod timing;
mod waiting;

pub use flow::Dialogs;
