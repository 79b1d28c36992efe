//! `fiteq fit`: from measurements to a preset.

mod batch;
mod config;
mod inputs;
mod settings_args;
mod summary;

use std::path::{Path, PathBuf};

use clap::Args;
use fiteq::filter::Channel;
use fiteq::{catalogue, formats};

use self::inputs::Inputs;
use self::settings_args::SettingsArgs;
use crate::console::{self, Failure};
use crate::output_args::{OutputArgs, plot_kind};
use crate::read_args::{PresetArgs, ReadArgs};
use crate::{extras_summary, plot_file};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Fit {
    /// Responses or impulse responses, which are averaged; or a folder, to fit each file in it
    #[arg(value_name = "MEASUREMENT", required_unless_present = "config")]
    measurements: Vec<PathBuf>,
    /// A name from `fiteq list`, a target file, or another headphone's measurement
    /// [default: the measurement's own, or Harman over-ear 2018, or Harman in-room]
    #[arg(long, value_name = "NAME|FILE")]
    target: Option<String>,
    /// The right side's measurements; the first ones are then the left's
    #[arg(long, value_name = "MEASUREMENT", num_args = 1..)]
    right: Vec<PathBuf>,
    /// Also takes the files beside the measurement that belong with it: "Name L", "Name R2" and so on. Several
    /// measurements are sorted into left and right by their names
    #[arg(long, conflicts_with = "right")]
    pair: bool,
    /// The sweep that was played; WAV measurements are then recordings of it
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// Which channel of a recording is the microphone
    #[arg(long, value_name = "N", default_value = "1")]
    mic_channel: usize,
    /// Keeps this preset's bands, and fits the rest around them
    #[arg(long, value_name = "PRESET")]
    lock: Option<PathBuf>,
    /// Begins from this preset's bands, keeps their order, and moves them no further than needed
    #[arg(long, value_name = "PRESET")]
    start: Option<PathBuf>,
    /// Draws the result, as .svg or .png; for a folder, just `svg` or `png`
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Takes flags from a YAML or JSON file; those given here win
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    settings: SettingsArgs,
    #[command(flatten)]
    reading: ReadArgs,
    #[command(flatten)]
    presets: PresetArgs,
}

impl Fit {
    pub fn run(self) -> Result<(), Failure> {
        match &self.config {
            Some(path) => config::merged(path, &self)?.fit(),
            None => self.fit(),
        }
    }

    fn fit(&self) -> Result<(), Failure> {
        let extras = &self.settings.extras;
        extras.refuse_lone_aim().map_err(Failure::Usage)?;
        self.plot.as_deref().map(plot_kind).transpose()?;
        if let Some(folder) = self.measurements.iter().find(|path| path.is_dir()) {
            return batch::run(self, folder);
        }
        let files = self.files()?;
        let inputs: Vec<PathBuf> = files.iter().map(|(path, _)| path.clone()).chain(self.inputs()).collect();
        self.output.check(&inputs)?;
        plot_file::check(&[self.plot.as_deref(), extras.plot_time.as_deref()], self.output.path(), &inputs)?;
        if let [(only, _)] = &files[..]
            && is_catalogues_preset(only)
        {
            return self.pass_on(only);
        }

        let (recipe, profile, report) = Inputs::new(self)?.fit(&files)?;
        console::note(summary::text(&profile, &report));
        let timing = extras_summary::tell_timing(
            (extras, &recipe.settings.room.extras),
            profile.fir.as_ref(),
            || profile.time_report(&recipe),
        )?;
        self.output.write(&profile, Some(&report))?;
        extras_summary::plot_timing(extras, timing, &profile.name)?;
        self.plot.as_deref().map_or(Ok(()), |plot| summary::write_plot(plot, &profile, &report))
    }

    /// Some of the headphones that a search finds have only a preset, which is then the best that there is.
    fn pass_on(&self, preset: &Path) -> Result<(), Failure> {
        let cause =
            format!("{}: this is an EQ preset, and its measurement is not published", preset.display());
        if self.target.is_some() || self.lock.is_some() || self.start.is_some() || self.plot.is_some() {
            return Err(Failure::Input(format!(
                "{cause}, so nothing can be fitted or plotted. To use it as it is, give it to fiteq convert"
            )));
        }
        console::note(format!(
            "warning: {cause}. It is converted as it is, and no setting of the fit applies."
        ));
        self.output.write(&self.presets.read(preset, self.output.rate_hz(None))?, None)
    }

    fn files(&self) -> Result<Vec<(PathBuf, Channel)>, Failure> {
        let on = |paths: &[PathBuf], side| paths.iter().map(|path| (path.clone(), side)).collect::<Vec<_>>();
        match self.measurements.as_slice() {
            [] => Err(Failure::Usage(
                "there is no measurement; name one, or list `measurements` in the file".into(),
            )),
            [only] if self.pair && only.is_file() => {
                Some(catalogue::siblings(only)).filter(|set| set.len() > 1).ok_or_else(|| {
                    Failure::Input(format!(
                        "{}: --pair needs a left and a right, named alike with L and R, and the other side is not \
                         beside it. To average reseatings of one side, name them all without --pair",
                        only.display()
                    ))
                })
            }
            several @ [_, _, ..] if self.pair => paired(several),
            all if self.right.is_empty() => Ok(on(all, Channel::All)),
            left => Ok([on(left, Channel::Left), on(&self.right, Channel::Right)].concat()),
        }
    }

    /// The files that are read, apart from the measurements.
    fn inputs(&self) -> Vec<PathBuf> {
        let named = [self.target.as_deref().map(AsRef::as_ref), self.settings.layout_file()];
        let paths = [&self.reference, &self.config].map(Option::as_deref);
        let anechoic =
            self.settings.extras.anechoic.iter().flat_map(|folder| folder.read_dir()).flatten().flatten();
        let presets = self.lock.iter().chain(&self.start).flat_map(|path| formats::preset_files(path));
        named
            .into_iter()
            .chain(paths)
            .flatten()
            .chain(self.reading.calibration_files())
            .map(Into::into)
            .chain(presets)
            .chain(anechoic.map(|entry| entry.path()))
            .collect()
    }
}

fn paired(paths: &[PathBuf]) -> Result<Vec<(PathBuf, Channel)>, Failure> {
    let sides = catalogue::sides_by_name(paths);
    if let Some(index) = sides.iter().position(|&side| side == Channel::All) {
        return Err(Failure::Usage(format!(
            "{}: --pair needs names that differ by L and R, and this has no side. Give the sides with --right",
            paths[index].display()
        )));
    }
    Ok(paths.iter().cloned().zip(sides).collect())
}

/// Whether `fiteq search --get` may have given this preset. Any other was named by mistake.
fn is_catalogues_preset(path: &Path) -> bool {
    let is_cached = catalogue::Folders::for_user().is_ok_and(|folders| path.starts_with(folders.cache));
    (is_cached || path.to_string_lossy().ends_with(" ParametricEQ.txt")) && catalogue::is_preset_file(path)
}
