//! `fiteq sweep`: a test signal for measuring a speaker.

use std::path::PathBuf;

use clap::Args;
use fiteq::filter::Channel;
use fiteq::{formats, measure};

use crate::console::{self, Failure};
use crate::output_args::{Side, sample_rate};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Sweep {
    /// The WAV file to write
    #[arg(value_name = "OUT.wav", required_unless_present = "output")]
    file: Option<PathBuf>,
    /// The same, as a flag
    #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
    output: Option<PathBuf>,
    /// The speaker that plays it [default: a mono file]
    #[arg(long)]
    side: Option<Side>,
    /// Its length; a longer sweep rises further above the noise
    #[arg(long, default_value_t = measure::Sweep::default().seconds)]
    seconds: f64,
    /// Its peak level
    #[arg(long, value_name = "DBFS", default_value_t = measure::Sweep::default().level_dbfs)]
    level: f64,
    /// The rate that it is played and recorded at
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = sample_rate)]
    sample_rate: f64,
}

impl Sweep {
    pub fn run(self) -> Result<(), Failure> {
        let mut sweep = measure::Sweep::default();
        (sweep.rate_hz, sweep.seconds, sweep.level_dbfs) =
            (self.sample_rate.round(), self.seconds, self.level);
        let side = self.side.map_or(Channel::All, Channel::from);
        let mut audio =
            measure::sweep_audio(&sweep, side).map_err(|error| Failure::Usage(error.to_string()))?;
        audio.channels.truncate(if self.side.is_some() { 2 } else { 1 });
        formats::write_atomically(&self.file.or(self.output).unwrap_or_default(), &audio.to_wav()?)?;
        console::note(
            "Start with the volume low. Record the whole sweep, and give this file to `fiteq fit` as --reference.",
        );
        Ok(())
    }
}
