//! Finds how high a signal goes between its samples.

use crate::engine::sinc::{History, PIECE, Piece, Window};

/// As in the meters that are strictest.
const POINTS_PER_FRAME: usize = 8;
/// The filters then err by a thousandth, apart from the last 2 % of the sample rate below Nyquist.
const SHARPNESS: f64 = 6.0;

pub(super) struct PeakFinder {
    between: Vec<Vec<f32>>,
    around_nyquist: Vec<f32>,
    half_frames: usize,
}

/// The highest of all channels, for each frame of a piece.
#[derive(Default)]
pub(super) struct Peaks {
    pub sampled: Piece,
    /// From one sample to the next.
    pub found: Piece,
    /// The level right below Nyquist. What that adds between samples depends on sound that is further off than
    /// any short filter reaches.
    pub at_nyquist: Piece,
}

impl PeakFinder {
    /// Its results are `half_frames` late.
    pub fn new(half_frames: usize) -> Self {
        let window = Window { half_frames, sharpness: SHARPNESS };
        let between =
            (1..POINTS_PER_FRAME).map(|point| window.low_pass(0.5, point as f64 / POINTS_PER_FRAME as f64));
        Self { between: between.collect(), around_nyquist: window.around_nyquist(), half_frames }
    }

    pub fn find(&self, channels: &[History]) -> Peaks {
        let mut peaks = Peaks::default();
        for channel in channels {
            raise(&mut peaks.sampled, channel.delayed(self.half_frames));
            for taps in &self.between {
                raise(&mut peaks.found, &channel.filtered(taps));
            }
            raise(&mut peaks.at_nyquist, &channel.filtered(&self.around_nyquist));
        }
        raise(&mut peaks.found, &peaks.sampled);
        peaks
    }
}

fn raise(peaks: &mut Piece, values: &[f32]) {
    for (peak, value) in peaks.iter_mut().zip(&values[..PIECE]) {
        *peak = peak.max(value.abs());
    }
}
