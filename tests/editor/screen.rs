//! The built plugin's own window, embedded by a host on a display and worked with real clicks.

use std::sync::Arc;

use fiteq::profile::Profile;

use crate::desk::{Desk, assert_near};
use crate::frame::Frame;
use crate::sound::level_db;
use crate::strict::Instance;

pub struct Screen {
    pub frame: Arc<Frame>,
}

impl Screen {
    /// Returns once the editor has drawn itself.
    pub fn open(instance: &mut Instance) -> Self {
        Self::open_at_scale(instance, None)
    }

    pub fn open_at_scale(instance: &mut Instance, scale: Option<f64>) -> Self {
        let screen = Self::open_without_waiting(instance, scale);
        screen.frame.wait_until_drawn(instance);
        screen
    }

    pub fn open_without_waiting(instance: &mut Instance, scale: Option<f64>) -> Self {
        let frame = Arc::new(Frame::new());
        instance.open_editor(frame.clone(), scale);
        Self { frame }
    }

    pub fn close(self, instance: &mut Instance) {
        instance.close_editor();
        instance.idle_until("the window to go", |_| self.frame.editor_size().is_none());
    }

    /// Clicks controls by their names. A twin without a display knows where they are, and gets the
    /// same clicks.
    pub fn clicks(&self, instance: &mut Instance, twin: &mut Desk, labels: &[&str]) {
        let scale = self.frame.size()[0] as f32 / fiteq::editor::DEFAULT_SIZE.x;
        for label in labels {
            // The real window is never scrolled, so the twin must not be.
            twin.pause(2.0);
            let pos = twin.rect(label).center();
            self.frame.click(instance, pos * scale);
            twin.tap(pos, egui::PointerButton::Primary);
            twin.settle();
            self.frame.rest(instance);
        }
    }
}

/// Waits for the sound to change from flat, and compares it with the profile's.
#[track_caller]
pub fn assert_comes_to_play(instance: &mut Instance, wanted: &Profile) {
    instance.run_until("the fit to be heard", |instance| instance.gain_db(200.0).abs() > 0.1);
    for freq_hz in [40.0, 200.0, 1000.0, 3000.0, 6000.0, 12_000.0] {
        assert_near(instance.gain_db(freq_hz), level_db(wanted, freq_hz) + wanted.preamp_db, 0.05);
    }
}
