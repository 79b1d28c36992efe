//! Frequency responses. Text and JSON both become a [`Table`], from which the curves are picked.

mod blocks;
mod columns;
mod curve_file;
mod dialect;
mod heading_words;
mod headings;
mod json;
mod klippel;
mod phase;
mod rows;
mod table;
mod title;

use serde_json::Value;

use super::options::{ReadOptions, Stop};
use super::rew_timing::Timing;
use super::source::Source;
use crate::curve::TimeReference;
use crate::filter::Channel;
use crate::fit::Measurement;
pub use curve_file::CurveFile;
use curve_file::MAY_BE_CALIBRATION;
pub use klippel::KlippelExport;
use table::Table;
use title::{Claim, Title};

pub(super) fn from_text(text: &str, source: Source, options: &ReadOptions) -> Result<CurveFile, Stop> {
    curves_of(rows::read(text, options)?, text, source, options)
}

pub(super) fn from_json(json: &Value, source: Source, options: &ReadOptions) -> Result<CurveFile, Stop> {
    curves_of(json::read(json, options)?, "", source, options)
}

fn curves_of(mut table: Table, text: &str, source: Source, options: &ReadOptions) -> Result<CurveFile, Stop> {
    let title = Title::above(table.rows.first().map_or(0, |row| row.line), text);
    let selection =
        columns::choose(&mut table, source.has_extension(&["zma"]) || title.says_impedance(), options)?;
    blocks::keep_one(&mut table, selection.curves[0].0.freq, text, options)?;
    let (mut measurements, timing) = (Vec::new(), title.timing());
    for (pick, channel) in selection.curves {
        let name = match (&selection.name, channel) {
            (Some(column), _) => format!("{} ({column})", source.name()),
            (None, Channel::All) => source.name(),
            (None, side) => format!("{} ({})", source.name(), side.label().to_lowercase()),
        };
        let curve = table.curve(pick, text)?;
        let reference = if timing.has_offset { TimeReference::Missing } else { timing.reference };
        let phase = phase::beside(&table, pick, reference);
        measurements.push(timed(Measurement::new(name, curve).on(channel).with_phase(phase), &timing));
    }
    let target = selection.target.map(|pick| table.curve(pick, text)).transpose()?;
    let target = target.map(|curve| Measurement::new(format!("{} target", source.name()), curve));
    table.skipped.sort_by_key(|skipped| skipped.line);
    table.skipped.dedup_by_key(|skipped| skipped.line);
    table.notes.dedup();
    let mut file = CurveFile {
        measurements,
        target,
        is_calibration: false,
        form: title.form(),
        notes: table.notes,
        skipped: table.skipped,
    };
    let claim = if source.has_extension(&["cal", "mic"]) { Claim::Declared } else { title.calibration() };
    match claim {
        Claim::Declared => file.is_calibration = file.calibration().is_ok(),
        Claim::Mentioned if file.calibration().is_ok() => file.notes.push(MAY_BE_CALIBRATION.into()),
        _ => {}
    }
    Ok(file)
}

/// With the time of its direct sound, if that can be compared with another speaker's. The header gives it,
/// unless the user has overwritten that note, and then the phase does.
fn timed(mut measurement: Measurement, timing: &Timing) -> Measurement {
    if timing.is_shared() {
        measurement.arrival_ms = timing.delay_ms.or_else(|| measurement.phase()?.arrival_ms());
        measurement.time_reference = measurement.arrival_ms.and(Some(timing.reference));
    }
    measurement
}
