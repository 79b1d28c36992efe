//! `fiteq render`: a WAV file through a preset, by the plugin's own engine.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fiteq::engine::{self, Phase};
use fiteq::formats::{self, Audio, FormatError, Opened};
use fiteq::system::{FittedSystem, System};

use crate::console::{self, Failure};
use crate::output_args::{refuse_to_replace, sample_rate};
use crate::read_args::PresetArgs;

#[derive(Args)]
pub struct Render {
    #[arg(value_name = "IN.wav")]
    input: PathBuf,
    /// Written as 32-bit float, at the input's rate and length
    #[arg(value_name = "OUT.wav")]
    output: PathBuf,
    /// Any preset that `fiteq convert` reads. A system gives one channel for each of its outputs
    #[arg(long, value_name = "PRESET")]
    preset: PathBuf,
    /// The output stays in time with the input either way
    #[arg(long, default_value = "minimum")]
    phase: PhaseArg,
    #[command(flatten)]
    reading: PresetArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum PhaseArg {
    Minimum,
    Linear,
}

impl Render {
    pub fn run(self) -> Result<(), Failure> {
        refuse_to_replace(&self.output, formats::preset_files(&self.preset).iter().chain([&self.input]))?;
        let mut audio = formats::read_wav(&self.input)?;
        let rate_hz = sample_rate(&audio.rate_hz.to_string()).map_err(|range| {
            FormatError::new(format!("its sample rate is {} Hz, but {range}", audio.rate_hz))
                .in_file(&self.input)
        })?;
        let phase = match self.phase {
            PhaseArg::Minimum => Phase::Minimum,
            PhaseArg::Linear => Phase::Linear,
        };
        let play = |system: &System, inputs| {
            if let Some(cause) = system.past_nyquist() {
                console::note(format!(
                    "Not every band can play: {cause}. Such a band is a plain gain, and a high-pass or band-pass is silence."
                ));
            }
            engine::render(system, phase, inputs)
                .map_err(|error| FormatError::new(error).in_file(&self.preset))
        };
        match self.reading.open(&self.preset, rate_hz)? {
            Opened::System(_) if phase == Phase::Linear => {
                return Err(Failure::Usage(
                    "a system was aligned with the phase of its filters, so it has no linear phase".into(),
                ));
            }
            Opened::System(fitted) => {
                let outputs = play(&fitted.at_rate(rate_hz), inputs_of(&fitted, &mut audio))?;
                audio = audio.with_own_channels(outputs);
            }
            opened => {
                let (profile, count) = (self.reading.profile_in(opened, &self.preset)?, audio.channels.len());
                profile.check().map_err(|error| FormatError::new(error).in_file(&self.preset))?;
                let system = self.for_channels(System::from_profile(&profile, rate_hz), count)?;
                audio.channels = play(&system, std::mem::take(&mut audio.channels))?;
                audio.channels.truncate(count);
            }
        }
        let peak = audio.channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
        if peak > 1.0 {
            console::note(format!(
                "The output peaks at +{:.2} dBFS, and will clip when it is played.",
                20.0 * peak.log10()
            ));
        }
        Ok(formats::write_atomically(&self.output, &audio.to_wav()?)?)
    }

    /// A stereo preset's system, made to suit the input's channels.
    fn for_channels(&self, stereo: System, count: usize) -> Result<System, FormatError> {
        match (count, stereo.on_channels(count)) {
            (2, _) => Ok(stereo),
            (_, Some(alike)) => Ok(alike),
            (1, None) => {
                console::note("The input is mono, so it gets the left channel's EQ.");
                Ok(stereo.with_one_input())
            }
            (_, None) => {
                let cause = format!("it has {count} channels, and the preset is for a stereo pair");
                Err(FormatError::new(cause).in_file(&self.input))
            }
        }
    }
}

/// Takes the file's channel for each of a system's inputs. One that the file lacks is silent.
fn inputs_of(fitted: &FittedSystem, audio: &mut Audio) -> Vec<Vec<f32>> {
    let (wiring, frames) = (audio.bus().wire(&fitted.speakers()), audio.frames());
    let mut take = |channel: usize| std::mem::take(&mut audio.channels[channel]);
    let inputs =
        wiring.inputs.iter().map(|channel| channel.map_or_else(|| vec![0.0; frames], &mut take)).collect();
    for (channel, _) in
        audio.channels.iter().enumerate().filter(|(_, left)| left.iter().any(|&sample| sample != 0.0))
    {
        console::note(format!(
            "The system has no speaker for channel {}, so that is not played.",
            wiring.label(channel)
        ));
    }
    inputs
}
