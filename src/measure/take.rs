//! One seat, measured in one go: what is played through the speakers, and what the microphone's recording
//! of that says.
//!
//! Nobody knows how long sound takes from the output back to the input, and a USB microphone runs on a clock
//! of its own. So the first speaker plays a short chirp before, between and after the sweeps. The first chirp
//! gives the latency, and the distances between them give the microphone's true rate.

use std::f64::consts::TAU;

use super::impulse::fraction;
use super::sweep::LEAD_S;
use super::{MeasureError, SILENCE, Signal, Sweep, convolved, energy, fade, from_recording, peak};
use crate::curve::TimeReference;
use crate::curve::average::rms;
use crate::filter::{Channel, db_to_amplitude, power_to_db};
use crate::fit::Measurement;

/// A take opens with noise that swells by this much, so that there is time to stop it if it is too loud.
const SWELL_DB: f64 = 40.0;
const SWELL_S: f64 = 1.5;
const PAUSE_S: f64 = 0.5;
/// Any speaker but a subwoofer plays the chirp, and it is short enough for a room's echoes not to blur it.
const CHIRP_HZ: (f64, f64) = (1000.0, 10_000.0);
const CHIRP_S: f64 = 0.2;
/// The longest way from the output, through the air and back to the input.
const ROUND_TRIP_S: f64 = 1.2;
/// The first chirp's match must stand this far above the matches at other times.
const FOUND: f64 = 8.0;
/// Clocks differ by less than this share. Crystals keep within a tenth of it.
const MOST_DRIFT: f64 = 1e-3;
/// A later chirp must be this much like the first, and this close to where one steady clock would put it.
const ALIKE: f64 = 0.5;
const STEADY_S: f64 = 40e-6;
/// The noise is measured for this long, at the end of each pause.
const NOISE_S: f64 = 0.3;
/// With less than this, the signal cannot be told from the noise well enough to correct anything.
const LEAST_SNR_DB: f64 = 6.0;

/// The settings of a take. Its level is that of the sweep.
#[derive(Debug, Clone, PartialEq)]
pub struct Take {
    pub sweep: Sweep,
    pub players: Players,
}

/// The speakers that are measured.
#[derive(Debug, Clone, PartialEq)]
pub enum Players {
    Mono,
    Stereo,
    /// The name of the one that plays the chirps, and of each in turn. The take's first sound then has the noise and
    /// the chirps, and its second all the sweeps, for the player to send each to its speaker.
    System {
        reference: String,
        names: Vec<String>,
    },
}

/// How well the microphone heard.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reception {
    pub peak_dbfs: f64,
    /// The level while a speaker played, over the level in the pauses.
    pub snr_db: f64,
}

pub struct Seat {
    /// One for each speaker, with no name yet.
    pub speakers: Vec<(Measurement, Reception)>,
    pub round_trip_ms: f64,
    /// How much faster the microphone's clock runs, in millionths.
    pub drift_ppm: f64,
}

fn refusal(cause: &str) -> MeasureError {
    MeasureError::Setting(cause.into())
}

/// What is played.
impl Take {
    /// Each speaker's side, and what it is called in a message.
    fn speakers(&self) -> Vec<(Channel, String)> {
        match &self.players {
            Players::Mono => vec![(Channel::All, "the speaker".into())],
            Players::Stereo => Channel::SIDES
                .map(|side| (side, format!("the {} speaker", side.label().to_lowercase())))
                .into(),
            Players::System { names, .. } => names.iter().map(|name| (Channel::All, name.clone())).collect(),
        }
    }

    fn frames(&self, seconds: f64) -> usize {
        (seconds * self.sweep.rate_hz) as usize
    }

    /// Where a chirp starts. The sweep of the speaker with the same number follows it.
    pub fn chirp_start(&self, number: usize) -> usize {
        self.frames(SWELL_S + PAUSE_S) + number * (self.frames(CHIRP_S) + self.sweep.frames())
    }

    /// Left and right.
    pub fn sound(&self) -> Result<[Vec<f32>; 2], MeasureError> {
        self.sweep.check()?;
        let (count, is_system) = (self.speakers().len(), matches!(self.players, Players::System { .. }));
        let length = self.chirp_start(count) + self.frames(2.0 * CHIRP_S + ROUND_TRIP_S);
        let mut sound = [vec![0.0; length], vec![0.0; length]];
        let mut put = |ear: usize, start: usize, samples: &[f32]| {
            sound[ear][start..][..samples.len()].copy_from_slice(samples)
        };
        let (noise, chirp, sweep) = (self.noise(SWELL_S), self.chirp(), self.sweep.samples()?);
        (0..if is_system { 1 } else { 2 }).for_each(|ear| put(ear, 0, &noise));
        (0..=count).for_each(|number| put(0, self.chirp_start(number), &chirp));
        (0..count).for_each(|number| {
            put(if is_system { 1 } else { number }, self.chirp_start(number) + chirp.len(), &sweep)
        });
        Ok(sound)
    }

