//! What fits a system, as released.

use std::path::Path;

use fiteq::fit::{BeforeAfter, FitError, Measurement, Progress, Speaker, SystemRecipe, Target};
use fiteq::formats::{Destination, Export, FormatError};
use fiteq::measure::{self, ReadSystem};
use fiteq::plot;
use fiteq::system::{BassReport, FittedSystem, InputReport, SystemError, SystemReport};

const _: fn(String, &[Measurement]) -> Speaker = Speaker::new;
const _: fn(&Speaker) -> &str = Speaker::name;
const _: fn(String, Vec<Speaker>) -> SystemRecipe = SystemRecipe::new;
const _: fn(&SystemRecipe) -> Result<(), FitError> = SystemRecipe::check;
fields!(SystemRecipe { name: String, speakers: Vec<Speaker>, target: Target });

const _: fn(&Path) -> Result<ReadSystem, FormatError> = measure::read_system;
fields!(ReadSystem { recipe: SystemRecipe, notes: Vec<String> });

const _: fn(&SystemRecipe, &Progress) -> Result<(FittedSystem, SystemReport), FitError> = FittedSystem::fit;
const _: fn(&FittedSystem) -> &SystemRecipe = FittedSystem::recipe;
const _: fn(&FittedSystem) -> Option<SystemReport> = FittedSystem::report;
const _: fn(&FittedSystem) -> String = FittedSystem::to_document;
const _: fn(&str) -> Result<FittedSystem, SystemError> = FittedSystem::from_document;
implements!(FittedSystem: Clone, PartialEq, std::fmt::Debug);

fields!(SystemReport { fit_ms: f64, inputs: Vec<InputReport>, bass: Option<BassReport>, warnings: Vec<String> });
fields!(InputReport {
    name: String,
    crossover_hz: Option<f64>,
    range_hz: (f64, f64),
    error_db: BeforeAfter,
    seat_errors_db: Vec<BeforeAfter>,
    cancelled_db: Option<BeforeAfter>,
});
fields!(BassReport { headroom_db: f64, spread_db: Option<BeforeAfter>, lost_db: Option<f64>, rejection_db: Option<f64> });

const _: fn(&Destination) -> bool = Destination::holds_systems;
const _: fn(&Destination, &FittedSystem, Option<&SystemReport>, f64) -> Result<Export, FormatError> =
    Destination::export_fitted;
const _: fn(&SystemReport, &str) -> String = plot::system_svg;
const _: fn(&SystemReport, &str) -> std::io::Result<Vec<u8>> = plot::system_png;
