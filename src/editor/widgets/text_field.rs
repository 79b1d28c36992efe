//! A line of text with its own on-screen keys, because several hosts keep keystrokes for themselves.

use egui::{Margin, Response, TextEdit, Ui, vec2};

use super::{Button, Icon, popup};
use crate::editor::theme;

const KEY_ROWS: [&str; 4] = ["1234567890", "qwertyuiop", "asdfghjkl-", "zxcvbnm./:"];
const KEY_SIZE: f32 = 28.0;
const KEY_GAP: f32 = 3.0;

/// Adds the field and its keyboard button, `width` in all.
pub fn text_field(ui: &mut Ui, name: &str, placeholder: &str, text: &mut String, width: f32) -> Response {
    let size = vec2(width, theme::CONTROL_HEIGHT);
    let field = ui.allocate_ui_with_layout(size, super::rightwards(), |ui| {
        let edit = TextEdit::singleline(text)
            .id_salt(name)
            .hint_text(placeholder.to_owned())
            .align(egui::Align2::LEFT_CENTER)
            .margin(Margin::symmetric(8, 4));
        let mut response = ui.add_sized(size - vec2(32.0, 0.0), edit).accessible_name(name);
        let keys_name = format!("On-screen keys for {name}");
        let button = Button::icon(Icon::Keyboard, &keys_name).tip("Type with the mouse").show(ui);
        let keys = egui::Popup::menu(&button).align(egui::RectAlign::BOTTOM_END);
        popup(keys, 10.0 * KEY_SIZE + 9.0 * KEY_GAP, |ui| {
            if on_screen_keys(ui, text) {
                response.mark_changed();
            }
        });
        response
    });
    field.inner
}

/// Returns whether the text changed.
fn on_screen_keys(ui: &mut Ui, text: &mut String) -> bool {
    let before = text.clone();
    let shift_id = ui.make_persistent_id("shift");
    let mut shift = ui.data(|data| data.get_temp(shift_id)).unwrap_or(false);
    ui.spacing_mut().item_spacing = vec2(KEY_GAP, KEY_GAP);
    for keys in KEY_ROWS {
        ui.horizontal(|ui| {
            for key in keys.chars() {
                let key = if shift { key.to_ascii_uppercase() } else { key }.to_string();
                if Button::new(&key).named(&format!("Key {key}")).width(KEY_SIZE).clicked(ui) {
                    text.push_str(&key);
                }
            }
        });
    }
    ui.horizontal(|ui| {
        let wide = |text| Button::new(text).width(2.0 * KEY_SIZE + KEY_GAP);
        shift ^= wide("Shift").lit(shift, theme::ACCENT).clicked(ui);
        if wide("Space").clicked(ui) {
            text.push(' ');
        }
        if wide("Erase").clicked(ui) {
            text.pop();
        }
        if wide("Clear").clicked(ui) {
            text.clear();
        }
        if wide("Done").primary().clicked(ui) {
            ui.close();
        }
    });
    ui.data_mut(|data| data.insert_temp(shift_id, shift));
    *text != before
}
