//! Writing a fitted system, with its routes, for the destinations that can hold them.

mod apo;
mod camilladsp;
mod json;
mod minidsp;
mod pipewire;
mod printed;
mod receiver;
mod roon;
mod writing;

pub use writing::export_fitted;
