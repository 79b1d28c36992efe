//! Match EQ, drawing a curve and resonance hints. Each costs nothing until its tool is in use.

use crate::analysis::{self, AverageSpectrum, Hint, Intent};
use crate::curve::{Curve, CurveError, standard_grid_hz};
use crate::document::{Layer, Limits, View, Wanted};
use crate::filter::{BandKind, Channel};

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
    /// A curve being drawn by hand, on the standard grid.
    pub drawing: Option<Vec<f64>>,
    /// The same, while its tool is out of sight.
    parked_drawing: Option<Vec<f64>>,
    /// The hints, and the seconds of sound and the intent that they came from.
    hints: (Vec<Hint>, f64, Intent),
}

impl Studio {
    pub fn hear(&mut self, input: &[f32], sidechain: &[f32]) {
        let captures = [(&mut self.input, input), (&mut self.sidechain, sidechain)]
            .into_iter()
            .filter(|_| self.capturing);
        for (spectrum, samples) in captures.chain([(&mut self.resonances, input)]) {
            if let Some(spectrum) = spectrum {
                spectrum.push(0, samples);
            }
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

    pub fn start_capture(&mut self, rate_hz: f64) {
        self.input = Some(AverageSpectrum::new(rate_hz));
        self.sidechain = Some(AverageSpectrum::new(rate_hz));
        self.capturing = true;
    }

    /// Stops listening, and gives what to fit, if both signals have been heard.
    pub fn finish_match(&mut self) -> Option<Wanted> {
        self.capturing = false;
        Some(Wanted::Match { input: self.input.clone()?.into(), reference: self.reference()?.clone().into() })
    }

    /// The drawing starts as the correction that is playing.
    pub fn start_drawing(&mut self, view: &View) {
        let [left, right] = Channel::SIDES
            .map(|ear| view.profile.response_db(ear, standard_grid_hz(), view.profile_rate_hz()));
        let (lowest_db, highest_db) = Limits::CORRECTION.gain_db.into_inner();
        let mean = |(left, right): (f64, f64)| left.midpoint(right).clamp(lowest_db, highest_db);
        self.drawing = Some(left.into_iter().zip(right).map(mean).collect());
    }

    pub fn drawn(&self) -> Result<Wanted, CurveError> {
        Curve::new(standard_grid_hz().iter().copied().zip(self.drawing.clone().unwrap_or_default()))
            .map(Wanted::Drawing)
    }

    /// A drawing is kept while its tool is out of sight, but is not on the graph.
    pub fn show_drawing(&mut self, is_shown: bool) {
        let drawing = self.drawing.take().or(self.parked_drawing.take());
        if is_shown {
            self.drawing = drawing;
        } else {
            self.parked_drawing = drawing;
        }
    }

    pub fn discard_drawing(&mut self) {
        self.drawing = None;
        self.parked_drawing = None;
    }

    pub fn listen_for_resonances(&mut self, rate_hz: f64) {
        self.resonances = Some(AverageSpectrum::new(rate_hz));
        self.hints = (Vec::new(), 0.0, self.intent);
    }

    /// A tool works only while it is on the screen.
    pub fn put_tools_away(&mut self) {
        self.capturing = false;
        self.resonances = None;
        self.show_drawing(false);
    }

    /// The hints that no tone band cuts yet.
    pub fn untamed_hints(&self, view: &View) -> Vec<Hint> {
        self.hints(view).into_iter().filter(|(_, is_tamed)| !is_tamed).map(|(hint, _)| hint).collect()
    }

    /// The hints, each with whether a tone band already cuts it.
    pub fn hints(&self, view: &View) -> Vec<(Hint, bool)> {
        if self.resonances.is_none() {
            return Vec::new();
        }
        let mut cuts = view.bands();
        cuts.retain(|(id, band)| {
            id.layer == Layer::Tone
                && band.enabled
                && band.band.kind() == BandKind::Bell
                && band.band.gain_db() < 0.0
        });
        let is_tamed = |hint: &Hint| {
            cuts.iter()
                .any(|(_, cut)| (cut.band.freq_hz() / hint.band.freq_hz()).log2().abs() < TAMED_OCTAVES)
        };
        self.hints.0.iter().map(|hint| (*hint, is_tamed(hint))).collect()
    }
}
