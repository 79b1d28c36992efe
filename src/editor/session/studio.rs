//! Match EQ, drawing a curve and resonance hints. Each costs nothing until its tool is in use.

use std::path::PathBuf;

use super::fitting::Wanted;
use super::{Layer, Place, Session};
use crate::analysis::{self, AverageSpectrum, Hint, Intent};
use crate::curve::{Curve, standard_grid_hz};
use crate::editor::storage::{about_file, leaf};
use crate::editor::widgets::Notice;
use crate::filter::{BandKind, Channel};
use crate::formats;
use crate::plugin::worker::Lane;

/// Hints are worked out again after this much more sound.
const HINT_EVERY_S: f64 = 0.5;
/// A cut this close to a resonance has dealt with it.
const TAMED_OCTAVES: f64 = 1.0 / 8.0;

#[derive(Default)]
pub struct Studio {
    pub capturing: bool,
    pub input: Option<AverageSpectrum>,
    pub sidechain: Option<AverageSpectrum>,
    /// A file's name and spectrum. While there is one, it is the reference and the sidechain is not.
    pub reference_file: Option<(String, AverageSpectrum)>,
    /// Present while resonances are being listened for.
    pub resonances: Option<AverageSpectrum>,
    pub intent: Intent,
    /// The drawing, while its tool is out of sight.
    pub parked_drawing: Option<Vec<f64>>,
    /// The hints, and the seconds of sound and the intent that they came from.
    hints: (Vec<Hint>, f64, Intent),
}

impl Studio {
    pub(super) fn hear(&mut self, input: &[f32], sidechain: &[f32]) {
        let captures = [(&mut self.input, input), (&mut self.sidechain, sidechain)]
            .into_iter()
            .filter(|_| self.capturing);
        for (spectrum, samples) in captures.chain([(&mut self.resonances, input)]) {
            spectrum.iter_mut().for_each(|spectrum| spectrum.push(0, samples));
        }
        let (_, seconds, intent) = self.hints;
        if let Some(heard) = self
            .resonances
            .as_ref()
            .filter(|heard| heard.seconds() >= seconds + HINT_EVERY_S || intent != self.intent)
        {
            self.hints = (analysis::resonance_hints(heard, self.intent), heard.seconds(), self.intent);
        }
    }

    pub fn reference(&self) -> Option<&AverageSpectrum> {
        self.reference_file.as_ref().map(|(_, spectrum)| spectrum).or(self.sidechain.as_ref())
    }
}

impl Session {
    pub fn start_capture(&mut self) {
        let empty = AverageSpectrum::new(self.rate_hz());
        (self.studio.input, self.studio.sidechain, self.studio.capturing) =
            (Some(empty.clone()), Some(empty), true);
        self.dismiss(Place::Studio);
    }

    pub(super) fn open_match_reference(&mut self, path: PathBuf) {
        let job = move |_: &_| {
            let audio = formats::read_wav(&path).map_err(|error| about_file(&path, error))?;
            let mut spectrum = AverageSpectrum::new(audio.rate_hz.into());
            // The input is heard as the mean of its channels, so the reference must be too.
            let mean = |frame: usize| {
                audio.channels.iter().filter_map(|samples| samples.get(frame)).sum::<f32>()
                    / audio.channels.len() as f32
            };
            spectrum.push(0, &(0..audio.frames()).map(mean).collect::<Vec<_>>());
            if spectrum.seconds() < 1.0 {
                return Err(about_file(&path, "the file holds less than a second of sound"));
            }
            Ok((leaf(&path), spectrum))
        };
        self.run(Lane::Files, Place::Studio, job, |session, file| session.studio.reference_file = Some(file));
    }

    pub fn fit_match(&mut self) {
        self.studio.capturing = false;
        let (Some(input), Some(reference)) = (self.studio.input.clone(), self.studio.reference().cloned())
        else {
            return;
        };
        self.fit_to_curve("Match EQ", move |settings, progress| {
            analysis::match_bands(&input, &reference, settings, progress).map(Wanted::Bands)
        });
    }

    /// The drawing starts as the correction that is playing.
    pub fn start_drawing(&mut self) {
        let [left, right] = [Channel::Left, Channel::Right]
            .map(|ear| self.profile.response_db(ear, standard_grid_hz(), self.profile_rate_hz()));
        let limits = self.limits(Layer::Correction).gain_db;
        self.drawing = Some(
            left.iter()
                .zip(right)
                .map(|(left, right)| left.midpoint(right).clamp(*limits.start(), *limits.end()))
                .collect(),
        );
        self.selected = None;
    }

    pub fn fit_drawing(&mut self) {
        match Curve::new(standard_grid_hz().iter().copied().zip(self.drawing.clone().unwrap_or_default())) {
            Ok(curve) => self.fit_to_curve("Drawn curve", |_, _| Ok(Wanted::Curve(curve))),
            Err(error) => self.notify(Place::Studio, Notice::error(error)),
        }
    }

    pub fn listen_for_resonances(&mut self) {
        self.studio.resonances = Some(AverageSpectrum::new(self.rate_hz()));
        self.studio.hints = (Vec::new(), 0.0, self.studio.intent);
    }

    /// The hints, each with whether a tone band already cuts it.
    pub fn hints(&self) -> Vec<(Hint, bool)> {
        let bands = self.bands();
        let cuts = bands.iter().filter(|(id, band)| {
            id.layer == Layer::Tone
                && band.enabled
                && band.band.kind() == BandKind::Bell
                && band.band.gain_db() < 0.0
        });
        let is_tamed = |hint: &Hint| {
            cuts.clone()
                .any(|(_, cut)| (cut.band.freq_hz() / hint.band.freq_hz()).log2().abs() < TAMED_OCTAVES)
        };
        self.studio
            .hints
            .0
            .iter()
            .filter(|_| self.studio.resonances.is_some())
            .map(|hint| (*hint, is_tamed(hint)))
            .collect()
    }
}
