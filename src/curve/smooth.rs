//! Smoothing of levels that lie on consecutive points of the standard grid.

use super::grid::steps_per_octave;

/// The odd number of grid points nearest to a width in octaves, as AutoEq rounds it.
fn window_points(octaves: f64) -> usize {
    (octaves * steps_per_octave()).round() as usize | 1
}

/// Second-order Savitzky-Golay smoothing. Near the ends it follows the parabola through the first
/// or last whole window, as SciPy's `interp` mode does.
pub(crate) fn savitzky_golay(values: &[f64], octaves: f64) -> Vec<f64> {
    let half = (window_points(octaves).min(values.len()).max(1) - 1) / 2;
    if half < 2 {
        return values.to_vec();
    }
    // 1, x and x² − mean(x²) are orthogonal over a window, so each is fitted on its own.
    let offsets: Vec<f64> = (0..=2 * half).map(|i| i as f64 - half as f64).collect();
    let count = offsets.len() as f64;
    let mean_square = offsets.iter().map(|x| x * x).sum::<f64>() / count;
    let bend = |x: f64| x * x - mean_square;
    let bend_norm: f64 = offsets.iter().map(|&x| bend(x).powi(2)).sum();
    let taps_at = |at: f64| -> Vec<f64> {
        offsets
            .iter()
            .map(|&x| (1.0 + x * at / mean_square) / count + bend(x) * bend(at) / bend_norm)
            .collect()
    };
    let apply =
        |taps: &[f64], start: usize| taps.iter().zip(&values[start..]).map(|(tap, value)| tap * value).sum();
    let centred = taps_at(0.0);
    (0..values.len())
        .map(|index| {
            let centre = index.clamp(half, values.len() - 1 - half);
            if centre == index {
                apply(&centred, index - half)
            } else {
                apply(&taps_at(index as f64 - centre as f64), centre - half)
            }
        })
        .collect()
}

/// A moving average whose width in octaves may change from point to point. Cells at the window's
/// edges count in part, so that a changing width leaves no step.
pub(crate) fn moving_average(values: &[f64], octaves_at: impl Fn(usize) -> f64) -> Vec<f64> {
    let sums: Vec<f64> =
        values.iter().scan(0.0, |sum, value| Some(std::mem::replace(sum, *sum + value))).collect();
    let sum_up_to = |edge: f64| {
        let cell = (edge as usize).min(values.len() - 1);
        sums[cell] + values[cell] * (edge - cell as f64)
    };
    (0..values.len())
        .map(|index| {
            // The window shrinks evenly at the ends, which keeps a slope there unbiased.
            let centre = index as f64 + 0.5;
            let half = (octaves_at(index) * steps_per_octave() / 2.0)
                .max(0.5)
                .min(centre)
                .min(values.len() as f64 - centre);
            (sum_up_to(centre + half) - sum_up_to(centre - half)) / (2.0 * half)
        })
        .collect()
}

fn over_windows(values: &[f64], octaves: f64, mut reduce: impl FnMut(&[f64]) -> f64) -> Vec<f64> {
    let half = window_points(octaves) / 2;
    (0..values.len())
        .map(|i| reduce(&values[i.saturating_sub(half)..values.len().min(i + half + 1)]))
        .collect()
}

/// Ignores peaks and dips under half the window wide, and keeps a roll-off where it is.
pub(crate) fn moving_median(values: &[f64], octaves: f64) -> Vec<f64> {
    over_windows(values, octaves, super::average::median)
}

/// Cuts off every peak narrower than the window and changes nothing else: a morphological opening.
pub(crate) fn without_narrow_peaks(values: &[f64], octaves: f64) -> Vec<f64> {
    let eroded = over_windows(values, octaves, |window| window.iter().copied().fold(f64::MAX, f64::min));
    moving_maximum(&eroded, octaves)
}

pub(crate) fn moving_maximum(values: &[f64], octaves: f64) -> Vec<f64> {
    over_windows(values, octaves, |window| window.iter().copied().fold(f64::MIN, f64::max))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::{grid, standard_grid_hz};

    #[test]
    fn a_parabola_passes_unchanged_right_to_the_ends() {
        let parabola: Vec<f64> =
            (0..200).map(|i| 3.0 + 0.1 * f64::from(i) - 0.002 * f64::from(i * i)).collect();
        for octaves in [0.0, 1.0 / 12.0, 2.0, 4.0] {
            let smoothed = savitzky_golay(&parabola, octaves);
            assert_eq!(smoothed.len(), parabola.len());
            assert!(smoothed.iter().zip(&parabola).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }

    #[test]
    fn flat_stays_flat() {
        assert!(savitzky_golay(&[2.0; 695], 1.0 / 3.0).iter().all(|level| (level - 2.0).abs() < 1e-9));
        assert!(
            moving_average(&[2.0; 695], |i| i as f64 / 300.0).iter().all(|level| (level - 2.0).abs() < 1e-9)
        );
    }

    #[test]
    fn a_spike_spreads_by_the_tabled_seven_point_weights() {
        let mut spike = [0.0; 21];
        spike[10] = 21.0;
        let smoothed = savitzky_golay(&spike, 1.0 / 12.0);
        for (level, expected) in smoothed[7..14].iter().zip([-2.0, 3.0, 6.0, 7.0, 6.0, 3.0, -2.0]) {
            assert!((level - expected).abs() < 1e-9);
        }
    }

    #[test]
    fn a_step_becomes_a_slope() {
        let step: Vec<f64> =
            standard_grid_hz().iter().map(|&hz| if hz < 1000.0 { 0.0 } else { 6.0 }).collect();
        for smoothed in [savitzky_golay(&step, 1.0 / 3.0), moving_average(&step, |_| 1.0 / 3.0)] {
            assert!(grid::value_at(&smoothed, 100.0).abs() < 1e-9);
            assert!((grid::value_at(&smoothed, 1000.0) - 3.0).abs() < 0.5);
            assert!((grid::value_at(&smoothed, 5000.0) - 6.0).abs() < 1e-9);
        }
    }
}
