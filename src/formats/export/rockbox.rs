//! Rockbox's equalizer settings, under the keys that every version since 3.13 loads.

use super::Export;
use super::chains::Chains;
use crate::filter::BandKind::{Bell, HighShelf, LowShelf};
use crate::filter::{Band, rounded};
use crate::system::Place;

const BELLS: usize = 8;
const MAX_PRECUT_DB: f64 = 24.0;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    let precut_db = -chains.level_db(0);
    if precut_db > MAX_PRECUT_DB {
        return Err(format!(
            "its precut ends at {MAX_PRECUT_DB} dB, and this EQ needs {precut_db} dB. Lower the boosts, or raise the preamp"
        ));
    } else if precut_db < 0.0 {
        chains
            .notes
            .push(format!("Rockbox's precut only cuts, so the preamp of +{} dB is left out.", -precut_db));
    }
    let tenths = |value: f64| rounded(value * 10.0, 0);
    let mut lines = vec!["eq enabled: on".into(), format!("eq precut: {}", tenths(precut_db.max(0.0)))];
    let bands = chains.system.bands_on(Place::Output(0));
    let of_kind = |kind| bands.iter().filter(move |band| band.kind() == kind);
    let mut add = |key: String, band: Option<&Band>| {
        // Unused places must not keep an earlier preset's filters.
        let (freq_hz, q, gain_db) =
            band.map_or((1000.0, 1.0, 0.0), |band| (band.freq_hz(), band.q(), band.gain_db()));
        lines.push(format!("eq {key}: {freq_hz}, {}, {}", tenths(q), tenths(gain_db)));
    };
    add("low shelf filter".into(), of_kind(LowShelf).next());
    for index in 0..BELLS {
        add(format!("peak filter {}", index + 1), of_kind(Bell).nth(index));
    }
    add("high shelf filter".into(), of_kind(HighShelf).next());
    chains.note_lost_delay();
    Ok(Export::of_lines(&lines, chains.notes))
}
