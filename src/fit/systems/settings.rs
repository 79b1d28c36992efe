//! Everything that a user can set about a system's fit.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::crossover::{Crossing, CrossoverKind};
use super::way::Way;
use crate::fit::{Effort, Extras, FitError, FitSettings, MAX_BANDS, Mode, Shaping, check_range};

const FOR_DRIVERS: &str = ". For an active speaker, name the driver, as in crossover: {Tweeter: 2500}";

/// How several subwoofers work together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arrangement {
    /// Every seat hears the same bass, as nearly as can be.
    #[default]
    Spread,
    /// The first seat is even, and the others stay within a limit of it.
    MainSeat,
    /// The mean of the seats is even.
    Average,
    /// Those at the rear wall swallow the wave from those at the front wall.
    DoubleBassArray,
    /// One stands behind the other, and cancels its sound towards the back.
    Cardioid,
    /// All play the same.
    Plain,
}

impl Arrangement {
    pub const ALL: [Self; 6] =
        [Self::Spread, Self::MainSeat, Self::Average, Self::DoubleBassArray, Self::Cardioid, Self::Plain];

    /// On the command line and in files.
    pub fn name(self) -> &'static str {
        ["spread", "main-seat", "average", "double-bass-array", "cardioid", "plain"][self as usize]
    }

    pub fn label(self) -> &'static str {
        [
            "Same at every seat",
            "Best at seat 1",
            "Even on average",
            "Double bass array",
            "Cardioid pair",
            "All alike",
        ][self as usize]
    }

    /// Whether some of the subwoofers are at the rear.
    pub fn is_an_array(self) -> bool {
        matches!(self, Self::DoubleBassArray | Self::Cardioid)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SystemSettings {
    pub sample_rate_hz: f64,
    pub crossover_kind: CrossoverKind,
    /// One for each [`Group`](super::Group).
    pub crossings: [Crossing; 4],
    pub lfe_gain_db: f64,
    pub arrangement: Arrangement,
    /// For [`Arrangement::MainSeat`]: the RMS difference that another seat may have from the first.
    pub others_within_db: f64,
    /// The names of an array's rear subwoofers. With none, they are the second half.
    pub rear: Vec<String>,
    /// From an array's front to its rear, where the measurements are not to decide.
    pub distance_m: Option<f64>,
    /// The seat, from 1, that is no seat but the place behind a cardioid pair.
    pub behind: Option<usize>,
    /// Whether all measurements count their time from one moment, whatever their files say.
    pub has_shared_time: Option<bool>,
    /// For each input.
    pub bands: usize,
    pub range_hz: (f64, f64),
    pub max_boost_db: Option<f64>,
    pub shaping: Shaping,
    pub effort: Effort,
    #[serde(default, skip_serializing_if = "Extras::is_default")]
    pub extras: Extras,
    /// For an active speaker: its top driver never gets more than through a crossover at this frequency.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lowest_crossover_hz: Option<f64>,
    /// For an active speaker: where a driver takes over from the one below it. The others are searched for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub driver_crossovers_hz: BTreeMap<Way, f64>,
    /// The most threads to use; 0 means as many as help. The result does not depend on it.
    #[serde(skip)]
    pub threads: usize,
}

impl Default for SystemSettings {
    fn default() -> Self {
        let usual = FitSettings::default();
        Self {
            sample_rate_hz: usual.sample_rate_hz,
            crossover_kind: CrossoverKind::default(),
            crossings: Default::default(),
            lfe_gain_db: 10.0,
            arrangement: Arrangement::default(),
            others_within_db: 3.0,
            rear: Vec::new(),
            distance_m: None,
            behind: None,
            has_shared_time: None,
            bands: usual.band_count(),
            range_hz: usual.range_hz,
            max_boost_db: None,
            shaping: usual.shaping,
            effort: usual.effort,
            extras: Extras::default(),
            lowest_crossover_hz: None,
            driver_crossovers_hz: BTreeMap::new(),
            threads: 0,
        }
    }
}

impl SystemSettings {
    /// Says which setting is out of range, if any.
    pub fn check(&self) -> Result<(), FitError> {
        for crossing in self.crossings {
            if let Crossing::Hz(freq_hz) = crossing {
                check_range("the crossover in Hz", freq_hz, 30.0, 300.0).map_err(|error| {
                    let advice = if freq_hz > 300.0 { FOR_DRIVERS } else { "" };
                    FitError::Setting(format!("{error}{advice}"))
                })?;
            }
        }
        check_range("the LFE gain in dB", self.lfe_gain_db, -20.0, 10.0)?;
        check_range("the limit on the other seats in dB", self.others_within_db, 0.5, 20.0)?;
        // Sound takes as long for 17 m as the longest delay.
        check_range("the distance in metres", self.distance_m.unwrap_or(1.0), 0.1, 17.0)?;
        check_range("the number of bands", self.bands as f64, 0.0, MAX_BANDS as f64)?;
        let (low_hz, high_hz) = Way::CROSSOVERS_HZ;
        check_range(
            "the lowest crossover in Hz",
            self.lowest_crossover_hz.unwrap_or(low_hz),
            low_hz,
            high_hz,
        )?;
        for &freq_hz in self.driver_crossovers_hz.values() {
            check_range("a driver's crossover in Hz", freq_hz, low_hz, high_hz)?;
        }
        self.for_room(1).check()
    }

    /// For the EQ of one input. Inputs are fitted side by side, so each gets one thread.
    pub(super) fn for_room(&self, bands: usize) -> FitSettings {
        let mut settings = FitSettings {
            mode: Mode::Room,
            sample_rate_hz: self.sample_rate_hz,
            bands: Some(bands),
            range_hz: self.range_hz,
            shaping: self.shaping,
            effort: self.effort,
            threads: 1,
            ..FitSettings::default()
        };
        settings.room.extras = self.extras;
        settings.set_max_boost(self.max_boost_db);
        settings
    }
}
