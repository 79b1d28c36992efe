//! Audio in memory, with what its file says about it.

use crate::curve::TimeReference;
use crate::formats::FormatError;
use crate::system::Bus;

const MAX_CHANNELS: usize = 64;
const RATES_HZ: std::ops::RangeInclusive<u32> = 1000..=1_536_000;

/// Samples at a rate. Full scale is 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Audio {
    pub rate_hz: u32,
    pub channels: Vec<Vec<f32>>,
    /// The file's channel mask, unless it is the usual one: the first speakers, in order.
    pub(super) speakers: Option<u32>,
    /// For a file that names them: each channel's speaker, and its seat from 1.
    pub(super) labels: Vec<(String, usize)>,
    /// What the time counts from, and the time of the first sample in ms.
    pub(crate) timing: Option<(TimeReference, f64)>,
    /// The file vouches for its level, wherever its peak is.
    pub(crate) has_true_level: bool,
}

impl Audio {
    pub fn new(rate_hz: u32, channels: Vec<Vec<f32>>) -> Self {
        Self { rate_hz, channels, speakers: None, labels: Vec::new(), timing: None, has_true_level: false }
    }

    /// The same file with other channels, which are not those of any layout.
    #[doc(hidden)]
    #[must_use]
    pub fn with_own_channels(self, channels: Vec<Vec<f32>>) -> Self {
        Self { speakers: Some(0), ..Self::new(self.rate_hz, channels) }
    }

    #[doc(hidden)]
    pub fn bus(&self) -> Bus {
        Bus { channels: self.channels.len(), mask: self.speakers.filter(|&mask| mask != 0).map(u64::from) }
    }

    /// The length of the longest channel.
    pub fn frames(&self) -> usize {
        self.channels.iter().map(Vec::len).max().unwrap_or(0)
    }
}

pub(super) fn check_layout(rate_hz: u32, channels: usize) -> Result<(), FormatError> {
    if !RATES_HZ.contains(&rate_hz) {
        Err(FormatError::new(format!("{rate_hz} Hz is not a usable sample rate")))
    } else if !(1..=MAX_CHANNELS).contains(&channels) {
        Err(FormatError::new(format!("the audio has {channels} channels, but must have 1 to {MAX_CHANNELS}")))
    } else {
        Ok(())
    }
}
