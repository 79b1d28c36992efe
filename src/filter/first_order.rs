//! First-order filters as second-order cookbook bands, for programs that have no others.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::{Band, BandError, BandKind, Slope, db_to_amplitude};

/// A high-pass's second pole is about here, where it costs under 0.001 dB at 20 Hz.
const SPARE_POLE_HZ: f64 = 0.2;

impl Band {
    /// A low-pass or high-pass of 6 dB an octave.
    pub(crate) fn first_order_pass(kind: BandKind, freq_hz: f64) -> Result<Self, BandError> {
        Ok(Self::new(kind, freq_hz, 0.0, FRAC_1_SQRT_2)?.with_slope(Slope::Db6))
    }

    /// The Q at which one of a shelf's zeros cancels one of its poles, which leaves it first-order.
    pub(crate) fn first_order_shelf_q(gain_db: f64) -> f64 {
        let a = db_to_amplitude(gain_db / 2.0);
        a.sqrt() / (a + 1.0)
    }

    /// A first-order pass as a second-order one with so low a Q that its other pole is far outside hearing.
    /// Any other band stays as it is. A low-pass made in this way is right only at this sample rate.
    pub(crate) fn as_second_order(&self, rate_hz: f64) -> Self {
        if !self.is_first_order() {
            return *self;
        } else if self.freq_hz() >= rate_hz / 2.0 {
            return self.with_slope(Slope::Db12);
        }
        let is_high_pass = self.kind() == BandKind::HighPass;
        let wanted_q = if is_high_pass { (SPARE_POLE_HZ / self.freq_hz()).sqrt() } else { 0.0 };
        // With three decimals, printing the Q does not move the audible pole.
        let q = ((wanted_q * 1000.0).round() / 1000.0).max(*Self::Q.start());
        // The poles lie this factor below and above the band's frequency.
        let spread = 2.0 * q / (1.0 - (1.0 - 4.0 * q * q).sqrt());
        let warped = (PI * self.freq_hz() / rate_hz).tan() * if is_high_pass { 1.0 / spread } else { spread };
        Self::clamped(self.kind(), warped.atan() * rate_hz / PI, 0.0, q)
    }
}
