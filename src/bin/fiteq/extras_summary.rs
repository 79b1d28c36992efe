//! What a fit does beyond magnitude, as lines of text and as a picture.

use fiteq::filter::FirCorrection;
use fiteq::fit::{BeforeAfter, ChannelTiming, Extras, FitError, Perception, TimeReport};
use fiteq::plot;

use crate::console::{self, Failure};
use crate::extras_args::ExtrasArgs;
use crate::plot_file;

pub fn change(figure: BeforeAfter, decimals: usize) -> String {
    format!("{:.decimals$} -> {:.decimals$}", figure.before, figure.after)
}

pub fn perception(heard: Perception) -> String {
    let part = |name: &str, figure: BeforeAfter, unit: &str, target: f64| {
        format!("\n      {name} {} {unit} (the target has {target:.2})", change(figure, 2))
    };
    format!(
        "    psychoacoustic score {} of 10{}{}{}\n      flatness {} dB",
        change(heard.score, 1),
        part("loudness", heard.loudness_sone, "sone", heard.target_loudness_sone),
        part("sharpness", heard.sharpness_acum, "acum", heard.target_sharpness_acum),
        part("roughness", heard.roughness_asper, "asper", heard.target_roughness_asper),
        change(heard.flatness_db, 2)
    )
}

fn timing(channel: &ChannelTiming) -> String {
    format!(
        "  {}: {}\n    group delay uneven by {} ms, ahead of the peak {} dB",
        channel.name,
        channel.parts_in_words(),
        change(channel.group_delay_ms, 2),
        change(channel.pre_ringing_db, 0)
    )
}

/// Says what happens in time, if the flags or the settings have to do with that. Returns the report if it is to be
/// drawn, and so fails before anything is written if it cannot be.
pub fn tell_timing(
    (args, extras): (&ExtrasArgs, &Extras),
    fir: Option<&FirCorrection>,
    report: impl FnOnce() -> Result<TimeReport, FitError>,
) -> Result<Option<TimeReport>, Failure> {
    if let Some(fir) = fir {
        console::note(format!("FIR correction, with {} ms of latency", fir.latency_ms()));
    }
    let report = args.wants_timing(extras).then(report);
    if let Some(Ok(report)) = &report {
        console::note("In time, at the first seat");
        report.channels.iter().map(timing).for_each(console::note);
    }
    Ok(report.filter(|_| args.plot_time.is_some()).transpose()?)
}

pub fn plot_timing(args: &ExtrasArgs, report: Option<TimeReport>, title: &str) -> Result<(), Failure> {
    let Some((path, report)) = args.plot_time.as_deref().zip(report) else { return Ok(()) };
    plot_file::write(path, || plot::time_svg(&report, title), || plot::time_png(&report, title))
}
