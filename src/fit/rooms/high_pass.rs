//! The high-pass that keeps a speaker from bass that it cannot play.

use crate::curve::grid;
use crate::filter::{Band, BandKind};
use crate::fit::plan::ChannelPlan;
use crate::fit::{FitError, FitSettings, Layout};

/// Butterworth, 24 dB an octave.
const HIGH_PASS_QS: [f64; 2] = [0.541, 1.307];
const HIGH_PASS_OCTAVES_BELOW: f64 = 0.5;

/// The protective high-pass, if a room's fit wants one and the user has not locked one in. It is two bands,
/// since it takes two places in any device.
pub(in crate::fit) fn high_pass(
    plan: &ChannelPlan,
    settings: &FitSettings,
    locked: &[Band],
) -> Result<Vec<Band>, FitError> {
    let Some(limits) = &plan.room else { return Ok(Vec::new()) };
    if !settings.room.high_pass || locked.iter().any(|band| band.kind() == BandKind::HighPass) {
        return Ok(Vec::new());
    }
    let is_graphic = |layout: &&Layout| layout.slots.iter().all(|slot| slot.freq_hz.0 == slot.freq_hz.1);
    if let Some(Layout { name, .. }) = settings.layout.as_ref().filter(is_graphic) {
        return Err(FitError::Layout(format!("the layout {name} has fixed bands, and so no high-pass")));
    }
    if settings.bands.is_some_and(|count| count < locked.len() + HIGH_PASS_QS.len()) {
        return Err(FitError::Setting("the protective high-pass takes two bands; allow more".into()));
    }
    let freq_hz = high_pass_hz(limits.low_limit_hz);
    Ok(HIGH_PASS_QS.map(|q| Band::clamped(BandKind::HighPass, freq_hz, 0.0, q)).into())
}

pub(super) fn high_pass_hz(low_limit_hz: Option<f64>) -> f64 {
    (low_limit_hz.unwrap_or(grid::LOWEST_HZ) / HIGH_PASS_OCTAVES_BELOW.exp2()).round()
}
