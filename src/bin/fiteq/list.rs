//! `fiteq list`: the names that `--target` and `--layout` take.

use fiteq::fit::{BuiltInTarget, Layout};

use crate::console::{self, Failure};

pub fn run() -> Result<(), Failure> {
    let targets =
        BuiltInTarget::ALL.iter().map(|target| format!("  {:28}{}\n", target.name(), target.description()));
    let layouts = Layout::names()
        .filter_map(|name| Some(format!("  {name:28}{} bands\n", Layout::named(name)?.slots.len())));
    let text = format!("Targets\n{}\nLayouts\n{}", targets.collect::<String>(), layouts.collect::<String>());
    console::print(text.as_bytes())
}
