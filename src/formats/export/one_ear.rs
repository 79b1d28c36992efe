//! One side of a profile alone.

use crate::filter::Channel;
use crate::formats::FormatError;
use crate::profile::{Profile, ProfileBand, Trim};

/// The left or the right side as a profile of its own, for destinations that take one file a side.
/// It keeps the shared preamp, so the two files stay in balance.
pub fn one_ear(profile: &Profile, side: Channel) -> Result<Profile, FormatError> {
    if !matches!(side, Channel::Left | Channel::Right) {
        return Err(FormatError::new("one ear is the left or the right"));
    } else if profile.bands.iter().any(|band| band.enabled && band.channel.is_mid_or_side()) {
        return Err(FormatError::new(
            "bands on mid or side act on both ears together, so one ear cannot be exported alone",
        ));
    }
    let bands = profile.bands.iter().filter(|band| band.channel.applies_to(side));
    let trim = Trim { channel: Channel::All, ..profile.trim_on(side) };
    Ok(Profile {
        bands: bands.map(|band| ProfileBand { channel: Channel::All, ..*band }).collect(),
        trims: if trim.gain_db != 0.0 || trim.delay_ms != 0.0 { vec![trim] } else { Vec::new() },
        fir: profile.fir.as_ref().and_then(|fir| fir.of_channels(&[usize::from(side == Channel::Right); 2])),
        recipe: None,
        ..profile.clone()
    })
}
