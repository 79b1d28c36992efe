//! Writing a profile or a system for a destination. One that cannot hold it gets a refusal, never an
//! approximation that nobody was told of.

mod apo;
mod archive;
mod camilladsp;
mod camilladsp_config;
mod chains;
mod content;
mod convolver;
mod crossfeed;
mod data;
mod destination;
mod destination_list;
mod device;
mod easyeffects;
mod format;
mod impulse;
mod kernels;
mod minidsp;
mod one_ear;
mod pipewire;
mod refit;
mod rockbox;
mod routed;
mod soundsource;
mod table;
mod voicemeeter;
mod wavelet;
mod writing;

pub use content::Export;
pub(crate) use content::save_with;
pub use destination::Destination;
pub use format::ExportFormat;
pub use one_ear::one_ear;
pub use routed::export_fitted;
pub use writing::{export, export_fit, export_system};
