//! WAV files.

use std::io::Cursor;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::samples::{Audio, check_layout};
use crate::formats::FormatError;

const EXTENSIBLE: u16 = 0xfffe;
/// Where an extensible format chunk says which speakers the channels are for.
const MASK_IN_FORMAT: usize = 20;
const FORMAT_IN_FILE: usize = 20;

impl Audio {
    /// The audio as a 32-bit float WAV file.
    pub fn to_wav(&self) -> Result<Vec<u8>, FormatError> {
        check_layout(self.rate_hz, self.channels.len())?;
        if self.frames() * self.channels.len() > (u32::MAX / 4 - 64) as usize {
            return Err(FormatError::new("the audio is too long for a WAV file, which holds 4 GB"));
        }
        let spec = WavSpec {
            channels: self.channels.len() as u16,
            sample_rate: self.rate_hz,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = WavWriter::new(&mut bytes, spec).map_err(FormatError::new)?;
        for frame in 0..self.frames() {
            for channel in &self.channels {
                writer.write_sample(channel.get(frame).copied().unwrap_or(0.0)).map_err(FormatError::new)?;
            }
        }
        writer.finalize().map_err(FormatError::new)?;
        let mut bytes = bytes.into_inner();
        // Floats always get an extensible format chunk from hound, but only with the usual mask.
        if let Some(mask) = self.speakers.filter(|mask| mask.count_ones() as usize <= self.channels.len()) {
            bytes[FORMAT_IN_FILE + MASK_IN_FORMAT..][..4].copy_from_slice(&mask.to_le_bytes());
        }
        Ok(bytes)
    }
}

pub(super) fn is_wav(bytes: &[u8]) -> bool {
    (bytes.starts_with(b"RIFF") || bytes.starts_with(b"RF64")) && bytes.get(8..12) == Some(b"WAVE")
}

/// The chunks are walked here because hound refuses 64-bit floats, odd-sized chunks and files
/// streamed with no length, all of which measurement tools write.
pub(super) fn parse(bytes: &[u8]) -> Result<Audio, FormatError> {
    let damaged = |what: &str| FormatError::new(format!("the WAV file is damaged: {what}"));
    let format = chunk(bytes, b"fmt ").and_then(|found| found.ok()).filter(|format| format.len() >= 16);
    let format = format.ok_or_else(|| damaged("it has no format chunk"))?;
    let data = chunk(bytes, b"data").ok_or_else(|| damaged("it has no data chunk"))?;
    let data = data.map_err(|()| damaged("it is cut short"))?;

    let word = |at: usize| format.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]));
    let (count, frame_bytes) = (usize::from(word(2)), usize::from(word(12)));
    let rate_hz = u32::from(word(4)) | u32::from(word(6)) << 16;
    check_layout(rate_hz, count)?;
    let encoding = if word(0) == EXTENSIBLE { word(24) } else { word(0) };
    let sample_bytes = if frame_bytes % count == 0 { frame_bytes / count } else { 0 };
    let decode = decoder(encoding, sample_bytes).ok_or_else(|| {
        FormatError::new("the WAV file is compressed or of an unknown kind. Save it as PCM or float")
    })?;

    let channel = |index: usize| {
        let place = index * sample_bytes..(index + 1) * sample_bytes;
        data.chunks_exact(frame_bytes).map(|frame| decode(&frame[place.clone()])).collect()
    };
    let mask = u32::from(word(MASK_IN_FORMAT)) | u32::from(word(MASK_IN_FORMAT + 2)) << 16;
    let is_usual = word(0) != EXTENSIBLE || u128::from(mask) == (1 << count) - 1;
    let speakers = (!is_usual).then_some(mask);
    let audio = Audio { speakers, ..Audio::new(rate_hz, (0..count).map(channel).collect()) };
    if audio.frames() == 0 {
        Err(FormatError::new("the WAV file has no samples"))
    } else if audio.channels.iter().flatten().any(|sample| !sample.is_finite()) {
        Err(damaged("some samples are not numbers"))
    } else {
        Ok(audio)
    }
}

/// A chunk's content, or an error when the file ends before it does.
fn chunk<'a>(bytes: &'a [u8], wanted: &[u8; 4]) -> Option<Result<&'a [u8], ()>> {
    /// Programs that write to a pipe put a length this large in place of the real one.
    const UNKNOWN_LENGTH: usize = 0x7fff_f000;
    let mut rest = bytes.get(12..)?;
    loop {
        let (id, after_id) = rest.split_first_chunk::<4>()?;
        let (length, content) = after_id.split_first_chunk::<4>()?;
        let short = u32::from_le_bytes(*length) as usize;
        let long = (id == b"data" && *length == [0xff; 4]).then(|| long_data_length(bytes)).flatten();
        let length = long.unwrap_or(short);
        if id == wanted {
            return Some(if long.is_none() && short >= UNKNOWN_LENGTH {
                Ok(content)
            } else {
                content.get(..length).ok_or(())
            });
        }
        rest = content.get(length.checked_add(length % 2)?..)?;
    }
}

/// RF64 keeps the length of its audio in its first chunk, unless it too was written to a pipe.
fn long_data_length(bytes: &[u8]) -> Option<usize> {
    let sizes = bytes.strip_prefix(b"RF64")?.get(8..)?.strip_prefix(b"ds64")?.get(4..)?;
    let length = i64::from_le_bytes(*sizes.get(8..)?.first_chunk()?);
    (1..i64::MAX).contains(&length).then(|| usize::try_from(length).unwrap_or(usize::MAX))
}

fn decoder(encoding: u16, sample_bytes: usize) -> Option<fn(&[u8]) -> f32> {
    const INTEGER: u16 = 1;
    const FLOAT: u16 = 3;
    match (encoding, sample_bytes) {
        (INTEGER, 1) => Some(|sample| (f32::from(sample[0]) - 128.0) / 128.0),
        (INTEGER, 2..=4) => Some(|sample| {
            let mut widened = [0; 4];
            widened[4 - sample.len()..].copy_from_slice(sample);
            i32::from_le_bytes(widened) as f32 / -(i32::MIN as f32)
        }),
        (FLOAT, 4) => Some(|sample| sample.try_into().map_or(f32::NAN, f32::from_le_bytes)),
        (FLOAT, 8) => Some(|sample| sample.try_into().map_or(f64::NAN, f64::from_le_bytes) as f32),
        _ => None,
    }
}
