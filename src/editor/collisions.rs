//! Listens to the input and the sidechain, a short stretch at a time, for where they collide.

use crate::analysis::{self, AverageSpectrum, Collision};

/// Long enough to hold a bar of music, so that the marks do not jump with every note.
const STRETCH_S: f64 = 2.0;

/// What the last whole stretch had. It stays when the music stops, so that one can act on it.
#[derive(Default)]
pub enum Finding {
    #[default]
    NothingHeard,
    SilentSidechain,
    Collisions(Vec<Collision>),
}

#[derive(Default)]
pub struct CollisionWatch {
    pub finding: Finding,
    /// The input and the sidechain of the stretch that is being heard.
    spectra: Option<[AverageSpectrum; 2]>,
    heard_s: f64,
}

impl CollisionWatch {
    pub fn hear(&mut self, input_samples: &[f32], sidechain_samples: &[f32], rate_hz: f64) {
        let [input, sidechain] = self.spectra.get_or_insert_with(|| [rate_hz; 2].map(AverageSpectrum::new));
        input.push(0, input_samples);
        sidechain.push(0, sidechain_samples);
        self.heard_s += input_samples.len() as f64 / rate_hz;
        if self.heard_s >= STRETCH_S {
            let finding = if sidechain.seconds() == 0.0 {
                Finding::SilentSidechain
            } else {
                Finding::Collisions(analysis::collisions(input, sidechain))
            };
            *self = Self { finding, ..Self::default() };
        }
    }
}
