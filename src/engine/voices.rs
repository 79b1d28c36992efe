//! Changes of setting without a click.
//!
//! Bands that are being moved change inside the newest voice. Any other change starts a new voice from rest, and the *input* is crossfaded to it while the old
//! voices ring out. Every voice is a fixed filter with a smoothly windowed input, so no change can
//! add anything but the window's own spread, and no sweep can make the sum grow without bound.
//! Fades may overlap: the input's shares always add up to one.

use super::fade::Fade;
use super::frames::{self, CHUNK, Frame};
use super::mix::Mix;
use super::ringing::ring_frames;
use super::simd::Path;
use super::voice::{Voice, gains_of};
use crate::filter::{Band, Channel, db_to_amplitude};
use crate::profile::MAX_DELAY_MS;

/// Bands that have gone ring for at most this many fades. Those that stay ring out, since that is
/// what keeps a narrow cut closed while the new voice's fills.
const RING_FADES: i64 = 4;
/// Gains that differ by less than this were only worked out in another order.
const ROUNDING_DB: f64 = 1e-12;
const VOICES: usize = 14;
/// In a flurry of changes the oldest voices fade out early, to keep this many places coming free.
const SPARE_VOICES: usize = 4;

/// A voice with the times of its life, in frames.
struct Life {
    voice: Voice,
    started: i64,
    /// When the next voice started, and when this one's output starts to fade.
    ending: Option<(i64, i64)>,
}

pub(super) struct Voices {
    /// The first `count` are sounding, oldest first.
    lives: Vec<Life>,
    count: usize,
    /// When the newest voice's gains began to move, and where to. That needs no new voice.
    ramp: Option<(i64, Frame)>,
    now: i64,
    fade: Fade,
    rate_hz: f64,
    /// Output that delayed voices have written ahead of time, by `now`.
    ahead: Vec<Frame>,
    ahead_until: i64,
    is_at_rest: bool,
}

impl Voices {
    pub fn new(rate_hz: f64) -> Self {
        let (fade, path) = (Fade::new(rate_hz), Path::fastest());
        let life = |_| Life { voice: Voice::new(rate_hz, path), started: -fade.frames, ending: None };
        let ahead =
            vec![[0.0; 2]; ((MAX_DELAY_MS * rate_hz / 1000.0) as usize + 1 + CHUNK).next_power_of_two()];
        let lives = (0..VOICES).map(life).collect();
        Self { lives, count: 1, ramp: None, now: 0, fade, rate_hz, ahead, ahead_until: 0, is_at_rest: true }
    }

    fn newest(&self) -> &Life {
        &self.lives[self.count - 1]
    }

    /// Takes a step from the newest voice's mix towards another, unless it is too soon, and keeps `playing` up to date.
    /// Returns whether it has arrived.
    pub fn follow(&mut self, playing: &mut Mix, to: &Mix) -> bool {
        let ((still, moving), (still_to, moving_to)) =
            (playing.shape.still_and_moving(), to.shape.still_and_moving());
        let needs_new_voice = still != still_to
            || playing.shape.first_moving != to.shape.first_moving
            || playing.output.delays_ms != to.output.delays_ms;
        if self.is_at_rest {
            if playing != to {
                self.lives[0].voice.load(to, self.rate_hz);
                playing.copy_from(to);
            }
            true
        } else if needs_new_voice {
            self.fade_to(playing, to)
        } else if moving != moving_to {
            self.move_bands(playing, to) && self.ramp_gains(playing, to)
        } else {
            self.ramp_gains(playing, to)
        }
    }

    fn fade_to(&mut self, playing: &mut Mix, to: &Mix) -> bool {
        let is_ready = self.ramp.is_none() && self.age() >= self.fade.frames / 2 && self.count < VOICES;
        if is_ready {
            self.start(playing, to);
            playing.copy_from(to);
        }
        is_ready
    }

    /// The level that both sides share goes with the bands, since it often makes up for them.
    fn move_bands(&mut self, playing: &mut Mix, to: &Mix) -> bool {
        let ((_, moving), ratio) =
            (to.shape.still_and_moving(), db_to_amplitude(to.level_db() - playing.level_db()));
        if !self.lives[self.count - 1].voice.moving.go_to(moving, ratio) {
            return false;
        }
        let below_louder_db = playing.output.gains_db.map(|gain_db| gain_db - playing.output.louder_db());
        playing.output.gains_db = below_louder_db.map(|below_db| to.output.louder_db() + below_db);
        playing.shape.copy_from(&to.shape);
        true
    }

    fn ramp_gains(&mut self, playing: &mut Mix, to: &Mix) -> bool {
        let is_same = |ear: usize| {
            let rise_db = to.shape.preamp_db - playing.shape.preamp_db + to.output.gains_db[ear]
                - playing.output.gains_db[ear];
            rise_db.abs() < ROUNDING_DB
        };
        if !(is_same(0) && is_same(1)) {
            if self.ramp.is_some() || self.age() < self.fade.frames {
                return false;
            }
            let of_moving_bands = self.newest().voice.moving.playing_gain;
            self.ramp = Some((self.now, gains_of(to).map(|gain| gain / of_moving_bands)));
        }
        playing.copy_from(to);
        true
    }

    /// How long it is until the moving bands can take another step.
    pub fn busy_frames(&self) -> i64 {
        self.newest().voice.moving.busy_frames()
    }

    /// The frames since the newest voice began.
    fn age(&self) -> i64 {
        self.now - self.newest().started
    }

