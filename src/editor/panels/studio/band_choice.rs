//! Which tone band a tool works on.

use egui::Ui;

use crate::document::{BandId, Layer};
use crate::editor::units::Unit;
use crate::editor::widgets::{Button, dropdown};
use crate::editor::workspace::Workspace;
use crate::profile::ProfileBand;

pub struct BandChoice {
    pub chosen: (BandId, ProfileBand),
    bands: Vec<(BandId, ProfileBand)>,
}

impl BandChoice {
    /// Among the tone bands that suit the tool: the selected one, or else the first that uses it, or the first.
    pub fn among(
        workspace: &Workspace,
        suits: impl Fn(&ProfileBand) -> bool,
        uses_tool: impl Fn(BandId, &ProfileBand) -> bool,
    ) -> Option<Self> {
        let mut bands = workspace.view.bands();
        bands.retain(|(id, band)| id.layer == Layer::Tone && suits(band));
        let selected = bands.iter().find(|(id, _)| workspace.selection.band == Some(*id));
        let chosen = *selected.or(bands.iter().find(|(id, band)| uses_tool(*id, band))).or(bands.first())?;
        Some(Self { chosen, bands })
    }

    pub fn show(&self, ui: &mut Ui, workspace: &mut Workspace, name: &str) {
        let text = |(id, band): &(BandId, ProfileBand)| {
            format!("{}, {}", id.name(), Unit::Hertz.format(band.band.freq_hz()))
        };
        let (shown, choices) = (text(&self.chosen), self.bands.iter().map(|band| (band.0, text(band))));
        if let Some(id) = dropdown(ui, Button::new(&shown).named(name).width(196.0), self.chosen.0, choices) {
            workspace.selection.select(id);
        }
    }
}
