//! The flags that say where a result goes, and in which format.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use fiteq::filter::Channel;
use fiteq::fit::{Layout, Progress, Report};
use fiteq::formats::{self, Destination, Export, ExportFormat, FormatError};
use fiteq::profile::Profile;
use fiteq::system::{FittedSystem, SystemReport};

use crate::console::{self, Failure};

const USUAL_RATE_HZ: f64 = 48_000.0;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The destination [default: apo, or what the extension of the output file stands for]
    #[arg(long, ignore_case = true, value_parser = format_parser())]
    format: Option<ExportFormat>,
    /// A program or a device from `fiteq list`, which chooses the format, the limits and the sample rate
    #[arg(long = "for", value_name = "NAME", overrides_with = "format", value_parser = destination)]
    destination: Option<&'static Destination>,
    /// If the destination cannot hold the EQ as it is, fits new bands that it can
    #[arg(long)]
    refit: bool,
    /// Writes this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The rate that the destination runs at; a device or its layout may have its own [default: 48000]
    #[arg(long = "sample-rate", value_name = "HZ", value_parser = sample_rate)]
    sample_rate_hz: Option<f64>,
    /// Writes this side alone, for destinations that take one file a side
    #[arg(long, value_name = "SIDE")]
    only: Option<Side>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Side {
    Left,
    Right,
}

impl From<Side> for Channel {
    fn from(side: Side) -> Self {
        match side {
            Side::Left => Self::Left,
            Side::Right => Self::Right,
        }
    }
}

fn format_parser() -> impl TypedValueParser<Value = ExportFormat> {
    let values =
        ExportFormat::ALL.iter().map(|format| PossibleValue::new(format.name()).help(format.label()));
    PossibleValuesParser::new(values).try_map(|name| ExportFormat::named(&name).ok_or("no such format"))
}

fn destination(name: &str) -> Result<&'static Destination, &'static str> {
    Destination::named(name).ok_or("there is no such program or device; `fiteq list` shows them")
}

/// Parses a sample rate in Hz, for `value_parser`.
pub fn sample_rate(text: &str) -> Result<f64, &'static str> {
    let rate_hz = text.parse().ok().filter(|rate_hz| (8000.0..=768_000.0).contains(rate_hz));
    rate_hz.ok_or("a sample rate is in Hz, from 8000 to 768000, such as 44100")
}

/// "svg" or "png", from the end of a name.
pub fn plot_kind(path: &Path) -> Result<&'static str, Failure> {
    let ending = path.extension().unwrap_or(path.as_os_str());
    let kind = ["svg", "png"].into_iter().find(|kind| ending.eq_ignore_ascii_case(kind));
    kind.ok_or_else(|| Failure::Usage(format!("{}: a plot's name ends in .svg or .png", path.display())))
}

/// Refuses an output that has no folder to go in.
pub fn check_folder(output: &Path) -> Result<(), FormatError> {
    if output.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(FormatError::new("the file cannot be written: its folder does not exist").in_file(output));
    }
    Ok(())
}

/// Refuses an output that is one of the inputs, or that has no folder to go in.
pub fn refuse_to_replace<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    check_folder(output)?;
    let existing = output.canonicalize().ok().filter(|path| path.is_file());
    match inputs.into_iter().find(|input| existing.is_some() && input.canonicalize().ok() == existing) {
        Some(input) => Err(Failure::Usage(format!(
            "the output would replace the input {}; choose another name",
            input.display()
        ))),
        None => Ok(()),
    }
}

