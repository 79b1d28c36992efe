//! The levels that the graph draws, on the standard grid.

use egui::Color32;

use super::lines::Style;
use crate::curve::average::mean;
use crate::curve::grid::span_of;
use crate::curve::standard_grid_hz;
use crate::document::BandId;
use crate::editor::responses::{band_db, kernel_db, trim_db};
use crate::editor::theme;
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::fit::{ChannelReport, Mode, Shortfall};

/// The automatic range looks at curves up to here, because measurements often plunge above it.
const RANGED_UP_TO_HZ: f64 = 10_000.0;
const ALIGNED_HZ: (f64, f64) = (100.0, 10_000.0);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trace {
    Measurement,
    Target,
    Result,
    Eq,
    Band,
    Spectrum,
    /// A second headphone. The key names it, so it is not in the legend.
    Overlay,
}

impl Trace {
    pub const ALL: [Self; 6] =
        [Self::Measurement, Self::Target, Self::Result, Self::Eq, Self::Band, Self::Spectrum];

    pub fn label(self) -> &'static str {
        match self {
            Self::Measurement => "Measured",
            Self::Target => "Target",
            Self::Result => "Result",
            Self::Eq => "EQ",
            Self::Band => "Band",
            Self::Spectrum => "Spectrum",
            Self::Overlay => "Other",
        }
    }

    pub fn tip(self) -> &'static str {
        match self {
            Self::Measurement => "The measurement, smoothed. Faint lines are the raw curve, or each seat.",
            Self::Target => "What the fit aims for, with your bass, treble and tilt.",
            Self::Result => "The measurement with the EQ applied.",
            Self::Eq => "All bands together, without the preamp.",
            Self::Band => "The selected band alone.",
            Self::Spectrum => "The audio before the EQ (grey) and after it (green).",
            Self::Overlay => "Another headphone, for comparing.",
        }
    }

    pub fn look(self) -> (Color32, f32, Style) {
        match self {
            Self::Measurement => (theme::MEASURED, 1.6, Style::Solid),
            Self::Target => (theme::TARGET, 1.6, Style::Dashed),
            Self::Result => (theme::RESULT, 1.8, Style::Solid),
            Self::Eq => (theme::ACCENT, 2.2, Style::Solid),
            Self::Band => (theme::ACCENT, 1.0, Style::Solid),
            Self::Overlay => (theme::OVERLAY, 1.2, Style::Solid),
            Self::Spectrum => (theme::SPECTRUM, 1.0, Style::Solid),
        }
    }
}

pub struct Line {
    pub trace: Trace,
    pub channel: Channel,
    /// Background detail: the raw curve, or one seat.
    pub faint: bool,
    /// NaN where there is nothing to show.
    pub levels_db: Vec<f64>,
}

#[derive(Default)]
pub struct Traces {
    /// Back to front.
    pub lines: Vec<Line>,
    pub selected: Option<(BandId, Vec<f64>)>,
    /// Dynamic bands at the gain that they have now.
    pub live: Vec<(BandId, Vec<f64>)>,
    pub landmarks: Vec<(&'static str, f64)>,
    pub has_two_sides: bool,
    pub gaps: Vec<Gap>,
}

/// Where a limit keeps the result from the target.
pub struct Gap {
    pub shortfall: Shortfall,
    /// The result and the target, NaN outside the shortfall.
    pub edges_db: [Vec<f64>; 2],
}

impl Traces {
    pub fn of(workspace: &mut Workspace, relative: bool) -> Self {
        let sides = match workspace.shown_side() {
            _ if !workspace.view.is_stereo() => vec![Channel::All],
            Channel::All => vec![Channel::Right, Channel::Left],
            side => vec![side],
        };
        let mut traces = Self { has_two_sides: sides.len() > 1, ..Self::default() };
        let bands = workspace.view.bands();
        let responses = workspace.responses.bands_db(&workspace.view, &bands);
        let sum_on = |channel: Channel| {
            let mut sum_db = vec![trim_db(&workspace.view, channel); standard_grid_hz().len()];
            if let Some(kernel_db) = kernel_db(&workspace.view, channel) {
                sum_db = plus(&sum_db, &kernel_db);
            }
            for (_, levels_db) in bands
                .iter()
                .zip(&responses)
                .filter(|((_, band), _)| band.enabled && band.channel.applies_to(channel))
            {
                sum_db.iter_mut().zip(&**levels_db).for_each(|(sum_db, level_db)| *sum_db += level_db);
            }
            sum_db
        };
        let is_used = |channel| bands.iter().any(|(_, band)| band.enabled && band.channel == channel);

        for &channel in &sides {
            let eq_db = sum_on(channel);
            let reports = workspace.view.report.iter().flat_map(|report| &report.channels);
            for report in
                reports.filter(|report| report.channel.applies_to(channel) || sides == [Channel::All])
            {
                traces.add_measured(report, channel, (!bands.is_empty()).then_some(&eq_db), relative);
                let gap = |shortfall| Gap::new(shortfall, report, &eq_db, relative);
                traces.gaps.extend(workspace.view.shortfalls(report).into_iter().map(gap));
            }
            traces.lines.push(Line { trace: Trace::Eq, channel, faint: false, levels_db: eq_db });
        }
        for channel in [Channel::Mid, Channel::Side].into_iter().filter(|&channel| is_used(channel)) {
            traces.lines.push(Line { trace: Trace::Eq, channel, faint: false, levels_db: sum_on(channel) });
        }
        traces.lines.extend(overlay(workspace, relative));
        let depth = |line: &Line| {
            [Trace::Target, Trace::Measurement, Trace::Result, Trace::Eq]
                .iter()
                .position(|&trace| trace == line.trace)
        };
        traces.lines.sort_by_key(|line| (!line.faint, depth(line)));
        for ((id, band), levels_db) in bands.iter().zip(responses) {
            if let Some(live) = workspace.live_band(*id, band) {
                traces.live.push((*id, band_db(&workspace.view, id.layer, live)));
            }
            if workspace.selection.band == Some(*id) {
                traces.selected = Some((*id, levels_db.to_vec()));
            }
        }
        traces
    }

