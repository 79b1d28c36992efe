//! The layouts that AutoEq names, with its bounds, and those of devices whose controls have steps.

use super::{Layout, Slot, Steps};
use crate::filter::BandKind::{Bell, HighShelf, LowShelf};

type Build = fn() -> Vec<Slot>;

const LOW_SHELF_ONLY: &str = "4_PEAKING_WITH_LOW_SHELF";
const MINIDSP_HD: &str = "MINIDSP_2X4HD";
const LAYOUTS: [(&str, Build); 19] = [
    ("8_PEAKING_WITH_SHELVES", || with_shelves(8)),
    ("4_PEAKING_WITH_SHELVES", || with_shelves(4)),
    (LOW_SHELF_ONLY, || with_shelves(4).into_iter().filter(|slot| slot.kind != HighShelf).collect()),
    ("4_PEAKING_WITH_HIGH_SHELF", || {
        with_shelves(4).into_iter().filter(|slot| slot.kind != LowShelf).collect()
    }),
    ("10_PEAKING", || vec![Slot::new(Bell); 10]),
    ("AUNBANDEQ", || device((0.182_479, 10.0), 20.0)),
    (MINIDSP_HD, || device((0.5, 6.0), 16.0)),
    ("MINIDSP_IL_DSP", || device((0.5, 6.0), 16.0)),
    ("MOONDROP_FREE_DSP", || {
        vec![Slot { freq_hz: (40.0, 10_000.0), q: (0.5, 6.0), gain_db: (-12.0, 3.0), ..Slot::new(Bell) }; 9]
    }),
    ("NEUTRON_MUSIC_PLAYER", || device((0.1, 5.0), 12.0)),
    ("POWERAMP_EQUALIZER", || device((0.1, 12.0), 15.0)),
    ("QUDELIX_5K", || device((0.1, 7.0), 12.0)),
    ("USB_AUDIO_PLAYER_PRO", || device((0.1, 10.0), 20.0)),
    ("10_BAND_GRAPHIC_EQ", || graphic((0..10).map(|i| 31.25 * 2f64.powi(i)), std::f64::consts::SQRT_2, 12.0)),
    ("31_BAND_GRAPHIC_EQ", || graphic((0..31).map(|i| 20.0 * (f64::from(i) / 3.0).exp2()), 4.318_473, 12.0)),
    // AutoEq leaves the gain open here; Spotify's sliders stop at 12 dB.
    ("SPOTIFY", || graphic([60.0, 150.0, 400.0, 1000.0, 2400.0, 15_000.0].into_iter(), 1.0, 12.0)),
    // Rockbox's fixed-point filters are made for a Q of 0.5 or more.
    ("ROCKBOX", || stepped(with_free_shelves(8), 0.5, 20.0, Steps::every(1.0, 0.1, 0.1))),
    // Voicemeeter's Q starts at 1, and nothing says how steep its shelves are.
    ("VOICEMEETER", || stepped(vec![Slot::new(Bell); 6], 1.0, 12.0, Steps::every(0.01, 0.01, 0.01))),
    ("RME_ROOM_EQ", || stepped(with_free_shelves(7), 0.4, 20.0, Steps::every(1.0, 0.1, 0.1))),
];

impl Layout {
    /// The names that [`Self::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        LAYOUTS.iter().map(|(name, _)| *name)
    }

    /// One of AutoEq's layouts, or a device's. Case does not matter, and `-` or a space may stand for `_`.
    pub fn named(name: &str) -> Option<Self> {
        let wanted = name.trim().replace(['-', ' '], "_");
        let (name, build) = LAYOUTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&wanted))?;
        let mut layout = Self::new(*name, build());
        if *name == LOW_SHELF_ONLY {
            layout.range_hz.1 = 10_000.0;
        }
        layout.sample_rate_hz = (*name == MINIDSP_HD).then_some(96_000.0);
        Some(layout)
    }
}

fn with_shelves(bells: usize) -> Vec<Slot> {
    let shelf = |kind, freq_hz| Slot { freq_hz: (freq_hz, freq_hz), q: (0.7, 0.7), ..Slot::new(kind) };
    let mut slots = vec![shelf(LowShelf, 105.0), shelf(HighShelf, 10_000.0)];
    slots.resize(2 + bells, Slot::new(Bell));
    slots
}

fn with_free_shelves(bells: usize) -> Vec<Slot> {
    let low = Slot { freq_hz: (20.0, 1000.0), ..Slot::new(LowShelf) };
    let high = Slot { freq_hz: (1000.0, 10_000.0), ..Slot::new(HighShelf) };
    [vec![low, high], vec![Slot::new(Bell); bells]].concat()
}

fn stepped(slots: Vec<Slot>, lowest_q: f64, gain_db: f64, steps: Steps) -> Vec<Slot> {
    let limit = |slot: Slot| Slot { q: (lowest_q, slot.q.1), gain_db: (-gain_db, gain_db), steps, ..slot };
    slots.into_iter().map(limit).collect()
}

fn device(bell_q: (f64, f64), gain_db: f64) -> Vec<Slot> {
    let limit = |slot: Slot| Slot {
        q: if slot.kind == Bell { bell_q } else { slot.q },
        gain_db: (-gain_db, gain_db),
        ..slot
    };
    with_shelves(8).into_iter().map(limit).collect()
}

fn graphic(freqs_hz: impl Iterator<Item = f64>, q: f64, gain_db: f64) -> Vec<Slot> {
    freqs_hz
        .map(|hz| Slot { freq_hz: (hz, hz), q: (q, q), gain_db: (-gain_db, gain_db), ..Slot::new(Bell) })
        .collect()
}
