//! Any number of inputs and outputs, and what happens between them. It is the one form that exporters
//! and rendering work from, and a stereo profile converts into it.
//!
//! The signal passes each input's kernel and bands, the routes, the preamp and the other bands, and then each
//! output's gain, delay and polarity.

use serde::{Deserialize, Serialize};

use crate::filter::{Band, FirCorrection};

/// An EQ for any number of outputs, ready for one sample rate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    pub name: String,
    /// The rate at which the bands have their intended shape.
    pub rate_hz: f64,
    /// Their names, in the order of a WAV file's channels.
    pub inputs: Vec<String>,
    pub outputs: Vec<Output>,
    pub routes: Vec<Route>,
    /// In the order in which they run. A band that every output has is listed once, because
    /// destinations print it once; [`Self::bands_on`] gives one output's chain.
    pub bands: Vec<SystemBand>,
    /// One for all outputs, so that making room for a boost never shifts the balance.
    pub preamp_db: f64,
    /// Whether the preamp is only there to make room, so that whoever plays it may lower it further.
    pub preamp_is_automatic: bool,
    /// Whether the outputs' gains and delays were set one by one, even if they came out the same.
    pub has_own_levels: bool,
    /// It has a channel for each input.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fir: Option<FirCorrection>,
}

/// What one speaker, or one ear, gets after its bands.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Output {
    pub name: String,
    pub gain_db: f64,
    pub delay_ms: f64,
    pub is_inverted: bool,
}

/// A way from an input to an output. An output plays the sum of its routes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    /// Counted from 0.
    pub input: usize,
    pub output: usize,
    pub gain_db: f64,
    pub is_inverted: bool,
    /// The low-passes and high-passes of a crossover.
    pub crossover: Vec<Band>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SystemBand {
    pub band: Band,
    pub place: Place,
}

/// The signal that a band acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    All,
    /// Counted from 0. An input's bands come before its routes.
    Input(usize),
    Output(usize),
    /// Of the first two outputs, after their other bands.
    Mid,
    Side,
}

impl Route {
    /// A route that changes nothing.
    pub fn plain(input: usize, output: usize) -> Self {
        Self { input, output, gain_db: 0.0, is_inverted: false, crossover: Vec::new() }
    }
}

impl System {
    /// A system in which each output plays the input of its name, unchanged.
    pub fn straight(names: impl IntoIterator<Item = impl Into<String>>, rate_hz: f64) -> Self {
        let inputs: Vec<String> = names.into_iter().map(Into::into).collect();
        Self {
            name: String::new(),
            rate_hz,
            outputs: inputs.iter().map(|name| Output { name: name.clone(), ..Output::default() }).collect(),
            routes: (0..inputs.len()).map(|index| Route::plain(index, index)).collect(),
            inputs,
            bands: Vec::new(),
            preamp_db: 0.0,
            preamp_is_automatic: false,
            has_own_levels: false,
            fir: None,
        }
    }

    /// Whether each output is fed by the input of its number alone, unchanged.
    pub fn is_straight(&self) -> bool {
        let count = self.outputs.len();
        self.inputs.len() == count
            && !self.bands.iter().any(|band| matches!(band.place, Place::Input(_)))
            && self.routes.len() == count
            && (0..count).all(|index| self.routes.contains(&Route::plain(index, index)))
    }

    pub fn input_places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.inputs.len()).map(Place::Input)
    }

    /// The place of each output.
    pub fn output_places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.outputs.len()).map(Place::Output)
    }

    /// The bands that were put in just this place.
    pub fn own_bands(&self, place: Place) -> Vec<Band> {
        self.bands.iter().filter(|band| band.place == place).map(|band| band.band).collect()
    }

    /// The chain of one place. An output's includes the bands that all have.
    pub fn bands_on(&self, place: Place) -> Vec<Band> {
        let is_output = matches!(place, Place::Output(_));
        let chain =
            self.bands.iter().filter(|band| band.place == place || (is_output && band.place == Place::All));
        chain.map(|band| band.band).collect()
    }

    pub fn has_mid_side(&self) -> bool {
        self.bands.iter().any(|band| matches!(band.place, Place::Mid | Place::Side))
    }

    /// Whether any output was given bands or levels of its own.
    pub fn tells_outputs_apart(&self) -> bool {
        self.has_own_levels || self.bands.iter().any(|band| matches!(band.place, Place::Output(_)))
    }

    /// Says so if a band lies beyond what the sample rate can hold.
    pub fn past_nyquist(&self) -> Option<String> {
        let crossovers = self.routes.iter().flat_map(|route| &route.crossover);
        let bands = self.bands.iter().map(|band| &band.band).chain(crossovers);
        let highest_hz = bands.map(Band::freq_hz).fold(0.0, f64::max);
        let (rate_hz, nyquist_hz) = (self.rate_hz, self.rate_hz / 2.0);
        (highest_hz >= nyquist_hz).then(|| {
            format!("a band is at {highest_hz} Hz, and a sample rate of {rate_hz} Hz ends at {nyquist_hz} Hz")
        })
    }
}
