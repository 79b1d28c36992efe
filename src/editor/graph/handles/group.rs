//! Moves and widens several bands together. All stop when one reaches its limit, so their spacing stays.

use crate::document::{BandEdit, BandId, View};
use crate::editor::graph::axes::{Axes, HIGH_HZ, LOW_HZ};
use crate::editor::units::Unit;
use crate::profile::ProfileBand;

/// The bands, at `factor` times their frequencies and `by_db` above their gains.
pub fn moved(
    bands: &[(BandId, ProfileBand)],
    axes: &Axes,
    view: &View,
    (mut factor, mut by_db): (f64, f64),
) -> Vec<(BandId, BandEdit)> {
    for (id, ProfileBand { band, .. }) in bands {
        let (freq_hz, gain_db) = (band.freq_hz(), band.gain_db());
        let (low_hz, high_hz) = reach_hz(axes, freq_hz);
        factor = factor.clamp(low_hz / freq_hz, high_hz / freq_hz);
        if band.kind().has_gain() {
            let reach_db = axes.range_db.min(*view.limits(id.layer).gain_db.end());
            by_db = by_db.clamp((-reach_db - gain_db).min(0.0), (reach_db - gain_db).max(0.0));
        }
    }
    let place = |&(id, ProfileBand { band, .. }): &(BandId, ProfileBand)| {
        // Rounding must not carry a handle past the edge of a zoomed graph, where it would vanish.
        let (low_hz, high_hz) = reach_hz(axes, band.freq_hz());
        let freq_hz = Unit::Hertz.round(band.freq_hz() * factor).clamp(low_hz, high_hz);
        let gain_db = band.kind().has_gain().then(|| Unit::Gain.round(band.gain_db() + by_db));
        (id, BandEdit::Place { freq_hz, gain_db })
    };
    bands.iter().map(place).collect()
}

/// A band that is in sight stays in sight. One beyond the graph's edge goes no further out.
fn reach_hz(axes: &Axes, freq_hz: f64) -> (f64, f64) {
    let is_in_sight = axes.shows(freq_hz.clamp(LOW_HZ, HIGH_HZ));
    let (low_hz, high_hz) = if is_in_sight { axes.span_hz } else { (LOW_HZ, HIGH_HZ) };
    (low_hz.min(freq_hz), high_hz.max(freq_hz))
}

/// The bands that have a Q, at `factor` times it.
pub fn narrowed(bands: &[(BandId, ProfileBand)], view: &View, mut factor: f64) -> Vec<(BandId, BandEdit)> {
    let qs = || {
        bands.iter().filter(|(_, band)| !band.band.is_first_order()).map(|(id, band)| (*id, band.band.q()))
    };
    for (id, q) in qs() {
        let (lowest, highest) = view.limits(id.layer).q.into_inner();
        factor = factor.clamp((lowest / q).min(1.0), (highest / q).max(1.0));
    }
    qs().map(|(id, q)| (id, BandEdit::Q(Unit::Q.round(q * factor)))).collect()
}
