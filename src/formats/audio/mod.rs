//! Files that hold samples: recordings, and impulse responses of one speaker or many.

pub(super) mod audyssey;
mod flac;
pub(super) mod rew_impulse;
mod samples;
mod speakers;
mod wav;

use std::path::Path;

pub use samples::Audio;
pub(crate) use speakers::Track;

use super::error::FormatError;
use super::file::read_bytes;
use super::text;

/// Reads a WAV file of 8 to 32-bit integers, or 32 or 64-bit floats. It reads FLAC too.
pub fn read_wav(path: &Path) -> Result<Audio, FormatError> {
    let bytes = read_bytes(path)?;
    let not_audio = || text::decode(&bytes).and(Err(FormatError::new("this is text, not a WAV file")));
    from_bytes(&bytes).unwrap_or_else(not_audio).map_err(|error| error.in_file(path))
}

/// Nothing, if the bytes are neither WAV nor FLAC.
pub(super) fn from_bytes(bytes: &[u8]) -> Option<Result<Audio, FormatError>> {
    if wav::is_wav(bytes) {
        Some(wav::parse(bytes))
    } else {
        flac::is_flac(bytes).then(|| flac::parse(bytes))
    }
}
