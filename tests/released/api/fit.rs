//! `fiteq::fit` as released.

use std::error::Error;
use std::fmt::{Debug, Display};

use fiteq::curve::Curve;
use fiteq::filter::{Band, BandKind, Channel};
use fiteq::fit::{
    self, Align, BandLimits, BeforeAfter, BuiltInTarget, ChannelReport, Curves, Effort, FitError,
    FitSettings, Layout, Measurement, Mode, Progress, Recipe, Report, RoomSettings, SeatReport, Shaping,
    Slot, Stereo, Target,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: usize = fit::MAX_BANDS;
const _: () = assert!(fit::MAX_BANDS >= 32);
const _: fn(&Curve, &FitSettings, &Progress) -> Result<Vec<Band>, FitError> = fit::fit_curve;

implements!(FitError: Debug, Display, Error, Clone, PartialEq);
const _: FitError = FitError::Cancelled;
const _: FitError = FitError::NoMeasurement;
const _: fn(String) -> FitError = FitError::Setting;
const _: fn(String) -> FitError = FitError::Layout;
const _: fn(String) -> FitError = FitError::NoOverlap;

implements!(Layout: Debug, Clone, PartialEq, Serialize, DeserializeOwned);
fields!(Layout { name: String, slots: Vec<Slot>, range_hz: (f64, f64) });
const _: fn(&str) -> Option<Layout> = Layout::named;
fn layout_new(name: impl Into<String>, slots: Vec<Slot>) -> Layout {
    Layout::new(name, slots)
}
fn layout_names() -> impl Iterator<Item = &'static str> + Send + Sync {
    Layout::names()
}

implements!(Slot: Debug, Clone, Copy, PartialEq, Serialize, DeserializeOwned);
fields!(Slot { kind: BandKind, freq_hz: (f64, f64), q: (f64, f64), gain_db: (f64, f64) });
const _: fn(BandKind) -> Slot = Slot::new;
const _: fn(&Slot, &Band) -> bool = Slot::holds;

implements!(Progress: Debug, Default);
const _: fn() -> Progress = Progress::new;
const _: fn(&Progress) = Progress::cancel;
const _: fn(&Progress) -> bool = Progress::is_cancelled;
const _: fn(&Progress) -> f32 = Progress::fraction;

implements!(Measurement: Debug, Clone, PartialEq, Serialize, DeserializeOwned);
fields!(Measurement { name: String, channel: Channel, arrival_ms: Option<f64> });
const _: fn(Measurement, Channel) -> Measurement = Measurement::on;
const _: fn(&Measurement) -> &Curve = Measurement::curve;
fn measurement_new(name: impl Into<String>, curve: Curve) -> Measurement {
    Measurement::new(name, curve)
}

implements!(Recipe: Debug, Clone, PartialEq, Serialize, DeserializeOwned);
fields!(Recipe {
    measurements: Vec<Measurement>,
    calibration: Option<Measurement>,
    target: Target,
    settings: FitSettings,
});
const _: fn(&Recipe) -> Result<Report, FitError> = Recipe::preview;
const _: fn(Vec<Measurement>, Target) -> Recipe = Recipe::new;

implements!(BeforeAfter: Debug, Clone, Copy, PartialEq, Serialize);
fields!(BeforeAfter { before: f64, after: f64 });
// Users can build this struct, so a new field would break them.
const _: fn(f64, f64) -> BeforeAfter = |before, after| BeforeAfter { before, after };

implements!(ChannelReport: Debug, Clone, PartialEq, Serialize);
fields!(ChannelReport {
    channel: Channel,
    range_hz: (f64, f64),
    error_db: BeforeAfter,
    largest_miss_db: f64,
    largest_miss_hz: f64,
    loss: f64,
    over_ear_score: Option<BeforeAfter>,
    in_ear_score: Option<BeforeAfter>,
    low_limit_hz: Option<f64>,
    schroeder_hz: Option<f64>,
    seats: Vec<SeatReport>,
    curves: Curves,
});

implements!(Curves: Debug, Clone, PartialEq);
fields!(Curves {
    raw: Vec<f64>,
    smoothed: Vec<f64>,
    target: Vec<f64>,
    error: Vec<f64>,
    error_smoothed: Vec<f64>,
    equalization: Vec<f64>,
    parametric_eq: Vec<f64>,
});

