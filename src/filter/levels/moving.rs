//! The peak of bands of which a few keep moving. Those that stand are worked out once, and no peak is searched for more
//! closely, so the result may be a tenth of a dB too low.

use super::{CHAINS, Levels, QUICK, multiply, power_trims, warp_of};
use crate::filter::{Band, Channel, MAX_SECTIONS, power_to_db, vectorised};

pub(crate) struct MovingPeak {
    still_bands: Vec<(Band, Channel)>,
    /// Their sections, and their powers on the grid and around their poles.
    still: Levels,
    /// The moving sections, and the powers of all on those points and around the moving poles.
    whole: Levels,
}

impl MovingPeak {
    /// With no more than `most_bands`, it never allocates again.
    pub fn new(rate_hz: f64, most_bands: usize) -> Self {
        let [mut still, whole] = [(); 2].map(|()| Levels::new(rate_hz, QUICK, most_bands * MAX_SECTIONS));
        still.evaluate(0);
        Self { still_bands: Vec::with_capacity(most_bands), still, whole }
    }

    /// As [`Levels::peak_db`], of both lists together.
    pub fn peak_db(
        &mut self,
        still: &[(Band, Channel)],
        moving: &[(Band, Channel)],
        trims_db: [f64; 2],
    ) -> f64 {
        if self.still_bands != still {
            self.still_bands.clear();
            self.still_bands.extend_from_slice(still);
            self.still.load(still);
            self.still.add_points_around_poles(super::NARROW);
            self.still.evaluate(0);
        }
        let (known, whole) = (&self.still, &mut self.whole);
        whole.load(moving);
        // Around every pole, so that a sweep's peak does not ripple as it passes the points of the grid.
        whole.add_points_around_poles(f64::INFINITY);
        whole.warps.clone_from(&known.warps);
        whole.warps.extend(whole.points[whole.grid_points..].iter().map(warp_of));

        let channels = || still.iter().chain(moving).map(|(_, channel)| *channel);
        let is_crossed = channels().any(Channel::is_mid_or_side);
        let are_sides_alike = channels().all(|channel| channel == Channel::All);
        let chains = if are_sides_alike {
            1
        } else if is_crossed {
            4
        } else {
            2
        };
        for (index, powers) in whole.powers[..chains].iter_mut().enumerate() {
            let first_new = known.warps.len();
            powers.clone_from(&known.powers[index]);
            powers.resize(whole.warps.len(), 1.0);
            multiply(&mut powers[first_new..], &whole.warps[first_new..], &known.sections, CHAINS[index]);
            multiply(powers, &whole.warps, &whole.sections, CHAINS[index]);
        }

        let ([left, right, mid, side], trims) = (&mut whole.powers, power_trims(trims_db, is_crossed));
        if is_crossed {
            for (index, crossed) in mid.iter().zip(&*side).map(|(mid, side)| mid.max(*side)).enumerate() {
                (left[index], right[index]) = (left[index] * crossed, right[index] * crossed);
            }
        }
        let highest_left = highest(left);
        let highest_right = if are_sides_alike { highest_left } else { highest(right) };
        power_to_db((highest_left * trims[0]).max(highest_right * trims[1]).min(f64::MAX))
    }
}

/// Powers are positive, and so order as their bits do. Unlike floats, those are compared a vector at a time.
fn highest(powers: &[f64]) -> f64 {
    let bits = vectorised(
        #[inline(always)]
        || powers.iter().map(|power| power.to_bits() as i64).fold(0, i64::max),
    );
    f64::from_bits(bits as u64)
}
