//! What linear phase does to the bands that are playing: ringing ahead of a note, and bass that its kernel is
//! too short for.

use super::units::Unit;
use crate::analysis::{Intent, Ringing, audible_pre_ringing};
use crate::document::params::PhaseChoice;
use crate::document::{BandId, Layer, View};
use crate::engine::LinearLength;
use crate::filter::{Band, BandKind};

/// The bands that change the level in linear phase, with Amount applied, lowest first. In another mode, or while a
/// system plays in their place, there are none.
fn linear_bands(view: &View) -> Vec<(BandId, Band)> {
    if !is_playing(view) {
        return Vec::new();
    }
    let amount = view.params.amount.number() / 100.0;
    let mut bands = Vec::new();
    for (id, band) in view.bands().into_iter().filter(|(_, band)| band.enabled) {
        let share = if id.layer == Layer::Correction { amount } else { 1.0 };
        let band = band.band.with_gain(share * band.band.gain_db());
        let is_flat = band.kind() == BandKind::AllPass || (band.kind().has_gain() && band.gain_db() == 0.0);
        if !is_flat {
            bands.push((id, band));
        }
    }
    bands.sort_by(|(_, a), (_, b)| a.freq_hz().total_cmp(&b.freq_hz()));
    bands
}

fn is_playing(view: &View) -> bool {
    view.params.phase.value() == PhaseChoice::Linear && view.system.playing.is_none()
}

/// It has no figures in it, so that a warning that was dismissed stays away while its band is moved.
pub fn pre_ringing_warning(view: &View, intent: Intent) -> Option<String> {
    let other_mode = "choose Minimum or Natural under Studio → Phase";
    let ringing = |(id, band): (BandId, Band)| Some((id, audible_pre_ringing(&band)?));
    if let Some((id, ringing)) = linear_bands(view).into_iter().find_map(ringing) {
        let (cause, remedy) = match ringing {
            Ringing::Narrow => ("narrow", "Widen it"),
            Ringing::Steep => ("steep", "Make it gentler"),
        };
        return Some(format!(
            "Pre-ringing: {} is {cause} and in the bass, so in linear phase it sounds ahead of each note. \
             {remedy}, or {other_mode}.",
            id.name()
        ));
    }
    (is_playing(view) && intent == Intent::Drums).then(|| {
        format!("Pre-ringing: linear phase sounds ahead of each hit, which softens drums. To keep their attack, {other_mode}.")
    })
}

pub fn length_name(length: LinearLength) -> String {
    format!("From {}", Unit::Hertz.format(length.lowest_hz()))
}

/// Names the lowest band, if the chosen length does not hold it, and the shortest length that does.
pub fn too_short_note(view: &View) -> Option<String> {
    let (id, band) = linear_bands(view).into_iter().next()?;
    let holds = |length: &LinearLength| length.lowest_hz() <= band.freq_hz();
    let chosen = LinearLength::from(view.params.linear_length.value());
    if holds(&chosen) {
        return None;
    }
    let remedy = match LinearLength::ALL.into_iter().rfind(holds) {
        Some(length) => format!("The shortest length that holds it is {}.", length_name(length)),
        None => "Minimum phase holds it.".into(),
    };
    let [freq, lowest] = [band.freq_hz(), chosen.lowest_hz()].map(|freq_hz| Unit::Hertz.format(freq_hz));
    Some(format!("{} at {freq} lies below {lowest}, and may lose its shape.\n{remedy}", id.name()))
}
