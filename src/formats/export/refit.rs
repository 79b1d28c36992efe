//! New bands for a device that cannot hold an EQ. They follow the EQ's own response, so that edits and
//! taste come along, and a preset needs no measurement.

use super::chains::{DEPTHS_DB, largest_gap, largest_gap_below};
use crate::curve::{Curve, standard_grid_hz};
use crate::filter::{Band, Channel, response_db, rounded};
use crate::fit::{FitSettings, Layout, Progress, fit_curve};
use crate::profile::{Profile, ProfileBand, Trim};

/// Without a layout, a refit has as many bands as the EQ, within these bounds.
const USUAL_BANDS: (usize, usize) = (10, 24);

/// Most layouts have no bell above this, and a miss there matters far less.
const TOP_OCTAVE_HZ: f64 = 10_000.0;

/// What a refit is for.
pub(super) struct Aim<'a> {
    pub layout: Option<Layout>,
    pub has_sides: bool,
    pub has_delay: bool,
    /// Whether a pass or a notch can stay as it is.
    pub can_keep: &'a dyn Fn(&Band) -> bool,
    pub rate_hz: f64,
}

impl Aim<'_> {
    /// The new profile, and notes on how it differs.
    pub fn refit(&self, profile: &Profile, progress: &Progress) -> Result<(Profile, Vec<String>), String> {
        if profile.bands.iter().any(|band| band.enabled && band.channel.is_mid_or_side()) {
            return Err(
                "bands on mid or side cannot be refitted. Move them to both channels, or switch them off"
                    .into(),
            );
        }
        let profile = profile.at_rate(self.rate_hz);
        let [left, right] = Channel::SIDES
            .map(|side| profile.bands_on(side).iter().flat_map(Band::stages).collect::<Vec<Band>>());
        let (mut refitted, mut notes) = self.levels_of(&profile);
        let channels = match (left == right, self.has_sides) {
            (false, true) => vec![(Channel::Left, [&left, &left]), (Channel::Right, [&right, &right])],
            _ => vec![(Channel::All, [&left, &right])],
        };
        if left != right && !self.has_sides {
            notes.push("It holds one channel, so the refit is the average of left and right.".into());
        }
        let (mut below_db, mut anywhere_db) = (0.0_f64, 0.0_f64);
        for (channel, sides) in channels {
            let bands = self.bands_for(sides, progress)?;
            for side in sides {
                below_db = below_db.max(largest_gap_below(TOP_OCTAVE_HZ, side, &bands, self.rate_hz).0);
                anywhere_db = anywhere_db.max(largest_gap(side, &bands, self.rate_hz).0);
            }
            refitted.bands.extend(bands.into_iter().map(|band| ProfileBand::new(band, channel)));
        }
        let top = if anywhere_db > below_db + 0.1 {
            format!(" up to 10 kHz, and {anywhere_db:.1} dB above")
        } else {
            String::new()
        };
        notes.insert(0, format!("The refitted bands follow the EQ to within {below_db:.1} dB{top}."));
        notes.splice(0..0, warning_of_lost_shapes([&left, &right], &refitted));
        let preamp_db = refitted.preamp_db.min(refitted.safe_preamp_db(self.rate_hz));
        refitted.preamp_db = self.layout.as_ref().map_or(preamp_db, |layout| layout.preamp_below(preamp_db));
        Ok((refitted, notes))
    }

    /// The profile without its bands, and with such trims as can come along.
    fn levels_of(&self, profile: &Profile) -> (Profile, Vec<String>) {
        let [left, right] = Channel::SIDES.map(|side| profile.trim_on(side));
        let mut levels = Profile {
            bands: Vec::new(),
            recipe: None,
            fitted_rate_hz: Some(self.rate_hz),
            ..profile.clone()
        };
        let mut notes = Vec::new();
        if !self.has_sides {
            levels.trims.clear();
            levels.preamp_db = rounded(levels.preamp_db + left.gain_db.min(right.gain_db), 2);
            if left.gain_db != right.gain_db {
                notes.push("The difference in level between left and right is left out.".into());
            }
        }
        if !(self.has_sides && self.has_delay) && (left.delay_ms != 0.0 || right.delay_ms != 0.0) {
            levels.trims.iter_mut().for_each(|trim| *trim = Trim { delay_ms: 0.0, ..*trim });
            notes.push("The delay is left out.".into());
        }
        (levels, notes)
    }

    /// Bands for the mean of two chains.
    fn bands_for(&self, [one, other]: [&Vec<Band>; 2], progress: &Progress) -> Result<Vec<Band>, String> {
        let is_kept = |band: &Band| {
            !band.kind().has_gain() && (self.can_keep)(band) && one.contains(band) && other.contains(band)
        };
        let kept: Vec<Band> = one.iter().copied().filter(is_kept).collect();
        let [one_db, other_db] = [one, other].map(|bands| {
            let rest: Vec<Band> = bands.iter().copied().filter(|band| !is_kept(band)).collect();
            response_db(&rest, standard_grid_hz(), self.rate_hz)
        });
        let mean_db =
            one_db.iter().zip(other_db).map(|(one, other)| one.max(DEPTHS_DB).midpoint(other.max(DEPTHS_DB)));
        let wanted =
            Curve::new(standard_grid_hz().iter().copied().zip(mean_db)).map_err(|error| error.to_string())?;
        let places = self
            .layout
            .as_ref()
            .map_or(one.len().max(other.len()).clamp(USUAL_BANDS.0, USUAL_BANDS.1), |layout| {
                layout.slots.len()
            });
        let free = places
            .checked_sub(kept.len())
            .filter(|&free| free > 0)
            .ok_or("its passes and notches leave no band to fit. Remove some")?;
        let settings = FitSettings {
            sample_rate_hz: self.rate_hz,
            layout: self.layout.clone(),
            bands: Some(free),
            ..FitSettings::default()
        };
        Ok([kept, fit_curve(&wanted, &settings, progress).map_err(|error| error.to_string())?].concat())
    }
}

/// Names the passes and notches that a refit could not keep.
fn warning_of_lost_shapes(sides: [&Vec<Band>; 2], refitted: &Profile) -> Option<String> {
    let mut lost = Vec::new();
    for (bands, side) in sides.into_iter().zip(Channel::SIDES) {
        let kept = refitted.bands_on(side);
        for band in bands.iter().filter(|band| !band.kind().has_gain() && !kept.contains(band)) {
            if !lost.contains(&band.description()) {
                lost.push(band.description());
            }
        }
    }
    (!lost.is_empty()).then(|| {
        format!(
            "Warning: {} cannot come along. Bells and shelves stand in, but protect a speaker far less, and the boosts stay.",
            lost.join(" and ")
        )
    })
}
