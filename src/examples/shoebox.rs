//! A synthetic room with six flat walls, in which any speakers can be measured at any seats.

use std::f64::consts::{PI, SQRT_2, TAU};

use fastrand::Rng;
use realfft::num_complex::Complex64;

use crate::curve::grid::{log_grid_hz, ramp};
use crate::curve::{Curve, MeasuredPhase, TimeReference};
use crate::filter::{db_to_amplitude, power_to_db};
use crate::fit::systems::{Position, SOUND_M_PER_MS, is_subwoofer};
use crate::fit::{Measurement, Speaker, SystemRecipe};

/// Above these the modes give way to the direct sound and the floor's reflection.
const MODAL_HZ: (f64, f64) = (140.0, 280.0);
/// The half-power width of a mode that decays in half a second.
const MODE_WIDTH_HZ: f64 = 4.4;
const LEVEL_DB: f64 = 80.0;

/// As shares of the room's length, width and height.
type Place = [f64; 3];

/// The same seed gives the same room, speakers and seats.
pub struct Shoebox {
    seed: u64,
    size_m: [f64; 3],
    /// Each mode's half waves along each side, and its frequency.
    modes: Vec<([f64; 3], f64)>,
}

pub const SYSTEM_NAME: &str = "Example system (synthetic)";

/// A 2.2 system at three seats.
pub fn system() -> SystemRecipe {
    SystemRecipe { name: SYSTEM_NAME.into(), ..Shoebox::new(5).system(&["L", "R", "SW1", "SW2"], 3) }
}

