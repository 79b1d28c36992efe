//! Profiles in a fixed size, and the triple buffer that carries them to the audio thread whole.

use arrayvec::ArrayVec;

use crate::filter::{Band, Channel, FirCorrection};
use crate::fit::MAX_BANDS;
use crate::profile::Profile;

/// Both ears' bands, with the two that adapting to a rate may add for each.
pub const MAX_PROFILE_BANDS: usize = 2 * (MAX_BANDS + 2);

/// A profile that is ready for the host's rate.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Prepared {
    pub bands: ArrayVec<(Band, Channel), MAX_PROFILE_BANDS>,
    pub preamp_db: f64,
    pub preamp_is_automatic: bool,
    pub gains_db: [f64; 2],
    pub delays_ms: [f64; 2],
    /// What its kernels, which play ahead of the engine, can add to the gain.
    pub kernel_peak_db: f64,
}

impl Prepared {
    /// `profile` has passed [`Profile::check`], and then [`Profile::at_rate`].
    pub fn new(profile: &Profile) -> Self {
        let enabled = profile.bands.iter().filter(|band| band.enabled);
        let trims = [Channel::Left, Channel::Right].map(|ear| profile.trim_on(ear));
        Self {
            bands: enabled.map(|band| (band.band, band.channel)).take(MAX_PROFILE_BANDS).collect(),
            preamp_db: profile.preamp_db,
            preamp_is_automatic: profile.preamp_is_automatic,
            gains_db: trims.map(|trim| trim.gain_db),
            delays_ms: trims.map(|trim| trim.delay_ms),
            kernel_peak_db: profile.fir.as_ref().map_or(0.0, FirCorrection::peak_db),
        }
    }
}

/// A and B.
pub type PreparedBanks = [Prepared; 2];
/// Written by whichever thread changes a profile.
pub type BankSender = triple_buffer::Input<PreparedBanks>;
/// Read by the audio thread.
pub type BankReceiver = triple_buffer::Output<PreparedBanks>;

pub fn bank_channel(first: &PreparedBanks) -> (BankSender, BankReceiver) {
    triple_buffer::triple_buffer(first)
}