impl OutputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// The named one, or else the format's own.
    fn destination(&self) -> &'static Destination {
        self.destination.unwrap_or_else(|| Destination::of_format(self.format()))
    }

    /// The layout that a fit should have unless the user names one.
    pub fn layout(&self) -> Option<Layout> {
        self.destination().layout()
    }

    /// The rate to work at, for a fit with this layout.
    pub fn rate_hz(&self, layout: Option<&Layout>) -> f64 {
        let of_layout = layout.and_then(|layout| layout.sample_rate_hz);
        self.sample_rate_hz.or(self.destination().rate_hz()).or(of_layout).unwrap_or(USUAL_RATE_HZ)
    }

    /// The same flags for one of a folder's results.
    pub fn for_file(&self, folder: &Path, name: &str) -> Self {
        let format =
            self.destination.map(|destination| destination.format).or(self.format).unwrap_or_default();
        Self {
            format: Some(format),
            output: Some(folder.join(format!("{name}.{}", format.extension()))),
            ..*self
        }
    }

    fn format(&self) -> ExportFormat {
        let extension =
            self.output.as_deref().and_then(Path::extension).map(|end| end.to_string_lossy().to_lowercase());
        let by_extension = extension.and_then(|extension| match extension.as_str() {
            "json" => Some(ExportFormat::Json),
            "yaml" => Some(ExportFormat::CamillaDsp),
            _ => ExportFormat::ALL.iter().copied().find(|format| format.extension() == extension),
        });
        self.destination
            .map(|destination| destination.format)
            .or(self.format)
            .or(by_extension)
            .unwrap_or_default()
    }

    /// Refuses, before any work is done, what would fill a terminal with binary or replace an input.
    pub fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
        self.check_as(self.format(), self.format().is_text(), inputs)
    }

    /// The same for a system.
    pub fn check_for_system<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
        if self.refit || self.only.is_some() {
            return Err(Failure::Usage(
                "--refit and --only are for a stereo EQ, and this is a system".into(),
            ));
        }
        let format = self.destination_for_system().format;
        self.check_as(format, format.is_text_for_system(), inputs)
    }

    /// A ZIP is Roon's for a stereo EQ, and a miniDSP's for a system.
    fn destination_for_system(&self) -> &'static Destination {
        let is_by_extension = self.destination.is_none() && self.format.is_none();
        match self.format() {
            ExportFormat::Roon if is_by_extension => Destination::of_format(ExportFormat::MiniDsp),
            _ => self.destination(),
        }
    }

    pub fn write_system(&self, fitted: &FittedSystem, report: Option<&SystemReport>) -> Result<(), Failure> {
        let export = self.destination_for_system().export_fitted(fitted, report, self.rate_hz(None))?;
        export.notes.iter().for_each(console::note);
        self.deliver(&export)
    }

    fn deliver(&self, export: &Export) -> Result<(), Failure> {
        match &self.output {
            Some(path) => Ok(export.save(path)?),
            None if export.companions.is_empty() => console::print(&export.bytes),
            None => Err(Failure::Usage(
                "the FIR correction goes in files beside the export; name a file with -o".into(),
            )),
        }
    }

    fn check_as<'a>(
        &self,
        format: ExportFormat,
        is_text: bool,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        if let Some(path) = self.path() {
            refuse_to_replace(path, inputs)?;
        }
        if self.output.is_none() && !is_text && std::io::stdout().is_terminal() {
            return Err(Failure::Usage(format!("{} is not text; name a file with -o", format.name())));
        }
        Ok(())
    }

    /// Exports a profile, with its fit's report if there is one, and prints the export's notes.
    pub fn write(&self, profile: &Profile, report: Option<&Report>) -> Result<(), Failure> {
        let rate_hz =
            self.rate_hz(profile.recipe.as_ref().and_then(|recipe| recipe.settings.layout.as_ref()));
        let (mut profile, mut report) = (profile.clone(), report.cloned());
        if let Some(side) = self.only.map(Channel::from) {
            report = report.or_else(|| profile.report());
            if let Some(report) = &mut report {
                report.channels.retain(|each| each.channel.applies_to(side));
            }
            profile = formats::one_ear(&profile.at_rate(rate_hz), side)?;
        }
        let mut export = self.export(&profile, report.as_ref(), rate_hz);
        if self.refit && self.destination().wants_refit(&profile, &export) {
            let (refitted, notes) = self.destination().refit(&profile, rate_hz, &Progress::new())?;
            notes.into_iter().for_each(console::note);
            export = self.export(&refitted, None, rate_hz);
        }
        let export = export.map_err(|error| Failure::Input(with_flags(error.to_string())))?;
        export.notes.iter().for_each(|note| console::note(with_flags(note.clone())));
        if let Some(destination) = self.destination {
            console::note(destination.directions);
        }
        self.deliver(&export)
    }

    fn export(
        &self,
        profile: &Profile,
        report: Option<&Report>,
        rate_hz: f64,
    ) -> Result<Export, FormatError> {
        match (self.destination, report) {
            (Some(destination), _) => destination.export(profile, report, rate_hz),
            (None, Some(report)) => formats::export_fit(profile, report, self.format(), rate_hz),
            (None, None) => formats::export(profile, self.format(), rate_hz),
        }
    }
}

/// The library's advice does not know the command line's flags.
fn with_flags(advice: String) -> String {
    advice
        .replace("each side alone", "each side alone (--only left, --only right)")
        .replace("efit for it", "efit for it (--refit)")
        .replace("A refit ", "A refit (--refit) ")
        .replace("the format ", "--format ")
        .replace("read shelf frequencies as centres", "add --centre-shelves")
}
