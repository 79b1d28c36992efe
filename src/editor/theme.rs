//! Colours, type and spacing. Curve colours follow Okabe and Ito's colour-blind-safe palette, and
//! no two things differ by hue alone: they also differ in line style or shape.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke,
    TextStyle, vec2,
};

use crate::document::Layer;

pub const GRAPH: Color32 = Color32::from_rgb(0x0d, 0x10, 0x15);
pub const PANEL: Color32 = Color32::from_rgb(0x15, 0x19, 0x21);
pub const POPUP: Color32 = Color32::from_rgb(0x1b, 0x20, 0x2a);
pub const CONTROL: Color32 = Color32::from_rgb(0x24, 0x2b, 0x37);
pub const HOVER: Color32 = Color32::from_rgb(0x30, 0x39, 0x48);
pub const RAISED: Color32 = Color32::from_rgb(0x3c, 0x47, 0x59);
pub const LINE: Color32 = Color32::from_rgb(0x27, 0x2e, 0x3a);
pub const GRID: Color32 = Color32::from_rgb(0x17, 0x1c, 0x24);

pub const TEXT: Color32 = Color32::from_rgb(0xe8, 0xec, 0xf2);
pub const MUTED: Color32 = Color32::from_rgb(0xa0, 0xaa, 0xba);
pub const FAINT: Color32 = Color32::from_rgb(0x7c, 0x87, 0x99);

/// The correction: its curve, its bands and the action that makes them.
pub const ACCENT: Color32 = Color32::from_rgb(0x56, 0xb4, 0xe9);
pub const TONE: Color32 = Color32::from_rgb(0xe8, 0x94, 0xc4);
pub const MEASURED: Color32 = Color32::from_rgb(0xe6, 0x9f, 0x2e);
pub const OVERLAY: Color32 = Color32::from_rgb(0xb3, 0x9d, 0xff);
pub const TARGET: Color32 = Color32::from_rgb(0x93, 0x9e, 0xb0);
pub const RESULT: Color32 = Color32::from_rgb(0xf4, 0xf7, 0xfa);
pub const SPECTRUM: Color32 = Color32::from_rgb(0x4f, 0xb8, 0x9c);
pub const WARNING: Color32 = Color32::from_rgb(0xf0, 0xd8, 0x62);
pub const ERROR: Color32 = Color32::from_rgb(0xff, 0x85, 0x66);

pub const RADIUS: f32 = 6.0;
pub const CONTROL_HEIGHT: f32 = 26.0;

const SEMIBOLD: &str = "semibold";

pub fn body() -> FontId {
    FontId::proportional(13.0)
}

pub fn small() -> FontId {
    FontId::proportional(11.5)
}

pub fn number() -> FontId {
    FontId::proportional(12.5)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(SEMIBOLD.into()))
}

/// Sets fonts and style. They take effect from the next frame.
pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.set_theme(egui::Theme::Dark);
    ctx.all_styles_mut(apply);
    // The host sets the scale, and Ctrl with + or − is its own shortcut.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    let faces = [
        ("regular", 420.0, FontFamily::Proportional),
        ("regular", 420.0, FontFamily::Monospace),
        (SEMIBOLD, 620.0, FontFamily::Name(SEMIBOLD.into())),
    ];
    for (name, weight, family) in faces {
        let mut face = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
        face.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.into(), Arc::new(face));
        fonts.families.insert(family, vec![name.into()]);
    }
    fonts
}

fn apply(style: &mut egui::Style) {
    style.text_styles = [
        (TextStyle::Small, small()),
        (TextStyle::Body, body()),
        (TextStyle::Button, body()),
        (TextStyle::Monospace, small()),
        (TextStyle::Heading, strong(16.0)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.6;

    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 6.0);
    spacing.interact_size = vec2(CONTROL_HEIGHT, CONTROL_HEIGHT);
    spacing.menu_margin = Margin::same(6);
    spacing.tooltip_width = 300.0;
    spacing.scroll = egui::style::ScrollStyle::thin();
    spacing.scroll.floating_allocated_width = 0.0;
    spacing.scroll.floating_width = 4.0;
    spacing.scroll.bar_width = 8.0;
    spacing.scroll.foreground_color = false;
    spacing.scroll.dormant_background_opacity = 0.0;
    spacing.scroll.active_background_opacity = 0.0;

    let visuals = &mut style.visuals;
    *visuals = egui::Visuals::dark();
    visuals.panel_fill = PANEL;
    visuals.window_fill = POPUP;
    visuals.window_stroke = Stroke::new(1.0, HOVER);
    visuals.extreme_bg_color = GRAPH;
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.popup_shadow =
        Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(120) };
    visuals.selection.bg_fill = ACCENT.gamma_multiply(0.35);
    visuals.selection.stroke = Stroke::new(1.0, ACCENT);
    visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);
    // A blinking cursor would repaint for as long as a field has the focus.
    visuals.text_cursor.blink = false;
    visuals.weak_text_color = Some(FAINT);
    visuals.disabled_alpha = 0.4;
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, RAISED),
        (&mut widgets.active, FAINT),
        (&mut widgets.open, HOVER),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::new(1.0, LINE);
        widget.fg_stroke = Stroke::new(1.0, TEXT);
        widget.corner_radius = RADIUS.into();
        widget.expansion = 0.0;
    }
}

pub fn colour_of(layer: Layer) -> Color32 {
    if layer == Layer::Tone { TONE } else { ACCENT }
}