implements!(Report: Debug, Clone, PartialEq, Serialize);
fields!(Report { loss: f64, fit_ms: f64, channels: Vec<ChannelReport>, warnings: Vec<String> });

implements!(SeatReport: Debug, Clone, PartialEq, Serialize);
fields!(SeatReport { name: String, error_db: BeforeAfter, smoothed: Vec<f64> });

implements!(Align: Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, DeserializeOwned);
variants!(Align { Mean: 0, At1Khz: 1 });

implements!(BandLimits: Debug, Clone, Copy, Default, PartialEq, Serialize, DeserializeOwned);
fields!(BandLimits {
    min_freq_hz: Option<f64>,
    max_freq_hz: Option<f64>,
    min_q: Option<f64>,
    max_q: Option<f64>,
    min_gain_db: Option<f64>,
    max_gain_db: Option<f64>,
});

implements!(Effort: Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, DeserializeOwned);
variants!(Effort { Quick: 0, Normal: 1, Thorough: 2 });

implements!(FitSettings: Debug, Clone, Default, PartialEq, Serialize, DeserializeOwned);
fields!(FitSettings {
    mode: Mode,
    sample_rate_hz: f64,
    layout: Option<Layout>,
    bands: Option<usize>,
    limits: BandLimits,
    range_hz: (f64, f64),
    max_boost_db: f64,
    max_slope_db_per_octave: f64,
    smoothing_octaves: f64,
    treble_smoothing_octaves: f64,
    shaping: Shaping,
    align: Align,
    effort: Effort,
    stereo: Stereo,
    never_boost: bool,
    within_db: Option<f64>,
    room: RoomSettings,
    threads: usize,
});
const _: fn(&FitSettings) -> Result<(), FitError> = FitSettings::check;

implements!(Mode: Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, DeserializeOwned);
variants!(Mode { Headphone: 0, Room: 1 });

implements!(RoomSettings: Debug, Clone, Default, PartialEq, Serialize, DeserializeOwned);
fields!(RoomSettings {
    tolerance_db: f64,
    max_cut_db: f64,
    peak_bias: f64,
    erb_weighted: bool,
    schroeder_hz: Option<f64>,
    volume_m3: Option<f64>,
    decay_s: Option<f64>,
    low_limit_hz: Option<f64>,
    high_pass: bool,
    match_channels: bool,
});

implements!(Shaping: Debug, Clone, Copy, Default, PartialEq, Serialize, DeserializeOwned);
fields!(Shaping {
    bass_db: f64,
    bass_freq_hz: f64,
    bass_q: f64,
    treble_db: f64,
    treble_freq_hz: f64,
    treble_q: f64,
    tilt_db_per_octave: f64,
    offset_db: f64,
});

implements!(Stereo: Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, DeserializeOwned);
variants!(Stereo { Separate: 0, Average: 1 });

implements!(BuiltInTarget: Debug, Clone, Copy, PartialEq, Eq, Serialize, DeserializeOwned);
variants!(BuiltInTarget {
    HarmanOverEar2018: 0,
    HarmanInEar2019: 1,
    AutoEqInEar: 2,
    DiffuseFieldGras: 3,
    DiffuseField5128: 4,
    Flat: 5,
    HarmanInRoom: 6,
    OwnResponse: 7,
});
const _: &[BuiltInTarget] = BuiltInTarget::ALL;
const _: fn(Mode) -> BuiltInTarget = BuiltInTarget::default_for;
const _: fn(&str) -> Option<BuiltInTarget> = BuiltInTarget::named;
const _: fn(BuiltInTarget, Mode) -> bool = BuiltInTarget::suits;
const _: fn(BuiltInTarget) -> &'static str = BuiltInTarget::name;
const _: fn(BuiltInTarget) -> &'static str = BuiltInTarget::label;
const _: fn(BuiltInTarget) -> &'static str = BuiltInTarget::description;

implements!(Target: Debug, Clone, PartialEq, Serialize, DeserializeOwned);
const _: fn(BuiltInTarget) -> Target = Target::BuiltIn;
const _: fn(Measurement) -> Target = Target::Curve;
const _: fn(&Target) -> &str = Target::label;
