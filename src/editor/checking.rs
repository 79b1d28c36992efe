//! Checking by ear: a sine that follows the pointer, pink noise, and the selected band alone. The audio
//! thread may end any of them, so whether one is on is always asked of the document.

use crate::document::{Document, View};
use crate::engine::{Aid, Part};
use crate::filter::{Band, BandKind};

use super::selection::Selection;

/// In dBFS. Every sine and noise starts here, however loud the last one was made.
pub const STARTING_DB: f32 = -40.0;
const STARTING_HZ: f32 = 1000.0;

pub const SINE: Aid = Aid::Sine { freq_hz: STARTING_HZ, level_db: STARTING_DB };
pub const NOISE: Aid = Aid::Noise { level_db: STARTING_DB };

/// What a band acts on.
pub fn solo(band: &Band) -> Aid {
    let part = match band.kind() {
        BandKind::LowShelf | BandKind::HighPass => Part::Below,
        BandKind::HighShelf | BandKind::LowPass => Part::Above,
        _ => Part::Around,
    };
    Aid::Solo { part, freq_hz: band.freq_hz() as f32, q: band.q() as f32 }
}

pub fn selected_band(view: &View, selection: &Selection) -> Option<Band> {
    view.bands().into_iter().find(|(id, _)| selection.band == Some(*id)).map(|(_, band)| band.band)
}

/// A solo goes with the selected band as it moves, and ends when none is selected.
pub fn follow_selection(document: &Document, view: &View, selection: &Selection) {
    if let Some(Aid::Solo { .. }) = document.monitor.aid.get() {
        match selected_band(view, selection) {
            Some(band) => document.monitor.aid.adjust(solo(&band)),
            None => document.set_aid(None),
        }
    }
}

pub fn follow_pointer(document: &Document, freq_hz: f64) {
    if let Some(Aid::Sine { level_db, .. }) = document.monitor.aid.get() {
        document.monitor.aid.adjust(Aid::Sine { freq_hz: freq_hz as f32, level_db });
    }
}

/// A host that does not say when it bounces would print an aid into the bounce.
pub fn is_available(view: &View) -> bool {
    !view.params.signals.hides_renders.is_raised()
}
