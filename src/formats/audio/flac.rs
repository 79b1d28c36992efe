//! FLAC files.

use claxon::{FlacReader, FlacReaderOptions};

use super::samples::{Audio, check_layout};
use crate::formats::{FormatError, MAX_FILE_BYTES};

/// As many as the largest 16-bit WAV file holds. Silence packs so well that the file's size is no limit.
const MAX_SAMPLES: usize = MAX_FILE_BYTES as usize / 2;
/// FLAC gives each count of channels its own speakers. These masks are for 4, 5 and 7, where they are not
/// WAV's first ones, and for 8.
const MASKS: [(usize, u32); 4] = [(4, 0x33), (5, 0x37), (7, 0x70f), (8, 0x63f)];

pub(super) fn is_flac(bytes: &[u8]) -> bool {
    bytes.starts_with(b"fLaC")
}

pub(super) fn parse(bytes: &[u8]) -> Result<Audio, FormatError> {
    let options = FlacReaderOptions { metadata_only: false, read_vorbis_comment: false };
    let mut reader = FlacReader::new_ext(bytes, options).map_err(explained)?;
    let info = reader.streaminfo();
    check_layout(info.sample_rate, info.channels as usize)?;
    let full_scale = (info.bits_per_sample as f32 - 1.0).exp2();
    let mut audio = Audio::new(info.sample_rate, vec![Vec::new(); info.channels as usize]);
    let (mut blocks, mut buffer) = (reader.blocks(), Vec::new());
    while let Some(block) = blocks.read_next_or_eof(buffer).map_err(explained)? {
        if block.channels() != info.channels {
            return Err(damaged("its number of channels changes"));
        }
        for (index, channel) in (0..).zip(&mut audio.channels) {
            channel.extend(block.channel(index).iter().map(|&sample| sample as f32 / full_scale));
        }
        if audio.frames() * audio.channels.len() > MAX_SAMPLES {
            return Err(FormatError::new(format!(
                "the audio is too long: the limit is {MAX_SAMPLES} samples"
            )));
        }
        buffer = block.into_buffer();
    }
    if audio.frames() == 0 {
        return Err(FormatError::new("the FLAC file has no samples"));
    }
    if info.samples.is_some_and(|frames| frames != audio.frames() as u64) {
        return Err(damaged("it is not as long as it says"));
    }
    audio.speakers = MASKS.iter().find(|(count, _)| *count == audio.channels.len()).map(|(_, mask)| *mask);
    Ok(audio)
}

fn damaged(what: &str) -> FormatError {
    FormatError::new(format!("the FLAC file is damaged: {what}"))
}

fn explained(error: claxon::Error) -> FormatError {
    match error {
        claxon::Error::IoError(_) => damaged("it is cut short"),
        claxon::Error::FormatError(what) => damaged(what),
        claxon::Error::Unsupported(what) => {
            FormatError::new(format!("this kind of FLAC is not read ({what}). Convert it to WAV"))
        }
    }
}
