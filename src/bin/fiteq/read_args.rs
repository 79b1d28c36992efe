//! The flags that say how to read a file. Where the editor would ask, the error lists them.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use fiteq::filter::Channel;
use fiteq::fit::Measurement;
use fiteq::formats::{self, Answer, DecimalMark, Opened, ReadOptions};
use fiteq::profile::Profile;

use crate::console::{self, Failure};
use crate::output_args::sample_rate;

const FOR_PRESETS: &str = "--preset-";

/// For measurements and targets.
#[derive(Args)]
#[command(next_help_heading = "Reading curves")]
pub struct ReadArgs {
    /// The measurement's column of levels: its heading, or its number from 1
    #[arg(long, value_name = "NAME|N")]
    column: Option<String>,
    /// Which of several curves below one another, from 1; with 0, all rows are one curve
    #[arg(long, value_name = "N")]
    block: Option<usize>,
    /// Which speaker of a multichannel or .ady file, by name or number; or a pair [default: FL,FR]
    #[arg(long, value_name = "NAME[,NAME]")]
    speaker: Option<String>,
    /// The measurement's decimal mark, where the file leaves it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// As --column, for the target
    #[arg(long, value_name = "NAME|N")]
    target_column: Option<String>,
    /// As --block, for the target
    #[arg(long, value_name = "N")]
    target_block: Option<usize>,
    /// As --decimal, for the target
    #[arg(long, value_name = "MARK")]
    target_decimal: Option<Mark>,
    /// A microphone's calibration, to subtract from each measurement
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// The calibration of the right side's microphone; --calibration is then the left's
    #[arg(long, value_name = "FILE")]
    calibration_right: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

impl From<Mark> for DecimalMark {
    fn from(mark: Mark) -> Self {
        match mark {
            Mark::Point => Self::Point,
            Mark::Comma => Self::Comma,
        }
    }
}

fn curve_options(column: Option<&String>, block: Option<usize>, mark: Option<Mark>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.column, options.block) = (column.cloned(), block);
    options.decimal_mark = mark.map(Into::into);
    options
}

impl ReadArgs {
    pub fn calibration_files(&self) -> impl Iterator<Item = &Path> {
        self.calibration.iter().chain(&self.calibration_right).map(PathBuf::as_path)
    }

    /// Reads the calibrations, each on its side, and prints what there is to say about them.
    pub fn read_calibrations(&self) -> Result<Vec<Measurement>, Failure> {
        let first_side = if self.calibration_right.is_some() { Channel::Left } else { Channel::All };
        let mut calibrations = Vec::new();
        for (path, side) in [(&self.calibration, first_side), (&self.calibration_right, Channel::Right)] {
            let Some(path) = path else { continue };
            let (calibration, messages) = formats::read_calibration(path)?;
            print_messages(path, messages);
            calibrations.push(calibration.on(side));
        }
        Ok(calibrations)
    }

    /// The options for measurements.
    pub fn options(&self) -> ReadOptions {
        let mut options = curve_options(self.column.as_ref(), self.block, self.decimal);
        options.speaker.clone_from(&self.speaker);
        options
    }

    /// Reads a target file, and prints what there is to say about it.
    pub fn read_target(&self, path: &Path) -> Result<Measurement, Failure> {
        let options = curve_options(self.target_column.as_ref(), self.target_block, self.target_decimal);
        let curves = open_or_ask(path, &options, "--target-")?.into_curves();
        let (target, messages) =
            curves.and_then(|curves| curves.into_target()).map_err(|error| error.in_file(path))?;
        print_messages(path, messages);
        Ok(target)
    }
}

/// For presets.
#[derive(Args)]
#[command(next_help_heading = "Reading presets")]
pub struct PresetArgs {
    /// Reads the frequency of `LS … Q` and `HS … Q` as the centre; Equalizer APO takes the corner
    #[arg(long, alias = "center-shelves")]
    centre_shelves: bool,
    /// Which Device section of an Equalizer APO file: any part of its name
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// The sample rate that raw coefficients, such as miniDSP's, were made for
    #[arg(long, value_name = "HZ", value_parser = sample_rate)]
    biquad_rate: Option<f64>,
    /// The decimal mark of the frequencies in a table of bands, where the file leaves it open
    #[arg(long, value_name = "MARK")]
    preset_decimal: Option<Mark>,
}

