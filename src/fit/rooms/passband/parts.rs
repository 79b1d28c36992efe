//! The things that shape the bass at a seat. Each is a curve in dB with up to three unknowns.

use std::f64::consts::LN_10;

/// The decibels in a power ratio of e.
pub(super) const DB_PER_NEPER: f64 = 10.0 / LN_10;

/// The range of an unknown, its usual value, and how far from that it often is.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    pub range: (f64, f64),
    pub usual: f64,
    pub spread: f64,
}

impl Unknown {
    const UNUSED: Self = Self { range: (0.0, 0.0), usual: 0.0, spread: 1.0 };

    fn new(low: f64, high: f64, usual: f64, spread: f64) -> Self {
        Self { range: (low, high), usual, spread }
    }

    /// For a frequency, an order or a Q, which are held as their natural logarithms.
    fn logarithmic(low: f64, high: f64, usual: f64, factor: f64) -> Self {
        Self::new(low.ln(), high.ln(), usual.ln(), factor.ln())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// A level at 100 Hz, and a slope in dB an octave.
    Line,
    /// A shelf by which the walls lift the bass: its gain, its frequency, and how sharply it sets in.
    RoomGain,
    /// The speaker's own end, as a Butterworth filter's corner and order.
    HighPass,
    /// A subwoofer's crossover, in the same terms.
    LowPass,
    /// A mode or a null: its frequency, its gain and its Q.
    Resonance,
    /// Noise, which adds to the rest and does not shape it: its level at 20 Hz and its slope in dB an octave.
    Rumble,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub shape: Shape,
    pub values: [f64; 3],
    pub unknowns: [Unknown; 3],
}

impl Part {
    fn usual(shape: Shape, unknowns: [Unknown; 3]) -> Self {
        Self { shape, values: unknowns.map(|unknown| unknown.usual), unknowns }
    }

    pub fn line(level_db: f64) -> Self {
        let level = Unknown::new(level_db - 40.0, level_db + 40.0, level_db, 40.0);
        Self::usual(Shape::Line, [level, Unknown::new(-2.0, 0.5, -0.5, 0.7), Unknown::UNUSED])
    }

    pub fn room_gain(usual_hz: f64) -> Self {
        let gain = Unknown::new(0.0, 24.0, 0.0, 5.5);
        let freq = Unknown::logarithmic(usual_hz / 1.8, usual_hz * 1.8, usual_hz, 1.4);
        Self::usual(Shape::RoomGain, [gain, freq, Unknown::new(1.5, 5.0, 3.0, 1.0)])
    }

    /// From a sealed box to a vented one with a protective filter of its own.
    pub fn high_pass(corner_hz: f64) -> Self {
        let corner = Unknown::logarithmic(10.0, 1000.0, corner_hz, 1.5);
        Self::usual(Shape::HighPass, [corner, Unknown::logarithmic(2.0, 24.0, 3.0, 2.0), Unknown::UNUSED])
    }

    pub fn low_pass(corner_hz: f64) -> Self {
        let corner = Unknown::logarithmic(60.0, 2000.0, corner_hz, 1.6);
        Self::usual(Shape::LowPass, [corner, Unknown::logarithmic(2.0, 24.0, 4.0, 1.6), Unknown::UNUSED])
    }

    /// It is kept narrow, so that it cannot stand in for the roll-off.
    pub fn resonance(freq_hz: f64, gain_db: f64) -> Self {
        let freq = Unknown::logarithmic(freq_hz / 1.2, freq_hz * 1.2, freq_hz, 1.2);
        let (gain, q) = (Unknown::new(-30.0, 24.0, 0.0, 10.0), Unknown::logarithmic(4.0, 30.0, 8.0, 1.5));
        Self { values: [freq.usual, gain_db, q.usual], ..Self::usual(Shape::Resonance, [freq, gain, q]) }
    }

