//! Audyssey's `.ady`: the impulse responses that a receiver has measured, for each speaker and seat.

use serde_json::Value;

use super::samples::Audio;
use crate::formats::error::{FormatError, excerpt};

const RATE_HZ: u32 = 48_000;

/// Nothing, if the JSON is of another kind.
pub(in crate::formats) fn from_json(json: &Value) -> Option<Result<Audio, FormatError>> {
    json.get("detectedChannels").map(read)
}

fn read(speakers: &Value) -> Result<Audio, FormatError> {
    let mut audio = Audio::new(RATE_HZ, Vec::new());
    audio.has_true_level = true;
    let speakers =
        speakers.as_array().ok_or(FormatError::new("detectedChannels is not a list of speakers"))?;
    for (number, speaker) in (1..).zip(speakers) {
        let name = speaker["commandId"].as_str().map(excerpt).filter(|name| !name.is_empty());
        let name = name.ok_or(FormatError::new(format!("speaker {number} has no commandId to name it")))?;
        if audio.labels.iter().any(|(earlier, _)| *earlier == name) {
            return Err(FormatError::new(format!("there are two speakers named {name}")));
        }
        for (seat, samples) in
            seats(&speaker["responseData"]).map_err(|cause| FormatError::new(format!("{name}: {cause}")))?
        {
            audio.labels.push((name.clone(), seat));
            audio.channels.push(samples);
        }
    }
    if audio.channels.is_empty() {
        return Err(FormatError::new("this Audyssey file holds settings, but no measurements"));
    }
    Ok(audio)
}

/// In the order in which they were measured, and numbered from 1.
fn seats(data: &Value) -> Result<Vec<(usize, Vec<f32>)>, String> {
    let mut seats = Vec::new();
    let positions = match data {
        Value::Object(positions) => positions,
        Value::Null => return Ok(seats),
        _ => return Err("responseData does not map positions to samples".into()),
    };
    for (key, samples) in positions {
        let position: u8 =
            key.parse().map_err(|_| format!("\"{}\" is not a position's number", excerpt(key)))?;
        let samples = samples.as_array().ok_or(format!("position {position} is not a list of samples"))?;
        let read = |(index, sample)| {
            number(sample).ok_or_else(|| format!("sample {index} of position {position} is not a number"))
        };
        let samples: Vec<f32> = (1..).zip(samples).map(read).collect::<Result<_, _>>()?;
        if !samples.is_empty() {
            seats.push((usize::from(position) + 1, samples));
        }
    }
    seats.sort_by_key(|seat| seat.0);
    Ok(seats)
}

fn number(sample: &Value) -> Option<f32> {
    let value = sample.as_f64().or_else(|| sample.as_str()?.trim().parse().ok())?;
    Some(value as f32).filter(|value| value.is_finite())
}
