//! Fits every measurement in a folder, in parallel. One bad file does not stop the others.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use fiteq::catalogue;
use fiteq::filter::Channel;
use fiteq::formats::FormatError;
use indicatif::{ProgressBar, ProgressStyle};

use super::inputs::Inputs;
use super::{Fit, summary};
use crate::console::{self, Failure};
use crate::output_args::plot_kind;

const EXTENSIONS: [&str; 7] = ["txt", "csv", "tsv", "frd", "dat", "json", "wav"];

/// A headphone's files, and the name of its results.
type Set = (String, Vec<(PathBuf, Channel)>);

pub fn run(args: &Fit, folder: &Path) -> Result<(), Failure> {
    let usage = |text: &str| Err(Failure::Usage(text.into()));
    if args.measurements.len() > 1 || !args.right.is_empty() {
        return usage("a folder is fitted on its own, with no other measurement");
    }
    if args.settings.extras.plot_time.is_some() {
        return usage("--plot-time is for one fit, and not for a folder");
    }
    let Some(results) = args.output.path() else { return usage("name a folder for the results with -o") };
    if results.canonicalize().ok() == folder.canonicalize().ok() {
        return usage("the results need another folder than the measurements");
    }
    let (mut inputs, sets) = (Inputs::new(args)?, sets(folder)?);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = std::mem::replace(&mut inputs.settings.threads, 1);
    std::fs::create_dir_all(results)
        .map_err(|error| FormatError::new(format!("the folder cannot be made: {error}")).in_file(results))?;

    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {eta}")?;
    let bar = ProgressBar::new(sets.len() as u64).with_style(style);
    let queue = Mutex::new(sets.iter());
    let work = || {
        let mut failures = 0;
        while let Some(set) = queue.lock().map_or(None, |mut queue| queue.next()) {
            let (outcome, notes) = console::holding_notes(|| fit_set(args, &inputs, set, results));
            bar.suspend(|| {
                notes.into_iter().for_each(console::note);
                failures += outcome.map_err(Failure::report).map_or(1, |()| 0);
            });
            bar.inc(1);
        }
        failures
    };
    let failures: usize = std::thread::scope(|scope| {
        let count = if threads == 0 { cores } else { threads }.min(sets.len());
        let workers: Vec<_> = (0..count).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| worker.join().unwrap_or(1)).sum()
    });
    bar.finish_and_clear();
    console::note(format!("Fitted {} of {} into {}.", sets.len() - failures, sets.len(), results.display()));
    if failures == 0 { Ok(()) } else { Err(Failure::Input(format!("{failures} could not be fitted"))) }
}

fn sets(folder: &Path) -> Result<Vec<Set>, FormatError> {
    let unreadable = |error| FormatError::new(format!("the folder cannot be read: {error}")).in_file(folder);
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(unreadable)?;
    let visible = entries.into_iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let is_measurement = |path: &PathBuf| {
        path.is_file()
            && path
                .extension()
                .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
    };
    let (mut files, others): (Vec<_>, Vec<_>) = visible.map(|entry| entry.path()).partition(is_measurement);
    others.iter().for_each(|path| console::note(format!("{}: passed over.", path.display())));
    if files.is_empty() {
        return Err(
            FormatError::new(format!("the folder has no {} file", EXTENSIONS.join(", "))).in_file(folder)
        );
    }
    files.sort();
    let (mut sets, mut taken) = (catalogue::group(files), HashSet::new());
    for (name, files) in &mut sets {
        // A lone side keeps its whole name, and no two results share one on any file system.
        let stem = files[0].0.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let base = if files.len() == 1 || name.is_empty() { stem } else { name.clone() };
        let numbered =
            (1..).map(|number| if number == 1 { base.clone() } else { format!("{base} ({number})") });
        *name = numbered.into_iter().find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
    Ok(sets)
}

fn fit_set(args: &Fit, inputs: &Inputs, (name, files): &Set, results: &Path) -> Result<(), Failure> {
    let output = args.output.for_file(results, name);
    output.check(&args.inputs())?;
    let (_, profile, report) = inputs.fit(files)?;
    console::note(summary::text(&profile, &report));
    output.write(&profile, Some(&report)).map_err(|failure| failure.about(name))?;
    match &args.plot {
        Some(plot) => {
            summary::write_plot(&results.join(format!("{name}.{}", plot_kind(plot)?)), &profile, &report)
        }
        None => Ok(()),
    }
}
