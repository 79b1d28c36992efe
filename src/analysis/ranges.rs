//! The ranges of hearing in plain words: what lies in each, and what a cut or a boost does there.

use crate::filter::{Band, BandKind};

/// A shelf or a pass is heard mostly this far beyond its own frequency.
const BEYOND_CORNER: f64 = 1.5;
/// A gain that is shown as 0.0 dB is neither a cut nor a boost.
const LEAST_GAIN_DB: f64 = 0.05;

/// One range of frequencies.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HeardRange {
    below_hz: f64,
    pub name: &'static str,
    /// What one hears there.
    pub holds: &'static str,
    /// What a resonance there sounds like.
    pub(super) peak: &'static str,
    cut: &'static str,
    boost: &'static str,
}

const RANGES: [HeardRange; 9] = [
    HeardRange {
        below_hz: 45.0,
        name: "Deep bass",
        holds: "More felt than heard",
        peak: "Rumble",
        cut: "steadies the bottom and frees headroom",
        boost: "makes the floor shake",
    },
    HeardRange {
        below_hz: 150.0,
        name: "Bass",
        holds: "Kick drum and bass notes",
        peak: "Boom",
        cut: "makes the bass leaner and tighter",
        boost: "makes kick and bass heavier",
    },
    HeardRange {
        below_hz: 400.0,
        name: "Low mids",
        holds: "The chest of a voice",
        peak: "Mud",
        cut: "lets crowded parts come apart",
        boost: "thickens a thin sound",
    },
    HeardRange {
        below_hz: 800.0,
        name: "Mids",
        holds: "Wood, shells and rooms",
        peak: "Boxiness",
        cut: "takes the sound out of its box",
        boost: "makes notes rounder and more solid",
    },
    HeardRange {
        below_hz: 1800.0,
        name: "High mids",
        holds: "Vowels and melody",
        peak: "Nasal tone",
        cut: "sounds less like a telephone",
        boost: "helps a part carry on small speakers",
    },
    HeardRange {
        below_hz: 3000.0,
        name: "Attack",
        holds: "Picks, sticks and hammers",
        peak: "Honk",
        cut: "moves the sound further back",
        boost: "sharpens the start of each note",
    },
    HeardRange {
        below_hz: 6000.0,
        name: "Low treble",
        holds: "Where ears are keenest",
        peak: "Harshness",
        cut: "is easier on the ears",
        boost: "brings the sound closer",
    },
    HeardRange {
        below_hz: 10_000.0,
        name: "Treble",
        holds: "S sounds and cymbals",
        peak: "Sibilance",
        cut: "softens S sounds and cymbals",
        boost: "makes small details crisper",
    },
    HeardRange {
        below_hz: f64::INFINITY,
        name: "Top octave",
        holds: "Breath and shimmer",
        peak: "Fizz",
        cut: "darkens the sound and hides hiss",
        boost: "opens the sound up",
    },
];

impl HeardRange {
    pub fn at(freq_hz: f64) -> Self {
        RANGES.into_iter().find(|range| freq_hz < range.below_hz).unwrap_or(RANGES[RANGES.len() - 1])
    }
}

/// What a band does to the sound, as a sentence.
pub fn effect_in_words(band: &Band) -> String {
    let HeardRange { name, cut, boost, .. } = HeardRange::at(match band.kind() {
        BandKind::LowShelf | BandKind::HighPass => band.freq_hz() / BEYOND_CORNER,
        BandKind::HighShelf | BandKind::LowPass => band.freq_hz() * BEYOND_CORNER,
        _ => band.freq_hz(),
    });
    match band.kind() {
        BandKind::AllPass => "It turns the phase, and leaves the level alone.".into(),
        BandKind::BandPass => format!("It keeps little but the {}.", name.to_lowercase()),
        kind if !kind.has_gain() || band.gain_db() <= -LEAST_GAIN_DB => format!("This cut {cut}."),
        _ if band.gain_db() >= LEAST_GAIN_DB => format!("This boost {boost}."),
        _ => format!("A cut here {cut}. A boost {boost}."),
    }
}
