//! The settings of a fit, which take the sidebar's place while they are open.

use egui::Ui;

use super::controls::{effort, setting};
use crate::document::{Command, DraftEdit};
use crate::editor::request::{Purpose, Request};
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, MenuItem, Number, heading, hint, row, rule, segmented, switch};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::fit::{Align, BandLimits, FitSettings, Layout, Mode, RoomSettings, Shaping, Stereo};

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let before = workspace.view.draft.clone();
    let mut settings = before.settings.clone();
    let group = |ui: &mut Ui, title| {
        rule(ui);
        heading(ui, title);
    };
    heading(ui, "The fit");
    let has = |side| before.measurements.iter().any(|measurement| measurement.channel == side);
    if has(Channel::Left) && has(Channel::Right) {
        stereo(ui, &mut settings.stereo);
    }
    bands(ui, workspace, &mut settings);
    correction(ui, &mut settings);
    if settings.mode == Mode::Room {
        group(ui, "Room");
        room(ui, &mut settings.room);
        super::extras::show(ui, &mut settings.room.extras, true);
    }
    group(ui, "Band limits");
    limits(ui, &mut settings.limits);
    group(ui, "Target shape");
    shelves(ui, &mut settings.shaping);
    rule(ui);
    if Button::new("Reset fit settings").tip("All but the room and the target's shape").clicked(ui) {
        let FitSettings { mode, shaping, room, .. } = settings;
        settings = FitSettings { mode, shaping, room, ..FitSettings::default() };
    }
    // The shelves of bass and treble are part of the taste, and so are heard at once.
    let taste = Shaping { offset_db: before.settings.shaping.offset_db, ..settings.shaping };
    if taste != before.settings.shaping {
        workspace.send(Command::Tune(taste));
    } else if settings != before.settings {
        workspace.send(DraftEdit::Settings(settings.into()));
    }
}

fn bands(ui: &mut Ui, workspace: &mut Workspace, settings: &mut FitSettings) {
    row(ui, "Layout", |ui| layout(ui, workspace, settings));
    let fewest = Number::new("Fewest bands within", Unit::Decibels, 0.1..=6.0)
        .tip("Uses only as many bands as it takes to stay this close");
    row(ui, "Fewest bands within", |ui| fewest.optional(ui, &mut settings.within_db, 1.0, "Off"));
    effort(ui, &mut settings.effort);
    switch(
        ui,
        &mut settings.never_boost,
        "Never boost",
        "Keeps the total at or below 0 dB, for devices with no preamp",
    );
}

fn stereo(ui: &mut Ui, stereo: &mut Stereo) {
    let choices = [
        (Stereo::Separate, "Each side", "Left and right get their own bands and share one preamp"),
        (Stereo::Average, "Averaged", "One set of bands for the mean of both sides"),
    ];
    *stereo = row(ui, "Sides", |ui| segmented(ui, *stereo, &choices, 200.0)).unwrap_or(*stereo);
}

fn layout(ui: &mut Ui, workspace: &mut Workspace, settings: &FitSettings) {
    let current = settings.layout.as_ref().map_or("Standard".into(), |layout| readable(&layout.name));
    let button =
        Button::new(&current).named("Layout").tip("The bands that the destination offers").width(200.0);
    widgets::menu(&button.opens_menu().show(ui), 230.0, |ui| {
        for name in [None].into_iter().chain(Layout::names().map(Some)) {
            let text = name.map_or("Standard".into(), readable);
            if MenuItem::new(&text).selected(text == current).chosen(ui) {
                workspace.send(DraftEdit::Layout(name.and_then(Layout::named)));
            }
        }
        rule(ui);
        if MenuItem::new("Layout file…").chosen(ui) {
            workspace.request(Request::Browse(Purpose::Layout));
        }
    });
}

/// "MINIDSP_2X4HD" as "miniDSP 2x4HD".
fn readable(layout_name: &str) -> String {
    const SPELLINGS: [&str; 11] =
        ["RME", "miniDSP", "2x4HD", "IL", "DSP", "EQ", "USB", "5K", "AUNBandEQ", "with", "band"];
    let word = |word: &str| match SPELLINGS.iter().find(|known| known.eq_ignore_ascii_case(word)) {
        Some(known) => known.to_string(),
        None => word.chars().take(1).chain(word.chars().skip(1).flat_map(char::to_lowercase)).collect(),
    };
    layout_name.split('_').map(word).collect::<Vec<String>>().join(" ")
}

