//! Olive's preference score for loudspeakers (AES, 2004), with the bands and ranges that spinorama.org uses.

use std::ops::Range;

use super::spinorama::Spinorama;
use crate::curve::average::mean;
use crate::fit::plan::sum;

const BEST: f64 = 12.69;
/// What each part costs: the unevenness on axis and in the room, and a tenfold higher end of the bass.
const ON_AXIS: f64 = 2.49;
const IN_ROOM: f64 = 2.99;
const BASS: f64 = 4.31;
/// What it earns if the in-room estimate is a straight line.
const SMOOTHNESS: f64 = 2.32;
const MIDDLE_BAND_HZ: f64 = 1290.0;
pub(super) const LEVEL_HZ: (f64, f64) = (300.0, 10_000.0);
pub(super) const LINE_HZ: (f64, f64) = (100.0, 16_000.0);
const BASS_END_DB: f64 = 6.0;
/// Published curves start at about 20 Hz.
const LOWEST_NEEDED_HZ: f64 = 25.0;
/// For the descent, the corner of an absolute value is rounded off over this much.
const ROUNDING_DB: f64 = 0.05;

impl Spinorama {
    /// Olive's predicted preference. Good speakers get 5 to 7, and listeners tell a difference of about 1.
    pub fn score(&self) -> f64 {
        let scorer = Scorer::new(self);
        let unevenness = |levels_db: &[f64]| -> f64 {
            scorer.deviations(levels_db).map(|(share, deviation_db)| share * deviation_db.abs()).sum()
        };
        let (_, unexplained) = scorer.line(&self.in_room_db);
        BEST - ON_AXIS * unevenness(&self.on_axis_db)
            - IN_ROOM * unevenness(&self.in_room_db)
            - BASS * self.freqs_hz[scorer.bass_end(&self.window_db, &self.power_db).0].log10()
            + SMOOTHNESS * (1.0 - unexplained.iter().map(|part| part * part).sum::<f64>())
    }

    /// For curves that start too high to show where the bass ends, as gated measurements do.
    pub(crate) fn note_on_range(&self) -> Option<String> {
        let first_hz = self.freqs_hz[0];
        (first_hz > LOWEST_NEEDED_HZ && self.power_db[0] > self.bass_end_db(&self.window_db)).then(|| {
            format!("The curves start at {first_hz:.0} Hz, where the bass has not ended yet, so the score is too low.")
        })
    }

    /// The sound power at which the bass counts as ended, for this listening window.
    fn bass_end_db(&self, window_db: &[f64]) -> f64 {
        mean(&window_db[self.span(LEVEL_HZ)]) - BASS_END_DB
    }
}

pub(super) struct Scorer<'a> {
    spin: &'a Spinorama,
    half_octaves: Vec<Range<usize>>,
    line: Range<usize>,
    /// Of each point of the line, from its middle.
    octaves: Vec<f64>,
}

impl<'a> Scorer<'a> {
    pub fn new(spin: &'a Spinorama) -> Self {
        let edge_hz = |half_octaves: f64| MIDDLE_BAND_HZ * (half_octaves / 2.0).exp2();
        let band = |index: i32| spin.span((edge_hz(f64::from(index) - 0.5), edge_hz(f64::from(index) + 0.5)));
        let line = spin.span(LINE_HZ);
        let octaves = Vec::from_iter(spin.freqs_hz[line.clone()].iter().map(|freq_hz| freq_hz.log2()));
        let middle = mean(&octaves);
        Self {
            spin,
            half_octaves: (-7..=6).map(band).filter(|band| !band.is_empty()).collect(),
            line,
            octaves: octaves.iter().map(|octave| octave - middle).collect(),
        }
    }

    /// For each point of each half octave: its share of the mean, and how far it is from that half octave's level.
    fn deviations(&self, levels_db: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        self.half_octaves.iter().flat_map(move |band| {
            let (own_db, share) =
                (&levels_db[band.clone()], 1.0 / (band.len() * self.half_octaves.len()) as f64);
            let mean_db = mean(own_db);
            own_db.iter().map(move |level_db| (share, level_db - mean_db))
        })
    }

    /// The slope of the best straight line in dB an octave, and terms whose squares add up to 1 − r².
    pub fn line(&self, levels_db: &[f64]) -> (f64, Vec<f64>) {
        let own_db = &levels_db[self.line.clone()];
        let mean_db = mean(own_db);
        let points =
            || self.octaves.iter().zip(own_db).map(|(octave, level_db)| (octave, level_db - mean_db));
        let slope = points().map(|(x, y)| x * y).sum::<f64>() / points().map(|(x, _)| x * x).sum::<f64>();
        let spread = points().map(|(_, y)| y * y).sum::<f64>().sqrt().max(1e-9);
        (slope, points().map(|(x, y)| (y - slope * x) / spread).collect())
    }

    /// The last point of the lowest run that is 6 dB down, and how far towards the next point it stays so.
    fn bass_end(&self, window_db: &[f64], power_db: &[f64]) -> (usize, f64) {
        let limit_db = self.spin.bass_end_db(window_db);
        let bass_db = &power_db[..self.spin.span(LEVEL_HZ).start];
        let Some(first) = bass_db.iter().position(|&level_db| level_db <= limit_db) else { return (0, 0.0) };
        let last = first + bass_db[first..].iter().take_while(|&&level_db| level_db <= limit_db).count() - 1;
        (last, ((limit_db - power_db[last]) / (power_db[last + 1] - power_db[last]).max(1e-9)).min(1.0))
    }

    /// Terms whose squares add up to what the score lacks behind an EQ, nearly, and with no corners or steps.
    pub fn add_losses(&self, eq_db: &[f64], misses: &mut Vec<f32>) {
        let spin = self.spin;
        let [on_axis_db, in_room_db, window_db, power_db] =
            [&spin.on_axis_db, &spin.in_room_db, &spin.window_db, &spin.power_db]
                .map(|own_db| sum(own_db, eq_db));
        for (weight, levels_db) in [(ON_AXIS, &on_axis_db), (IN_ROOM, &in_room_db)] {
            let root = |(share, db): (f64, f64)| db * (weight * share / db.hypot(ROUNDING_DB)).sqrt();
            misses.extend(self.deviations(levels_db).map(|each| root(each) as f32));
        }
        misses.extend(self.line(&in_room_db).1.iter().map(|part| (SMOOTHNESS.sqrt() * part) as f32));
        let (last, share) = self.bass_end(&window_db, &power_db);
        let end_hz = spin.freqs_hz[last] + share * (spin.freqs_hz[last + 1] - spin.freqs_hz[last]);
        misses.push((BASS * (end_hz / 10.0).log10()).sqrt() as f32);
    }
}
