//! Peaks by prominence, as SciPy's `find_peaks` defines them.

/// The local maxima that stand at least `prominence` above the higher of the two lowest points
/// between them and higher ground. A flat top counts once, at its middle; the ends never count.
pub(crate) fn prominent_peaks(values: &[f64], prominence: f64) -> Vec<usize> {
    let mut peaks = Vec::new();
    let mut start = 0;
    for run in values.chunk_by(|a, b| a == b) {
        let (end, height) = (start + run.len(), run[0]);
        let base = |side: &mut dyn Iterator<Item = &f64>| {
            side.take_while(|&&v| v <= height).fold(height, |low, &v| low.min(v))
        };
        let is_top = start > 0 && end < values.len() && values[start - 1] < height && values[end] < height;
        if is_top
            && height - base(&mut values[..start].iter().rev()).max(base(&mut values[end..].iter()))
                >= prominence
        {
            peaks.push((start + end - 1) / 2);
        }
        start = end;
    }
    peaks
}

#[cfg(test)]
mod tests {
    #[test]
    fn shoulders_and_ends_are_not_peaks() {
        let values = [9.0, 0.0, 3.0, 2.5, 5.0, 5.0, 5.0, 0.0, 1.0, 0.0, 9.0];
        assert_eq!(super::prominent_peaks(&values, 1.0), [5, 8]);
    }
}
