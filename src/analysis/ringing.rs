//! Which bands are likely to be heard ringing ahead of a note in linear phase.
//!
//! A band rings for a number of cycles that grows with its Q or its slope. Only in the bass do those
//! cycles last so long that the note itself does not mask them.

use crate::filter::{Band, BandKind};

const BASS_BELOW_HZ: f64 = 300.0;
/// A smaller gain leaves the ringing too quiet.
const LEAST_GAIN_DB: f64 = 3.0;
const NARROW_Q: f64 = 2.0;
/// About the Q of the sharper half of a pass of 24 dB an octave.
const STEEP_Q: f64 = 1.3;
const STEEP_DB_PER_OCTAVE: u32 = 24;

/// Why a band rings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ringing {
    Narrow,
    Steep,
}

pub fn audible_pre_ringing(band: &Band) -> Option<Ringing> {
    let is_slight = band.kind().has_gain() && band.gain_db().abs() < LEAST_GAIN_DB;
    if band.freq_hz() >= BASS_BELOW_HZ || is_slight || band.is_first_order() {
        return None;
    }
    let has_steep_slope = band.kind().has_slope() && band.slope().db_per_octave() >= STEEP_DB_PER_OCTAVE;
    match band.kind() {
        // It changes no level, so linear phase leaves nothing of it.
        BandKind::AllPass => None,
        BandKind::Bell | BandKind::Notch | BandKind::BandPass => {
            (band.q() >= NARROW_Q).then_some(Ringing::Narrow)
        }
        _ => (has_steep_slope || band.q() >= STEEP_Q).then_some(Ringing::Steep),
    }
}
