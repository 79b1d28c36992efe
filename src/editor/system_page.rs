//! What the user is looking at on the page for subwoofers and surround.

use crate::document::View;

#[derive(Default)]
pub struct SystemPage {
    /// In place of the page for headphones or a stereo pair.
    pub is_shown: bool,
    /// The name of the selected output. One that has gone means the first.
    pub output: String,
    /// Whether the graph has that output alone, or its sum with the subwoofers.
    pub shows_output_alone: bool,
    /// From 0. With none, all are drawn.
    pub seat: Option<usize>,
}

impl SystemPage {
    pub fn new(view: &View) -> Self {
        Self { is_shown: view.system.playing.is_some(), ..Self::default() }
    }

    /// The page comes when a system starts to play, and goes when the other bank has none.
    pub fn follow(&mut self, before: &View, now: &View) {
        let [was_playing, is_playing] = [before, now].map(|view| view.system.playing.is_some());
        if was_playing != is_playing && (is_playing || before.bank != now.bank) {
            self.is_shown = is_playing;
        }
    }

    /// Its place in the draft.
    pub fn selected(&self, view: &View) -> usize {
        view.system.draft.speakers.iter().position(|speaker| speaker.name() == self.output).unwrap_or(0)
    }
}
