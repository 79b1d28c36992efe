//! A table of distances, trims and crossovers to type into a receiver, and the bands for one that takes them.

use super::printed::Printed;
use crate::curve::average::mean;
use crate::filter::rounded;
use crate::fit::systems::{SOUND_M_PER_MS, is_subwoofer};
use crate::formats::export::{Export, table};
use crate::system::{Place, System};

/// A receiver only uses the differences between distances, so the nearest speaker may be put anywhere.
const NEAREST_M: f64 = 2.0;
const METRES_A_FOOT: f64 = 0.3048;
const MOST_TRIM_DB: f64 = 12.0;

/// `exact` still has its crossovers whole, by which they are known.
pub(super) fn write(printed: Printed, exact: &System) -> Export {
    let system = &printed.system;
    let longest_ms = system.outputs.iter().map(|output| output.delay_ms).fold(0.0, f64::max);
    let mains = system.outputs.iter().filter(|output| !is_subwoofer(&output.name));
    let middle_db = mean(&Vec::from_iter(mains.map(|output| output.gain_db)));
    let row = |[name, metres, feet, trim, polarity, crossover]: [&str; 6]| {
        format!("{name:8}  {metres:>12}  {feet:>13}  {trim:>9}  {polarity:8}  {crossover}")
            .trim_end()
            .to_owned()
    };
    let mut lines =
        vec![row(["Speaker", "Distance (m)", "Distance (ft)", "Trim (dB)", "Polarity", "Crossover"])];
    let mut notes = vec![format!(
        "The distances stand for delays, and are not the room's: the nearest is put at {NEAREST_M} m. The trims and \
         the distances hold with the bands below, so a receiver without them comes only close."
    )];
    for (index, output) in system.outputs.iter().enumerate() {
        let distance_m = NEAREST_M + (longest_ms - output.delay_ms) * SOUND_M_PER_MS;
        let trim_db = rounded(2.0 * (output.gain_db - middle_db), 0) / 2.0;
        let crossover = match exact.crossover_of(index) {
            Some(crossover) => crossover.to_string(),
            None if is_subwoofer(&output.name) => String::new(),
            None => "Full range".into(),
        };
        lines.push(row([
            &output.name,
            &format!("{distance_m:.2}"),
            &format!("{:.1}", distance_m / METRES_A_FOOT),
            &format!("{trim_db:+.1}"),
            if output.is_inverted { "Inverted" } else { "Normal" },
            &crossover,
        ]));
        if trim_db.abs() > MOST_TRIM_DB {
            notes.push(format!(
                "Few receivers trim by {trim_db:+} dB. Turn the volume of {} itself.",
                output.name
            ));
        }
    }
    let of_inputs =
        system.input_places().zip(&system.inputs).map(|(place, name)| (format!("{name} in"), place));
    let of_outputs =
        system.outputs.iter().enumerate().map(|(index, output)| (output.name.clone(), Place::Output(index)));
    lines.push(String::new());
    lines.extend(table::band_rows(
        of_inputs.chain(of_outputs).map(|(name, place)| (name, system.bands_on(place))),
    ));
    notes.push(format!("The bands of an input come before its crossover. {}", table::NOTE_ON_Q));
    Export::of_lines(&lines, notes)
}