impl PresetArgs {
    /// Reads a preset that is to run at a rate, and prints its notes and every skipped line.
    pub fn read(&self, path: &Path, rate_hz: f64) -> Result<Profile, Failure> {
        self.profile_in(self.open(path, rate_hz)?, path)
    }

    /// The first half of that, for a command that takes a system too.
    pub fn open(&self, path: &Path, rate_hz: f64) -> Result<Opened, Failure> {
        let mut options = ReadOptions::default();
        (options.centre_shelves, options.device) = (self.centre_shelves, self.device.clone());
        (options.sample_rate_hz, options.biquad_rate_hz) = (Some(rate_hz), self.biquad_rate);
        options.decimal_mark = self.preset_decimal.map(Into::into);
        open_or_ask(path, &options, FOR_PRESETS)
    }

    pub fn profile_in(&self, opened: Opened, path: &Path) -> Result<Profile, Failure> {
        let preset = opened.into_preset().map_err(|error| error.in_file(path))?;
        print_messages(path, preset.notes.into_iter().chain(preset.skipped.iter().map(ToString::to_string)));
        if preset.has_ambiguous_shelves && !self.centre_shelves {
            console::note("For the centre reading, add --centre-shelves.");
        }
        Ok(preset.profile)
    }
}

/// Opens a measurement with [`ReadArgs::options`], and prints what there is to say about its
/// curves. It never gives [`Opened::Choice`].
pub fn open(path: &Path, options: &ReadOptions) -> Result<Opened, Failure> {
    let opened = open_or_ask(path, options, "--")?;
    if let Opened::Curves(curves) = &opened {
        print_messages(path, curves.messages());
    }
    Ok(opened)
}

fn print_messages(path: &Path, messages: impl IntoIterator<Item = String>) {
    messages.into_iter().for_each(|message| console::note(format!("{}: {message}", path.display())));
}

fn open_or_ask(path: &Path, options: &ReadOptions, prefix: &str) -> Result<Opened, Failure> {
    let picks_a_curve = |answer: &Answer| answer.options.column.is_some() || answer.options.block.is_some();
    match formats::open(path, options)? {
        Opened::Choice(choice) if prefix == FOR_PRESETS && choice.answers.iter().any(picks_a_curve) => {
            Err(Failure::Input(format!("{}: this is a frequency response, not an EQ preset", path.display())))
        }
        Opened::Choice(choice) => {
            let line = |answer: &Answer| {
                format!("\n  {:29} {}", flag(options, &answer.options, prefix), answer.label)
            };
            let lines: String = choice.answers.iter().map(line).collect();
            Err(Failure::Input(format!("{}: {}. Add one of:{lines}", path.display(), choice.cause)))
        }
        opened => Ok(opened),
    }
}

/// The flag that turns the given options into the answer's. Those that several files have take a prefix.
fn flag(given: &ReadOptions, answer: &ReadOptions, prefix: &str) -> String {
    match answer {
        ReadOptions { column: Some(column), .. } if answer.column != given.column => {
            format!("{prefix}column {column}")
        }
        ReadOptions { block: Some(block), .. } if answer.block != given.block => {
            format!("{prefix}block {block}")
        }
        ReadOptions { device: Some(name), .. } if answer.device != given.device => {
            format!("--device '{}'", name.replace('\'', r"'\''"))
        }
        ReadOptions { biquad_rate_hz: Some(hz), .. } if answer.biquad_rate_hz != given.biquad_rate_hz => {
            format!("--biquad-rate {hz}")
        }
        ReadOptions { decimal_mark: Some(DecimalMark::Comma), .. } => format!("{prefix}decimal comma"),
        _ => format!("{prefix}decimal point"),
    }
}
