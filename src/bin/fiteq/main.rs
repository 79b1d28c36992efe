//! The `fiteq` command line. Results go to standard output and notes to standard error.
//! Exit status: 0 done, 1 bad input, 2 bad usage.

mod choices;
mod console;
mod convert;
mod extras_args;
mod extras_summary;
mod fit;
mod list;
mod output_args;
mod plot_file;
mod read_args;
mod render;
mod search;
mod speaker;
mod sweep;
mod system;
mod system_summary;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use console::Failure;

/// Fits a parametric EQ to a headphone or room measurement.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Fits bands to a measurement, and writes them as a preset
    Fit(Box<fit::Fit>),
    /// Sets up speakers and subwoofers, or an active speaker's drivers: crossovers, delays, levels and EQ
    System(Box<system::SystemCommand>),
    /// Corrects a loudspeaker from anechoic measurements all around it
    Speaker(speaker::SpeakerCommand),
    /// Writes a preset in another program's format
    Convert(convert::Convert),
    /// Finds headphones by name, in your folders and, on request, in AutoEq's and OPRA's catalogues
    Search(search::Search),
    /// Plays a WAV file through a preset into another WAV file
    Render(render::Render),
    /// Writes a sine sweep for measuring a speaker
    Sweep(sweep::Sweep),
    /// Lists the built-in targets, layouts and destinations
    List,
}

/// The command line, with "-.5" as "-0.5", since clap takes the first for a flag.
fn arguments() -> impl Iterator<Item = OsString> {
    std::env::args_os().map(|word| match word.to_str().and_then(|text| text.strip_prefix("-.")) {
        Some(digits) if digits.parse::<u64>().is_ok() => format!("-0.{digits}").into(),
        _ => word,
    })
}

fn main() -> ExitCode {
    let outcome = match Cli::parse_from(arguments()).command {
        Command::Fit(fit) => fit.run(),
        Command::System(system) => system.run(),
        Command::Speaker(speaker) => speaker.run(),
        Command::Convert(convert) => convert.run(),
        Command::Search(search) => search.run(),
        Command::Render(render) => render.run(),
        Command::Sweep(sweep) => sweep.run(),
        Command::List => list::run(),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