    fn start(&mut self, from: &Mix, to: &Mix) {
        let (now, fade, crowd) =
            (self.now, self.fade.frames, (self.count + SPARE_VOICES).saturating_sub(VOICES));
        let (older, rest) = self.lives.split_at_mut(self.count);
        let life = &mut rest[0];
        life.voice.load(to, self.rate_hz);
        (life.started, life.ending) = (now, None);
        // Bypass should be exact soon, so nothing rings on into it.
        let leaving_frames = if life.voice.has_bands() { RING_FADES * fade } else { 0 };
        let longest =
            staying_ring_frames(&from.shape.bands, &to.shape.bands, self.rate_hz).max(leaving_frames);
        for (index, old) in older.iter_mut().enumerate() {
            let release = if index < crowd { now } else { now + fade + old.voice.ring_frames().min(longest) };
            old.ending = Some(old.ending.map_or((now, release), |(next, own)| (next, own.min(release))));
        }
        self.count += 1;
    }

    fn end_ramp(&mut self) {
        if let Some((_, gains)) = self.ramp.take() {
            self.lives[self.count - 1].voice.set_gains(gains);
        }
    }

    pub fn reset(&mut self) {
        self.end_ramp();
        self.lives.swap(0, self.count - 1);
        self.lives[0].voice.reset();
        (self.lives[0].started, self.count, self.is_at_rest) = (self.now - self.fade.frames, 1, true);
        if self.ahead_until > self.now {
            self.ahead.fill([0.0; 2]);
            self.ahead_until = self.now;
        }
    }

    pub fn is_at_rest(&self) -> bool {
        self.is_at_rest
    }

    pub fn tail_frames(&self) -> i64 {
        let (ring_frames, delays) = (self.newest().voice.ring_frames(), self.newest().voice.delays);
        let endings = self.lives[..self.count].iter().filter_map(|life| life.ending);
        let fading = endings.map(|(_, release)| release + self.fade.frames - self.now).fold(0, i64::max);
        (ring_frames + delays[0].max(delays[1]) as i64).max(fading).max(self.ahead_until - self.now)
    }

    /// `is_silent` says that `frames` are all zero, and that this is no passing moment.
    pub fn process(&mut self, frames: &mut [Frame], is_silent: bool) {
        if is_silent && self.is_at_rest {
            return;
        }
        self.is_at_rest = false;
        let is_steady = self.count == 1 && self.ramp.is_none() && self.ahead_until <= self.now;
        if is_steady && self.lives[0].voice.delays == [0; 2] {
            self.lives[0].voice.process(frames);
            self.now += frames.len() as i64;
        } else {
            self.blend(frames, is_silent);
        }
        let may_rest = is_silent && self.count == 1 && self.ahead_until <= self.now;
        if may_rest && self.lives[0].voice.is_quiet() {
            self.reset();
        }
    }

    #[inline(never)]
    fn blend(&mut self, frames: &mut [Frame], is_silent: bool) {
        let (now, fade, count, wrap) = (self.now, self.fade, frames.len(), self.ahead.len() - 1);
        let mut scratch = [[[0.0; 2]; CHUNK]; 2];
        let [own, sum] = scratch.each_mut().map(|buffer| &mut buffer[..count]);
        for Life { voice, started, ending } in &mut self.lives[..self.count] {
            own.copy_from_slice(frames);
            let (next, release) = ending.unwrap_or((i64::MAX, i64::MAX));
            if now - fade.frames >= next {
                own.fill([0.0; 2]);
            } else if ending.is_some() || now - *started < fade.frames {
                frames::weigh(own, |i| fade.at(now + i - *started) - fade.at(now + i - next));
            }
            voice.process(own);
            if now + count as i64 > release {
                frames::weigh(own, |i| 1.0 - fade.at(now + i - release));
            }
            if let Some((began, gains)) = self.ramp.filter(|_| ending.is_none()) {
                let ratios = voice.ratios_to(gains);
                for (elapsed, frame) in (now - began..).zip(&mut *own) {
                    let share = fade.at(elapsed);
                    *frame = [0, 1].map(|ear| frame[ear] * (1.0 - share + share * ratios[ear]));
                }
            }
            if voice.delays == [0; 2] {
                frames::add(sum, own);
                continue;
            }
            for (ear, delay) in voice.delays.into_iter().enumerate() {
                for (time, frame) in (now as usize + delay..).zip(&*own) {
                    self.ahead[time & wrap][ear] += frame[ear];
                }
                if !is_silent || own.iter().any(|frame| frame[ear] != 0.0) {
                    self.ahead_until = self.ahead_until.max(now + (delay + count) as i64);
                }
            }
        }
        frames.copy_from_slice(sum);
        if self.ahead_until > now {
            for (time, frame) in (now as usize..).zip(frames) {
                let [left, right] = std::mem::take(&mut self.ahead[time & wrap]);
                *frame = [frame[0] + left, frame[1] + right];
            }
        }
        self.now += count as i64;
        if self.ramp.is_some_and(|(began, _)| self.now >= began + fade.frames) {
            self.end_ramp();
        }
        for index in (0..self.count).rev() {
            if self.lives[index].ending.is_some_and(|(_, release)| self.now >= release + fade.frames) {
                self.lives[index..self.count].rotate_left(1);
                self.count -= 1;
            }
        }
    }
}

/// How long the bands ring that are in both lists. One that has stayed within its own width counts too.
fn staying_ring_frames(from: &[(Band, Channel)], to: &[(Band, Channel)], rate_hz: f64) -> i64 {
    let is_staying = |(band, channel): &&(Band, Channel)| {
        let is_near = |old: &Band| (old.freq_hz() - band.freq_hz()).abs() < 0.5 * band.freq_hz() / band.q();
        from.iter()
            .any(|(old, old_channel)| old_channel == channel && old.kind() == band.kind() && is_near(old))
    };
    let sections = to.iter().filter(is_staying).flat_map(|(band, _)| band.sections(rate_hz));
    sections.map(|section| ring_frames(&section)).max().unwrap_or(0)
}
