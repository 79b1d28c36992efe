//! JSON and CSV, for scripts and spreadsheets.

use serde::Serialize;

use super::Export;
use super::chains::{SIDES, clipping_note, has_mid_side, past_nyquist};
use crate::curve::standard_grid_hz;
use crate::filter::{Band, Channel};
use crate::fit::{Curves, Report};
use crate::formats::number::rounded;
use crate::profile::Profile;

#[derive(Serialize)]
struct Document<'a> {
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
fn sides_of(profile: &Profile, report: Option<&Report>) -> Vec<Channel> {
    let bands = profile.bands.iter().filter(|band| band.enabled).map(|band| band.channel);
    let mut used = bands.chain(profile.trims.iter().map(|trim| trim.channel));
    let is_stereo = used.any(|channel| SIDES.contains(&channel))
        || report.is_some_and(|report| report.channels.len() > 1);
    if is_stereo { SIDES.into() } else { vec![Channel::All] }
}

fn nyquist_note(profile: &Profile, rate_hz: f64) -> Option<String> {
    past_nyquist(profile, rate_hz).map(|cause| format!("Not every band can play: {cause}."))
}

pub(super) fn json(profile: &Profile, report: Option<&Report>, rate_hz: f64) -> Result<Export, String> {
    let mut channels = sides_of(profile, report);
    channels.extend([Channel::Mid, Channel::Side].into_iter().filter(|_| has_mid_side(profile)));
    let chain = |channel| {
        let trim = profile.trim_on(channel);
        Chain { channel, gain_db: trim.gain_db, delay_ms: trim.delay_ms, filters: profile.bands_on(channel) }
    };
    let fraction = serde_json::Number::from_f64(rate_hz).filter(|_| rate_hz.fract() != 0.0);
    let document = Document {
        version: 1,
        name: &profile.name,
        sample_rate: fraction.unwrap_or((rate_hz as u32).into()),
        preamp_db: profile.preamp_db,
        channels: channels.into_iter().map(chain).collect(),
        report,
    };
    let clipping = clipping_note(profile.preamp_db + profile.peak_db(rate_hz), "");
    Ok(Export::of_lines(
        &[serde_json::to_string_pretty(&document).map_err(|error| error.to_string())?],
        clipping.into_iter().chain(nyquist_note(profile, rate_hz)).collect(),
    ))
}

pub(super) fn csv(profile: &Profile, report: Option<&Report>, rate_hz: f64) -> Result<Export, String> {
    if has_mid_side(profile) {
        return Err("its curves are those of left and right. Switch off the bands on mid and side".into());
    }
    let grid = standard_grid_hz();
    let eq_only = |side| (side, vec![("parametric_eq", profile.response_db(side, grid, rate_hz))]);
    let channels: Vec<_> = match report {
        Some(report) => {
            report.channels.iter().map(|channel| (channel.channel, columns(&channel.curves))).collect()
        }
        None => sides_of(profile, None).into_iter().map(eq_only).collect(),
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
    Ok(Export::of_lines(&lines, nyquist_note(profile, rate_hz).into_iter().collect()))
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
