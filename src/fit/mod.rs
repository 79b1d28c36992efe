//! From measurements and a target to bands: target shaping, the correction curve, layouts,
//! the solver and the room policy. [`Profile::fit`](crate::profile::Profile::fit) runs it all.

mod adapt;
mod assess;
mod assignment;
mod band_limits;
mod before_after;
mod channel_fit;
mod decay;
mod drawing;
mod error;
mod extras;
mod first_stage;
mod form;
mod headphones;
#[doc(hidden)]
pub mod hearing;
mod layout;
mod limit;
mod measurement;
mod named_layouts;
mod no_boost;
mod objective;
mod observations;
mod parallel;
pub(crate) mod plan;
mod planning;
mod polish;
mod progress;
mod reach;
mod recipe;
mod refit;
mod report;
mod rooms;
mod rounding;
mod settings;
mod shortfall;
mod slots;
mod snapping;
mod solver;
pub(crate) mod speakers;
mod steps;
#[doc(hidden)]
pub mod systems;
mod target;
mod target_models;
pub(crate) mod time;
mod tuning;

pub(crate) use adapt::adapt_to_rate;
pub(crate) use assess::assess;
pub use band_limits::BandLimits;
pub use before_after::BeforeAfter;
pub(crate) use channel_fit::fit_channel;
pub use channel_fit::fit_curve;
#[doc(hidden)]
pub use decay::Decay;
pub(crate) use drawing::fit_drawing;
pub use error::FitError;
pub(crate) use error::{check_range, check_sample_rate};
pub use extras::{Extras, Perceptual, PhaseCorrection};
pub use first_stage::FirstStage;
#[doc(hidden)]
pub use form::{Form, Rig};
pub use hearing::Perception;
pub use layout::{Layout, Slot};
pub use limit::{Limit, Shortfall};
pub use measurement::Measurement;
pub(crate) use observations::{Observation, fit_observations};
pub(crate) use parallel::in_parallel;
pub(crate) use plan::{ChannelPlan, Plan};
pub(crate) use planning::plan_for;
pub use progress::Progress;
#[doc(hidden)]
pub use reach::Reach;
pub use recipe::Recipe;
pub(crate) use refit::refit_channel;
pub use report::{ChannelReport, Curves, Report, SeatReport};
pub(crate) use rooms::schroeder_hz;
pub use settings::{Align, Effort, FitSettings, Mode, RoomSettings, Shaping, Stereo};
pub use speakers::{SpeakerAim, SpeakerSettings, Spinorama};
pub(crate) use steps::{Scale, Steps};
pub use systems::{Speaker, SystemRecipe};
pub use target::{BuiltInTarget, Target};
pub use time::{ChannelTiming, TimeReport};
pub(crate) use tuning::Change;

/// The most bands that a fit gives, and that a profile holds, for one ear.
pub const MAX_BANDS: usize = 32;
/// The longest delay that a channel may have: 17 m of air.
pub(crate) const MAX_DELAY_MS: f64 = 50.0;