impl Shoebox {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let size_m =
            [(4.5, 7.0), (3.5, 5.0), (2.4, 3.0)].map(|(low, high)| low + (high - low) * random.f64());
        let orders = (0..16 * 12 * 7).map(|index| [index % 16, index / 16 % 12, index / 192].map(f64::from));
        let with_freq = |order: [f64; 3]| {
            let waves_a_metre =
                (0..3).map(|side| (order[side] / size_m[side] / 2.0).powi(2)).sum::<f64>().sqrt();
            (order, 1000.0 * SOUND_M_PER_MS * waves_a_metre)
        };
        Self { seed, size_m, modes: orders.map(with_freq).filter(|mode| mode.1 < 1.2 * MODAL_HZ.1).collect() }
    }

    pub fn system(&self, names: &[&str], seats: usize) -> SystemRecipe {
        let speaker = |name: &&str| {
            Speaker::new(*name, &Vec::from_iter((0..seats).filter_map(|seat| self.measure(name, seat))))
        };
        SystemRecipe::new("Synthetic room", names.iter().map(speaker).collect())
    }

    /// A speaker with a name of a system file, at a seat from 0. It is timed by a loopback.
    pub fn measure(&self, name: &str, seat: usize) -> Option<Measurement> {
        let mut random = self.random(1000 + seat as u64);
        let listener =
            [(0.55, 0.75), (0.25, 0.75), (0.38, 0.44)].map(|(low, high)| low + (high - low) * random.f64());
        let (source, low_hz, gain_db) = self.speaker(name);
        let distance_m = |mirror: f64| {
            let gaps = [source[0] - listener[0], source[1] - listener[1], mirror * source[2] - listener[2]];
            (0..3).map(|side| (gaps[side] * self.size_m[side]).powi(2)).sum::<f64>().sqrt()
        };
        let (direct_m, by_floor_m) = (distance_m(1.0), distance_m(-1.0));
        let couplings =
            Vec::from_iter(self.modes.iter().map(|(order, _)| coupling(order, &source, &listener)));
        let pressure = |freq_hz: f64| {
            let wave = |metres: f64| {
                Complex64::from_polar(1.0 / metres, -TAU * freq_hz * metres / SOUND_M_PER_MS / 1000.0)
            };
            let (share, rays) =
                (ramp(freq_hz, MODAL_HZ.0, MODAL_HZ.1), wave(direct_m) + 0.4 * wave(by_floor_m));
            let room = if share < 1.0 {
                (1.0 - share) * self.ringing(&couplings, freq_hz) + share * rays
            } else {
                rays
            };
            let top = if is_subwoofer(name) { high_pass(-160.0 / freq_hz) } else { Complex64::ONE };
            room * high_pass(freq_hz / low_hz).powi(2) * top * db_to_amplitude(gain_db)
        };
        let freqs_hz = log_grid_hz(15.0, if is_subwoofer(name) { 700.0 } else { 20_500.0 }, 1.01);
        let pressures = Vec::from_iter(freqs_hz.iter().map(|&freq_hz| (freq_hz, pressure(freq_hz))));
        let curve = Curve::new(
            pressures.iter().map(|(hz, pressure)| (*hz, LEVEL_DB + power_to_db(pressure.norm_sqr()))),
        );
        let arrival_ms = direct_m / SOUND_M_PER_MS;
        let degrees = pressures
            .iter()
            .map(|(hz, pressure)| (*hz, pressure.arg().to_degrees() + 0.36 * hz * arrival_ms));
        let phase = MeasuredPhase::new(degrees, arrival_ms, TimeReference::Loopback);
        let mut measured =
            Measurement::new(format!("{name} seat {}", seat + 1), curve.ok()?).with_phase(phase);
        measured.arrival_ms = Some(arrival_ms);
        Some(measured)
    }

    fn random(&self, purpose: u64) -> Rng {
        Rng::with_seed(self.seed * 10_007 + purpose)
    }

    /// Its place, where its bass ends in Hz, and its gain in dB. Subwoofers stand along one wall after another.
    fn speaker(&self, name: &str) -> (Place, f64, f64) {
        let Some(position) = Position::named(name).filter(|_| !is_subwoofer(name)) else {
            let number = name.trim_start_matches(char::is_alphabetic).parse().unwrap_or(1_u64);
            let along = self.random(100 + number).f64();
            let walls = [[along, 0.95], [0.05, along], [along, 0.05], [0.95, along]];
            let [length, width] = walls[number as usize % 4];
            return ([length, width, 0.1], 18.0, 0.0);
        };
        let (own, mut random) = (position.name(), self.random(position.bit().into()));
        let width = if own.ends_with('L') {
            0.2
        } else if own.ends_with('R') {
            0.8
        } else {
            0.5
        };
        let (length, low_hz) =
            [(0.15, 42.0), (0.7, 60.0), (0.95, 60.0), (0.45, 85.0)][position.group().index()];
        let height = if own.starts_with('T') { 0.95 } else { 0.4 };
        ([length, width, height].map(|share| share + 0.05 * (random.f64() - 0.5)), low_hz, 4.0 * random.f64())
    }

    /// The sum of the modes, scaled as a point source is that gives 1 at a metre in the open.
    fn ringing(&self, couplings: &[f64], freq_hz: f64) -> Complex64 {
        let resonance =
            |mode_hz: f64| Complex64::new(mode_hz * mode_hz - freq_hz * freq_hz, MODE_WIDTH_HZ * freq_hz);
        let sum: Complex64 =
            self.modes.iter().zip(couplings).map(|(mode, coupling)| coupling / resonance(mode.1)).sum();
        sum * (1000.0 * SOUND_M_PER_MS).powi(2) / (PI * self.size_m.iter().product::<f64>())
    }
}

/// How strongly a mode carries sound from one place to another.
fn coupling(order: &[f64; 3], from: &Place, to: &Place) -> f64 {
    let along = |side: usize| {
        let shape = |place: &Place| (PI * order[side] * place[side]).cos();
        shape(from) * shape(to) * if order[side] > 0.0 { 2.0 } else { 1.0 }
    };
    (0..3).map(along).product()
}

/// A second-order Butterworth filter at a ratio to its corner. At −1 over the ratio it is the low-pass.
fn high_pass(ratio: f64) -> Complex64 {
    -ratio * ratio / Complex64::new(1.0 - ratio * ratio, SQRT_2 * ratio)
}
