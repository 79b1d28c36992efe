//! The tabs under the graph: the correction's bands, the tone bands and the studio tools.

use egui::{CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::{band_table, check_menu, studio, tone_bar};
use crate::document::{Layer, ProfileEdit};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, Number, elided, region, row};
use crate::editor::workspace::Workspace;
use crate::filter::{Band, BandKind, Channel};
use crate::profile::{MAX_DELAY_MS, Trim};

const TABS_HEIGHT: f32 = 36.0;
const BODY_HEIGHT: f32 = 174.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Tab {
    Bands(Layer),
    Studio,
}

pub struct Drawer {
    tab: Tab,
    open: bool,
    tool: studio::Tool,
}

impl Default for Drawer {
    fn default() -> Self {
        Self { tab: Tab::Bands(Layer::Correction), open: true, tool: studio::Tool::default() }
    }
}

impl Drawer {
    pub fn height(&self) -> f32 {
        TABS_HEIGHT + if self.open { BODY_HEIGHT } else { 0.0 }
    }

    pub fn shows_correction(&self) -> bool {
        self.tab == Tab::Bands(Layer::Correction)
    }

    /// The layer that a double-click on the graph adds to.
    pub fn layer(&self) -> Layer {
        match self.tab {
            Tab::Bands(layer) => layer,
            Tab::Studio => Layer::Tone,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, workspace: &mut Workspace) {
        if let (Some(id), Tab::Bands(_)) = (workspace.selection.to_reveal, self.tab) {
            self.tab = Tab::Bands(id.layer);
        }
        let strip = rect.with_max_y(rect.top() + TABS_HEIGHT).shrink2(vec2(8.0, 0.0));
        let body = rect.with_min_y(strip.bottom()).shrink2(vec2(10.0, 0.0));
        // The height is taken before the tabs are clicked, so the body waits a frame for its room.
        let has_room = self.open;
        self.show_tabs(&mut region(ui, "tabs", strip, widgets::rightwards()), workspace);
        let tool_in_use = (self.open && self.tab == Tab::Studio).then_some(self.tool);
        studio::follow_tool(workspace, tool_in_use);
        match self.tab {
            _ if !has_room => {}
            Tab::Bands(Layer::Correction) => band_table::show(ui, body, workspace, Layer::Correction),
            Tab::Bands(Layer::Tone) => {
                let (table, bar) = body.split_left_right_at_x(body.right() - tone_bar::WIDTH);
                band_table::show(ui, table.with_max_x(table.right() - 8.0), workspace, Layer::Tone);
                tone_bar::show(ui, bar.with_max_y(bar.bottom() - 12.0), workspace);
            }
            Tab::Studio => studio::show(ui, body, workspace, &mut self.tool),
        }
        workspace.selection.to_reveal = None;
        self.show_actions(&mut region(ui, "actions", strip, widgets::leftwards()), workspace);
    }

    fn show_tabs(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let bands = workspace.view.bands();
        let count = |layer| bands.iter().filter(|(id, _)| id.layer == layer).count();
        let tabs = [
            (Tab::Bands(Layer::Correction), "Correction", theme::ACCENT, count(Layer::Correction)),
            (Tab::Bands(Layer::Tone), "Tone", theme::TONE, count(Layer::Tone)),
            (Tab::Studio, "Studio", theme::WARNING, studio::settings_in_use(workspace)),
        ];
        ui.spacing_mut().item_spacing.x = 0.0;
        for (tab, title, colour, count) in tabs {
            let text = elided(ui, title, theme::strong(13.0), f32::INFINITY);
            let badge = if count > 0 { 22.0 } else { 0.0 };
            let (rect, response) =
                ui.allocate_exact_size(vec2(text.size().x + badge + 18.0, 28.0), Sense::click());
            let current = self.open && tab == self.tab;
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, current, title));
            let ink = if current || response.hovered() || response.has_focus() {
                theme::TEXT
            } else {
                theme::FAINT
            };
            ui.painter().galley(rect.left_center() + vec2(9.0, -text.size().y / 2.0), text, ink);
            if count > 0 {
                ui.painter().text(
                    rect.right_center() - vec2(17.0, 0.0),
                    egui::Align2::CENTER_CENTER,
                    count,
                    theme::small(),
                    colour,
                );
            }
            if current {
                ui.painter().hline(rect.x_range().shrink(9.0), rect.bottom() - 1.0, (2.0, colour));
            }
            if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                (self.tab, self.open) = (tab, true);
            }
        }
    }

    fn show_actions(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        ui.spacing_mut().item_spacing.x = 2.0;
        let (icon, name) =
            if self.open { (Icon::Down, "Hide the bands") } else { (Icon::Up, "Show the bands") };
        self.open ^= Button::icon(icon, name).clicked(ui);
        check_menu::show(ui, workspace);
        let Tab::Bands(layer) = self.tab else { return };
        if Button::new("Add band").with_icon(Icon::Plus).quiet().clicked(ui) {
            workspace.add_band(layer, Band::clamped(BandKind::Bell, 1000.0, 0.0, 1.0));
        }
        if layer == Layer::Correction {
            let trimmed =
                workspace.view.profile.trims.iter().any(|trim| trim.gain_db != 0.0 || trim.delay_ms != 0.0);
            let button = Button::new("Gain and delay")
                .quiet()
                .opens_menu()
                .tip("The preamp, and each side's level and delay");
            let button = if trimmed { button.lit(true, theme::ACCENT) } else { button };
            widgets::menu(&button.show(ui), 250.0, |ui| levels(ui, workspace));
        }
    }
}

fn levels(ui: &mut Ui, workspace: &mut Workspace) {
    egui::Frame::new().inner_margin(6).show(ui, |ui| {
        let preamp = Number::new("Preamp", Unit::Gain, -60.0..=12.0)
            .tip("A value that you set always plays. Auto preamp may still go lower.");
        if let Some(preamp_db) = row(ui, "Preamp", |ui| preamp.field(ui, workspace.view.profile.preamp_db)) {
            workspace.send(ProfileEdit::Preamp(preamp_db));
        }
        for side in [Channel::Left, Channel::Right] {
            let trim = workspace.view.profile.trim_on(side);
            let [gain, delay] = ["gain", "delay"].map(|what| format!("{} {what}", side.label()));
            let (delay_ms, gain_db) = row(ui, side.label(), |ui| {
                let delay_ms = Number::new(&delay, Unit::Millis, 0.0..=MAX_DELAY_MS)
                    .neutral(0.0)
                    .field(ui, trim.delay_ms);
                (delay_ms, Number::new(&gain, Unit::Gain, -24.0..=24.0).neutral(0.0).field(ui, trim.gain_db))
            });
            if gain_db.is_some() || delay_ms.is_some() {
                let edited =
                    Trim::new(side, gain_db.unwrap_or(trim.gain_db), delay_ms.unwrap_or(trim.delay_ms));
                workspace.send(ProfileEdit::Trim(edited));
            }
        }
    });
}
