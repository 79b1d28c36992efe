//! The output meter, its clip light, and the menu that has the limiter.

use egui::{Align2, CursorIcon, Popup, Rect, RectAlign, Role, Sense, SetOpenCommand, Ui, WidgetInfo, vec2};

use super::limiter;
use crate::editor::listening::METER_FLOOR_DB;
use crate::editor::workspace::Workspace;
use crate::editor::{theme, widgets};

const LOUD_DB: f32 = -3.0;

pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) {
    let light = rect.with_max_y(rect.top() + 10.0);
    let bars = rect.with_min_y(light.bottom() + 4.0);
    let beside_bars = Rect::from_min_size(bars.min - vec2(7.0, 0.0), vec2(5.0, bars.height()));
    limiter::paint_bar(ui, beside_bars, workspace);
    let (painter, listening) = (ui.painter(), &mut workspace.listening);
    painter.rect_filled(light, 2.0, if listening.clipped { theme::ERROR } else { theme::CONTROL });
    for (side, level_db) in listening.meter_db.into_iter().enumerate() {
        let bar = Rect::from_min_size(bars.min + vec2(10.0 * side as f32, 0.0), vec2(8.0, bars.height()));
        painter.rect_filled(bar, 2.0, theme::GRID);
        if level_db > METER_FLOOR_DB {
            let top = bar.top() + bar.height() * level_db.min(0.0) / METER_FLOOR_DB;
            let colour = if level_db > LOUD_DB { theme::WARNING } else { theme::SPECTRUM };
            painter.rect_filled(bar.with_min_y(top), 2.0, colour);
        }
    }
    let (text, ink) = if listening.clipped { ("Clip", theme::ERROR) } else { ("Out", theme::FAINT) };
    painter.text(rect.center_bottom() + vec2(1.0, 4.0), Align2::CENTER_TOP, text, theme::small(), ink);

    let response = ui.interact(rect, ui.make_persistent_id("meter"), Sense::click());
    let name = if listening.clipped { "Output clipped" } else { "Output meter" };
    let peak_db = listening.meter_db[0].max(listening.meter_db[1]);
    response.widget_info(|| WidgetInfo {
        value: Some(peak_db.into()),
        ..WidgetInfo::labeled(Role::Meter, true, name)
    });
    let tip = if listening.clipped {
        "The output has clipped. Click to clear the light."
    } else {
        "The output's peak level, from −60 to 0 dBFS. Click for the limiter."
    };
    let response = response.on_hover_text(tip).on_hover_cursor(CursorIcon::PointingHand);
    // A click that clears the light does nothing else.
    let opens_menu = response.clicked() && !std::mem::take(&mut listening.clipped);
    let menu = Popup::menu(&response).open_memory(opens_menu.then_some(SetOpenCommand::Toggle));
    let below_corner = rect.with_min_y(rect.top() + 32.0);
    widgets::popup(menu.anchor(below_corner).align(RectAlign::LEFT_START), 220.0, |ui| {
        limiter::show_switch(ui, workspace)
    });
}
