//! How narrow the peaks of an EQ are: how far it stands above what it is a little lower and a little higher.

const OCTAVES: f64 = 1.0 / 6.0;

/// A place between two neighbouring frequencies.
#[derive(Clone, Copy)]
struct Between {
    above: usize,
    /// From 0 at the lower one to 1 at the upper.
    share: f64,
}

/// For each frequency, the places a sixth of an octave below and above it.
pub(super) struct Flanks(Vec<[Between; 2]>);

impl Flanks {
    /// The frequencies rise, and are two or more.
    pub fn new(freqs_hz: &[f64]) -> Self {
        let place = |freq_hz: f64| {
            let above = freqs_hz.partition_point(|&own_hz| own_hz < freq_hz).clamp(1, freqs_hz.len() - 1);
            let (low_hz, high_hz) = (freqs_hz[above - 1], freqs_hz[above]);
            Between { above, share: ((freq_hz - low_hz) / (high_hz - low_hz)).clamp(0.0, 1.0) }
        };
        Self(freqs_hz.iter().map(|hz| [place(hz / OCTAVES.exp2()), place(hz * OCTAVES.exp2())]).collect())
    }

    /// At each frequency, the level over the higher of its two flanks.
    pub fn heights_db(&self, levels_db: &[f64]) -> impl Iterator<Item = f64> {
        let at = |Between { above, share }| (1.0 - share) * levels_db[above - 1] + share * levels_db[above];
        self.0
            .iter()
            .zip(levels_db)
            .map(move |(&[lower, upper], level_db)| level_db - at(lower).max(at(upper)))
    }
}
