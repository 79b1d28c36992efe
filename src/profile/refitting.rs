//! A fit that begins from given bands.

use super::fitting::channels_to_fit;
use super::{Profile, ProfileBand};
use crate::filter::{Band, Channel};
use crate::fit::{self, FitError, Progress, Recipe, Report};

impl ProfileBand {
    /// Whether a refit may change it: a bell or a shelf for the ears, which is on and not locked.
    pub(crate) fn is_movable(&self) -> bool {
        self.enabled && !self.locked && self.band.kind().has_gain() && !self.channel.is_mid_or_side()
    }
}

impl Profile {
    /// Fits a recipe from the bands in `start`, and moves them no further than is needed. They keep their
    /// order, and new ones follow only if they cannot do the job alone. Those that are locked, off, on mid
    /// or side, or neither bells nor shelves stay as they are.
    ///
    /// Where each ear is fitted, a band on both becomes the left ear's, and the right's copy is added.
    pub fn refit(
        recipe: &Recipe,
        start: &[ProfileBand],
        progress: &Progress,
    ) -> Result<(Self, Report), FitError> {
        Self::fit_with(recipe, start, progress, |plan, start, settings| {
            let (fits, mut profile) =
                (channels_to_fit(plan, start), Self { bands: start.to_vec(), ..Self::default() });
            if fits.len() > 1 {
                profile.split_shared_bands();
            }
            for (plan, channel) in fits {
                let (movable, fixed) = profile.movable_and_fixed(channel);
                let mut settings = settings.clone();
                settings.reserve(profile.count_on(channel) - movable.len() - fixed.len())?;
                profile.put_moved(channel, fit::refit_channel(plan, &fixed, &movable, &settings, progress)?);
            }
            profile.check().map_err(|error| FitError::Setting(error.to_string()))?;
            Ok(profile.bands)
        })
    }

    fn split_shared_bands(&mut self) {
        let mut rights = Vec::new();
        for band in self.bands.iter_mut().filter(|band| band.is_movable() && band.channel == Channel::All) {
            band.channel = Channel::Left;
            rights.push(ProfileBand { channel: Channel::Right, ..*band });
        }
        self.bands.extend(rights);
    }

    /// The channel's own bands that may move, and all others that are heard in it.
    pub(super) fn movable_and_fixed(&self, channel: Channel) -> (Vec<Band>, Vec<Band>) {
        let heard = self.bands.iter().filter(|band| band.enabled && band.channel.applies_to(channel));
        let (movable, fixed): (Vec<_>, Vec<_>) =
            heard.partition(|band| band.is_movable() && band.channel == channel);
        let shapes = |bands: Vec<&ProfileBand>| bands.iter().map(|band| band.band).collect();
        (shapes(movable), shapes(fixed))
    }

    /// Puts bands in the places of the channel's movable ones, and those that are left over at the end.
    pub(super) fn put_moved(&mut self, channel: Channel, moved: Vec<Band>) {
        let mut moved = moved.into_iter();
        let places = self.bands.iter_mut().filter(|band| band.is_movable() && band.channel == channel);
        places.zip(&mut moved).for_each(|(place, band)| place.band = band);
        self.bands.extend(moved.map(|band| ProfileBand::new(band, channel)));
    }
}
