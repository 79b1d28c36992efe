//! A run described in one YAML or JSON file. Its keys are the long flags, so there is one set of
//! names and one validation. Every version that was ever written must keep opening.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Args, Command, FromArgMatches};
use fiteq::fit::{BuiltInTarget, Layout, Mode};
use fiteq::formats::{self, FormatError};
use serde_json::Value;

use super::Fit;
use crate::console::Failure;
use crate::output_args::check_folder;
use crate::output_args::plot_kind;

const VERSION_KEY: &str = "fiteq-run";
/// Version 2 adds `start`. Version 3 adds `for`, `refit` and `calibration-right`. Version 4 adds
/// `speaker`, `top-octave` and names for `range`. Version 5 adds the flags beyond magnitude.
const VERSION: u32 = 5;

fn command() -> Command {
    Fit::augment_args(Command::new("fiteq fit")).no_binary_name(true).args_override_self(true)
}

fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Fit, String> {
    let matches = command().try_get_matches_from(words).and_then(|matches| Fit::from_arg_matches(&matches));
    matches.map_err(|error| {
        let message = error.to_string();
        let first = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
        first.replace("invalid digit found in string", "this takes a whole number")
    })
}

/// The file's settings under those of the command line. All of the file's faults are listed at once.
pub fn merged(path: &Path, given: &Fit) -> Result<Fit, Failure> {
    given.settings.numbers().map_err(Failure::Usage)?;
    let text = formats::read_text(path)?;
    let in_file = |cause: String| FormatError::new(cause).in_file(path);
    let Value::Object(mut entries) = formats::parse_yaml(&text).map_err(|error| error.in_file(path))? else {
        return Err(in_file("a run is a list of `flag: value` lines".into()).into());
    };
    let version = entries.remove(VERSION_KEY).or_else(|| entries.remove("fiteq_run"));
    let is_known = |version: &Value| {
        let number = version.to_string().trim_matches('"').parse();
        (1..=VERSION).any(|known| number == Ok(f64::from(known)))
    };
    if let Some(version) = version.filter(|version| !is_known(version)) {
        return Err(in_file(format!(
            "the run has format version {version}; this FitEQ reads 1 to {VERSION}"
        ))
        .into());
    }
    let (mut read, mut faults) = (Vec::new(), Vec::new());
    for (key, value) in &entries {
        match entry(key, value, path.parent().unwrap_or(Path::new("")), given) {
            Ok(words) => read.push((key, words)),
            Err(cause) => faults.push((key, cause)),
        }
    }
    let words = || read.iter().flat_map(|(_, words)| words.iter().cloned());
    // The program's name and `fit` come first.
    let merged = parse(words().chain(crate::arguments().skip(2)));
    if let Ok(fit) = &merged {
        let is_mode_sound = faults.iter().all(|(key, _)| *key != "mode");
        let mode = fit.settings.numbers().ok().filter(|_| is_mode_sound).map(|settings| settings.mode);
        let misfits =
            read.iter().filter_map(|(key, words)| Some((*key, misfit(key, words, fit, given, mode)?)));
        faults.extend(misfits);
    }
    if !faults.is_empty() {
        return Err(Failure::Input(listed(faults, &text, path)));
    }
    let fit = merged.map_err(in_file)?;
    match (fit.settings.numbers(), parse(words().chain(["-".into()]))) {
        (Ok(_), _) => Ok(fit),
        (Err(cause), Ok(alone)) if alone.settings.numbers().is_ok() => Err(Failure::Usage(cause)),
        (Err(cause), _) => Err(in_file(cause).into()),
    }
}

