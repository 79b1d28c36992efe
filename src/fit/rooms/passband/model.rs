//! A sum of parts, fitted to the bass of a measurement by damped least squares. The solver for bands is of no
//! use here, since it knows only bells and shelves.

use super::parts::{DB_PER_NEPER, Part, Shape};

/// A miss of more than this is something that the model lacks, and counts for less than its square.
const OUTLIER_DB: f64 = 2.5;
/// No measurement is taken to be more exact than this.
const LEAST_MISS_DB: f64 = 0.05;
/// Neighbouring points miss together, so a whole measurement says no more than this many separate ones would.
const SEPARATE_POINTS: f64 = 10.0;
/// A descent ends when a step gains less than this.
const SETTLED: f64 = 0.03;
const MOST_STEPS: usize = 12;

/// The points that a model is fitted to.
pub(super) struct Bass {
    pub freqs_hz: Vec<f64>,
    log_freqs: Vec<f64>,
    pub levels_db: Vec<f64>,
}

impl Bass {
    pub fn new(freqs_hz: Vec<f64>, levels_db: Vec<f64>) -> Self {
        Self { log_freqs: freqs_hz.iter().map(|freq_hz| freq_hz.ln()).collect(), freqs_hz, levels_db }
    }
}

#[derive(Clone)]
pub(super) struct Model {
    pub parts: Vec<Part>,
    /// The measurement less the model, at each point.
    pub misses_db: Vec<f64>,
    /// The negative logarithm of how likely the model is, from its misses and from how unusual its values are.
    pub cost: f64,
    /// For each unknown, what it does to the model at each point.
    slopes: Vec<Vec<f64>>,
    /// Of the misses, in dB², with the outliers tamed.
    pub mean_square_db: f64,
}

impl Model {
    pub fn new(parts: Vec<Part>, bass: &Bass) -> Self {
        let curves: Vec<_> = parts.iter().map(|part| part.curve(&bass.freqs_hz, &bass.log_freqs)).collect();
        let mut slopes = vec![vec![0.0; bass.freqs_hz.len()]; 3 * parts.len()];
        let mut misses_db = bass.levels_db.clone();
        for (point, miss_db) in misses_db.iter_mut().enumerate() {
            let (mut sound_db, mut rumble_db) = (0.0, 0.0);
            for (part, curve) in parts.iter().zip(&curves) {
                *(if part.shape == Shape::Rumble { &mut rumble_db } else { &mut sound_db }) += curve[point].0;
            }
            let sound_share = 1.0 / (1.0 + ((rumble_db - sound_db) / DB_PER_NEPER).min(200.0).exp());
            *miss_db -= sound_db.max(rumble_db) - DB_PER_NEPER * sound_share.max(1.0 - sound_share).ln();
            for (index, (part, curve)) in parts.iter().zip(&curves).enumerate() {
                let share = if part.shape == Shape::Rumble { 1.0 - sound_share } else { sound_share };
                for (unknown, slope) in curve[point].1.into_iter().enumerate() {
                    slopes[3 * index + unknown][point] = share * slope;
                }
            }
        }
        let tamed = |miss_db: &f64| OUTLIER_DB.powi(2) * (1.0 + (miss_db / OUTLIER_DB).powi(2)).ln();
        let mean_square_db =
            misses_db.iter().map(tamed).sum::<f64>() / misses_db.len() as f64 + LEAST_MISS_DB.powi(2);
        let strangeness: f64 = oddities(&parts).map(|(oddity, _)| oddity * oddity).sum();
        let cost = (SEPARATE_POINTS * mean_square_db.ln() + strangeness) / 2.0;
        Self { parts, misses_db, cost, slopes, mean_square_db }
    }

    /// The frequency of the part that has this shape.
    pub fn corner_hz(&self, shape: Shape) -> Option<f64> {
        self.parts.iter().find(|part| part.shape == shape).map(|part| part.values[0].exp())
    }

    /// The best model that is near this one.
    pub fn settled(mut self, bass: &Bass) -> Self {
        let mut damping = 0.03;
        for _ in 0..MOST_STEPS {
            let next = Self::new(self.stepped(damping), bass);
            let gain = self.cost - next.cost;
            if gain > 0.0 {
                (self, damping) = (next, damping / 3.0);
            } else {
                damping *= 8.0;
            }
            if gain.abs() < SETTLED {
                break;
            }
        }
        self
    }

    /// The parts after one Gauss-Newton step.
    fn stepped(&self, damping: f64) -> Vec<Part> {
        let scale = SEPARATE_POINTS / self.mean_square_db / self.misses_db.len() as f64;
        let weights: Vec<f64> =
            self.misses_db.iter().map(|miss_db| scale / (1.0 + (miss_db / OUTLIER_DB).powi(2))).collect();
        let mut equations = Vec::new();
        for (row, (oddity, spread)) in oddities(&self.parts).enumerate() {
            let weighted: Vec<f64> = self.slopes[row].iter().zip(&weights).map(|(a, b)| a * b).collect();
            let mut factors: Vec<f64> =
                self.slopes[..=row].iter().map(|other| dot(&weighted, other)).collect();
            let pull = dot(&weighted, &self.misses_db) - oddity / spread;
            let (part, unknown) = (&self.parts[row / 3], row % 3);
            let (value, (low, high)) = (part.values[unknown], part.unknowns[unknown].range);
            // An unknown that is pressed against its bound stays there, and the others do without it.
            let is_held = (value <= low && pull <= 0.0) || (value >= high && pull >= 0.0);
            factors[row] = if is_held { 1e12 } else { (factors[row] + spread.powi(-2)) * (1.0 + damping) };
            equations.push((factors, pull));
        }
        let mut parts = self.parts.clone();
        for (row, step) in solved(equations).into_iter().enumerate() {
            let (part, unknown) = (&mut parts[row / 3], row % 3);
            let (low, high) = part.unknowns[unknown].range;
            part.values[unknown] = (part.values[unknown] + step).clamp(low, high);
        }
        parts
    }
}

/// For each unknown: how many spreads it is from its usual value, and that spread.
fn oddities(parts: &[Part]) -> impl Iterator<Item = (f64, f64)> {
    let pairs = parts.iter().flat_map(|part| part.values.into_iter().zip(part.unknowns));
    pairs.map(|(value, unknown)| ((value - unknown.usual) / unknown.spread, unknown.spread))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Cholesky's method. Each equation has its factors up to the diagonal, and its right side.
fn solved(equations: Vec<(Vec<f64>, f64)>) -> Vec<f64> {
    let (mut lower, mut solution): (Vec<Vec<f64>>, Vec<f64>) = (Vec::new(), Vec::new());
    for (mut row, right) in equations {
        let last = lower.len();
        for (column, above) in lower.iter().enumerate() {
            row[column] = (row[column] - dot(&row[..column], above)) / above[column];
        }
        row[last] = (row[last] - dot(&row[..last], &row)).max(f64::EPSILON).sqrt();
        solution.push((right - dot(&row, &solution)) / row[last]);
        lower.push(row);
    }
    for (index, row) in lower.iter().enumerate().rev() {
        solution[index] /= row[index];
        let known = solution[index];
        solution[..index].iter_mut().zip(row).for_each(|(value, factor)| *value -= factor * known);
    }
    solution
}
