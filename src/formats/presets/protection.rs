//! A preset's boosts may rely on a high-pass or a preamp. When part of it could not be read, that may be
//! the part, so the boosts never come without a warning.

use crate::curve::standard_grid_hz;
use crate::filter::{Channel, response_db};
use crate::profile::{MAX_LEVEL_DB, Profile};

/// Less than this is no boost worth a warning.
const BOOST_DB: f64 = 0.1;

/// What was meant to play, and could not be read.
pub(super) struct Losses {
    pub filters: bool,
    pub level: bool,
}

impl Losses {
    /// Makes room for the boosts if the preset's own level was lost, and gives the warnings.
    pub fn guard(&self, profile: &mut Profile, rate_hz: f64) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.filters
            && let Some((boost_db, freq_hz)) = largest_boost(profile, rate_hz)
        {
            warnings.push(format!(
                "Warning: a part of this preset was skipped, and it may have protected your speakers or ears, as a \
                 high-pass does. The rest boosts by {boost_db:.1} dB at {freq_hz:.0} Hz, so check it before you listen loudly."
            ));
        }
        if self.level {
            let safe_db = profile.safe_preamp_db(rate_hz).max(-MAX_LEVEL_DB);
            let outcome = if safe_db < profile.preamp_db {
                profile.preamp_db = safe_db;
                format!("The preamp is set to {safe_db:.2} dB, so that nothing rises above 0 dB.")
            } else {
                "It may play louder than it did.".into()
            };
            warnings
                .push(format!("Warning: a part of this preset that sets its level was skipped. {outcome}"));
        }
        warnings
    }
}

/// In dB, and its frequency. The preamp does not count, since people turn the volume up to make up for it.
fn largest_boost(profile: &Profile, rate_hz: f64) -> Option<(f64, f64)> {
    let centres_hz = profile.bands.iter().map(|band| band.band.freq_hz());
    let freqs_hz: Vec<f64> = standard_grid_hz().iter().copied().chain(centres_hz).collect();
    let chains = [Channel::Left, Channel::Right, Channel::Mid, Channel::Side].into_iter();
    let levels = chains.flat_map(|chain| {
        response_db(&profile.bands_on(chain), &freqs_hz, rate_hz).into_iter().zip(freqs_hz.clone())
    });
    levels.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(boost_db, _)| boost_db > BOOST_DB)
}
