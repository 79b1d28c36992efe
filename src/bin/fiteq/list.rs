//! `fiteq list`: the names that `--target`, `--layout` and `--for` take.

use fiteq::fit::{BuiltInTarget, Layout};
use fiteq::formats::Destination;

use crate::console::{self, Failure};

pub fn run() -> Result<(), Failure> {
    let targets =
        BuiltInTarget::ALL.iter().map(|target| format!("  {:28}{}\n", target.name(), target.description()));
    let layouts = Layout::names()
        .filter_map(|name| Some(format!("  {name:28}{} bands\n", Layout::named(name)?.slots.len())));
    let destinations = Destination::PROGRAMS.iter().map(|each| format!("  {:28}{}\n", each.name, each.label));
    let text = format!(
        "Targets\n{}\nLayouts\n{}\nDestinations\n{}",
        targets.collect::<String>(),
        layouts.collect::<String>(),
        destinations.collect::<String>()
    );
    console::print(text.as_bytes())
}
