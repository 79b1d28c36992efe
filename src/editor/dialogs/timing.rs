//! A speaker's impulse, step and group delay, without and with the correction that is playing.

use egui::{Rect, Ui, vec2};

use super::layout::body_and_footer;
use crate::document::{Lane, Topic};
use crate::editor::widgets::{self, Button, dropdown, hint};
use crate::editor::workspace::Workspace;
use crate::fit::TimeReport;
use crate::plot::{Chart, time_charts};

#[derive(Default)]
pub struct Timing {
    /// Each speaker's name and charts.
    speakers: Vec<(String, Vec<Chart>)>,
    shown: usize,
}

impl Timing {
    pub fn set_report(&mut self, report: &TimeReport) {
        self.speakers =
            report.channels.iter().map(|channel| (channel.name.clone(), time_charts(channel))).collect();
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut body, mut bottom) = body_and_footer(ui);
        workspace.notices.show(&mut body, Topic::Dialog);
        let Some((name, charts)) = self.speakers.get(self.shown) else {
            return hint(&mut body, if workspace.view.is_busy(Lane::Browse) { "Preparing…" } else { "" });
        };
        let rect = body.available_rect_before_wrap();
        for (index, chart) in charts.iter().enumerate() {
            let corner = rect.min + rect.size() / 2.0 * vec2((index % 2) as f32, (index / 2) as f32);
            widgets::chart(&mut body, Rect::from_min_size(corner, rect.size() / 2.0).shrink(3.0), chart);
        }
        if self.speakers.len() > 1 {
            let names = self.speakers.iter().map(|(name, _)| name).enumerate();
            let button = Button::new(name).named("Speaker that is shown").width(200.0);
            self.shown = dropdown(&mut bottom, button, self.shown, names).unwrap_or(self.shown);
        }
        let text = "At the first seat. After is predicted from the measurement, with the correction that is playing.";
        bottom.with_layout(widgets::rightwards(), |ui| hint(ui, text));
    }
}