    fn add_measured(
        &mut self,
        report: &ChannelReport,
        channel: Channel,
        eq_db: Option<&Vec<f64>>,
        relative: bool,
    ) {
        let (curves, (low_hz, high_hz)) = (&report.curves, report.range_hz);
        let mut add = |trace, faint, levels_db: &[f64]| {
            let shown = |((level_db, target_db), freq_hz): ((&f64, &f64), &f64)| match relative {
                _ if !(low_hz..=high_hz).contains(freq_hz) => f64::NAN,
                true => level_db - target_db,
                false => *level_db,
            };
            let levels_db = levels_db.iter().zip(&curves.target).zip(standard_grid_hz()).map(shown).collect();
            self.lines.push(Line { trace, channel, faint, levels_db });
        };
        if report.seats.is_empty() {
            add(Trace::Measurement, true, &curves.raw);
        }
        for seat in &report.seats {
            add(Trace::Measurement, true, &seat.smoothed);
            if let Some(eq_db) = eq_db {
                add(Trace::Result, true, &plus(&seat.smoothed, eq_db));
            }
        }
        add(Trace::Target, false, &curves.target);
        // Taking a sharp target from a smoothed measurement would show errors that are only smoothing.
        let measured =
            if relative { &plus(&curves.error_smoothed, &curves.target) } else { &curves.smoothed };
        add(Trace::Measurement, false, measured);
        if let Some(eq_db) = eq_db {
            add(Trace::Result, false, &plus(measured, eq_db));
        }
        // Both sides share a target, and two dashed lines on one path look solid.
        let targets: Vec<usize> =
            (0..self.lines.len()).filter(|&i| self.lines[i].trace == Trace::Target).collect();
        if let [first, second] = targets[..]
            && !self.lines[first]
                .levels_db
                .iter()
                .zip(&self.lines[second].levels_db)
                .any(|(a, b)| (a - b).abs() > 0.05)
        {
            self.lines[first].channel = Channel::All;
            self.lines.remove(second);
        }
        let landmarks = [
            ("Bass limit", report.low_limit_hz),
            ("Narrow cuts below", report.schroeder_hz),
            ("Upper limit", report.high_limit_hz),
        ];
        self.landmarks = landmarks.into_iter().filter_map(|(name, freq_hz)| Some((name, freq_hz?))).collect();
    }

    /// How far from 0 dB the handles and the measured curves go.
    pub fn reach_db(&self, workspace: &Workspace) -> f64 {
        let count = standard_grid_hz().partition_point(|&freq_hz| freq_hz < RANGED_UP_TO_HZ);
        let measured = self.lines.iter().filter(|line| {
            matches!(line.trace, Trace::Measurement | Trace::Target | Trace::Overlay) && !line.faint
        });
        // A speaker's roll-off may leave the bottom of the graph; it is not what one came to see.
        let levels_db = measured
            .flat_map(|line| &line.levels_db[..count])
            .map(|level_db| level_db.clamp(-18.0, f64::MAX));
        let bands = workspace.view.bands();
        // A handle that was dragged to the edge asks for the next range.
        let gains_db = bands
            .iter()
            .filter(|(_, band)| band.band.kind().has_gain())
            .map(|(_, band)| band.band.gain_db().abs() + 0.01);
        levels_db.chain(gains_db).map(f64::abs).fold(0.0, f64::max)
    }
}

impl Gap {
    fn new(shortfall: Shortfall, report: &ChannelReport, eq_db: &[f64], relative: bool) -> Self {
        let (curves, grid, (low_hz, high_hz)) = (&report.curves, standard_grid_hz(), shortfall.range_hz);
        let inside = |level_db: &dyn Fn(usize) -> f64| {
            (0..grid.len())
                .map(|i| if (low_hz..=high_hz).contains(&grid[i]) { level_db(i) } else { f64::NAN })
                .collect()
        };
        let edges_db = if relative {
            [inside(&|i| curves.error_smoothed[i] + eq_db[i]), inside(&|_| 0.0)]
        } else {
            [inside(&|i| curves.smoothed[i] + eq_db[i]), inside(&|i| curves.target[i])]
        };
        Self { shortfall, edges_db }
    }
}

/// The second headphone, at the same mean level as the first.
fn overlay(workspace: &Workspace, relative: bool) -> Option<Line> {
    let (_, levels_db) =
        workspace.overlay.as_ref().filter(|_| workspace.view.draft.settings.mode == Mode::Headphone)?;
    let mut levels_db = levels_db.clone();
    if let Some(report) = &workspace.view.report {
        let shared = span_of(ALIGNED_HZ.0, ALIGNED_HZ.1).filter(|&index| levels_db[index].is_finite());
        let own_db = |index: usize| {
            mean(&Vec::from_iter(report.channels.iter().map(|each| each.curves.smoothed[index])))
        };
        let offsets_db: Vec<f64> = shared.map(|index| own_db(index) - levels_db[index]).collect();
        let offset_db = if offsets_db.is_empty() { 0.0 } else { mean(&offsets_db) };
        for (level_db, target_db) in levels_db.iter_mut().zip(&report.channels[0].curves.target) {
            *level_db += offset_db - if relative { *target_db } else { 0.0 };
        }
    }
    Some(Line { trace: Trace::Overlay, channel: Channel::All, faint: false, levels_db })
}

fn plus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}
