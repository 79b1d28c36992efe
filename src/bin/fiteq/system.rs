//! `fiteq system`: from the measurements of several speakers and subwoofers to their crossovers, delays and EQ.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use fiteq::fit::systems::{Arrangement, Crossing, CrossoverKind};
use fiteq::fit::{FitError, Progress, SystemRecipe};
use fiteq::formats::FormatError;
use fiteq::system::{FittedSystem, SystemReport};
use fiteq::{measure, plot};
use indicatif::{ProgressBar, ProgressStyle};

use crate::choices::one_of;
use crate::console::{self, Failure};
use crate::extras_args::ExtrasArgs;
use crate::output_args::OutputArgs;
use crate::{extras_summary, plot_file, system_summary};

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
    /// For an active speaker: its tweeter never gets more than through a crossover here [default: the file's]
    #[arg(long, value_name = "HZ")]
    lowest_crossover: Option<f64>,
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
    extras: ExtrasArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl SystemCommand {
    pub fn run(self) -> Result<(), Failure> {
        let plots = [self.plot.as_deref(), self.extras.plot_time.as_deref()];
        plot_file::check(&plots, self.output.path(), &[])?;
        self.extras.refuse_lone_aim().map_err(Failure::Usage)?;
        let mut read = measure::read_system(&self.file)?;
        if let Some(folder) = &self.extras.anechoic {
            read.add_first_stage(None, folder, &self.extras.speaker_settings())?;
        }
        read.notes.iter().for_each(console::note);
        read.files.extend(self.target.as_deref().map(PathBuf::from));
        self.output.check_for_system(&read.files)?;
        plot_file::check(&plots, self.output.path(), &read.files)?;

        let recipe = self.with_flags(read.recipe)?;
        let (fitted, report) =
            fit_with_bar(&recipe).map_err(|error| FormatError::new(error).in_file(&self.file))?;
        console::note(system_summary::text(&fitted, &report));
        let fir = fitted.system().fir.as_ref();
        let timing = extras_summary::tell_timing((&self.extras, &recipe.settings.extras), fir, || {
            fitted.time_report(&recipe)
        })?;
        self.output.write_system(&fitted, Some(&report))?;
        let title = format!("{} fitted to {}", recipe.name, recipe.target.label());
        extras_summary::plot_timing(&self.extras, timing, &title)?;
        let Some(path) = &self.plot else { return Ok(()) };
        plot_file::write(path, || plot::system_svg(&report, &title), || plot::system_png(&report, &title))
    }

    fn with_flags(&self, mut recipe: SystemRecipe) -> Result<SystemRecipe, Failure> {
        let settings = &mut recipe.settings;
        settings.sample_rate_hz = self.output.rate_hz(None);
        settings.crossings = self.crossover.map_or(settings.crossings, |crossing| [crossing; 4]);
        settings.crossover_kind = self.crossover_type.unwrap_or(settings.crossover_kind);
        settings.arrangement = self.subwoofers.unwrap_or(settings.arrangement);
        settings.lowest_crossover_hz = self.lowest_crossover.or(settings.lowest_crossover_hz);
        self.extras.apply_to(&mut settings.extras);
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