/// One line for each faulty key, in the file's order.
fn listed(faults: Vec<(&String, String)>, text: &str, path: &Path) -> String {
    let located = |(key, cause): (&String, String)| {
        let is_key =
            |line: &str| line.trim_start_matches([' ', '\t', '{', '"']).split(['"', ':']).next() == Some(key);
        let mut error = FormatError::new(format!("{key}: {cause}")).in_file(path);
        error.line = text.lines().position(is_key).map(|index| index + 1);
        error
    };
    let mut errors: Vec<FormatError> = faults.into_iter().map(located).collect();
    errors.sort_by_key(|error| error.line);
    errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

/// What is wrong with an entry in the light of the whole run.
fn misfit(key: &str, words: &[OsString], fit: &Fit, given: &Fit, mode: Option<Mode>) -> Option<String> {
    // A folder's results get a folder made for them, and its plots only an ending.
    let is_batch = fit.measurements.iter().any(|path| path.is_dir());
    let no_folder =
        |path: &Path| check_folder(path).err().filter(|_| !is_batch).map(|error| error.to_string());
    match key {
        "output" if given.output.path().is_none() => no_folder(fit.output.path()?),
        "plot" if given.plot.is_none() => {
            let plot = fit.plot.as_deref()?;
            let is_named = plot_kind(plot).is_ok() && (is_batch || plot.extension().is_some());
            if is_named { no_folder(plot) } else { Some("a plot's name ends in .svg or .png".into()) }
        }
        "mode" | "layout" => None,
        _ => {
            let mode = if mode? == Mode::Room { "--mode=room" } else { "--mode=headphone" };
            let alone = parse([mode.into(), "-".into()].into_iter().chain(words.iter().cloned())).ok()?;
            match alone.settings.settings(&fit.output) {
                Err(Failure::Usage(cause)) => Some(cause),
                _ => None,
            }
        }
    }
}

/// One entry as words of a command line.
fn entry(key: &str, value: &Value, folder: &Path, given: &Fit) -> Result<Vec<OsString>, String> {
    let (name, command) = (key.replace('_', "-"), command());
    let is_first_side = ["measurements", "left"].contains(&name.as_str());
    let flag = command.get_arguments().find(|arg| arg.get_long() == Some(&name) && name != "config");
    if flag.is_none() && !is_first_side {
        return Err("there is no such setting; `fiteq fit --help` lists them".into());
    }
    let is_list = is_first_side || name == "right";
    let values = match value {
        _ if is_list && !given.measurements.is_empty() => return Ok(Vec::new()),
        _ if name == "right" && !given.right.is_empty() => return Ok(Vec::new()),
        Value::Array(values) if is_list => values.as_slice(),
        value => std::slice::from_ref(value),
    };
    let mut words = Vec::new();
    for value in values {
        let text = match value {
            _ if flag.is_some_and(|flag| !flag.get_action().takes_values()) => {
                words.extend(is_on(value)?.then(|| format!("--{name}").into()));
                continue;
            }
            Value::String(text) => text.clone(),
            // A program that writes the file may well put 8.0 for 8.
            Value::Number(number) => number.to_string().trim_end_matches(".0").into(),
            _ => return Err("this takes one number or name".into()),
        };
        let mut word = OsString::from(if is_first_side { String::new() } else { format!("--{name}=") });
        word.push(resolved(&text, flag, folder)?);
        words.push(word);
    }
    if !is_first_side {
        parse(words.iter().cloned().chain(["-".into()]))?.settings.numbers()?;
    }
    Ok(words)
}

/// Older YAML, which many people write, has more words for true and false.
fn is_on(value: &Value) -> Result<bool, &'static str> {
    match value.to_string().trim_matches('"').to_lowercase().as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => Err("this is true or false"),
    }
}

/// Paths count from the file's folder, and those to read must be there.
fn resolved(text: &str, flag: Option<&Arg>, folder: &Path) -> Result<OsString, String> {
    let path = if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.join(text);
    match flag.and_then(Arg::get_long) {
        Some("plot") if Path::new(text).extension().is_none() => Ok(text.into()),
        Some("output" | "plot" | "plot-time") => Ok(path.into()),
        Some("target" | "layout") if path.is_file() => Ok(path.into()),
        Some("target") if BuiltInTarget::named(text).is_none() => {
            Err(format!("there is no file or target {text}"))
        }
        Some("layout") if Layout::named(text).is_none() => Err(format!("there is no file or layout {text}")),
        None
        | Some("right" | "reference" | "calibration" | "calibration-right" | "lock" | "start" | "anechoic") => {
            if path.exists() {
                Ok(path.into())
            } else {
                Err(format!("there is no file {}", path.display()))
            }
        }
        _ => Ok(text.into()),
    }
}