    pub fn rumble(level_db: f64) -> Self {
        let level = Unknown::new(level_db - 40.0, level_db + 6.0, level_db - 3.0, 10.0);
        Self::usual(Shape::Rumble, [level, Unknown::new(-30.0, 0.0, -12.0, 9.0), Unknown::UNUSED])
    }

    /// The level in dB at each frequency, and its derivative by each unknown.
    pub fn curve(&self, freqs_hz: &[f64], log_freqs: &[f64]) -> Vec<(f64, [f64; 3])> {
        let [first, second, third] = self.values;
        let line = |pivot_hz: f64| {
            let octaves = log_freqs.iter().map(|log_freq| (log_freq - pivot_hz.ln()) / 2_f64.ln());
            octaves.map(|octaves| (first + second * octaves, [1.0, octaves, 0.0])).collect()
        };
        let pass = |side: f64| {
            let order = second.exp();
            log_freqs.iter().map(|log_freq| butterworth(side * (first - log_freq), order, side)).collect()
        };
        match self.shape {
            Shape::Line => line(100.0),
            Shape::Rumble => line(20.0),
            Shape::HighPass => pass(1.0),
            Shape::LowPass => pass(-1.0),
            Shape::RoomGain => {
                log_freqs.iter().map(|log_freq| shelf(log_freq - second, first, third)).collect()
            }
            Shape::Resonance => {
                let (centre_hz, amplitude, q) = (first.exp(), 10_f64.powf(second / 20.0), third.exp());
                freqs_hz.iter().map(|freq_hz| bell(freq_hz / centre_hz, amplitude, q)).collect()
            }
        }
    }
}

/// `depth` is the logarithm of how far a frequency lies on the stopped side of the corner.
fn butterworth(depth: f64, order: f64, side: f64) -> (f64, [f64; 3]) {
    let stopped = (2.0 * order * depth).exp();
    let by_depth = -DB_PER_NEPER * 2.0 * order * stopped / (1.0 + stopped);
    (-DB_PER_NEPER * (1.0 + stopped).ln(), [side * by_depth, depth * by_depth, 0.0])
}

/// `height` is the logarithm of how far a frequency lies above the shelf's middle.
fn shelf(height: f64, gain_db: f64, steepness: f64) -> (f64, [f64; 3]) {
    let share = 1.0 / (1.0 + (steepness * height).exp());
    let change_db = gain_db * share * (1.0 - share);
    (gain_db * share, [share, steepness * change_db, -height * change_db])
}

fn bell(ratio: f64, amplitude: f64, q: f64) -> (f64, [f64; 3]) {
    let detuning = q * (ratio - 1.0 / ratio);
    let (above, below) = (detuning * detuning + amplitude, detuning * detuning + 1.0 / amplitude);
    let by_detuning = DB_PER_NEPER * 2.0 * detuning * (1.0 / above - 1.0 / below);
    let by_gain = (amplitude / above + 1.0 / (amplitude * below)) / 2.0;
    let by_freq = -by_detuning * q * (ratio + 1.0 / ratio);
    (DB_PER_NEPER * (above / below).ln(), [by_freq, by_gain, by_detuning * detuning])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_derivative_is_the_slope_of_its_curve() {
        const STEP: f64 = 1e-6;
        let freqs_hz = [21.0, 47.0, 52.0, 130.0, 900.0];
        let curve = |part: Part| part.curve(&freqs_hz, &freqs_hz.map(f64::ln));
        let passes = [Part::high_pass(50.0), Part::low_pass(120.0)];
        let others =
            [Part::line(70.0), Part::room_gain(90.0), Part::resonance(50.0, 9.0), Part::rumble(60.0)];
        for part in passes.into_iter().chain(others) {
            for unknown in 0..3 {
                let mut moved = part;
                moved.values[unknown] += STEP;
                for ((before_db, slopes), (after_db, _)) in curve(part).into_iter().zip(curve(moved)) {
                    assert!(((after_db - before_db) / STEP - slopes[unknown]).abs() < 1e-2);
                }
            }
        }
    }
}
