//! What one subwoofer can be set to, and how the solver's coordinates from 0 to 1 stand for that.

use crate::filter::{Band, BandKind, rounded};
use crate::fit::systems::chain::Chain;

pub(super) const CUTS: usize = 3;
/// Gain, delay and polarity; the all-pass's switch, frequency and Q; each cut's depth, frequency and Q.
pub(super) const COORDINATES: usize = 6 + 3 * CUTS;
/// The coordinates that turn a filter off when they are 0.
pub(super) const SWITCHES: [usize; 1 + CUTS] = [3, 6, 9, 12];

const QUIETEST_DB: f32 = -12.0;
const LONGEST_MS: f32 = 20.0;
const FILTERS_HZ: (f32, f32) = (20.0, 140.0);
/// Sharper filters would follow the measured seats, and miss the places between them.
const ALL_PASS_Q: (f32, f32) = (0.5, 3.0);
const CUT_Q: (f32, f32) = (1.0, 8.0);
const DEEPEST_DB: f32 = -15.0;
/// This much of a depth's coordinate means no cut, so that a search starts with some cuts and not with all.
const NO_CUT_SHARE: f32 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Filter {
    pub freq_hz: f32,
    pub q: f32,
    pub gain_db: f32,
}

pub(super) struct Setting {
    pub gain_db: f32,
    pub delay_ms: f32,
    pub is_inverted: bool,
    pub all_pass: Option<Filter>,
    pub cuts: [Filter; CUTS],
}

impl Setting {
    /// The coordinates of a subwoofer that plays its signal as it is.
    pub const PLAIN: [f32; COORDINATES] =
        [1.0, 0.5, 0.0, 0.0, 0.5, 0.5, 0.0, 0.25, 0.5, 0.0, 0.5, 0.5, 0.0, 0.75, 0.5];

    pub fn at(place: &[f32]) -> Self {
        let between = |(low, high): (f32, f32), share: f32| low * (high / low).powf(share);
        let filter = |first: usize, q: (f32, f32), gain_db| Filter {
            freq_hz: between(FILTERS_HZ, place[first + 1]),
            q: between(q, place[first + 2]),
            gain_db,
        };
        let depth_db = |share: f32| DEEPEST_DB * ((share - NO_CUT_SHARE) / (1.0 - NO_CUT_SHARE)).max(0.0);
        let [all_pass, cuts @ ..] = SWITCHES;
        Self {
            gain_db: QUIETEST_DB * (1.0 - place[0]).powi(2),
            delay_ms: LONGEST_MS * place[1],
            is_inverted: place[2] > 0.5,
            all_pass: (place[all_pass] > 0.5).then(|| filter(all_pass, ALL_PASS_Q, 0.0)),
            cuts: cuts.map(|first| filter(first, CUT_Q, depth_db(place[first]))),
        }
    }

    /// Rounded as a user would type it.
    pub fn to_chain(&self) -> Chain {
        let band = |kind, Filter { freq_hz, q, gain_db }: Filter| {
            Band::clamped(kind, rounded(freq_hz.into(), 1), rounded(gain_db.into(), 1), rounded(q.into(), 2))
        };
        let mut cuts = Vec::from_iter(self.cuts.map(|cut| band(BandKind::Bell, cut)));
        cuts.retain(|cut| cut.gain_db() < 0.0);
        cuts.sort_by(|a, b| a.freq_hz().total_cmp(&b.freq_hz()));
        Chain {
            bands: self
                .all_pass
                .map(|filter| band(BandKind::AllPass, filter))
                .into_iter()
                .chain(cuts)
                .collect(),
            gain_db: rounded(self.gain_db.into(), 2),
            delay_ms: self.delay_ms.into(),
            is_inverted: self.is_inverted,
        }
    }
}