    /// For setting the level: a pause, and then noise from both speakers that swells and holds.
    pub fn sound_for_level(&self) -> Result<[Vec<f32>; 2], MeasureError> {
        self.sweep.check()?;
        let pause = vec![0.0; self.frames(ROUND_TRIP_S)];
        let sound = [&pause[..], &self.noise(2.0 * SWELL_S), &pause].concat();
        Ok([sound.clone(), sound])
    }

    /// Noise that is strongest in the low mids, with peaks as high as the sweep's.
    fn noise(&self, seconds: f64) -> Vec<f32> {
        let (mut random, mut state) = (fastrand::Rng::with_seed(1), 0.0);
        let speed = 1.0 - (-TAU * 500.0 / self.sweep.rate_hz).exp();
        let mut next = |_| {
            state += speed * (random.f64() - 0.5 - state);
            state
        };
        let noise: Vec<f64> = (0..self.frames(seconds)).map(&mut next).collect();
        let gain = db_to_amplitude(self.sweep.level_dbfs) / peak(&noise);
        let swelling = |(index, sample): (usize, &f64)| {
            let time_s = index as f64 / self.sweep.rate_hz;
            let swell = db_to_amplitude(SWELL_DB * (time_s / SWELL_S - 1.0).min(0.0));
            (gain * swell * fade(time_s / 0.05) * fade((seconds - time_s) / 0.05) * sample) as f32
        };
        noise.iter().enumerate().map(swelling).collect()
    }

    fn chirp(&self) -> Vec<f32> {
        let (low_hz, high_hz) = (CHIRP_HZ.0, CHIRP_HZ.1.min(0.3 * self.sweep.rate_hz));
        let (growth_s, amplitude) =
            (CHIRP_S / (high_hz / low_hz).ln(), db_to_amplitude(self.sweep.level_dbfs));
        let sample = |index: usize| {
            let time_s = index as f64 / self.sweep.rate_hz;
            let envelope = fade(time_s / 0.02) * fade((CHIRP_S - time_s) / 0.02);
            (amplitude * envelope * (TAU * low_hz * growth_s * (time_s / growth_s).exp_m1()).sin()) as f32
        };
        (0..self.frames(CHIRP_S)).map(sample).collect()
    }
}

/// What was heard. A recording is as long as its sound, and starts with it.
impl Take {
    /// Whether a microphone is there at all. This serves a part of a recording too.
    pub fn check_microphone(recording: &[Vec<f32>; 2]) -> Result<(), MeasureError> {
        microphone(recording).map(drop)
    }

    /// For the recording of [`Self::sound_for_level`].
    pub fn reception_of_level(&self, recording: &[Vec<f32>; 2]) -> Result<Reception, MeasureError> {
        let heard = microphone(recording)?;
        let levels =
            Vec::from_iter(heard.chunks_exact(self.frames(NOISE_S)).map(|part| rms(part.iter().copied())));
        // The end of the pause, by when the music has died away, however long the round trip.
        let noise = levels[(ROUND_TRIP_S / NOISE_S) as usize - 1];
        Ok(Reception::of(peak(&heard), peak(&levels[(ROUND_TRIP_S / NOISE_S) as usize..]), noise))
    }

    pub fn seat(&self, recording: &[Vec<f32>; 2]) -> Result<Seat, MeasureError> {
        let (heard, rate_hz) = (microphone(recording)?, self.sweep.rate_hz);
        let first_chirp = self.find_first_chirp(&heard)?;
        let (speed, chirps) = self.speed_of_clock(&heard, first_chirp)?;
        // Making the sweep as the microphone's clock has it spares us resampling the recording.
        let played = self.sweep.sampled_at(speed * rate_hz);
        let speaker = |(number, (side, name)): (usize, (Channel, String))| {
            let start = first_chirp as f64 + chirps[number] + speed * self.frames(CHIRP_S) as f64;
            let part = &heard[start as usize..][..played.len()];
            let reception = self.reception_of_sweep(part, &name)?;
            let samples: Vec<f32> = part.iter().map(|&sample| sample as f32).collect();
            let measured = from_recording(
                "",
                Signal { samples: &samples, rate_hz },
                Signal { samples: &played, rate_hz },
            );
            let measured = measured.map_err(|error| match self.players {
                Players::System { .. } => refusal(&format!("{name}: {error}")),
                _ => error,
            })?;
            Ok((
                measured.on(side).timed_by(TimeReference::Acoustic, -1000.0 * start.fract() / rate_hz),
                reception,
            ))
        };
        Ok(Seat {
            speakers: self
                .speakers()
                .into_iter()
                .enumerate()
                .map(speaker)
                .collect::<Result<_, MeasureError>>()?,
            round_trip_ms: 1000.0 * (first_chirp - self.chirp_start(0)) as f64 / rate_hz,
            drift_ppm: 1e6 * (speed - 1.0),
        })
    }

