//! Which channel of a WAV file is what.

use super::{MeasureError, Signal, Sweep, from_impulse_response, from_recording};
use crate::filter::Channel;
use crate::fit::Measurement;
use crate::formats::Audio;

fn signal<'a>(audio: &Audio, samples: &'a [f32]) -> Signal<'a> {
    Signal { samples, rate_hz: audio.rate_hz.into() }
}

/// The sweep in a stereo file, on one side or both, so that any player sends it to the right speaker.
pub fn sweep_audio(sweep: &Sweep, side: Channel) -> Result<Audio, MeasureError> {
    let samples = sweep.samples()?;
    let on = |ear| if side.applies_to(ear) { samples.clone() } else { vec![0.0; samples.len()] };
    Ok(Audio::new(sweep.rate_hz as u32, vec![on(Channel::Left), on(Channel::Right)]))
}

/// A mono file is of no particular side; a stereo one is left and right.
pub fn impulse_responses(name: &str, audio: &Audio) -> Result<Vec<Measurement>, MeasureError> {
    let sides: &[_] = match audio.channels.len() {
        1 => &[(Channel::All, "")],
        2 => &[(Channel::Left, " L"), (Channel::Right, " R")],
        count => {
            return Err(MeasureError::Setting(format!(
                "the file has {count} channels; export the left and right responses alone"
            )));
        }
    };
    let measure = |(samples, &(side, suffix)): (&Vec<f32>, &(Channel, &str))| {
        Ok(from_impulse_response(&format!("{name}{suffix}"), signal(audio, samples))?.on(side))
    };
    audio.channels.iter().zip(sides).map(measure).collect()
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
