//! `fiteq convert`: a preset in, a preset out.

use std::path::PathBuf;

use clap::Args;
use fiteq::filter::Channel;
use fiteq::formats::place_preset;
use fiteq::profile::Profile;

use crate::console::Failure;
use crate::output_args::{OutputArgs, Side};
use crate::read_args::PresetArgs;

#[derive(Args)]
pub struct Convert {
    /// Equalizer APO, REW, GraphicEQ, Peace, EasyEffects, CamillaDSP, miniDSP, or one of FitEQ's own
    preset: PathBuf,
    /// The right side's preset; the first is then the left side's
    #[arg(long, value_name = "PRESET")]
    right: Option<PathBuf>,
    /// Puts the preset on this side, and leaves the other with the preamp alone
    #[arg(long, value_name = "SIDE", conflicts_with = "right")]
    side: Option<Side>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: PresetArgs,
}

impl Convert {
    pub fn run(self) -> Result<(), Failure> {
        self.output.check([&self.preset].into_iter().chain(&self.right))?;
        let read = |path: &PathBuf| self.reading.read(path, self.output.sample_rate_hz);
        let first = read(&self.preset)?;
        let profile = match (&self.right, self.side) {
            (Some(right), _) => place_preset(&read(right)?, &first, Channel::Left)?,
            (None, Some(side)) => place_preset(&Profile::default(), &first, side.into())?,
            (None, None) => first,
        };
        self.output.write(&profile, None)
    }
}
