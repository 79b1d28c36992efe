//! `fiteq system`: from the measurements of several speakers and subwoofers to their crossovers, delays and EQ.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fiteq::fit::systems::{Arrangement, Crossing, CrossoverKind};
use fiteq::fit::{FitError, Progress, SystemRecipe};
use fiteq::formats::{self, FormatError};
use fiteq::system::{FittedSystem, SystemReport};
use fiteq::{measure, plot};
use indicatif::{ProgressBar, ProgressStyle};

use crate::console::{self, Failure};
use crate::output_args::{OutputArgs, plot_kind, refuse_to_replace};
use crate::system_summary;

const BAR_STEPS: u64 = 100;
const BAR_EVERY: Duration = Duration::from_millis(50);

#[derive(Args)]
#[command(mut_arg("refit", |flag| flag.hide(true)), mut_arg("only", |flag| flag.hide(true)))]
pub struct SystemCommand {
    /// A system file in YAML or JSON, an Audyssey .ady, or a fitted system to fit again
    file: PathBuf,
    /// For every group of speakers: a frequency, auto or off [default: the file's, or auto]
    #[arg(long, value_name = "HZ")]
    crossover: Option<Crossing>,
    /// Linkwitz-Riley or Butterworth, and the dB an octave [default: the file's, or lr24]
    #[arg(long, value_name = "TYPE", value_parser = one_of(&CrossoverKind::ALL, CrossoverKind::name))]
    crossover_type: Option<CrossoverKind>,
    /// How several subwoofers work together [default: the file's, or spread]
    #[arg(long, value_name = "WAY", value_parser = one_of(&Arrangement::ALL, Arrangement::name))]
    subwoofers: Option<Arrangement>,
    /// A target for speakers from `fiteq list`, or a house curve [default: the file's, or Harman in-room]
    #[arg(long, value_name = "NAME|FILE")]
    target: Option<String>,
    /// Draws each input before and after, at every seat, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

fn one_of<T>(choices: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let names = PossibleValuesParser::new(choices.iter().copied().map(name));
    names.try_map(move |word| {
        choices.iter().copied().find(|&choice| name(choice) == word).ok_or("no such choice")
    })
}

impl SystemCommand {
    pub fn run(self) -> Result<(), Failure> {
        self.plot.as_deref().map(plot_kind).transpose()?;
        if self
            .plot
            .as_deref()
            .is_some_and(|plot| plot.extension().is_none() || Some(plot) == self.output.path())
        {
            return Err(Failure::Usage("the plot needs a file name of its own, such as system.png".into()));
        }
        let mut read = measure::read_system(&self.file)?;
        read.notes.iter().for_each(console::note);
        read.files.extend(self.target.as_deref().map(PathBuf::from));
        self.output.check_for_system(&read.files)?;
        self.plot.as_deref().map(|plot| refuse_to_replace(plot, &read.files)).transpose()?;

        let recipe = self.with_flags(read.recipe)?;
        let (fitted, report) =
            fit_with_bar(&recipe).map_err(|error| FormatError::new(error).in_file(&self.file))?;
        console::note(system_summary::text(&fitted, &report));
        self.output.write_system(&fitted, Some(&report))?;
        self.plot.as_deref().map_or(Ok(()), |path| write_plot(path, &recipe, &report))
    }

    fn with_flags(&self, mut recipe: SystemRecipe) -> Result<SystemRecipe, Failure> {
        let settings = &mut recipe.settings;
        settings.sample_rate_hz = self.output.rate_hz(None);
        settings.crossings = self.crossover.map_or(settings.crossings, |crossing| [crossing; 4]);
        settings.crossover_kind = self.crossover_type.unwrap_or(settings.crossover_kind);
        settings.arrangement = self.subwoofers.unwrap_or(settings.arrangement);
        settings.check().map_err(|error| Failure::Usage(error.to_string()))?;
        if let Some(name) = &self.target {
            let (target, messages) = measure::room_target(name, Path::new(name))?;
            messages.iter().for_each(|message| console::note(format!("{name}: {message}")));
            recipe.target = target;
        }
        Ok(recipe)
    }
}

/// The bar shows only on a terminal.
fn fit_with_bar(recipe: &SystemRecipe) -> Result<(FittedSystem, SystemReport), FitError> {
    let style = ProgressStyle::with_template("Fitting {wide_bar} {percent} %")
        .unwrap_or(ProgressStyle::default_bar());
    let (bar, progress) = (ProgressBar::new(BAR_STEPS).with_style(style), Progress::new());
    let (is_running, end) = std::sync::mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let (bar, progress) = (&bar, &progress);
        scope.spawn(move || {
            while end.recv_timeout(BAR_EVERY) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                bar.set_position((progress.fraction() * BAR_STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        });
        let fitted = FittedSystem::fit(recipe, progress);
        drop(is_running);
        fitted
    })
}

fn write_plot(path: &Path, recipe: &SystemRecipe, report: &SystemReport) -> Result<(), Failure> {
    let title = format!("{} fitted to {}", recipe.name, recipe.target.label());
    let bytes = match plot_kind(path)? {
        "svg" => plot::system_svg(report, &title).into_bytes(),
        _ => plot::system_png(report, &title)?,
    };
    Ok(formats::write_atomically(path, &bytes)?)
}
