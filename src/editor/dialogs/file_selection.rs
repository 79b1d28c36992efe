//! The files that are selected in the browser.

use std::path::{Path, PathBuf};

use egui::Ui;

use crate::editor::widgets::{Button, row};

/// In the order in which they were clicked.
#[derive(Default)]
pub struct FileSelection(Vec<PathBuf>);

impl FileSelection {
    pub fn paths(&self) -> &[PathBuf] {
        &self.0
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.0.iter().any(|own| own == path)
    }

    pub fn set(&mut self, path: PathBuf) {
        self.0 = vec![path];
    }

    pub fn toggle(&mut self, path: PathBuf) {
        if self.holds(&path) {
            self.0.retain(|own| *own != path);
        } else {
            self.0.push(path);
        }
    }

    /// Adds the listed files from the one that was clicked last up to this one.
    pub fn extend_to(&mut self, path: &Path, listed: &[&Path]) {
        let place = |wanted: &Path| listed.iter().position(|each| *each == wanted);
        let Some(to) = place(path) else { return };
        let from = self.0.last().and_then(|last| place(last)).unwrap_or(to);
        for &between in &listed[from.min(to)..=from.max(to)] {
            if !self.holds(between) {
                self.0.push(between.into());
            }
        }
    }

    /// Says how to select several, and offers all that are listed.
    pub fn show_help(&mut self, ui: &mut Ui, listed: &[&Path]) {
        let key = if cfg!(target_os = "macos") { "Command" } else { "Ctrl" };
        let text = match self.0.len() {
            0 | 1 => format!("Hold {key} or Shift to select several."),
            count => format!("{count} files are selected."),
        };
        if row(ui, &text, |ui| {
            Button::new("Select all").tip("All the files that the filter leaves").quiet().clicked(ui)
        }) {
            self.0 = listed.iter().map(PathBuf::from).collect();
        }
    }
}
