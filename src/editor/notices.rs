//! The messages on the screen. Each stays until the user dismisses it or it no longer holds.

use super::widgets::Notice;
use crate::document::Topic;

const CONFIRMATION_S: f64 = 5.0;
/// A notice lists this many of a file's notes and skipped lines.
const MOST_NOTES: usize = 4;

struct Entry {
    topic: Topic,
    notice: Notice,
    /// When it goes by itself.
    ends_s: Option<f64>,
}

#[derive(Default)]
pub struct Notices {
    /// Oldest first.
    entries: Vec<Entry>,
    now_s: f64,
}

impl Notices {
    pub fn begin_frame(&mut self, now_s: f64) {
        self.now_s = now_s;
        self.entries.retain(|entry| entry.ends_s.is_none_or(|ends_s| now_s < ends_s));
    }

    pub fn end_frame(&self, ctx: &egui::Context) {
        for ends_s in self.entries.iter().filter_map(|entry| entry.ends_s) {
            ctx.request_repaint_after_secs((ends_s - self.now_s) as f32);
        }
    }

    /// It takes the place of one that it outdates: of the same topic and weight. General ones have
    /// nothing to do with each other, and a dialog has room for one.
    pub fn put(&mut self, topic: Topic, notice: Notice) {
        let is_outdated = |old: &Notice| match topic {
            Topic::General => *old == notice,
            Topic::Dialog => true,
            _ => old.severity == notice.severity,
        };
        self.entries.retain(|entry| entry.topic != topic || !is_outdated(&entry.notice));
        self.entries.push(Entry { topic, notice, ends_s: None });
    }

    pub fn put_notes(&mut self, topic: Topic, mut notes: Vec<String>) {
        if notes.len() > MOST_NOTES {
            let rest = notes.split_off(MOST_NOTES).len();
            notes.push(format!("And {rest} more."));
        }
        if !notes.is_empty() {
            self.put(topic, Notice::info(notes.join("\n")));
        }
    }

    /// Says for a few seconds that something worked.
    pub fn confirm(&mut self, text: String) {
        self.end_confirmation();
        let ends_s = Some(self.now_s + CONFIRMATION_S);
        self.entries.push(Entry { topic: Topic::General, notice: Notice::info(text), ends_s });
    }

    pub fn end_confirmation(&mut self) {
        self.entries.retain(|entry| entry.ends_s.is_none());
    }

    pub fn dismiss(&mut self, topic: Topic) {
        self.entries.retain(|entry| entry.topic != topic);
    }

    pub fn show(&mut self, ui: &mut egui::Ui, topic: Topic) {
        self.show_where(ui, |own| own == topic);
    }

    /// The newest is on top.
    pub fn show_where(&mut self, ui: &mut egui::Ui, is_shown: impl Fn(Topic) -> bool) {
        let mut shown: Vec<Notice> = Vec::new();
        let mut dismissed = None;
        for Entry { notice, .. } in self.entries.iter().rev().filter(|entry| is_shown(entry.topic)) {
            // A fit fails for the same reason that was known before it was tried.
            if !shown.contains(notice) {
                shown.push(notice.clone());
                dismissed = dismissed.or(notice.dismissed(ui).then(|| notice.clone()));
            }
        }
        self.entries.retain(|entry| Some(&entry.notice) != dismissed.as_ref());
    }
}
