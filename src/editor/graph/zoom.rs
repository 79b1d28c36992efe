//! Zooming in on a range of frequencies, and moving along.

use egui::{Event, MouseWheelUnit, PointerButton, Response, Ui};

use super::axes::{Axes, HIGH_HZ, LOW_HZ};

pub const WHOLE_HZ: (f64, f64) = (LOW_HZ, HIGH_HZ);
pub const SPANS_HZ: [((f64, f64), &str); 4] = [
    (WHOLE_HZ, "All frequencies"),
    ((LOW_HZ, 500.0), "Bass"),
    ((200.0, 5000.0), "Mids"),
    ((2000.0, HIGH_HZ), "Treble"),
];
/// The ratio of the narrowest span's ends: two octaves.
const NARROWEST: f64 = 4.0;
const SHARE_PER_NOTCH: f64 = 0.85;
const POINTS_PER_NOTCH: f32 = 40.0;

/// How far the wheel has turned in this frame, with Ctrl or Cmd held or without.
pub fn wheel_notches(ui: &Ui, with_command: bool) -> f32 {
    let notches = |event: &Event| match event {
        Event::MouseWheel { unit, delta, modifiers, .. } if modifiers.command == with_command => {
            let per_notch = if *unit == MouseWheelUnit::Point { POINTS_PER_NOTCH } else { 1.0 };
            // Some systems turn a scroll sideways while Shift is held.
            if modifiers.shift { (delta.x + delta.y) * 0.25 / per_notch } else { delta.y / per_notch }
        }
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}

/// The span after this frame's turns of the wheel, and with `can_drag` its drag.
pub fn followed(ui: &Ui, background: &Response, axes: &Axes, can_drag: bool) -> (f64, f64) {
    let (low_hz, high_hz) = axes.span_hz;
    let notches = wheel_notches(ui, true);
    if let Some(pointer) =
        ui.ctx().pointer_hover_pos().filter(|_| notches != 0.0 && background.contains_pointer())
    {
        // The frequency under the pointer stays there.
        let ratio = (high_hz / low_hz).powf(SHARE_PER_NOTCH.powf(notches.into())).max(NARROWEST);
        let share = f64::from((pointer.x - axes.rect.left()) / axes.rect.width());
        return within_the_whole(axes.freq_hz(pointer.x) / ratio.powf(share), ratio);
    }
    if can_drag && background.dragged_by(PointerButton::Primary) && axes.span_hz != WHOLE_HZ {
        return within_the_whole(
            axes.freq_hz(axes.rect.left() - background.drag_delta().x),
            high_hz / low_hz,
        );
    }
    axes.span_hz
}

fn within_the_whole(low_hz: f64, ratio: f64) -> (f64, f64) {
    if ratio > 0.99 * HIGH_HZ / LOW_HZ {
        return WHOLE_HZ;
    }
    let low_hz = low_hz.clamp(LOW_HZ, HIGH_HZ / ratio);
    (low_hz, low_hz * ratio)
}
