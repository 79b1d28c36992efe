//! Shows what a preset holds, and what was skipped, before any of it is heard.

use egui::{ScrollArea, Ui};

use super::layout::{body_and_footer, footer, well};
use crate::document::wording::sentence;
use crate::document::{Command, Errand, Lane, Reading, Topic};
use crate::editor::request::Request;
use crate::editor::units::Unit;
use crate::editor::widgets::{Notice, caption, heading, hint, row, segmented, switch};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::formats::{self, Preset};

/// Laying out more lines than this in every frame would slow the editor down.
const MOST_LINES: usize = 500;

pub struct Import {
    reading: Reading,
    preset: Preset,
    messages: Vec<String>,
    side: Channel,
}

impl Import {
    pub fn new(reading: Reading, preset: Preset) -> Self {
        let mut messages = preset.messages();
        if messages.len() > MOST_LINES {
            let rest = messages.split_off(MOST_LINES).len();
            messages.push(format!("and {rest} more; `fiteq convert` lists them all"));
        }
        Self { reading, messages: messages.into_iter().map(sentence).collect(), preset, side: Channel::All }
    }

    /// Takes the same file, read in another way.
    pub fn set_preset(&mut self, reading: Reading, preset: Preset) {
        *self = Self { side: self.side, ..Self::new(reading, preset) };
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (mut body, mut bottom) = body_and_footer(ui);
        let profile = &self.preset.profile;
        heading(&mut body, &self.reading.name());
        let bands =
            if profile.bands.len() == 1 { "1 band".into() } else { format!("{} bands", profile.bands.len()) };
        caption(&mut body, &format!("{bands}, preamp {}", Unit::Gain.format(profile.preamp_db)));
        let sides = [
            (Channel::All, "Both", "Replaces the correction"),
            (Channel::Left, "Left", "Keeps the right side as it is"),
            (Channel::Right, "Right", "Keeps the left side as it is"),
        ];
        self.side =
            row(&mut body, "Import to", |ui| segmented(ui, self.side, &sides, 220.0)).unwrap_or(self.side);
        let placing = formats::placing_note(profile, self.side);
        if self.side != Channel::All && profile.preamp_db != workspace.view.profile.preamp_db {
            let lower = Unit::Gain.format(profile.preamp_db.min(workspace.view.profile.preamp_db));
            hint(&mut body, &format!("The preamps differ. Both sides get the lower one, {lower}."));
        }
        let options = &mut self.reading.options;
        let tip = "Equalizer APO takes the frequency of LS and HS with a Q as the corner; some other programs mean the centre";
        if (self.preset.has_ambiguous_shelves || options.centre_shelves)
            && switch(&mut body, &mut options.centre_shelves, "Read shelf frequencies as centres", tip)
        {
            workspace.send(Errand::ReadPresetAgain(self.reading.clone()));
        }
        workspace.notices.show(&mut body, Topic::Dialog);
        let list = &mut well(ui, body.available_rect_before_wrap());
        ScrollArea::vertical().auto_shrink(false).show(list, |ui| {
            if self.messages.is_empty() && placing.is_none() {
                hint(ui, "Nothing was skipped.");
            }
            for message in placing.iter().chain(&self.messages) {
                if message.starts_with("Warning: ") {
                    Notice::of_note(message).show(ui);
                } else {
                    ui.label(egui::RichText::new(message).size(12.0));
                }
            }
        });

        let (cancelled, confirmed) = footer(&mut bottom, "Import", !workspace.view.is_busy(Lane::Files));
        if confirmed {
            match formats::place_preset(&workspace.view.profile, &self.preset.profile, self.side) {
                Ok(placed) => {
                    workspace.send(Command::Play(placed.into()));
                    workspace.request(Request::Close);
                }
                Err(error) => workspace.notices.put(Topic::Dialog, Notice::error(error)),
            }
        }
        if cancelled {
            workspace.request(Request::Close);
        }
    }
}
