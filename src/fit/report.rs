//! What a fit achieved, in curves and in figures.

use serde::Serialize;

use super::Shortfall;
use super::before_after::BeforeAfter;
use super::hearing::Perception;
use crate::filter::Channel;

/// Levels in dB at each frequency of [`standard_grid_hz`](crate::curve::standard_grid_hz),
/// under AutoEq's names.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Curves {
    /// The measurement, moved to about 0 dB.
    pub raw: Vec<f64>,
    pub smoothed: Vec<f64>,
    /// The shaped target, aligned with `raw`.
    pub target: Vec<f64>,
    /// `raw` less `target`.
    pub error: Vec<f64>,
    pub error_smoothed: Vec<f64>,
    /// The correction that the bands were asked for.
    pub equalization: Vec<f64>,
    /// What the bands give, without the preamp. The result is `raw` plus this.
    pub parametric_eq: Vec<f64>,
}

/// One measurement of several that were averaged.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SeatReport {
    pub name: String,
    pub error_db: BeforeAfter,
    /// The smoothed measurement on the standard grid, aligned with the channel's target.
    #[serde(skip)]
    pub smoothed: Vec<f64>,
}

/// The outcome for one channel.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChannelReport {
    pub channel: Channel,
    /// The range that was fitted. The curves mean nothing outside it.
    pub range_hz: (f64, f64),
    /// The RMS of the smoothed error against the target.
    pub error_db: BeforeAfter,
    /// The largest gap between the bands and the correction curve, up to 10 kHz; positive is too loud.
    pub largest_miss_db: f64,
    pub largest_miss_hz: f64,
    /// The largest gap between the result and the target, up to 10 kHz; positive is too loud.
    #[serde(skip)]
    pub largest_gap_db: f64,
    #[serde(skip)]
    pub largest_gap_hz: f64,
    /// Where limits keep the result 1 dB or more from the target, the largest first.
    #[serde(skip)]
    pub shortfalls: Vec<Shortfall>,
    /// Harman's predicted preference, by the model and against Harman's own target for the headphone's
    /// form. Unlike the two scores below, it does not depend on the chosen target.
    #[serde(skip)]
    pub preference: Option<BeforeAfter>,
    /// AutoEq's loss: the RMS gap to the correction curve, with the treble taken as its mean.
    pub loss: f64,
    /// Harman's score for over-ear headphones, against the chosen target, when the curves cover its range.
    pub over_ear_score: Option<BeforeAfter>,
    /// The same for in-ear headphones.
    pub in_ear_score: Option<BeforeAfter>,
    /// In a room: where the speaker's bass is 3 dB down.
    pub low_limit_hz: Option<f64>,
    /// In a room: where a subwoofer's crossover, or a treble that ends early, is 3 dB down.
    #[serde(skip)]
    pub high_limit_hz: Option<f64>,
    /// In a room: the split between narrow and broad correction.
    pub schroeder_hz: Option<f64>,
    /// In a room, if [`Extras::perceptual`](super::Extras::perceptual) asks for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub perception: Option<Perception>,
    /// Each measurement, when there are several.
    pub seats: Vec<SeatReport>,
    #[serde(skip)]
    pub curves: Curves,
}

/// What a fit achieved.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The mean of the channels' losses.
    pub loss: f64,
    /// The time from the parsed curves to the finished bands; 0 when no fit ran.
    pub fit_ms: f64,
    /// For a loudspeaker's anechoic correction: Olive's preference score.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speaker_score: Option<BeforeAfter>,
    /// All, or left then right.
    pub channels: Vec<ChannelReport>,
    /// What the user should know, in whole sentences.
    pub warnings: Vec<String>,
}
