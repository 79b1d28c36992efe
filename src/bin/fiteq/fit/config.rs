//! A run described in one YAML or JSON file. Its keys are the long flags, so there is one set of
//! names and one validation. Every version that was ever written must keep opening.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Args, Command, FromArgMatches};
use fiteq::fit::{BuiltInTarget, Layout};
use fiteq::formats::{self, FormatError};
use serde_json::Value;

use super::Fit;
use crate::console::Failure;

const VERSION_KEY: &str = "fiteq-run";
const VERSION: u32 = 1;

fn command() -> Command {
    Fit::augment_args(Command::new("fiteq fit")).no_binary_name(true).args_override_self(true)
}

fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Fit, String> {
    let matches = command().try_get_matches_from(words).and_then(|matches| Fit::from_arg_matches(&matches));
    matches.map_err(|error| {
        error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").into()
    })
}

/// The file's settings under those of the command line. All of the file's faults are listed at once.
pub fn merged(path: &Path, given: &Fit) -> Result<Fit, Failure> {
    let text = formats::read_text(path)?;
    let in_file = |cause: String| FormatError::new(cause).in_file(path);
    let Value::Object(mut entries) = formats::parse_yaml(&text).map_err(|error| error.in_file(path))? else {
        return Err(in_file("a run is a list of `flag: value` lines".into()).into());
    };
    let version = entries.remove(VERSION_KEY).or_else(|| entries.remove("fiteq_run"));
    let is_known = |version: &Value| version.to_string().trim_matches('"').parse() == Ok(f64::from(VERSION));
    if let Some(version) = version.filter(|version| !is_known(version)) {
        return Err(
            in_file(format!("the run has format version {version}; this FitEQ reads {VERSION}")).into()
        );
    }
    let (mut words, mut faults) = (Vec::new(), Vec::new());
    for (key, value) in &entries {
        match entry(key, value, path.parent().unwrap_or(Path::new("")), given) {
            Ok(own) => words.extend(own),
            Err(cause) => {
                let is_key = |line: &str| {
                    line.trim_start_matches([' ', '\t', '{', '"']).split(['"', ':']).next() == Some(key)
                };
                let error = in_file(format!("{key}: {cause}"));
                faults.push((text.lines().position(is_key), error));
            }
        }
    }
    faults.sort_by_key(|(line, _)| *line);
    let located = |(line, error): (Option<usize>, FormatError)| {
        line.map_or(error.clone(), |line| error.at_line(line + 1)).to_string()
    };
    if !faults.is_empty() {
        return Err(Failure::Input(faults.into_iter().map(located).collect::<Vec<_>>().join("\n")));
    }
    // The program's name and `fit` come first.
    let fit = parse(words.into_iter().chain(std::env::args_os().skip(2))).map_err(in_file)?;
    fit.settings.numbers().map_err(in_file)?;
    Ok(fit)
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
            Value::Bool(on) if flag.is_some_and(|flag| !flag.get_action().takes_values()) => {
                words.extend(on.then(|| format!("--{name}").into()));
                continue;
            }
            Value::String(text) => text.clone(),
            Value::Number(number) => number.to_string(),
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

/// Paths count from the file's folder, and those to read must be there.
fn resolved(text: &str, flag: Option<&Arg>, folder: &Path) -> Result<OsString, String> {
    let path = if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.join(text);
    match flag.and_then(Arg::get_long) {
        Some("plot") if Path::new(text).extension().is_none() => Ok(text.into()),
        Some("output" | "plot") => Ok(path.into()),
        Some("target" | "layout") if path.is_file() => Ok(path.into()),
        Some("target") if BuiltInTarget::named(text).is_none() => {
            Err(format!("there is no file or target {text}"))
        }
        Some("layout") if Layout::named(text).is_none() => Err(format!("there is no file or layout {text}")),
        None | Some("right" | "reference" | "calibration" | "lock") if path.exists() => Ok(path.into()),
        None | Some("right" | "reference" | "calibration" | "lock") => {
            Err(format!("there is no file {}", path.display()))
        }
        _ => Ok(text.into()),
    }
}