    fn find_first_chirp(&self, heard: &[f64]) -> Result<usize, MeasureError> {
        let chirp: Vec<f64> = self.chirp().into_iter().map(f64::from).collect();
        let matches =
            matches(&heard[self.chirp_start(0)..][..self.frames(ROUND_TRIP_S) + chirp.len()], &chirp);
        let best =
            (0..matches.len()).max_by(|&a, &b| matches[a].abs().total_cmp(&matches[b].abs())).unwrap_or(0);
        if matches[best].abs() < FOUND * rms(matches.iter().copied()) {
            let speaker = match &self.players {
                Players::System { reference, .. } => reference,
                _ => "the left speaker",
            };
            return Err(refusal(&format!(
                "the microphone did not hear {speaker}'s chirp; check that it is on the sidechain, that \
                 the speakers are on, and that the level is high enough",
            )));
        }
        Ok(self.chirp_start(0) + best)
    }

    /// The microphone's samples for each of ours, and from the first chirp to each. The later chirps are compared with the first as it was heard,
    /// since they took the same way through the room.
    fn speed_of_clock(&self, heard: &[f64], first_chirp: usize) -> Result<(f64, Vec<f64>), MeasureError> {
        let unsteady = || {
            refusal(
                "the timing slipped while measuring; keep the microphone still and the room quiet, give the sound \
                 card a larger buffer, and measure again",
            )
        };
        let first = treble(&heard[first_chirp..][..self.frames(1.25 * CHIRP_S)]);
        let (mut distances, count) = (vec![(0.0, 0.0)], self.speakers().len());
        for number in 1..=count {
            let sent = self.chirp_start(number) - self.chirp_start(0);
            let reach = (MOST_DRIFT * sent as f64) as usize;
            let around = treble(&heard[first_chirp + sent - reach..][..first.len() + 1 + 2 * reach]);
            let matches = matches(&around, &first);
            let best = (0..matches.len()).max_by(|&a, &b| matches[a].total_cmp(&matches[b])).unwrap_or(0);
            if matches[best] < ALIKE * (energy(&first) * energy(&around)).sqrt() {
                return Err(unsteady());
            }
            distances.push((sent as f64, (sent - reach + best) as f64 + fraction(&matches, best)));
        }
        let speed = distances.last().map_or(1.0, |(sent, heard)| heard / sent);
        // A clock wanders over minutes, so each chirp is only held against the one before it.
        let is_steady = |pair: &[(f64, f64)]| {
            (pair[1].1 - pair[0].1 - speed * (pair[1].0 - pair[0].0)).abs() < STEADY_S * self.sweep.rate_hz
        };
        let chirps = distances.iter().map(|(_, heard)| *heard).collect();
        distances.windows(2).all(is_steady).then_some((speed, chirps)).ok_or_else(unsteady)
    }

    fn reception_of_sweep(&self, part: &[f64], speaker: &str) -> Result<Reception, MeasureError> {
        let sweep = &part[self.frames(LEAD_S)..][..self.frames(self.sweep.seconds)];
        let pause = &part[part.len() - self.frames(NOISE_S + 0.1)..][..self.frames(NOISE_S)];
        let reception = Reception::of(peak(part), rms(sweep.iter().copied()), rms(pause.iter().copied()));
        if reception.snr_db < LEAST_SNR_DB {
            return Err(refusal(&format!(
                "{speaker} is only {:.0} dB above the noise; check that it plays, or raise the level",
                reception.snr_db
            )));
        }
        Ok(reception)
    }
}

impl Reception {
    fn of(peak: f64, signal: f64, noise: f64) -> Self {
        // A cable in place of a microphone may have no noise at all.
        let ratio = (signal / noise.max(SILENCE / 100.0)).max(1.0);
        Self { peak_dbfs: power_to_db(peak * peak), snr_db: power_to_db(ratio * ratio) }
    }
}

/// The microphone may be on either channel, or on both.
fn microphone(recording: &[Vec<f32>; 2]) -> Result<Vec<f64>, MeasureError> {
    let [left, right] =
        recording.each_ref().map(|channel| Vec::from_iter(channel.iter().map(|&sample| f64::from(sample))));
    let heard = if energy(&right) > energy(&left) { right } else { left };
    if peak(&heard) < SILENCE {
        return Err(refusal(
            "nothing came from the microphone; send it to FitEQ's sidechain input, and check its gain",
        ));
    }
    Ok(heard)
}

/// The steps from sample to sample, in which rumble is all but gone.
fn treble(samples: &[f64]) -> Vec<f64> {
    samples.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// How well `wanted` matches `samples` at each place where it fits in whole.
fn matches(samples: &[f64], wanted: &[f64]) -> Vec<f64> {
    let backwards: Vec<f64> = wanted.iter().rev().copied().collect();
    convolved(samples, &backwards)[wanted.len() - 1..samples.len()].to_vec()
}
