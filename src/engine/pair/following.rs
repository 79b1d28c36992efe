//! How the engine gets from what it is playing to what the controls and the profile ask for, on the audio thread.

use super::{Backlog, Engine, Settings, Stage};
use crate::engine::Phase;

impl Engine {
    /// Where one of the early stages and the static stage gets louder and the other quieter, the quieter
    /// goes first, and the other once that has been heard. Together they would overshoot.
    pub(super) fn work_out_wanted(&mut self) {
        let Settings { controls, motion, mixing, next, wanted, .. } = &mut *self.settings;
        let is_fresh = self.stage == Stage::Fresh;
        // A kernel changes as a whole, and disturbs nothing by that.
        if is_fresh || controls.phase != Phase::Minimum {
            motion.settle(&controls.tone);
        } else {
            motion.watch(&controls.tone, self.now);
        }
        mixing.movers = motion.movers;
        mixing.mix_banks(self.banks.output_buffer(), controls, next);

        // Only its sign counts. A drive turns loud sound down.
        let headroom_rise_db = next.headroom_db - self.dynamics.headroom_db;
        let early_rise =
            if headroom_rise_db == 0.0 { -self.drives.added_by(controls) } else { headroom_rise_db };
        let is_staged = !is_fresh && early_rise * (next.level_db() - wanted.mix.level_db()) < 0.0;
        if !is_staged || early_rise < 0.0 {
            self.dynamics.want(controls, next.headroom_db);
            self.drives.want(controls);
            self.is_driving = !self.drives.is_idle();
        }
        if !is_staged || early_rise > 0.0 {
            wanted.timing = controls.timing();
            wanted.mix.copy_from(next);
        }
        self.backlog =
            Backlog { is_outdated: is_staged, is_unplayed: true, awaits_rest: motion.next_rest.is_some() };
        let heard_after = || self.timing.latency_frames(self.rate_hz) as i64 + 5 * self.fade.frames;
        self.cool_at = self.now + if is_staged { heard_after() } else { (self.fade.frames + 1) / 2 };
    }

    /// Takes a step towards playing what the controls and the profile ask for.
    #[cold]
    pub(super) fn follow(&mut self) {
        let has_rested = self.settings.motion.next_rest.is_some_and(|frame| self.now >= frame);
        if (self.backlog.is_outdated || has_rested)
            && (self.stage == Stage::Fresh || self.now >= self.cool_at)
        {
            self.work_out_wanted();
        }
        if self.backlog.is_unplayed {
            self.backlog.is_unplayed = !match self.stage {
                Stage::Fresh => self.follow_from_fresh(),
                Stage::Playing => self.follow_while_playing(),
                Stage::Leaving(_) => false,
                Stage::Silent => self.follow_in_silence(),
                Stage::Returning(_) => self.follow_while_returning(),
            };
            // There is no use in working out a step that could not be taken.
            self.cool_at = self.cool_at.max(self.now + self.voices.busy_frames());
        }
    }

    /// Nothing is sounding, so everything changes at once. Each of these methods returns whether all
    /// that is wanted is now playing.
    fn follow_from_fresh(&mut self) -> bool {
        self.fir.reset();
        let has_kernel = self.follow_kernel();
        if !has_kernel {
            self.fir.wait_in_silence(self.settings.wanted.timing);
        }
        self.start_phase_mode();
        self.follow_voice() && has_kernel
    }

    /// A new phase mode begins with a fade to silence. All else glides.
    fn follow_while_playing(&mut self) -> bool {
        if self.settings.wanted.timing != self.timing {
            self.stage = Stage::Leaving(0);
            return false;
        }
        self.glide()
    }

    /// The new phase mode starts as soon as it has a kernel, even one that automation has since outdated.
    fn follow_in_silence(&mut self) -> bool {
        self.fir.reset();
        let has_kernel = self.follow_kernel();
        if !has_kernel && !self.fir.has_arrival() {
            return false;
        }
        self.start_phase_mode();
        self.stage = Stage::Returning(0);
        self.follow_voice() && has_kernel
    }

    /// Yet another phase mode waits until this one has faded in.
    fn follow_while_returning(&mut self) -> bool {
        self.settings.wanted.timing == self.timing && self.glide()
    }

    fn glide(&mut self) -> bool {
        let has_kernel = self.follow_kernel();
        self.follow_voice() && has_kernel
    }

    /// Forgets all sound, which belongs to the old mode's timing.
    fn start_phase_mode(&mut self) {
        self.fir.reset();
        self.dynamics.reset();
        self.voices.reset();
        self.timing = self.settings.wanted.timing;
        self.drives.reset(self.timing.oversampling);
        self.is_driving = !self.drives.is_idle();
    }

    /// Returns whether the wanted kernel has come in, or none is needed.
    fn follow_kernel(&mut self) -> bool {
        if self.settings.wanted.timing.phase == Phase::Minimum {
            self.fir.give_up();
            return true;
        }
        self.fir.follow(&self.settings.wanted)
    }

    /// Returns whether the voices are playing their part of what is wanted.
    fn follow_voice(&mut self) -> bool {
        let Settings { wanted, voice, .. } = &mut *self.settings;
        if wanted.timing.phase == Phase::Minimum {
            self.voices.follow(voice, &wanted.mix)
        } else {
            self.voices.follow(voice, &wanted.mix.delays_alone())
        }
    }
}
