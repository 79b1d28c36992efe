//! `fiteq render`: a WAV file through a preset, by the plugin's own engine.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fiteq::engine::{self, Phase};
use fiteq::filter::Channel;
use fiteq::formats::{self, FormatError};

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
    /// Any preset that `fiteq convert` reads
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
        let profile = self.reading.read(&self.preset, rate_hz)?;
        profile.check().map_err(|error| FormatError::new(error).in_file(&self.preset))?;
        let has_sides = profile.bands.iter().any(|band| band.enabled && band.channel != Channel::All)
            || profile.trims.iter().any(|trim| trim.channel != Channel::All);
        match audio.channels.len() {
            1 if has_sides => console::note("The input is mono, so it gets the left channel's EQ."),
            count @ 3.. if has_sides => {
                let cause = format!("it has {count} channels, and the preset is for a stereo pair");
                return Err(FormatError::new(cause).in_file(&self.input).into());
            }
            _ => {}
        }
        if let Some(cause) = formats::past_nyquist(&profile.at_rate(rate_hz), rate_hz) {
            console::note(format!(
                "Not every band can play: {cause}. Such a band is a plain gain, and a high-pass or band-pass is silence."
            ));
        }
        let phase = match self.phase {
            PhaseArg::Minimum => Phase::Minimum,
            PhaseArg::Linear => Phase::Linear,
        };
        engine::render(&profile, phase, rate_hz, &mut audio.channels);
        let peak = audio.channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
        if peak > 1.0 {
            console::note(format!(
                "The output peaks at +{:.2} dBFS, and will clip when it is played.",
                20.0 * peak.log10()
            ));
        }
        Ok(formats::write_atomically(&self.output, &audio.to_wav()?)?)
    }
}
