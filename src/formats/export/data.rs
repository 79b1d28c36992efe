//! JSON and CSV, for scripts and spreadsheets.

use serde::Serialize;

use super::Export;
use super::chains::{clipping_note, refuse_more_than_chains, refuse_other_than_stereo};
use crate::curve::standard_grid_hz;
use crate::filter::rounded;
use crate::filter::{Band, Channel, Slope, response_db};
use crate::fit::{Curves, Report};
use crate::system::{Place, System};

#[derive(Serialize)]
struct Root<'a> {
    version: u32,
    name: &'a str,
    sample_rate: serde_json::Number,
    preamp_db: f64,
    channels: Vec<Chain>,
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<&'a Report>,
}

#[derive(Serialize)]
struct Chain {
    channel: Channel,
    gain_db: f64,
    delay_ms: f64,
    filters: Vec<Band>,
}

/// All, or left and right.
fn sides_of(system: &System, report: Option<&Report>) -> Result<Vec<Channel>, String> {
    refuse_more_than_chains(system)?;
    refuse_other_than_stereo(system)?;
    let [left, right] = Channel::SIDES.map(|side| gain_and_delay(system, side));
    let is_stereo = system.tells_outputs_apart()
        || left != right
        || report.is_some_and(|report| report.channels.len() > 1);
    Ok(if is_stereo { Channel::SIDES.into() } else { vec![Channel::All] })
}

/// In dB and in ms. All stands for two sides that are the same.
fn gain_and_delay(system: &System, channel: Channel) -> (f64, f64) {
    let output = match Place::of(channel) {
        Place::All => &system.outputs[0],
        Place::Output(output) => &system.outputs[output],
        Place::Input(_) | Place::Mid | Place::Side => return (0.0, 0.0),
    };
    (output.gain_db, output.delay_ms)
}

/// Version 2 adds the psychoacoustic score and an active speaker's crossovers to a report. It is written only for those.
pub(super) fn json_version(has_later_fields: bool) -> u32 {
    if has_later_fields { 2 } else { 1 }
}

/// A whole rate is written with no decimal point.
pub(super) fn rate_number(rate_hz: f64) -> serde_json::Number {
    let fraction = serde_json::Number::from_f64(rate_hz).filter(|_| rate_hz.fract() != 0.0);
    fraction.unwrap_or((rate_hz as u32).into())
}

fn nyquist_note(system: &System) -> Option<String> {
    system.past_nyquist().map(|cause| format!("Not every band can play: {cause}."))
}

pub(super) fn json(system: &System, report: Option<&Report>) -> Result<Export, String> {
    let (mut channels, rate_hz) = (sides_of(system, report)?, system.rate_hz);
    if system.has_mid_side() {
        channels.extend([Channel::Mid, Channel::Side]);
    }
    let plain = |band: &Band| match band.slope() {
        Slope::Db6 => band.as_second_order(rate_hz).with_slope(Slope::Db12),
        _ => *band,
    };
    let chain = |channel| {
        let (gain_db, delay_ms) = gain_and_delay(system, channel);
        // Programs that read version 1 know no first-order bands.
        let filters = system.bands_on(Place::of(channel)).iter().map(plain).collect();
        Chain { channel, gain_db, delay_ms, filters }
    };
    let root = Root {
        version: json_version(
            report.is_some_and(|report| report.channels.iter().any(|each| each.perception.is_some())),
        ),
        name: &system.name,
        sample_rate: rate_number(rate_hz),
        preamp_db: system.preamp_db,
        channels: channels.into_iter().map(chain).collect(),
        report,
    };
    let clipping = clipping_note(system.preamp_db + system.peak_db(), "");
    Ok(Export::of_lines(
        &[serde_json::to_string_pretty(&root).map_err(|error| error.to_string())?],
        clipping.into_iter().chain(nyquist_note(system)).collect(),
    ))
}

pub(super) fn csv(system: &System, report: Option<&Report>) -> Result<Export, String> {
    if system.has_mid_side() {
        return Err("its curves are those of left and right. Switch off the bands on mid and side".into());
    }
    let (grid, sides) = (standard_grid_hz(), sides_of(system, None)?);
    let eq_only = |side| {
        let bands_db = response_db(&system.bands_on(Place::of(side)), grid, system.rate_hz);
        let (gain_db, _) = gain_and_delay(system, side);
        (side, vec![("parametric_eq", bands_db.iter().map(|level_db| level_db + gain_db).collect())])
    };
    let channels: Vec<_> = match report {
        Some(report) => {
            report.channels.iter().map(|channel| (channel.channel, columns(&channel.curves))).collect()
        }
        None => sides.into_iter().map(eq_only).collect(),
    };
    let mut lines: Vec<String> = std::iter::once("frequency".into())
        .chain(grid.iter().map(|freq_hz| format!("{freq_hz:.4}")))
        .collect();
    for (channel, columns) in &channels {
        let suffix =
            if channels.len() > 1 { format!("_{}", channel.label().to_lowercase()) } else { String::new() };
        for (name, levels_db) in columns {
            lines[0] += &format!(",{name}{suffix}");
            lines[1..]
                .iter_mut()
                .zip(levels_db)
                .for_each(|(line, &level_db)| *line += &format!(",{:.4}", rounded(level_db, 4)));
        }
    }
    Ok(Export::of_lines(&lines, nyquist_note(system).into_iter().collect()))
}

fn columns(curves: &Curves) -> Vec<(&'static str, Vec<f64>)> {
    let equalized = |levels_db: &[f64]| {
        levels_db.iter().zip(&curves.equalization).map(|(level, eq)| level + eq).collect()
    };
    vec![
        ("raw", curves.raw.clone()),
        ("smoothed", curves.smoothed.clone()),
        ("error", curves.error.clone()),
        ("error_smoothed", curves.error_smoothed.clone()),
        ("equalization", curves.equalization.clone()),
        ("parametric_eq", curves.parametric_eq.clone()),
        ("equalized_raw", equalized(&curves.raw)),
        ("equalized_smoothed", equalized(&curves.smoothed)),
        ("target", curves.target.clone()),
    ]
}
