//! The policy for systems of speakers: combine the subwoofers, bring all speakers to one level and one time,
//! cross them over, and then correct what each input's speakers add up to.

mod alignment;
mod chain;
mod crossed;
mod crossover;
mod driver;
mod driver_rules;
mod equalising;
mod impulses;
mod meeting;
mod phase;
mod position;
mod recipe;
mod response;
mod settings;
mod subwoofers;
mod survey;
mod timing;
mod tuning;
mod way;

pub(crate) use chain::Chain;
pub use crossover::{Crossing, Crossover, CrossoverKind};
pub use position::{Group, Position, is_subwoofer};
#[cfg(feature = "plugin")]
pub(crate) use recipe::MAX_SUBWOOFERS;
pub use recipe::{Speaker, SystemRecipe};
pub(crate) use response::{Response, summed};
pub use settings::{Arrangement, SystemSettings};
pub(crate) use subwoofers::SPREAD_HZ;
pub(crate) use survey::Survey;
pub(crate) use timing::{SOUND_M_PER_MS, polarity_warnings};
pub(crate) use tuning::{Tuning, tune};
pub use way::Way;
