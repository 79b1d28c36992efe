//! The plugin. An [`Instance`] joins the parameters, the engine and the editor, and `clap` and `vst3`
//! are thin entry points around it. The Audio Unit wraps the CLAP.

mod buffers;
#[cfg_attr(test, allow(dead_code, reason = "the unit tests leave out its entry point"))]
mod clap;
pub(crate) mod guard;
mod instance;
pub mod params;
mod processor;
mod profiles;
mod signals;
pub mod state;
mod vst3;
pub(crate) mod worker;

#[cfg(not(test))]
pub use self::clap::clap_entry;
pub use self::guard::keep_loaded;
pub use self::instance::Instance;
pub use self::params::{FitEqParams, PhaseChoice, SlotChoice, ToneParams};
pub(crate) use self::processor::USUAL_RATE_HZ;
pub use self::profiles::{Contents, Drafts, Profiles};
pub use self::signals::{Flag, Signals};
pub use self::vst3::GetPluginFactory;

/// The plugin's name, and its vendor's.
pub const NAME: &str = "FitEQ";

#[cfg(all(target_os = "macos", feature = "audio-unit", not(test)))]
clap_wrapper::export_auv2!();
