//! The flags that become [`FitSettings`].

use std::path::Path;

use clap::{Args, ValueEnum};
use fiteq::fit::{Align, Effort, FitSettings, Layout, Mode, Reach, Stereo};
use fiteq::formats;

use crate::console::Failure;
use crate::extras_args::ExtrasArgs;
use crate::output_args::OutputArgs;

#[derive(Clone, Copy, ValueEnum)]
enum ModeArg {
    #[value(alias = "headphones")]
    Headphone,
    #[value(alias = "speakers")]
    Room,
}

#[derive(Clone, Copy, ValueEnum)]
enum EffortArg {
    /// For trying things out
    Quick,
    Normal,
    /// For a final export
    Thorough,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlignArg {
    /// No mean error from 100 Hz to 10 kHz
    Mean,
    /// No error at 1 kHz
    #[value(name = "1khz")]
    At1Khz,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Fitting")]
pub struct SettingsArgs {
    /// What is being corrected
    #[arg(long, default_value = "headphone", ignore_case = true)]
    mode: ModeArg,
    /// How long to search
    #[arg(long, default_value = "normal", ignore_case = true)]
    effort: EffortArg,
    /// The bands that your equalizer offers: a name from `fiteq list`, or an AutoEq configuration file
    /// [default: that of the destination, if it has one]
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,
    /// The most bands for each ear, from 1 to 32 [default: the layout's own, or 10]
    #[arg(long, value_name = "N")]
    bands: Option<usize>,
    /// Uses the fewest bands that stay this close to the correction curve
    #[arg(long, value_name = "DB")]
    within: Option<f64>,
    /// Keeps the total at or below 0 dB, for devices with no preamp
    #[arg(long)]
    never_boost: bool,
    /// Fits one set of bands to the mean of left and right
    #[arg(long)]
    average: bool,
    /// Corrects only between these frequencies; or `bass` (to 300 Hz), `mids` (to 2 kHz) or `full` [default: 20-20000]
    #[arg(long, value_name = "LOW-HIGH", value_parser = range)]
    range: Option<(f64, f64)>,
    /// The highest that the correction curve goes; the bands may pass it by about a fifth. Bass, treble
    /// and tilt go on top of the default, but stay under a limit that you give [default: 6]
    #[arg(long, value_name = "DB")]
    max_boost: Option<f64>,
    /// The steepest that a headphone's boost gets [default: 18]
    #[arg(long, value_name = "DB/OCT")]
    max_slope: Option<f64>,
    /// A headphone's smoothing below 6 kHz [default: 1/12]
    #[arg(long, value_name = "OCTAVES", value_parser = fraction)]
    smoothing: Option<f64>,
    /// A headphone's smoothing above 8 kHz [default: 2]
    #[arg(long, value_name = "OCTAVES", value_parser = fraction)]
    treble_smoothing: Option<f64>,
    /// How a headphone's level is set against the target's
    #[arg(long, default_value = "mean", ignore_case = true)]
    align: AlignArg,
    /// The most threads to use; the bands do not depend on it [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    room: RoomArgs,
    #[command(flatten)]
    pub extras: ExtrasArgs,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Limits on each band")]
struct LimitArgs {
    /// The lowest frequency
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    min_freq: Option<f64>,
    /// The highest frequency
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    max_freq: Option<f64>,
    /// The lowest Q
    #[arg(long, value_name = "Q")]
    min_q: Option<f64>,
    /// The highest Q
    #[arg(long, value_name = "Q")]
    max_q: Option<f64>,
    /// The deepest cut, as a negative number
    #[arg(long, value_name = "DB")]
    min_gain: Option<f64>,
    /// The largest gain
    #[arg(long, value_name = "DB")]
    max_gain: Option<f64>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Shaping the target")]
struct ShapingArgs {
    /// A bass shelf, on top of the bass that the target has
    #[arg(long, value_name = "DB")]
    bass: Option<f64>,
    /// [default: 105]
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    bass_freq: Option<f64>,
    /// [default: 0.7]
    #[arg(long, value_name = "Q")]
    bass_q: Option<f64>,
    /// A treble shelf
    #[arg(long, value_name = "DB")]
    treble: Option<f64>,
    /// [default: 10000]
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    treble_freq: Option<f64>,
    /// [default: 0.7]
    #[arg(long, value_name = "Q")]
    treble_q: Option<f64>,
    /// A slope; negative is warmer
    #[arg(long, value_name = "DB/OCT")]
    tilt: Option<f64>,
    /// Moves the target up or down after the levels are aligned
    #[arg(long, value_name = "DB")]
    offset: Option<f64>,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Rooms")]
struct RoomArgs {
    /// Below this the room rings at single notes, which narrow cuts can calm; above it only broad bands
    /// are used [default: from --volume and --decay, or 300]
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    schroeder: Option<f64>,
    /// The room's volume [default: 50, when --decay is given]
    #[arg(long, value_name = "M3")]
    volume: Option<f64>,
    /// How long a sound takes to die away by 60 dB (RT60). Impulse responses and recordings
    /// give it by themselves [default: 0.4, when --volume is given]
    #[arg(long, value_name = "SECONDS")]
    decay: Option<f64>,
    /// Errors this small get no band [default: 1]
    #[arg(long, value_name = "DB")]
    tolerance: Option<f64>,
    /// The deepest cut, as a positive number [default: 18]
    #[arg(long, value_name = "DB")]
    max_cut: Option<f64>,
    /// How much more a peak counts than a dip, which is harder to hear [default: 1.5]
    #[arg(long, value_name = "FACTOR")]
    peak_bias: Option<f64>,
    /// Weighs the error by the ear's critical bands
    #[arg(long)]
    erb: bool,
    /// Where the speakers' bass is 3 dB down; nothing is boosted below it [default: from the measurements]
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    low_limit: Option<f64>,
    /// Adds a protective high-pass below the speaker's low-end limit
    #[arg(long)]
    high_pass: bool,
    /// Corrects above 10 kHz as below; only for a calibrated microphone
    #[arg(long)]
    top_octave: bool,
    /// Leaves the level and time differences between left and right alone
    #[arg(long)]
    no_match: bool,
}

fn frequency(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_lowercase();
    let number = text.trim_end_matches("hz").trim_end();
    let (number, factor) = number.strip_suffix('k').map_or((number, 1.0), |number| (number, 1000.0));
    number
        .trim()
        .parse::<f64>()
        .map(|value| value * factor)
        .map_err(|_| "a frequency is written as 120 or 1.2k")
}

fn range(text: &str) -> Result<(f64, f64), &'static str> {
    let is_meant = |reach: &Reach| {
        [reach.name(), reach.label()].iter().any(|name| name.eq_ignore_ascii_case(&text.replace('-', " ")))
    };
    if let Some(reach) = Reach::ALL.into_iter().find(is_meant) {
        return Ok(reach.range_hz());
    }
    let (low, high) =
        text.split_once(['-', ':']).ok_or("a range is written as 60-200, or is bass, mids or full")?;
    Ok((frequency(low)?, frequency(high)?))
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let [top, bottom] =
        [top, bottom].map(|part| part.trim().parse::<f64>().map_err(|_| "write it as 0.25 or 1/4"));
    Ok(top? / bottom?)
}

impl SettingsArgs {
    /// The settings apart from the layout, or which of them is out of range.
    pub fn numbers(&self) -> Result<FitSettings, String> {
        let mut settings = FitSettings::default();
        settings.mode = match self.mode {
            ModeArg::Headphone => Mode::Headphone,
            ModeArg::Room => Mode::Room,
        };
        settings.effort = match self.effort {
            EffortArg::Quick => Effort::Quick,
            EffortArg::Normal => Effort::Normal,
            EffortArg::Thorough => Effort::Thorough,
        };
        settings.align = match self.align {
            AlignArg::Mean => Align::Mean,
            AlignArg::At1Khz => Align::At1Khz,
        };
        settings.stereo = if self.average { Stereo::Average } else { Stereo::Separate };
        (settings.bands, settings.within_db, settings.never_boost) =
            (self.bands, self.within, self.never_boost);
        settings.range_hz = self.range.unwrap_or(settings.range_hz);
        settings.set_max_boost(self.max_boost);
        settings.threads = self.threads.unwrap_or(0);

        let (limits, shaping, room) = (&mut settings.limits, &mut settings.shaping, &mut settings.room);
        (limits.min_freq_hz, limits.max_freq_hz) = (self.limits.min_freq, self.limits.max_freq);
        (limits.min_q, limits.max_q) = (self.limits.min_q, self.limits.max_q);
        (limits.min_gain_db, limits.max_gain_db) = (self.limits.min_gain, self.limits.max_gain);
        (room.schroeder_hz, room.volume_m3, room.decay_s) =
            (self.room.schroeder, self.room.volume, self.room.decay);
        (room.low_limit_hz, room.top_octave) = (self.room.low_limit, self.room.top_octave);
        (room.erb_weighted, room.high_pass, room.match_channels) =
            (self.room.erb, self.room.high_pass, !self.room.no_match);
        self.extras.apply_to(&mut room.extras);
        let overrides = [
            (&mut settings.max_slope_db_per_octave, self.max_slope),
            (&mut settings.smoothing_octaves, self.smoothing),
            (&mut settings.treble_smoothing_octaves, self.treble_smoothing),
            (&mut shaping.bass_db, self.shaping.bass),
            (&mut shaping.bass_freq_hz, self.shaping.bass_freq),
            (&mut shaping.bass_q, self.shaping.bass_q),
            (&mut shaping.treble_db, self.shaping.treble),
            (&mut shaping.treble_freq_hz, self.shaping.treble_freq),
            (&mut shaping.treble_q, self.shaping.treble_q),
            (&mut shaping.tilt_db_per_octave, self.shaping.tilt),
            (&mut shaping.offset_db, self.shaping.offset),
            (&mut room.tolerance_db, self.room.tolerance),
            (&mut room.max_cut_db, self.room.max_cut),
            (&mut room.peak_bias, self.room.peak_bias),
        ];
        overrides.into_iter().for_each(|(setting, given)| *setting = given.unwrap_or(*setting));
        settings.check().map(|()| settings).map_err(|error| error.to_string())
    }

    pub fn settings(&self, output: &OutputArgs) -> Result<FitSettings, Failure> {
        let mut settings = self.numbers().map_err(Failure::Usage)?;
        let for_headphones = self.max_slope.or(self.smoothing).or(self.treble_smoothing).is_some()
            || settings.align != Align::Mean;
        match settings.mode {
            Mode::Room if for_headphones => {
                return Err(Failure::Usage(
                    "--align, --max-slope and the smoothing flags are for headphones, not --mode room".into(),
                ));
            }
            Mode::Headphone if self.room != RoomArgs::default() => {
                return Err(Failure::Usage("the flags under \"Rooms\" need --mode room".into()));
            }
            Mode::Headphone if self.extras != ExtrasArgs::default() => {
                return Err(Failure::Usage("the flags under \"Beyond magnitude\" need --mode room".into()));
            }
            _ => {}
        }
        settings.layout = self.layout.as_deref().map(layout).transpose()?.or_else(|| output.layout());
        settings.sample_rate_hz = output.rate_hz(settings.layout.as_ref());
        Ok(settings)
    }

    pub fn layout_file(&self) -> Option<&Path> {
        self.layout.as_deref().map(Path::new)
    }
}

fn layout(name: &str) -> Result<Layout, Failure> {
    match Layout::named(name) {
        Some(layout) if !Path::new(name).is_file() => Ok(layout),
        None if !Path::new(name).exists() => Err(Failure::Input(format!(
            "{name}: there is no such file or layout; `fiteq list` shows the layouts"
        ))),
        _ => Ok(formats::read_layout(Path::new(name))?),
    }
}
