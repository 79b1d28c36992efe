//! `fiteq convert`: a preset in, a preset out.

use std::path::PathBuf;

use clap::Args;
use fiteq::filter::Channel;
use fiteq::formats::{Opened, pair_presets, place_preset, placing_note, preset_files};
use fiteq::profile::Profile;

use crate::console::{self, Failure};
use crate::output_args::{OutputArgs, Side};
use crate::read_args::PresetArgs;

#[derive(Args)]
pub struct Convert {
    /// Equalizer APO, REW, GraphicEQ, Peace, EasyEffects, CamillaDSP, miniDSP, Rockbox, OPRA and others, or one of FitEQ's own
    preset: PathBuf,
    /// The right side's preset; the first is then the left side's
    #[arg(long, value_name = "PRESET")]
    right: Option<PathBuf>,
    /// Keeps a difference between the two presets' preamps, such as a level match [default: both get the lower]
    #[arg(long, requires = "right")]
    keep_levels: bool,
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
        let presets = [&self.preset].into_iter().chain(&self.right);
        self.output.check(&presets.flat_map(|path| preset_files(path)).collect::<Vec<_>>())?;
        let open = |path: &PathBuf| self.reading.open(path, self.output.rate_hz(None));
        let opened = open(&self.preset)?;
        if let (Opened::System(fitted), None, None) = (&opened, &self.right, self.side) {
            self.output.check_for_system([&self.preset])?;
            return self.output.write_system(fitted, None);
        }
        let read = |opened: Opened, path: &PathBuf, side: Channel| -> Result<Profile, Failure> {
            let preset = self.reading.profile_in(opened, path)?;
            if let Some(note) = placing_note(&preset, side) {
                console::note(format!("{}: {note}", path.display()));
            }
            Ok(preset)
        };
        let first_side =
            if self.right.is_some() { Channel::Left } else { self.side.map_or(Channel::All, Into::into) };
        let first = read(opened, &self.preset, first_side)?;
        let profile = match (&self.right, self.side) {
            (Some(right), _) => {
                let (paired, note) =
                    pair_presets(&first, &read(open(right)?, right, Channel::Right)?, self.keep_levels)?;
                let advice =
                    if self.keep_levels { "" } else { " To keep the difference, add --keep-levels." };
                if let Some(note) = note {
                    console::note(note + advice);
                }
                paired
            }
            (None, Some(side)) => place_preset(&Profile::default(), &first, side.into())?,
            (None, None) => first,
        };
        self.output.write(&profile, None)
    }
}
