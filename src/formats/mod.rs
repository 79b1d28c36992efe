//! Files in and out. [`open`] reads anything that FitEQ knows, telling formats apart by content,
//! and [`export`] writes a profile for a destination.

mod audio;
mod curves;
mod error;
mod export;
mod file;
mod json;
mod layout;
mod number;
mod open;
mod options;
mod presets;
mod rew_timing;
mod source;
mod system_file;
mod system_settings;
mod text;
mod vocabulary;
mod vstpreset;
mod yaml;

pub(crate) use audio::Track;
pub use audio::{Audio, read_wav};
pub use curves::CurveFile;
#[doc(hidden)]
pub use curves::KlippelExport;
pub(crate) use error::excerpt;
pub use error::{FormatError, SkippedLine};
pub(crate) use export::save_with;
#[doc(hidden)]
pub use export::{Destination, export_system};
pub use export::{Export, ExportFormat, export, export_fit, export_fitted, one_ear};
pub use file::MAX_FILE_BYTES;
pub(crate) use file::folder_of;
#[doc(hidden)]
pub use file::{read_bytes, read_text, write_atomically};
#[doc(hidden)]
pub use layout::parse_layout;
pub use layout::read_layout;
pub(crate) use open::is_preset;
pub use open::{Opened, open, open_bytes, read_calibration, read_curves, read_preset, read_target};
pub use options::{Answer, Choice, DecimalMark, ReadOptions};
pub use presets::{Preset, place_preset};
#[doc(hidden)]
pub use presets::{pair_presets, placing_note, preset_files};
pub(crate) use source::file_stem;
#[doc(hidden)]
pub use system_file::{ListedSpeakers, SystemFile};
pub(crate) use text::{decode as decode_text, fingerprint, plain_digits};
#[doc(hidden)]
pub use vocabulary::OPRA_CREDIT;
#[doc(hidden)]
pub use vstpreset::VST3_CLASS_ID;
#[doc(hidden)]
pub use yaml::parse as parse_yaml;
