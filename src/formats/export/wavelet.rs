//! One GraphicEQ line, at exactly the frequencies that Wavelet accepts.

use super::Export;
use super::chains::Chains;
use crate::curve::{Curve, standard_grid_hz};
use crate::filter::rounded;
use crate::filter::{BandKind, response_db};
use crate::system::Place;

const POINTS: i32 = 127;
const STEP: f64 = 1.0563;
/// The user is told when the line between two points is this far from the bands.
const NOTABLE_DB: f64 = 0.5;
/// Lower levels are silence all the same, and no equalizer takes them.
const FLOOR_DB: f64 = -120.0;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    chains.refuse_different_outputs()?;
    chains.refuse_past_nyquist()?;
    let (bands, level_db) = (chains.system.bands_on(Place::Output(0)), chains.level_db(0));
    let gains_at = |freqs_hz: &[f64]| {
        response_db(&bands, freqs_hz, chains.system.rate_hz).into_iter().map(|db| db + level_db)
    };
    let freqs_hz: Vec<f64> = (0..POINTS).map(|index| (20.0 * STEP.powi(index)).floor()).collect();
    let gains_db: Vec<f64> = gains_at(&freqs_hz).map(|gain_db| rounded(gain_db.max(FLOOR_DB), 2)).collect();
    let line = Curve::new(freqs_hz.into_iter().zip(gains_db)).map_err(|error| error.to_string())?;

    let grid = standard_grid_hz();
    let misses =
        grid.iter().zip(gains_at(grid)).map(|(&freq_hz, db)| ((line.level_at(freq_hz) - db).abs(), freq_hz));
    if let Some((miss_db, freq_hz)) =
        misses.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(miss_db, _)| miss_db > NOTABLE_DB)
    {
        chains.notes.push(format!(
            "The 127 points miss the EQ by {miss_db:.1} dB at {freq_hz:.0} Hz. Wider bands follow better."
        ));
    }
    if bands.iter().any(|band| band.kind() == BandKind::AllPass) || chains.system.outputs[0].delay_ms > 0.0 {
        chains.notes.push("GraphicEQ holds levels only, so all-pass bands and delays are left out.".into());
    }
    let points: Vec<String> =
        line.points().map(|(freq_hz, gain_db)| format!("{freq_hz} {gain_db:.2}")).collect();
    Ok(Export::new(format!("GraphicEQ: {}", points.join("; ")), chains.notes))
}
