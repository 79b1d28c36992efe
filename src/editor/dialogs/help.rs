//! The version, and what the screen does not explain by itself.

use egui::{Label, RichText, ScrollArea, Ui};

use super::layout::body_and_footer;
use crate::editor::NAME;
use crate::editor::request::Request;
use crate::editor::theme;
use crate::editor::widgets::{self, Button, caption, heading};
use crate::editor::workspace::Workspace;

const TOPICS: [(&str, &str); 7] = [
    (
        "Correcting headphones",
        "Find or open a measurement of your model, choose Over-ear or In-ear, and click Fit to target. Then \
         move Bass, Treble and Tilt until you like it. They keep your own edits, and work on presets too.",
    ),
    (
        "The curves",
        "Orange is the measurement, grey dashes the target, white the result and blue the EQ. With a pair, \
         the left side is solid and the right dotted. Faint lines are the measurement before smoothing, or \
         each seat. Yellow shading is where a limit keeps the result from the target.",
    ),
    (
        "Error and preference",
        "Error is the average distance from your target. Preference is Harman's prediction of how listeners \
         would rate the sound. It is always judged against Harman's own target, so Before belongs to the \
         headphone, and your own taste may well lower After. It holds for GRAS and 711 rigs.",
    ),
    (
        "On the graph",
        "Drag a handle to move its band, with Shift for fine steps, and scroll to change its width. \
         Double-click to add a band, and right-click one for its menu. Scroll with Ctrl or Cmd to zoom, and \
         then drag to move along. To select several bands, click them with Ctrl or Cmd, or drag a box around \
         them. In the table, Tab goes to the next number.",
    ),
    (
        "Comparing",
        "With Match level on, Bypass, A and B are all equally loud, since the louder of two sounds always \
         seems the better.",
    ),
    (
        "Subwoofers and surround",
        "Put FitEQ on the bus that feeds all your speakers, and choose Speakers, then Subs and surround. \
         Bypass and Amount leave out the EQ only: the crossovers stay, because they protect small speakers.",
    ),
    (
        "Checking by ear",
        "A sine that follows the pointer, pink noise, and one band's solo are under Check by ear. They stop \
         when you close the window, start playback or bounce.",
    ),
];

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let (mut body, mut bottom) = body_and_footer(ui);
    ScrollArea::vertical().auto_shrink(false).show(&mut body, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (title, text) in TOPICS {
            heading(ui, title);
            ui.add(Label::new(RichText::new(text).color(theme::MUTED)).wrap());
            ui.add_space(9.0);
        }
    });
    if Button::new("Close").clicked(&mut bottom) {
        workspace.request(Request::Close);
    }
    let version =
        format!("{NAME} {}. The manual is in the docs folder of the download.", env!("CARGO_PKG_VERSION"));
    bottom.with_layout(widgets::rightwards(), |ui| caption(ui, &version));
}
