//! Which channel of an audio file is what.

use super::impulse::has_a_set_peak;
use super::{MeasureError, Signal, Sweep, from_impulse_response, from_recording};
use crate::filter::Channel;
use crate::fit::Measurement;
use crate::formats::{Audio, ReadOptions, Track};

fn signal<'a>(audio: &Audio, samples: &'a [f32]) -> Signal<'a> {
    Signal { samples, rate_hz: audio.rate_hz.into() }
}

/// The sweep in a stereo file, on one side or both, so that any player sends it to the right speaker.
pub fn sweep_audio(sweep: &Sweep, side: Channel) -> Result<Audio, MeasureError> {
    let samples = sweep.samples()?;
    let on = |ear| if side.applies_to(ear) { samples.clone() } else { vec![0.0; samples.len()] };
    Ok(Audio::new(sweep.rate_hz as u32, vec![on(Channel::Left), on(Channel::Right)]))
}

/// One measurement for each seat of the speakers that the options name. A mono file is of no particular side,
/// and a stereo one is left and right.
pub fn impulse_responses(
    name: &str,
    audio: &Audio,
    options: &ReadOptions,
) -> Result<Vec<Measurement>, MeasureError> {
    let tracks = audio.tracks(options).map_err(|error| MeasureError::Setting(error.cause))?;
    // Channels that were scaled together keep their difference, and then only one of them has such a peak.
    let is_normalised = !audio.has_true_level && tracks.iter().all(|track| has_a_set_peak(track.samples));
    let measure = |Track { samples, side, suffix }: &Track| {
        let measured = from_impulse_response(&format!("{name}{suffix}"), signal(audio, samples));
        let mut measured = measured.map_err(|error| match error {
            MeasureError::Silent if audio.channels.len() > 1 => {
                MeasureError::Setting(format!("the channel{suffix} is silent; choose another speaker"))
            }
            error => error,
        })?;
        measured.is_normalised = is_normalised;
        if let Some((reference, start_ms)) = audio.timing {
            measured = measured.timed_by(reference, start_ms);
        }
        Ok(measured.on(*side))
    };
    tracks.iter().map(measure).collect()
}

/// The microphone's channel counts from 1. What was played is the reference's loudest channel.
pub fn recorded_sweep(
    name: &str,
    recording: &Audio,
    microphone: usize,
    reference: &Audio,
) -> Result<Measurement, MeasureError> {
    let heard = recording.channels.get(microphone.wrapping_sub(1));
    let heard =
        heard.ok_or_else(|| MeasureError::Setting(format!("the recording has no channel {microphone}")))?;
    let energy = |samples: &&Vec<f32>| samples.iter().map(|sample| sample * sample).sum::<f32>();
    let played = reference.channels.iter().max_by(|a, b| energy(a).total_cmp(&energy(b)));
    from_recording(name, signal(recording, heard), signal(reference, played.map_or(&[], Vec::as_slice)))
}
