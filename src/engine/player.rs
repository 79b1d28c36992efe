//! The engine for other programs: one profile, with none of the plugin's controls.

use std::sync::Arc;

use super::fir::Front;
use super::{
    BankKernels, BankSender, Controls, Engine, Prepared, PreparedBanks, StageSender, Stages, bank_channel,
    stage_channel,
};
use crate::fit::check_sample_rate;
use crate::profile::{Profile, ProfileError};

/// Plays a profile, with no latency unless that has an FIR correction. Once it has been made, it never allocates,
/// locks or waits, so it may be moved to an audio thread. Samples that are not numbers are played as silence.
pub struct Player {
    front: Front,
    engine: Engine,
}

/// Changes what a [`Player`] plays, from any other thread.
pub struct Remote {
    sender: BankSender,
    stage_sender: StageSender,
    rate_hz: f64,
}

impl Player {
    /// A player, and the remote for it, which may be dropped if the profile is never to change.
    /// A fitted profile is adapted to the sample rate, which must be from 8 to 768 kHz.
    pub fn new(profile: &Profile, rate_hz: f64) -> Result<(Self, Remote), ProfileError> {
        check_sample_rate(rate_hz).map_err(|error| ProfileError::OutOfRange(error.to_string()))?;
        let (banks, stages) = prepared(profile, rate_hz)?;
        let ((sender, receiver), (stage_sender, stages)) = (bank_channel(&banks), stage_channel(stages));
        let controls = Controls { auto_preamp: false, ..Controls::default() };
        // Minimum phase needs no kernel, and so no thread to design one.
        let engine = Engine::new(rate_hz, true, receiver, Arc::default(), controls);
        Ok((
            Self { front: Front::new(stages, &controls, rate_hz), engine },
            Remote { sender, stage_sender, rate_hz },
        ))
    }

    /// How late the output is, as of the last block.
    pub fn latency_frames(&self) -> usize {
        self.front.latency_frames()
    }

    fn play(&mut self, channels: &mut [&mut [f32]]) {
        if !self.front.is_off() {
            self.front.process(channels, self.engine.is_sounding());
        }
        self.engine.process(channels, &[]);
    }

    /// Processes a block of any length in place. If one side is the longer, its rest is silenced.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len().min(right.len());
        left[frames..].fill(0.0);
        right[frames..].fill(0.0);
        self.play(&mut [&mut left[..frames], &mut right[..frames]]);
    }

    /// The same for one channel, which gets the left side's EQ.
    pub fn process_mono(&mut self, samples: &mut [f32]) {
        self.play(&mut [samples]);
    }

    /// Forgets all sound, as after a seek.
    pub fn reset(&mut self) {
        self.front.reset();
        self.engine.reset();
    }
}

impl Remote {
    /// Makes the player fade to another profile, with no click, from its next block on. One that cannot
    /// be played changes nothing. This can take milliseconds, so it is not for the audio thread.
    pub fn play(&mut self, profile: &Profile) -> Result<(), ProfileError> {
        let (banks, stages) = prepared(profile, self.rate_hz)?;
        self.stage_sender.write(stages);
        self.sender.write(banks);
        Ok(())
    }
}

fn prepared(profile: &Profile, rate_hz: f64) -> Result<(PreparedBanks, Stages), ProfileError> {
    profile.check()?;
    let mut profile = profile.at_rate(rate_hz);
    // The program may have changed a fit's bands since its preamp was worked out.
    if profile.preamp_is_automatic {
        profile.preamp_db = profile.preamp_db.min(profile.safe_preamp_db(rate_hz));
        profile.preamp_is_automatic = false;
    }
    let kernels = [BankKernels::of_profile(&profile, rate_hz), BankKernels::default()];
    Ok(([Prepared::new(&profile), Prepared::default()], Stages::new(&kernels, 2, rate_hz)))
}
