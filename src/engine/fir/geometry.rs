//! The sizes of each phase mode's kernel, and the transforms that go with them.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::engine::{Phase, Timing};

/// At 44.1 and 48 kHz. Each side of a linear kernel is a third of a second, which a 20 Hz band needs.
const TAPS: usize = 32_768;
const NATURAL_BLOCK: usize = 128;
/// A band-limited analog response starts a little before its peak.
const NATURAL_LEAD: usize = 96;
/// The transforms of a longer block would make one small host block too costly.
const LONGEST_BLOCK: usize = 512;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Geometry {
    pub taps: usize,
    /// The length of a partition.
    pub block: usize,
    /// The tap at which the response peaks.
    pub lead: usize,
}

impl Geometry {
    pub fn of(timing: Timing, rate_hz: f64) -> Self {
        let (longest, divisor) = (Self::new(timing.phase, rate_hz), timing.linear_length.divisor());
        Self { taps: longest.taps / divisor, lead: longest.lead / divisor, ..longest }
    }

    /// A mode at its longest.
    pub fn new(phase: Phase, rate_hz: f64) -> Self {
        let scale = ((rate_hz / 50_000.0).ceil() as usize).next_power_of_two();
        let taps = TAPS * scale;
        match phase {
            Phase::Linear => Self { taps, block: LONGEST_BLOCK, lead: taps / 2 },
            _ => Self { taps, block: (NATURAL_BLOCK * scale).min(LONGEST_BLOCK), lead: NATURAL_LEAD * scale },
        }
    }

    /// How long a kernel goes on after its input stops. Without bands, it is only a delay.
    pub fn tail_frames(&self, has_bands: bool) -> usize {
        self.block + if has_bands { self.taps } else { self.lead }
    }

    pub fn partitions(&self) -> usize {
        self.taps / self.block
    }

    /// The length of a partition's real parts, and of its imaginary parts: its bins, in whole vectors.
    pub fn stride(&self) -> usize {
        self.block + 8
    }

    /// The values in all the partitions of one path.
    pub fn path_length(&self) -> usize {
        2 * self.stride() * self.partitions()
    }
}

impl Timing {
    /// The delay that the phase mode and oversampling add.
    pub fn latency_frames(self, rate_hz: f64) -> usize {
        let geometry = Geometry::of(self, rate_hz);
        let of_kernel = if self.phase == Phase::Minimum { 0 } else { geometry.block + geometry.lead };
        of_kernel + self.oversampling.latency_frames()
    }
}

pub(in crate::engine) fn kernel_tail_frames(timing: Timing, rate_hz: f64, has_bands: bool) -> usize {
    Geometry::of(timing, rate_hz).tail_frames(has_bands)
}

pub(super) struct BlockTransforms {
    pub forward: Arc<dyn RealToComplex<f32>>,
    pub inverse: Arc<dyn ComplexToReal<f32>>,
}

/// Everything that is planned for one sample rate.
pub(super) struct Plans {
    pub rate_hz: f64,
    pub kernel: Arc<dyn ComplexToReal<f64>>,
    natural: BlockTransforms,
    linear: BlockTransforms,
}

impl Plans {
    /// Instances share their plans, so that a mode which is off costs next to no memory or time.
    pub fn shared(rate_hz: f64) -> Arc<Self> {
        static LATEST: Mutex<Weak<Plans>> = Mutex::new(Weak::new());
        let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        let plans = latest.upgrade().filter(|plans| plans.rate_hz == rate_hz).unwrap_or_else(|| {
            let [natural, linear] = [Phase::Natural, Phase::Linear].map(|phase| {
                let (mut planner, size) = (RealFftPlanner::new(), 2 * Geometry::new(phase, rate_hz).block);
                BlockTransforms {
                    forward: planner.plan_fft_forward(size),
                    inverse: planner.plan_fft_inverse(size),
                }
            });
            let kernel = RealFftPlanner::new().plan_fft_inverse(Geometry::new(Phase::Linear, rate_hz).taps);
            Arc::new(Self { rate_hz, kernel, natural, linear })
        });
        *latest = Arc::downgrade(&plans);
        plans
    }

    pub fn block(&self, phase: Phase) -> &BlockTransforms {
        if phase == Phase::Linear { &self.linear } else { &self.natural }
    }

    /// Room for one path in either mode.
    pub fn longest_path(&self) -> usize {
        Geometry::new(Phase::Natural, self.rate_hz).path_length()
    }
}
