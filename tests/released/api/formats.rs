//! `fiteq::formats` as released.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use fiteq::curve::Curve;
use fiteq::filter::Channel;
use fiteq::fit::{Layout, Measurement, Report};
use fiteq::formats::{
    self, Answer, Audio, Choice, CurveFile, DecimalMark, Export, ExportFormat, FormatError, Opened, Preset,
    ReadOptions, SkippedLine,
};
use fiteq::profile::{Profile, ProfileError};

const _: u64 = formats::MAX_FILE_BYTES;
const _: () = assert!(formats::MAX_FILE_BYTES >= 128_000_000);
const _: fn(&Profile, ExportFormat, f64) -> Result<Export, FormatError> = formats::export;
const _: fn(&Profile, &Report, ExportFormat, f64) -> Result<Export, FormatError> = formats::export_fit;
const _: fn(&Profile, Channel) -> Result<Profile, FormatError> = formats::one_ear;
const _: fn(&Path) -> Result<Layout, FormatError> = formats::read_layout;
const _: fn(&Path, &ReadOptions) -> Result<Opened, FormatError> = formats::open;
const _: fn(&[u8], &str, &ReadOptions) -> Result<Opened, FormatError> = formats::open_bytes;
const _: fn(&Path) -> Result<(Measurement, Vec<String>), FormatError> = formats::read_calibration;
const _: fn(&Path, &ReadOptions) -> Result<CurveFile, FormatError> = formats::read_curves;
const _: fn(&Path, &ReadOptions) -> Result<Preset, FormatError> = formats::read_preset;
const _: fn(&Path, &ReadOptions) -> Result<(Measurement, Vec<String>), FormatError> = formats::read_target;
const _: fn(&Profile, &Profile, Channel) -> Result<Profile, ProfileError> = formats::place_preset;
const _: fn(&Path) -> Result<Audio, FormatError> = formats::read_wav;

implements!(CurveFile: Debug, Clone, PartialEq);
fields!(CurveFile {
    measurements: Vec<Measurement>,
    target: Option<Measurement>,
    is_calibration: bool,
    notes: Vec<String>,
    skipped: Vec<SkippedLine>,
});
const _: fn(&CurveFile) -> Vec<String> = CurveFile::messages;
const _: fn(CurveFile) -> Result<(Measurement, Vec<String>), FormatError> = CurveFile::into_target;
const _: fn(CurveFile) -> Result<Curve, FormatError> = CurveFile::into_calibration;

implements!(FormatError: Debug, Display, Error, Clone, PartialEq, Eq);
fields!(FormatError { file: Option<PathBuf>, line: Option<usize>, cause: String });
const _: fn(FormatError, usize) -> FormatError = FormatError::at_line;
fn format_error_new(cause: impl ToString) -> FormatError {
    FormatError::new(cause)
}
fn format_error_in_file(error: FormatError, file: impl AsRef<Path>) -> FormatError {
    FormatError::in_file(error, file)
}

implements!(SkippedLine: Debug, Display, Clone, PartialEq, Eq);
fields!(SkippedLine { file: Option<PathBuf>, line: usize, text: String, reason: String });

implements!(Export: Debug, Clone, PartialEq);
fields!(Export { bytes: Vec<u8>, notes: Vec<String> });

implements!(ExportFormat: Debug, Clone, Copy, Default, PartialEq, Eq, Hash);
variants!(ExportFormat {
    Apo: 0,
    Wavelet: 1,
    CamillaDsp: 2,
    CamillaDsp2: 3,
    PipeWire: 4,
    EasyEffects: 5,
    MiniDsp: 6,
    Wav: 7,
    WavLinear: 8,
    Roon: 9,
    RoonLinear: 10,
    Table: 11,
    Json: 12,
    Csv: 13,
    Profile: 14,
    VstPreset: 15,
});
const _: &[ExportFormat] = ExportFormat::ALL;
const _: fn(ExportFormat) -> &'static str = ExportFormat::name;
const _: fn(ExportFormat) -> &'static str = ExportFormat::label;
const _: fn(ExportFormat) -> &'static str = ExportFormat::extension;
const _: fn(ExportFormat) -> bool = ExportFormat::is_text;
const _: fn(&str) -> Option<ExportFormat> = ExportFormat::named;

implements!(Opened: Debug, Clone, PartialEq);
const _: fn(CurveFile) -> Opened = Opened::Curves;
const _: fn(Preset) -> Opened = Opened::Preset;
const _: fn(Audio) -> Opened = Opened::Audio;
const _: fn(Choice) -> Opened = Opened::Choice;
const _: fn(Opened) -> Result<CurveFile, FormatError> = Opened::into_curves;
const _: fn(Opened) -> Result<Preset, FormatError> = Opened::into_preset;

implements!(Answer: Debug, Clone, PartialEq);
fields!(Answer { label: String, options: ReadOptions });

implements!(Choice: Debug, Clone, PartialEq);
fields!(Choice { cause: String, answers: Vec<Answer> });

implements!(DecimalMark: Debug, Clone, Copy, PartialEq, Eq);
variants!(DecimalMark { Point: 0, Comma: 1 });
// Users can match without a wildcard, so a new variant would break them.
const _: fn(DecimalMark) -> char = |mark| match mark {
    DecimalMark::Point => '.',
    DecimalMark::Comma => ',',
};

implements!(ReadOptions: Debug, Clone, Default, PartialEq);
fields!(ReadOptions {
    column: Option<String>,
    block: Option<usize>,
    decimal_mark: Option<DecimalMark>,
    centre_shelves: bool,
    device: Option<String>,
    sample_rate_hz: Option<f64>,
    biquad_rate_hz: Option<f64>,
});

implements!(Preset: Debug, Clone, PartialEq);
fields!(Preset {
    profile: Profile,
    has_ambiguous_shelves: bool,
    notes: Vec<String>,
    skipped: Vec<SkippedLine>,
});
const _: fn(&Preset) -> Vec<String> = Preset::messages;

implements!(Audio: Debug, Clone, PartialEq);
fields!(Audio { rate_hz: u32, channels: Vec<Vec<f32>> });
const _: fn(u32, Vec<Vec<f32>>) -> Audio = Audio::new;
const _: fn(&Audio) -> usize = Audio::frames;
const _: fn(&Audio) -> Result<Vec<u8>, FormatError> = Audio::to_wav;
