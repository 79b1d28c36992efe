//! Finds the bands that best follow a curve: bounded Levenberg-Marquardt descents, restarted by
//! moves that take bands away and place them again. It knows nothing of headphones or rooms.
//! For what is not a curve of bands, there is a global search with a descent of its own.

mod bounds;
mod cholesky;
mod descent;
mod evolution;
mod grid;
mod kernels;
mod lanes;
mod least_squares;
mod placement;
mod prune;
mod search;

pub(crate) use evolution::Evolution;
pub(crate) use least_squares::{Landscape, descend};
pub(crate) use search::{Budget, cost, extend, refine, solve};

use super::Slot;
use crate::filter::Band;

/// Bands that cancel each other by more than this are hard to edit, and change with the sample rate.
pub(crate) const OPPOSED_DB: f64 = 3.2;

/// What is asked for at one frequency.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    pub freq_hz: f64,
    pub wanted_db: f64,
    /// On the squared miss. At 0 the point only guards its ceiling and floor.
    pub weight: f64,
    /// The point's part in one extra term, the squared mean miss of a region.
    pub mean_weight: f64,
    pub ceiling_db: f64,
    pub floor_db: f64,
    /// The most boost and cut that may cancel each other here.
    pub opposed_db: f64,
}

impl Point {
    pub fn new(freq_hz: f64, wanted_db: f64, weight: f64) -> Self {
        Self {
            freq_hz,
            wanted_db,
            weight,
            mean_weight: 0.0,
            ceiling_db: 1e3,
            floor_db: -1e3,
            opposed_db: OPPOSED_DB,
        }
    }
}

/// A weighted least-squares problem over bells and shelves.
#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub rate_hz: f64,
    pub points: Vec<Point>,
    pub slots: Vec<Slot>,
    /// The lists that the slots' steps refer to. The solver itself knows no steps.
    pub freq_lists: Vec<Vec<f64>>,
    /// How many of the slots may be used at once.
    pub max_bands: usize,
    /// The search looks at every n-th point; the last descent looks at all.
    pub search_stride: usize,
    /// The factor on a miss that leaves the result too loud.
    pub peak_bias: f64,
    /// The weight on the squared distance past a ceiling or a floor.
    pub wall_weight: f64,
    /// The weight on each band's |gain|, so that a small band is preferred to a large one.
    pub gain_penalty: f64,
    /// The highest gain × Q of a boosting bell.
    pub max_sharpness: f64,
    /// A band is dropped if, without it, no miss that is over this has grown.
    pub tolerance_db: f64,
    /// Where the bands of some slots come from. They are drawn back there.
    pub homes: Vec<Placed>,
}

impl Problem {
    /// Plain least squares with every slot usable.
    pub fn new(rate_hz: f64, points: Vec<Point>, slots: Vec<Slot>) -> Self {
        Self {
            rate_hz,
            points,
            max_bands: slots.len(),
            slots,
            freq_lists: Vec::new(),
            search_stride: 1,
            peak_bias: 1.0,
            wall_weight: 30.0,
            gain_penalty: 0.0,
            max_sharpness: f64::INFINITY,
            tolerance_db: 0.0,
            homes: Vec::new(),
        }
    }
}

/// A band and the index of the slot that holds it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Placed {
    pub slot: usize,
    pub band: Band,
}
