//! A preset while it is being read.

use std::fmt::Display;

use super::Preset;
use super::protection::Losses;
use crate::curve::Curve;
use crate::filter::rounded;
use crate::filter::{Band, Channel};
use crate::fit::MAX_DELAY_MS;
use crate::formats::{FormatError, SkippedLine};
use crate::profile::{Profile, ProfileBand, Trim};

/// More than any equalizer offers. With the other limits, it bounds what a file can cost.
const MAX_BANDS_READ: usize = 512;
const MAX_SKIPPED: usize = 10_000;
const MAX_NOTES: usize = 1000;
/// An error quotes this many of the reasons why nothing was usable.
const QUOTED_REASONS: usize = 10;

#[derive(Default)]
pub(super) struct PresetBuilder {
    pub bands: Vec<ProfileBand>,
    /// Left and right.
    gains_db: [f64; 2],
    delays_ms: [f64; 2],
    /// The sum of the GraphicEQ lines of each side.
    pub curves: [Option<Curve>; 2],
    pub fitted_rate_hz: Option<f64>,
    pub has_ambiguous_shelves: bool,
    /// Whether the file said anything about the sound, even that it stays as it is.
    pub is_usable: bool,
    /// Whether a filter that was meant to play could not be read.
    pub has_lost_filters: bool,
    /// The same for a preamp, a gain or a limiter.
    pub has_lost_level: bool,
    notes: Vec<String>,
    skipped: Vec<SkippedLine>,
    unlisted: usize,
}

/// Why a part of a file has no effect.
pub(super) enum Skip {
    /// No filter for left or right goes with it.
    Harmless(String),
    Lost(String),
    /// It may have kept the level down.
    LostLevel(String),
}

impl Skip {
    pub fn switched_off() -> Self {
        Self::Harmless("the filter is switched off".into())
    }
}

impl<T: Into<String>> From<T> for Skip {
    fn from(reason: T) -> Self {
        Self::Lost(reason.into())
    }
}

/// The indices of the sides that a channel reaches.
pub(super) fn sides_of(channel: Channel) -> impl Iterator<Item = usize> {
    (0..2).filter(move |&side| channel.applies_to(Channel::SIDES[side]))
}

/// The channel that reaches just the given sides.
pub(super) fn channel_of(left: bool, right: bool) -> Option<Channel> {
    match (left, right) {
        (true, true) => Some(Channel::All),
        (true, false) => Some(Channel::Left),
        (false, true) => Some(Channel::Right),
        (false, false) => None,
    }
}

impl PresetBuilder {
    pub fn add_bands(&mut self, bands: impl IntoIterator<Item = Band>, channel: Channel) {
        let room = (MAX_BANDS_READ + 1).saturating_sub(self.bands.len());
        self.bands.extend(bands.into_iter().take(room).map(|band| ProfileBand::new(band, channel)));
        self.is_usable = true;
    }

    pub fn add_gain(&mut self, gain_db: f64, channel: Channel) {
        sides_of(channel).for_each(|side| self.gains_db[side] += gain_db);
        self.is_usable = true;
    }

    pub fn add_delay(&mut self, delay_ms: f64, channel: Channel) -> Result<(), String> {
        if delay_ms < 0.0 || !sides_of(channel).all(|side| self.delays_ms[side] + delay_ms <= MAX_DELAY_MS) {
            return Err(format!("a channel's delay must be between 0 and {MAX_DELAY_MS} ms"));
        }
        sides_of(channel).for_each(|side| self.delays_ms[side] += delay_ms);
        self.is_usable = true;
        Ok(())
    }

