//! Asks the user when a file can be read in more than one way.

use egui::{ScrollArea, Ui};

use super::{Dialog, body_and_footer, well};
use crate::editor::session::{Place, Reading, Session};
use crate::editor::units::sentence;
use crate::editor::widgets::{Button, Icon, MenuItem, heading};
use crate::formats;

pub struct Choice {
    pub reading: Reading,
    /// Of the file that raises the question.
    pub name: String,
    pub choice: formats::Choice,
}

impl Choice {
    pub fn show(self, ui: &mut Ui, session: &mut Session) -> Option<Dialog> {
        let (mut body, mut bottom) = body_and_footer(ui);
        heading(&mut body, &self.name);
        body.label(sentence(&self.choice.cause));
        session.show_notice(&mut body, Place::Dialog);
        let (list, answers) = (&mut well(ui, body.available_rect_before_wrap()), &self.choice.answers);
        let mut chosen = None;
        list.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            list,
            MenuItem::HEIGHT,
            answers.len(),
            |ui, rows| {
                for answer in &answers[rows] {
                    if MenuItem::new(&answer.label).icon(Icon::Right).show(ui).clicked() {
                        chosen = Some(answer.options.clone());
                    }
                }
            },
        );
        if let Some(options) = chosen {
            session.open(self.reading.with_options(options));
            return None;
        }
        (!Button::new("Cancel").clicked(&mut bottom)).then_some(Dialog::Choice(self))
    }
}
