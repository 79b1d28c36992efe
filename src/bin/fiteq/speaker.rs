//! `fiteq speaker`: from a loudspeaker's anechoic measurements to a preset.

use std::path::PathBuf;

use clap::Args;
use fiteq::fit::{Progress, Report, SpeakerAim, SpeakerSettings};
use fiteq::profile::Profile;
use fiteq::{measure, plot};

use crate::choices::one_of;
use crate::console::{self, Failure};
use crate::output_args::OutputArgs;
use crate::plot_file;

#[derive(Args)]
pub struct SpeakerCommand {
    /// Klippel's SPL Horizontal and SPL Vertical exports, or a file for each angle, named as "Model hor -30.txt"
    #[arg(value_name = "FOLDER|FILE", required = true)]
    measurements: Vec<PathBuf>,
    /// Olive's preference score, or a flat listening window
    #[arg(long, default_value = "score", value_parser = one_of(&SpeakerAim::ALL, SpeakerAim::name))]
    aim: SpeakerAim,
    /// The most bands, from 1 to 32
    #[arg(long, value_name = "N", default_value_t = SpeakerSettings::default().bands)]
    bands: usize,
    /// The most that the bands add; below the speaker's roll-off, never more than 3
    #[arg(long, value_name = "DB", default_value_t = SpeakerSettings::default().max_boost_db)]
    max_boost: f64,
    /// Draws the CEA-2034 curves before and after, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl SpeakerCommand {
    pub fn run(self) -> Result<(), Failure> {
        let mut settings = SpeakerSettings::default();
        (settings.aim, settings.bands, settings.max_boost_db) = (self.aim, self.bands, self.max_boost);
        settings.sample_rate_hz = self.output.rate_hz(None);
        settings.check().map_err(|error| Failure::Usage(error.to_string()))?;
        let read = measure::read_spinorama(&self.measurements)?;
        read.notes.iter().for_each(console::note);
        self.output.check(&read.files)?;
        plot_file::check(&[self.plot.as_deref()], self.output.path(), &read.files)?;

        let (profile, report) = Profile::fit_speaker(&read.spinorama, &settings, &Progress::new())?;
        console::note(summary(&profile, &report));
        self.output.write(&profile, Some(&report))?;
        let (spinorama, title) = (&read.spinorama, &profile.name);
        self.plot.as_deref().map_or(Ok(()), |path| {
            plot_file::write(
                path,
                || plot::speaker_svg(spinorama, &profile, title),
                || plot::speaker_png(spinorama, &profile, title),
            )
        })
    }
}

pub fn summary(profile: &Profile, report: &Report) -> String {
    let mut lines =
        vec![format!("{}: {} bands, preamp {:.2} dB", profile.name, profile.bands.len(), profile.preamp_db)];
    lines.extend(
        report
            .speaker_score
            .map(|score| format!("  preference score {:.2} -> {:.2}", score.before, score.after)),
    );
    lines.extend(report.channels.iter().map(|window| {
        let (error_db, low_hz) = (window.error_db, window.range_hz.0);
        format!(
            "  listening window from {low_hz:.0} Hz up: error {:.2} -> {:.2} dB",
            error_db.before, error_db.after
        )
    }));
    lines.join("\n")
}
