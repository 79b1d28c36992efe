//! A custom profile for SoundSource's Headphone EQ. It looks like Equalizer APO's text, but its shelves are
//! `LS` and `HS` although their frequency is the centre.

use super::chains::Chains;
use super::{Export, apo};
use crate::filter::BandKind;
use crate::system::Place;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    let mut lines = vec![format!("Preamp: {:.2} dB", chains.level_db(0))];
    let bands = chains.system.bands_on(Place::Output(0));
    for (number, band) in (1..).zip(&bands) {
        let token = match band.kind() {
            BandKind::LowShelf => "LS",
            BandKind::HighShelf => "HS",
            BandKind::LowPass => "LP",
            BandKind::HighPass => "HP",
            // The device's limits have refused all other shapes.
            _ => "PK",
        };
        lines.push(format!("Filter {number}: ON {}", apo::fields(token, band)));
    }
    if bands.iter().any(|band| matches!(band.kind(), BandKind::LowShelf | BandKind::HighShelf)) {
        chains.notes.push("Equalizer APO would misplace this file's shelves. To open it in FitEQ again, read shelf frequencies as centres.".into());
    }
    chains.note_lost_delay();
    Ok(Export::of_lines(&lines, chains.notes))
}
