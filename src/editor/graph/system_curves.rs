//! The curves of a system's selected output: as measured, alone after the fit, or summed at the seats.

use std::ops::Range;

use egui::Color32;

use super::lines::Style;
use crate::curve::average::mean;
use crate::curve::grid::{overlap, span_of};
use crate::curve::smooth::moving_average;
use crate::editor::theme;
use crate::editor::workspace::Workspace;
use crate::fit::Speaker;
use crate::system::{InputReport, OutputCurves};

/// Curves of one kind, with one entry in the legend. They lie on the standard grid.
pub struct Family {
    pub name: &'static str,
    pub colour: Color32,
    pub style: Style,
    pub curves_db: Vec<Vec<f64>>,
}

impl Family {
    fn new(name: &'static str, colour: Color32, span: &Range<usize>, curves_db: Vec<&[f64]>) -> Self {
        let within = |levels_db: &[f64]| {
            let level =
                |(point, &level_db): (usize, &f64)| if span.contains(&point) { level_db } else { f64::NAN };
            levels_db.iter().enumerate().map(level).collect()
        };
        Self { name, colour, style: Style::Solid, curves_db: curves_db.into_iter().map(within).collect() }
    }
}

/// The title, and the curves from back to front.
pub fn of(workspace: &Workspace) -> (String, Vec<Family>) {
    let (page, view) = (&workspace.system_page, &workspace.view.system);
    let Some(speaker) = view.draft.speakers.get(page.selected(&workspace.view)) else {
        return Default::default();
    };
    let name = speaker.name();
    let fitted = view.report.as_ref().zip(view.playing_output(name));
    let Some((report, (system, place))) = fitted else {
        return (format!("{name} as measured"), vec![as_measured(speaker, page.seat)]);
    };
    let target = Family::new("Target", theme::TARGET, &(0..report.target_db.len()), vec![&report.target_db]);
    let mut families = vec![Family { style: Style::Dashed, ..target }];
    let Some(input) = report.heard_through(name).filter(|_| !page.shows_output_alone) else {
        families.extend(alone(&report.outputs[place]));
        return (format!("{name} alone"), families);
    };
    families.extend(at_the_seats(input, page.seat));
    let title = match system.crossover_of(place) {
        _ if speaker.is_subwoofer() => "The subwoofers together".into(),
        _ if system.is_active() => "The drivers together".into(),
        Some(_) => format!("{name} with the subwoofers"),
        None => name.into(),
    };
    (title, families)
}

/// One of them, or all if that one is not there.
fn chosen<T>(seats: &[T], seat: Option<usize>) -> &[T] {
    seat.and_then(|seat| seats.get(seat..=seat)).unwrap_or(seats)
}

fn as_measured(speaker: &Speaker, seat: Option<usize>) -> Family {
    let Some(first) = speaker.seats.first() else {
        return Family::new("Measured", theme::MEASURED, &(0..0), Vec::new());
    };
    let middle = if speaker.is_subwoofer() { span_of(30.0, 100.0) } else { span_of(150.0, 3000.0) };
    let middle = speaker.way().map_or(middle, |way| span_of(way.core_hz().0, way.core_hz().1));
    let middle = Some(overlap(&middle, &first.span)).filter(|middle| !middle.is_empty());
    let zero_db = mean(&first.levels_db[middle.unwrap_or(first.span.clone())]);
    let smoothed = |levels_db: &[f64]| {
        Vec::from_iter(moving_average(levels_db, |_| 1.0 / 12.0).iter().map(|level_db| level_db - zero_db))
    };
    let curves_db = Vec::from_iter(chosen(&speaker.seats, seat).iter().map(|seat| smoothed(&seat.levels_db)));
    Family::new("Measured", theme::MEASURED, &first.span, curves_db.iter().map(Vec::as_slice).collect())
}

fn alone(OutputCurves { span, measured_db, filter_db }: &OutputCurves) -> [Family; 3] {
    let result_db =
        Vec::from_iter(measured_db.iter().zip(filter_db).map(|(measured, filter)| measured + filter));
    [
        Family::new("Measured", theme::MEASURED, span, vec![measured_db]),
        Family::new("Filters", theme::ACCENT, span, vec![filter_db]),
        Family::new("Result", theme::RESULT, span, vec![&result_db]),
    ]
}

fn at_the_seats(input: &InputReport, seat: Option<usize>) -> [Family; 2] {
    let stage =
        |stage: usize| chosen(&input.seats_db, seat).iter().map(|seat| seat[stage].as_slice()).collect();
    [
        Family::new("Before", theme::MEASURED, &input.span, stage(0)),
        Family::new("Predicted", theme::RESULT, &input.span, stage(1)),
    ]
}
