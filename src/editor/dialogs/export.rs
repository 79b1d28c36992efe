//! Every program and device to export for, with a preview and its notes, or the reason that it cannot hold
//! the EQ and a refit that it can.

use egui::{Label, RichText, ScrollArea, Ui};

use super::layout::panes;
use crate::document::{
    Command, Errand, ExportChoices, ExportOutcome, Exported, Heard, Lane, Product, Saving, Topic,
};
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::widgets::{Button, Icon, MenuItem, Notice, dropdown, hint, menu_caption, segmented};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::formats::Destination;

const RATES_HZ: [f64; 6] = [44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0];
const PREVIEW_CHARACTERS: usize = 6000;

pub struct Export {
    choices: ExportChoices,
    /// What `made` is, or will be, made from. Automation can change the sound while this is open.
    requested: Option<(ExportChoices, Heard)>,
    made: Option<ExportOutcome>,
    copied: bool,
    has_been_shown: bool,
}

impl Export {
    pub fn new(choices: ExportChoices) -> Self {
        Self { choices, requested: None, made: None, copied: false, has_been_shown: false }
    }

    pub fn destination(&self) -> &'static Destination {
        self.choices.destination
    }

    /// Takes an export, unless the user has chosen otherwise since it was asked for.
    pub fn set_exported(&mut self, choices: ExportChoices, exported: ExportOutcome) {
        if choices == self.choices {
            self.made = Some(exported);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut list, mut preview, mut bottom) = panes(ui, 250.0);
        let (system, format) = (workspace.view.system.playing.clone(), self.choices.destination.format);
        let (extension, is_text) = match system {
            Some(_) => (format.extension_for_system(), format.is_text_for_system()),
            None => (format.extension(), format.is_text()),
        };
        list.spacing_mut().item_spacing.y = 0.0;
        list.spacing_mut().scroll.dormant_handle_opacity = 1.0;
        ScrollArea::vertical()
            .show(&mut list, |ui| self.show_destinations(ui, workspace.view.rate_hz, system.is_some()));
        self.follow(workspace);
        workspace.notices.show(&mut preview, Topic::Dialog);
        let is_stale =
            if system.is_some() { workspace.view.system.is_stale } else { workspace.view.is_stale };
        if is_stale {
            let text =
                "The settings are newer than the bands. This exports the last fit, which is what you hear.";
            Notice::warning(text).show(&mut preview);
            if Button::new("Fit again").clicked(&mut preview) {
                workspace.send(if system.is_some() { Command::FitSystem } else { Command::Fit });
            }
        }
        self.show_preview(&mut preview, extension, is_text);

        // What is shown while a fit runs is about to be replaced.
        let made = self
            .made
            .as_ref()
            .and_then(|made| made.file.as_ref().ok())
            .filter(|_| workspace.view.fit.is_none());
        let saved = Button::new("Save…").primary().enabled(made.is_some()).clicked(&mut bottom);
        let copy = Button::new(if self.copied { "Copied" } else { "Copy" }).tip("Copy to the clipboard");
        let copy = copy.with_icon(if self.copied { Icon::Check } else { Icon::Copy }).width(88.0);
        if copy.enabled(made.is_some_and(|made| made.companions.is_empty()) && is_text).clicked(&mut bottom)
            && let Some(made) = made
        {
            ui.ctx().copy_text(String::from_utf8_lossy(&made.bytes).into_owned());
            self.copied = true;
        }
        if let Some(Exported { bytes, companions, .. }) = made.filter(|_| saved).cloned() {
            let side = if self.choices.side == Channel::All { "" } else { &self.choices.side.label()[..1] };
            let stem = match &system {
                Some(fitted) => format!("{} EQ", fitted.system().name),
                None => format!("{} EQ {side}", workspace.view.profile.name).trim().to_owned(),
            };
            let product = Product::Export(self.choices);
            workspace.request(Request::Browse(Purpose::Save(Saving {
                stem,
                extension,
                bytes,
                companions,
                product,
            })));
        }
        bottom.with_layout(crate::editor::widgets::rightwards(), |ui| self.show_choices(ui, workspace));
        self.follow(workspace);
    }

    fn show_destinations(&mut self, ui: &mut Ui, host_rate_hz: f64, is_system: bool) {
        let is_opening = !std::mem::replace(&mut self.has_been_shown, true);
        for (title, destinations) in
            [("Programs and devices", Destination::PROGRAMS), ("Other files", Destination::FILES)]
        {
            menu_caption(ui, title);
            for destination in destinations.iter().filter(|each| !is_system || each.holds_systems()) {
                let is_chosen = destination == self.choices.destination;
                let item = MenuItem::new(destination.label).selected(is_chosen).show(ui);
                if is_chosen && is_opening {
                    item.scroll_to_me(None);
                }
                if item.clicked() && !is_chosen {
                    // A rate that the user chose stays, but one device's own rate is not the next one's.
                    let rate_hz = if self.choices.destination.rate_hz().is_some() {
                        host_rate_hz
                    } else {
                        self.choices.rate_hz
                    };
                    self.choices =
                        ExportChoices { side: self.choices.side, ..ExportChoices::new(destination, rate_hz) };
                }
            }
        }
        if is_system {
            ui.add_space(8.0);
            hint(ui, "The others take bands, but no routes or crossovers, so they cannot play a system.");
        }
    }

    fn show_choices(&mut self, ui: &mut Ui, workspace: &Workspace) {
        let text = |rate_hz: f64| format!("{} kHz", rate_hz / 1000.0);
        let current = text(self.choices.rate_hz);
        let button = Button::new(&current).named("Sample rate").tip("The rate that the destination runs at");
        let rates = RATES_HZ.map(|rate_hz| (rate_hz, text(rate_hz)));
        self.choices.rate_hz =
            dropdown(ui, button, self.choices.rate_hz, rates).unwrap_or(self.choices.rate_hz);
        let has_sides = workspace.view.is_stereo() || self.choices.side != Channel::All;
        if has_sides && workspace.view.system.playing.is_none() {
            let alone = "This side alone, for destinations that take one file a side";
            let sides = [
                (Channel::All, "Both", ""),
                (Channel::Left, "Left", alone),
                (Channel::Right, "Right", alone),
            ];
            self.choices.side = segmented(ui, self.choices.side, &sides, 150.0).unwrap_or(self.choices.side);
        }
    }

    fn show_preview(&mut self, ui: &mut Ui, extension: &str, is_text: bool) {
        let (destination, made) = (self.choices.destination, self.made.clone());
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add(Label::new(destination.directions).wrap());
            let Some(ExportOutcome { file, wants_refit }) = made else { return hint(ui, "Preparing…") };
            match &file {
                Err(refusal) => Notice::error(refusal).show(ui),
                Ok(file) => file.notes.iter().for_each(|note| Notice::of_note(note).show(ui)),
            }
            if wants_refit {
                self.show_refit(ui);
            }
            let Ok(file) = file else { return };
            let text = if is_text {
                String::from_utf8_lossy(&file.bytes)
                    .chars()
                    .take(PREVIEW_CHARACTERS)
                    .filter(|&c| c != '\r')
                    .collect()
            } else {
                format!("A .{extension} file of {} kB.", file.bytes.len().div_ceil(1000))
            };
            ui.add(
                Label::new(RichText::new(text).size(12.0).line_height(Some(18.0)).color(theme::MUTED)).wrap(),
            );
        });
    }

    fn show_refit(&mut self, ui: &mut Ui) {
        let refit = format!("Refit for {}", self.choices.destination.label);
        let button = if self.choices.may_refit {
            Button::new("Undo the refit")
        } else {
            Button::new(&refit)
                .primary()
                .tip("Fits bands that it can hold to what you hear. Only the file changes.")
        };
        if button.clicked(ui) {
            self.choices.may_refit = !self.choices.may_refit;
        }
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
