//! The controls that move the sound in time.

/// The limiter looks this far ahead, rounded down to whole frames.
const LOOK_AHEAD_MS: f64 = 2.0;
/// What the filters up and down take together, at every factor.
pub(super) const OVERSAMPLING_FRAMES: usize = 96;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Minimum,
    /// Tone bands follow their analog prototypes in magnitude and phase.
    Natural,
    Linear,
}

/// How long the kernel of linear phase is. Each is half of the one before.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum LinearLength {
    #[default]
    Longest,
    Long,
    Medium,
    Short,
    Shortest,
}

impl LinearLength {
    pub const ALL: [Self; 5] = [Self::Longest, Self::Long, Self::Medium, Self::Short, Self::Shortest];

    /// How many times shorter than the longest it is.
    pub(super) fn divisor(self) -> usize {
        1 << self as usize
    }

    /// From here up, a bell of 12 dB with a Q of 2 keeps its shape. Narrower bands need a longer kernel.
    pub fn lowest_hz(self) -> f64 {
        20.0 * self.divisor() as f64
    }
}

/// How many times the sample rate the drive runs at.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Oversampling {
    #[default]
    Off,
    Twice,
    FourTimes,
    EightTimes,
}

impl Oversampling {
    pub const ALL: [Self; 4] = [Self::Off, Self::Twice, Self::FourTimes, Self::EightTimes];

    pub fn factor(self) -> usize {
        1 << self as usize
    }

    pub fn latency_frames(self) -> usize {
        if self == Self::Off { 0 } else { OVERSAMPLING_FRAMES }
    }
}

/// The settings that the EQ can only change in silence.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Timing {
    pub phase: Phase,
    pub linear_length: LinearLength,
    pub oversampling: Oversampling,
}

impl Timing {
    /// The length counts only in linear phase, so that changing it in another mode interrupts nothing.
    pub fn new(phase: Phase, linear_length: LinearLength, oversampling: Oversampling) -> Self {
        let linear_length = if phase == Phase::Linear { linear_length } else { LinearLength::default() };
        Self { phase, linear_length, oversampling }
    }
}

/// The delay that the limiter adds while it is on.
pub fn limiter_latency_frames(rate_hz: f64) -> usize {
    (LOOK_AHEAD_MS * rate_hz / 1000.0) as usize
}
