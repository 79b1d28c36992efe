//! Where a plot goes, and in which form.

use std::path::{Path, PathBuf};

use fiteq::formats;

use crate::console::Failure;
use crate::output_args::{plot_kind, refuse_to_replace};

/// Refuses, before any work is done, a plot that has no file name of its own or would replace an input.
pub fn check(plots: &[Option<&Path>], output: Option<&Path>, inputs: &[PathBuf]) -> Result<(), Failure> {
    let mut taken = Vec::from_iter(output);
    for &plot in plots.iter().flatten() {
        plot_kind(plot)?;
        if plot.extension().is_none() || taken.contains(&plot) {
            return Err(Failure::Usage("the plot needs a file name of its own, such as eq.png".into()));
        }
        refuse_to_replace(plot, inputs)?;
        taken.push(plot);
    }
    Ok(())
}

/// Draws it as the end of its name says.
pub fn write(
    path: &Path,
    svg: impl FnOnce() -> String,
    png: impl FnOnce() -> std::io::Result<Vec<u8>>,
) -> Result<(), Failure> {
    let bytes = if plot_kind(path)? == "svg" { svg().into_bytes() } else { png()? };
    Ok(formats::write_atomically(path, &bytes)?)
}
