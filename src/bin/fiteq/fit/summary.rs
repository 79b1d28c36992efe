//! A fit's report as lines of text, and as a picture.

use std::path::Path;

use fiteq::filter::Channel;
use fiteq::fit::{Limit, Mode, Recipe, Report, Shortfall};
use fiteq::plot;
use fiteq::profile::Profile;

use crate::console::Failure;
use crate::extras_summary::{change, perception};
use crate::plot_file;

fn title(profile: &Profile) -> String {
    let target = profile.recipe.as_ref().map_or("", |recipe| recipe.target.label());
    format!("{} fitted to {target}", profile.name)
}

pub fn text(profile: &Profile, report: &Report) -> String {
    let mut lines = vec![format!("{}, preamp {:.2} dB", title(profile), profile.preamp_db)];
    for each in &report.channels {
        let side =
            if each.channel == Channel::All { String::new() } else { format!("{}: ", each.channel.label()) };
        lines.push(format!(
            "  {side}{} bands, error {} dB, furthest from the target {:+.2} dB at {:.0} Hz",
            profile.bands_on(if side.is_empty() { Channel::Left } else { each.channel }).len(),
            change(each.error_db, 2),
            each.largest_gap_db,
            each.largest_gap_hz,
        ));
        if let Some((score, recipe)) = each.preference.zip(profile.recipe.as_ref()) {
            lines.push(format!("    preference score as an {}: {}", recipe.form().name(), change(score, 0)));
        }
        lines.extend(each.perception.map(perception));
        lines.extend(each.shortfalls.iter().map(shortfall));
        let trim = profile.trim_on(each.channel);
        if trim.gain_db != 0.0 || trim.delay_ms != 0.0 {
            lines.push(format!("    gain {:+.2} dB, delay {:.3} ms", trim.gain_db, trim.delay_ms));
        }
        lines.extend(each.schroeder_hz.map(|hz| format!("    narrow cuts below {hz:.0} Hz")));
        lines.extend(
            each.seats.iter().map(|seat| format!("    {}: error {} dB", seat.name, change(seat.error_db, 2))),
        );
    }
    let room = profile.recipe.iter().filter(|recipe| recipe.settings.mode == Mode::Room);
    let decays = room.map(Recipe::decay).filter(|decay| !decay.is_empty());
    lines.extend(decays.map(|decay| format!("  decay time (RT60): {decay}")));
    lines.extend(report.warnings.iter().map(|warning| format!("warning: {warning}")));
    lines.join("\n")
}

fn shortfall(shortfall: &Shortfall) -> String {
    let Shortfall { limit, gap_db, freq_hz, range_hz: (low_hz, high_hz), raised, .. } = *shortfall;
    let remedy = match (limit, raised) {
        (Limit::Boost, Some(raised)) => format!("try --max-boost {raised}"),
        (Limit::Slope, Some(raised)) => format!("try --max-slope {raised}"),
        (Limit::Cut, Some(raised)) => format!("try --max-cut {raised}"),
        (Limit::BandCount, Some(raised)) => format!("try --bands {raised}"),
        (Limit::Layout, _) => "try without --layout".into(),
        _ => "try wider ones".into(),
    };
    format!(
        "    held back by the {limit}: {gap_db:+.1} dB at {freq_hz:.0} Hz, from {low_hz:.0} to {high_hz:.0} \
         Hz; {remedy}"
    )
}

pub fn write_plot(path: &Path, profile: &Profile, report: &Report) -> Result<(), Failure> {
    plot_file::write(path, || plot::svg(report, &title(profile)), || plot::png(report, &title(profile)))
}