    /// Gives each side all that the other has so far.
    pub fn swap_sides(&mut self) {
        self.gains_db.reverse();
        self.delays_ms.reverse();
        self.curves.reverse();
        self.bands.iter_mut().for_each(|band| band.channel = band.channel.mirrored());
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.notes.len() == MAX_NOTES {
            self.unlisted += 1;
        } else if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// For the crossfeed of our own exports, which takes no protection and no headroom with it.
    pub fn note_crossfeed(&mut self) {
        self.note("The crossfeed is left out, since a profile holds none. In the editor, choose it under Check by ear.");
    }

    /// Notes that something was skipped, for a format that has no lines.
    pub fn note_skip(&mut self, what: impl Display, skip: Skip) {
        let reason = self.reason_for(skip);
        self.note(format!("Skipped {what}: {reason}."));
    }

    /// Lists a line as skipped.
    pub fn skip_line(&mut self, number: usize, line: &str, skip: Skip) {
        let reason = self.reason_for(skip);
        self.skip(SkippedLine::new(number, line, reason));
    }

    /// The reason to show. A loss is remembered.
    pub fn reason_for(&mut self, skip: Skip) -> String {
        self.has_lost_filters |= matches!(skip, Skip::Lost(_));
        self.has_lost_level |= matches!(skip, Skip::LostLevel(_));
        let (Skip::Harmless(reason) | Skip::Lost(reason) | Skip::LostLevel(reason)) = skip;
        reason
    }

    pub fn skip(&mut self, line: SkippedLine) {
        if self.skipped.len() < MAX_SKIPPED {
            self.skipped.push(line);
        } else {
            self.unlisted += 1;
        }
    }

    /// Once the whole file has been read, refuses it if too little or too much came of it.
    pub fn check(&mut self) -> Result<(), FormatError> {
        if self.unlisted > 0 {
            self.notes.push(format!("{} more notes and skipped lines are not listed.", self.unlisted));
        }
        // A preamp without the filters that it was meant for is not the preset.
        let has_filters = !self.bands.is_empty() || self.curves.iter().any(Option::is_some);
        if !self.is_usable || (self.has_lost_filters && !has_filters) {
            let reasons = self.skipped.iter().map(SkippedLine::to_string).chain(self.notes.clone());
            let reasons: String = reasons.take(QUOTED_REASONS).map(|reason| format!("\n{reason}")).collect();
            return Err(FormatError::new(format!("the preset has no usable filter{reasons}")));
        }
        if self.bands.len() > MAX_BANDS_READ {
            return Err(FormatError::new(format!("the preset has more than {MAX_BANDS_READ} filters")));
        }
        Ok(())
    }

    pub fn into_preset(self, name: String, rate_hz: f64) -> Result<Preset, FormatError> {
        let preamp_db = self.gains_db[0].max(self.gains_db[1]);
        let trim = |side: usize| {
            Trim::new(Channel::SIDES[side], rounded(self.gains_db[side] - preamp_db, 9), self.delays_ms[side])
        };
        let levels = Profile {
            name,
            preamp_db: rounded(preamp_db, 9),
            trims: (0..2).map(trim).filter(|trim| trim.gain_db != 0.0 || trim.delay_ms != 0.0).collect(),
            fitted_rate_hz: self.fitted_rate_hz,
            ..Profile::default()
        };
        levels.check().map_err(FormatError::new)?;
        let Self { bands, has_ambiguous_shelves, mut notes, skipped, .. } = self;
        let mut profile = Profile { bands: with_equal_bands_shared(bands), ..levels };
        let losses = Losses { filters: self.has_lost_filters, level: self.has_lost_level };
        let rate_hz = profile.fitted_rate_hz.unwrap_or(rate_hz);
        notes.splice(0..0, losses.guard(&mut profile, rate_hz));
        Ok(Preset { profile, has_ambiguous_shelves, notes, skipped })
    }
}

/// A band that left and right both have becomes one band on both.
fn with_equal_bands_shared(mut bands: Vec<ProfileBand>) -> Vec<ProfileBand> {
    let lefts: Vec<ProfileBand> =
        bands.iter().copied().filter(|band| band.channel == Channel::Left).collect();
    for left in lefts {
        let right = ProfileBand { channel: Channel::Right, ..left };
        let [on_left, on_right] = [left, right].map(|wanted| bands.iter().position(|band| *band == wanted));
        if let Some((on_left, on_right)) = on_left.zip(on_right) {
            bands[on_left].channel = Channel::All;
            bands.remove(on_right);
        }
    }
    bands
}
