//! The parts of the sidebar that only speakers have: how far up to correct, and the room's decay.

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::editor::theme;
use crate::editor::widgets::{heading, hint, segmented};
use crate::editor::workspace::Workspace;
use crate::fit::{Decay, Reach};

const CHART_HEIGHT: f32 = 76.0;
const TEXT_HEIGHT: f32 = 15.0;

/// None is lit while the user has a range of their own. Returns whether one was chosen.
pub fn reach(ui: &mut Ui, range_hz: &mut (f64, f64)) -> bool {
    let tip = |reach| match reach {
        Reach::Bass => "Corrects up to 300 Hz, where the room does most harm, and leaves the speakers' sound",
        Reach::Mids => "Corrects up to 2 kHz",
        Reach::Full => "Corrects everything but the detail above 10 kHz, which is the microphone's",
    };
    let current = Reach::ALL.into_iter().find(|reach| reach.range_hz() == *range_hz);
    let choices = Reach::ALL.map(|reach| (Some(reach), reach.label(), tip(reach)));
    let chosen = segmented(ui, current, &choices, ui.available_width()).flatten();
    *range_hz = chosen.map_or(*range_hz, Reach::range_hz);
    chosen.is_some()
}

pub fn decay(ui: &mut Ui, workspace: &Workspace) {
    let decay = workspace.view.draft.decay();
    if decay.is_empty() {
        return;
    }
    ui.add_space(6.0);
    heading(ui, "Decay time");
    ui.add_space(4.0);
    chart(ui, &decay);
    hint(
        ui,
        "The seconds that each octave takes to die away by 60 dB (RT60). From 0.2 to 0.5 suits listening. \
         An EQ hardly shortens it; absorbers do.",
    );
}

fn chart(ui: &mut Ui, decay: &Decay) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), CHART_HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("Decay time: {decay}")));
    let times_s = Decay::OCTAVES_HZ.map(|octave_hz| decay.at_s(octave_hz));
    let longest_s = times_s.into_iter().flatten().fold(0.0, f64::max);
    let (width, base) = (rect.width() / times_s.len() as f32, rect.bottom() - TEXT_HEIGHT);
    for (index, (octave_hz, time_s)) in Decay::OCTAVES_HZ.into_iter().zip(times_s).enumerate() {
        let middle = rect.left() + (index as f32 + 0.5) * width;
        let write = |bottom: f32, text: String, colour| {
            ui.painter().text(pos2(middle, bottom), Align2::CENTER_BOTTOM, text, theme::small(), colour);
        };
        let top = base - (CHART_HEIGHT - 2.0 * TEXT_HEIGHT) * (time_s.unwrap_or(0.0) / longest_s) as f32;
        let bar = Rect::from_x_y_ranges(middle - 0.3 * width..=middle + 0.3 * width, top..=base);
        ui.painter().rect_filled(bar, 2.0, theme::MEASURED.gamma_multiply(0.7));
        write(top, time_s.map_or("–".into(), |time_s| format!("{time_s:.2}")), theme::MUTED);
        let label =
            if octave_hz < 1000.0 { octave_hz.to_string() } else { format!("{}k", octave_hz / 1000.0) };
        write(rect.bottom(), label, theme::FAINT);
    }
}
