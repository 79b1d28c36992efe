//! Tells the tone bands that are being moved from those that stand.

use crate::engine::{TONE_BANDS, ToneBand};
use crate::filter::{Band, Channel};

/// A band that changes twice within this time is moving, until it has stood for as long.
const REST_S: f64 = 0.5;

/// For each tone band, whether it is moving.
pub(in crate::engine) type Movers = [bool; TONE_BANDS];

#[derive(Clone, Copy, Default)]
struct Watched {
    /// What it last was, or nothing while it was off.
    shape: Option<(Band, Channel)>,
    /// Until this frame, its last change counts as recent.
    rests_at: i64,
}

pub(in crate::engine) struct Motion {
    bands: [Watched; TONE_BANDS],
    pub movers: Movers,
    /// When the first of the moving bands comes to rest, unless it changes again.
    pub next_rest: Option<i64>,
    rest_frames: i64,
}

impl Motion {
    pub fn new(rate_hz: f64) -> Self {
        let rest_frames = (REST_S * rate_hz) as i64;
        Self { bands: Default::default(), movers: Movers::default(), next_rest: None, rest_frames }
    }

    /// Takes note of the bands as they are at a frame.
    pub fn watch(&mut self, tone: &[ToneBand; TONE_BANDS], now: i64) {
        self.next_rest = None;
        for ((watched, is_moving), tone) in self.bands.iter_mut().zip(&mut self.movers).zip(tone) {
            let (shape, is_recent) = (tone.on.then_some((tone.band, tone.channel)), now < watched.rests_at);
            if shape == watched.shape {
                *is_moving &= is_recent;
            } else {
                (*is_moving, *watched) = (is_recent, Watched { shape, rests_at: now + self.rest_frames });
            }
            if *is_moving {
                self.next_rest = Some(self.next_rest.unwrap_or(i64::MAX).min(watched.rests_at));
            }
        }
    }

    /// The bands count as having been like this for ever.
    pub fn settle(&mut self, tone: &[ToneBand; TONE_BANDS]) {
        self.watch(tone, 0);
        self.bands.iter_mut().for_each(|watched| watched.rests_at = 0);
        (self.movers, self.next_rest) = (Movers::default(), None);
    }
}