fn correction(ui: &mut Ui, settings: &mut FitSettings) {
    let outside = "No correction is asked for outside this range";
    setting(ui, ("Fit from", outside), Unit::Hertz, 20.0..=20_000.0, &mut settings.range_hz.0);
    setting(ui, ("Fit up to", outside), Unit::Hertz, 20.0..=20_000.0, &mut settings.range_hz.1);
    let mut limit_db = settings.chosen_max_boost_db();
    let tip = "Deeper dips are only partly filled. Auto is 6 dB with your bass, treble and tilt on top; a limit that you set holds for those too.";
    let limit = Number::new("Largest boost", Unit::Decibels, 0.0..=40.0).tip(tip);
    row(ui, "Largest boost", |ui| limit.optional(ui, &mut limit_db, settings.max_boost_db, "Auto"));
    settings.set_max_boost(limit_db);
    if settings.mode == Mode::Room {
        return;
    }
    let slope = ("Steepest slope", "Keeps the fit from chasing narrow dips");
    setting(ui, slope, Unit::DbPerOctave, 1.0..=100.0, &mut settings.max_slope_db_per_octave);
    setting(
        ui,
        ("Smoothing", "The window below 6 kHz"),
        Unit::Octaves,
        0.0..=2.0,
        &mut settings.smoothing_octaves,
    );
    setting(
        ui,
        ("Treble smoothing", "The window above 8 kHz"),
        Unit::Octaves,
        0.0..=4.0,
        &mut settings.treble_smoothing_octaves,
    );
    let aligns = [
        (Align::Mean, "Mean", "No mean error from 100 Hz to 10 kHz"),
        (Align::At1Khz, "1 kHz", "No error at 1 kHz"),
    ];
    settings.align =
        row(ui, "Align levels", |ui| segmented(ui, settings.align, &aligns, 124.0)).unwrap_or(settings.align);
}

fn limits(ui: &mut Ui, limits: &mut BandLimits) {
    let rows = [
        ("Lowest frequency", Unit::Hertz, 10.0..=24_000.0, 20.0, &mut limits.min_freq_hz),
        ("Highest frequency", Unit::Hertz, 10.0..=24_000.0, 10_000.0, &mut limits.max_freq_hz),
        ("Lowest Q", Unit::Q, 0.05..=50.0, 0.18, &mut limits.min_q),
        ("Highest Q", Unit::Q, 0.05..=50.0, 6.0, &mut limits.max_q),
        ("Lowest gain", Unit::Gain, -40.0..=0.0, -20.0, &mut limits.min_gain_db),
        ("Highest gain", Unit::Gain, 0.0..=40.0, 20.0, &mut limits.max_gain_db),
    ];
    for (label, unit, range, start, value) in rows {
        row(ui, label, |ui| Number::new(label, unit, range).optional(ui, value, start, "Auto"));
    }
}

fn shelves(ui: &mut Ui, shaping: &mut Shaping) {
    hint(ui, "Where the Bass and Treble sliders act.");
    setting(ui, ("Bass frequency", ""), Unit::Hertz, 20.0..=1000.0, &mut shaping.bass_freq_hz);
    setting(ui, ("Bass Q", ""), Unit::Q, 0.1..=4.0, &mut shaping.bass_q);
    setting(ui, ("Treble frequency", ""), Unit::Hertz, 1000.0..=20_000.0, &mut shaping.treble_freq_hz);
    setting(ui, ("Treble Q", ""), Unit::Q, 0.1..=4.0, &mut shaping.treble_q);
    let offset = ("Level offset", "Moves the target after the levels are aligned");
    setting(ui, offset, Unit::Gain, -30.0..=30.0, &mut shaping.offset_db);
}

fn room(ui: &mut Ui, room: &mut RoomSettings) {
    let optional = |ui: &mut Ui, label, unit, range, start, value: &mut Option<f64>| {
        row(ui, label, |ui| Number::new(label, unit, range).optional(ui, value, start, "Auto"));
    };
    optional(ui, "Schroeder frequency", Unit::Hertz, 20.0..=2000.0, 300.0, &mut room.schroeder_hz);
    hint(
        ui,
        "Below it the room rings at single notes, which narrow cuts can calm. Above it only broad bands are \
         used. Auto works it out from the next two.",
    );
    optional(ui, "Volume", Unit::CubicMetres, 1.0..=10_000.0, 50.0, &mut room.volume_m3);
    hint(ui, "The room's length × width × height.");
    optional(ui, "Decay time (RT60)", Unit::Seconds, 0.02..=5.0, 0.4, &mut room.decay_s);
    hint(
        ui,
        "How long a sound takes to die away by 60 dB. Auto takes it from a sweep or an impulse response.",
    );
    optional(ui, "Low-end limit", Unit::Hertz, 10.0..=1000.0, 50.0, &mut room.low_limit_hz);
    hint(ui, "Where the speakers' own bass runs out. Nothing is boosted below it.");
    let tolerance = ("Tolerance", "Errors this small are not worth a band");
    setting(ui, tolerance, Unit::Decibels, 0.0..=12.0, &mut room.tolerance_db);
    setting(ui, ("Deepest cut", "Of one band"), Unit::Decibels, 0.0..=40.0, &mut room.max_cut_db);
    setting(ui, ("Peak bias", ""), Unit::Factor, 1.0..=10.0, &mut room.peak_bias);
    hint(ui, "A peak is easier to hear than a dip, so it counts this many times as much.");
    switch(
        ui,
        &mut room.top_octave,
        "Correct the top octave",
        "Above 10 kHz a measurement is only right with a calibrated microphone",
    );
    switch(
        ui,
        &mut room.match_channels,
        "Match left and right",
        "In level and tone, and in time when the measurements share a time reference",
    );
    switch(ui, &mut room.high_pass, "Protective high-pass", "Cuts what is below the speaker's low-end limit");
    switch(
        ui,
        &mut room.erb_weighted,
        "Weigh by critical bands",
        "Counts errors as the ear resolves them (ERB), not evenly by octave",
    );
}
