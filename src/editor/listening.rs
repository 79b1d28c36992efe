//! What the audio thread reports while the window is open: spectra, peaks, gain reduction and dynamic gains.

use super::collisions::CollisionWatch;
use super::spectrum::{Manner, Spectrum};
use crate::engine::{Monitor, TONE_BANDS};

pub const METER_FLOOR_DB: f32 = -60.0;
const METER_FALL_DB_PER_S: f32 = 30.0;
/// The limiter's gain reduction stands for this long before it falls, so that its number can be read.
const LIMITING_HOLD_S: f32 = 0.6;
const LIMITING_FALL_DB_PER_S: f32 = 12.0;
/// A frame after a long pause must not count as a long time without audio.
const LONGEST_STEP_S: f32 = 0.1;
/// Below −120 dBFS.
const SILENCE: f32 = 1e-6;

/// The limiter's gain reduction as it is shown.
#[derive(Default)]
pub struct Limiting {
    /// Positive while the output is turned down.
    pub db: f32,
    held_s: f32,
}

impl Limiting {
    fn follow(&mut self, newest_db: f32, elapsed_s: f32) {
        self.held_s += elapsed_s;
        if newest_db >= self.db {
            *self = Self { db: newest_db.min(-METER_FLOOR_DB), held_s: 0.0 };
        } else if self.held_s > LIMITING_HOLD_S {
            self.db = (self.db - LIMITING_FALL_DB_PER_S * elapsed_s).max(newest_db);
        }
    }
}

pub struct Listening {
    pub wants_spectrum: bool,
    pub spectrum_manner: Manner,
    pub before: Spectrum,
    pub after: Spectrum,
    pub meter_db: [f32; 2],
    pub clipped: bool,
    pub limiting: Limiting,
    /// Present while the graph marks collisions.
    pub collisions: Option<CollisionWatch>,
    /// The peak of the sidechain, which is where a microphone is.
    pub sidechain_db: f32,
    /// The moving part of each tone band's gain.
    pub dynamic_db: [f32; TONE_BANDS],
    /// The input, output and sidechain samples of this frame.
    samples: [Vec<f32>; 3],
    dynamics_moved: bool,
}

impl Default for Listening {
    fn default() -> Self {
        Self {
            wants_spectrum: true,
            spectrum_manner: Manner::default(),
            before: Spectrum::default(),
            after: Spectrum::default(),
            meter_db: [METER_FLOOR_DB; 2],
            clipped: false,
            limiting: Limiting::default(),
            collisions: None,
            sidechain_db: METER_FLOOR_DB,
            dynamic_db: [0.0; TONE_BANDS],
            samples: Default::default(),
            dynamics_moved: false,
        }
    }
}

impl Listening {
    /// Whether the next frame will differ even if no more audio comes.
    pub fn is_moving(&self) -> bool {
        let has_spectrum =
            self.wants_spectrum && (self.before.levels_db().is_some() || self.after.levels_db().is_some());
        let has_level = self.meter_db.iter().any(|&level_db| level_db > METER_FLOOR_DB);
        has_spectrum || has_level || self.dynamics_moved || self.limiting.db > 0.0
    }

    pub fn watch_for_collisions(&mut self, is_wanted: bool) {
        self.collisions = is_wanted.then(|| self.collisions.take().unwrap_or_default());
    }

    /// Takes what has been played since the last frame, and gives its input and its sidechain.
    pub fn listen(&mut self, monitor: &Monitor, rate_hz: f64, elapsed_s: f32) -> (&[f32], &[f32]) {
        let elapsed_s = elapsed_s.clamp(0.0, LONGEST_STEP_S);
        // Said in every frame, because the last window may finish closing after this one has opened.
        monitor.set_listening(true);
        self.samples.iter_mut().for_each(Vec::clear);
        let [input, output, sidechain] = &mut self.samples;
        monitor.drain(|frame| {
            input.push(frame.input);
            output.push(frame.output);
            sidechain.push(frame.sidechain);
        });
        for (spectrum, samples) in [(&mut self.before, &*input), (&mut self.after, &*output)] {
            let is_worth_it = self.wants_spectrum
                && (spectrum.levels_db().is_some() || samples.iter().any(|sample| sample.abs() > SILENCE));
            spectrum.advance(
                if is_worth_it { samples } else { &[] },
                rate_hz,
                elapsed_s,
                self.spectrum_manner,
            );
        }
        if let Some(watch) = &mut self.collisions {
            watch.hear(input, sidechain, rate_hz);
        }
        self.limiting.follow(monitor.take_limiting_db(), elapsed_s);
        let follow = |level_db: f32, peak: f32| {
            (level_db - METER_FALL_DB_PER_S * elapsed_s).max(20.0 * peak.log10()).clamp(METER_FLOOR_DB, 6.0)
        };
        for (level_db, peak) in self.meter_db.iter_mut().zip(monitor.take_peaks()) {
            self.clipped |= peak > 1.0;
            *level_db = follow(*level_db, peak);
        }
        self.sidechain_db =
            follow(self.sidechain_db, sidechain.iter().fold(0.0, |peak, sample| sample.abs().max(peak)));
        let dynamic_db: [f32; TONE_BANDS] = std::array::from_fn(|band| monitor.dynamic_gain_db(band));
        self.dynamics_moved = std::mem::replace(&mut self.dynamic_db, dynamic_db) != dynamic_db;
        (input, sidechain)
    }
}
