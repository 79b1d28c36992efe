//! Every export format, with a preview, its notes, or the reason that it cannot hold the EQ.

use egui::{Label, RichText, ScrollArea, Ui};

use super::layout::panes;
use crate::document::wording::sentence;
use crate::document::{Command, Errand, ExportChoices, Exported, Heard, Lane, Product, Saving, Topic};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::widgets::{Button, Icon, MenuItem, Notice, dropdown, hint, segmented};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::formats::ExportFormat;

const RATES_HZ: [f64; 6] = [44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0];
const PREVIEW_CHARACTERS: usize = 6000;

pub struct Export {
    choices: ExportChoices,
    /// What `made` is, or will be, made from. Automation can change the sound while this is open.
    requested: Option<(ExportChoices, Heard)>,
    made: Option<Result<Exported, String>>,
    copied: bool,
}

impl Export {
    pub fn new(choices: ExportChoices) -> Self {
        Self { choices, requested: None, made: None, copied: false }
    }

    pub fn format(&self) -> ExportFormat {
        self.choices.format
    }

    /// Takes an export, unless the user has chosen otherwise since it was asked for.
    pub fn set_exported(&mut self, choices: ExportChoices, exported: Result<Exported, String>) {
        if choices == self.choices {
            self.made = Some(exported);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut list, mut preview, mut bottom) = panes(ui, 250.0);
        list.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().show(&mut list, |ui| {
            for &format in ExportFormat::ALL {
                if MenuItem::new(format.label()).selected(format == self.choices.format).show(ui).clicked() {
                    self.choices.format = format;
                }
            }
        });
        self.follow(workspace);
        workspace.notices.show(&mut preview, Topic::Dialog);
        if workspace.view.is_stale {
            let text =
                "The settings are newer than the bands. This exports the last fit, which is what you hear.";
            Notice::warning(text).show(&mut preview);
            if Button::new("Fit again").clicked(&mut preview) {
                workspace.send(Command::Fit);
            }
        }
        self.show_preview(&mut preview);

        // What is shown while a fit runs is about to be replaced.
        let made =
            self.made.as_ref().and_then(|made| made.as_ref().ok()).filter(|_| workspace.view.fit.is_none());
        let saved = Button::new("Save…").primary().enabled(made.is_some()).clicked(&mut bottom);
        let copy = Button::new(if self.copied { "Copied" } else { "Copy" }).tip("Copy to the clipboard");
        let copy = copy.with_icon(if self.copied { Icon::Check } else { Icon::Copy }).width(88.0);
        if copy.enabled(made.is_some() && self.choices.format.is_text()).clicked(&mut bottom)
            && let Some(made) = made
        {
            ui.ctx().copy_text(String::from_utf8_lossy(&made.bytes).into_owned());
            self.copied = true;
        }
        if let Some(bytes) = made.filter(|_| saved).map(|made| made.bytes.clone()) {
            let side = if self.choices.side == Channel::All { "" } else { &self.choices.side.label()[..1] };
            let stem = format!("{} EQ {side}", workspace.view.profile.name).trim().to_owned();
            let extension = self.choices.format.extension();
            let product = Product::Export(self.choices);
            workspace.request(Request::Browse(Purpose::Save(Saving { stem, extension, bytes, product })));
        }
        bottom.with_layout(crate::editor::widgets::rightwards(), |ui| self.show_choices(ui, workspace));
        self.follow(workspace);
    }

    fn show_choices(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let text = |rate_hz: f64| format!("{} kHz", rate_hz / 1000.0);
        let current = text(self.choices.rate_hz);
        let button = Button::new(&current).named("Sample rate").tip("The rate that the destination runs at");
        let rates = RATES_HZ.map(|rate_hz| (rate_hz, text(rate_hz)));
        self.choices.rate_hz =
            dropdown(ui, button, self.choices.rate_hz, rates).unwrap_or(self.choices.rate_hz);
        if workspace.view.is_stereo() || self.choices.side != Channel::All {
            let alone = "This side alone, for destinations that take one file a side";
            let sides = [
                (Channel::All, "Both", ""),
                (Channel::Left, "Left", alone),
                (Channel::Right, "Right", alone),
            ];
            self.choices.side = segmented(ui, self.choices.side, &sides, 150.0).unwrap_or(self.choices.side);
        }
    }

    fn show_preview(&self, ui: &mut Ui) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match &self.made {
            None => hint(ui, "Preparing…"),
            Some(Err(refusal)) => Notice::error(refusal).show(ui),
            Some(Ok(made)) => {
                made.notes.iter().for_each(|note| Notice::info(sentence(note)).show(ui));
                let text = if self.choices.format.is_text() {
                    String::from_utf8_lossy(&made.bytes)
                        .chars()
                        .take(PREVIEW_CHARACTERS)
                        .filter(|&c| c != '\r')
                        .collect()
                } else {
                    format!(
                        "A .{} file of {} kB.",
                        self.choices.format.extension(),
                        made.bytes.len().div_ceil(1000)
                    )
                };
                ui.add(
                    Label::new(RichText::new(text).size(12.0).line_height(Some(18.0)).color(theme::MUTED))
                        .wrap(),
                );
            }
        });
    }

    fn follow(&mut self, workspace: &mut Workspace) {
        let (choices, heard) = (self.choices, workspace.view.heard());
        let same_choices = self.requested.as_ref().is_some_and(|(earlier, _)| *earlier == choices);
        if same_choices
            && (workspace.view.is_busy(Lane::Browse)
                || self.requested.as_ref().is_some_and(|(_, earlier)| *earlier == heard))
        {
            return;
        }
        if !same_choices {
            self.made = None;
        }
        (self.requested, self.copied) = (Some((choices, heard.clone())), false);
        workspace.send(Errand::Export(heard.into(), choices));
    }
}
