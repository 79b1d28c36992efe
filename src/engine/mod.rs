//! Playing a profile. A [`Player`] runs the same filters as the plugin, and is safe on an audio thread.

mod aid;
mod aid_player;
mod bus;
mod cascade;
mod controls;
mod cross_mix;
mod drive;
mod dynamic_filter;
mod dynamics;
mod fade;
mod fir;
mod float_mode;
mod frames;
mod limiter;
mod mix;
mod monitor;
mod moving;
mod pair;
mod player;
mod render;
mod ringing;
mod routing;
mod simd;
mod sinc;
mod swap;
mod tail;
mod tape;
mod tape_player;
mod timing;
mod voice;
mod voices;

pub use player::{Player, Remote};
#[doc(hidden)]
pub use {
    aid::{Aid, AidSwitch, LOUDEST_AID_DB, Part},
    bus::{BusEngine, Patch, PatchReceiver, PatchSender, Patches, patch_channel},
    cascade::{Cascade, ScalarCascade},
    controls::{Controls, Drive, DriveCurve, Dynamics, StereoCheck, TONE_BANDS, ToneBand},
    drive::Oversampler,
    fir::{BankKernels, StageReceiver, StageSender, Stages, stage_channel},
    frames::Frame,
    mix::{heard, matched_down_db},
    monitor::{Monitor, TapFrame},
    pair::Engine,
    render::render,
    simd::Path,
    swap::{BankReceiver, BankSender, Prepared, PreparedBanks, bank_channel},
    tail::{bus_tail_frames, tail_frames},
    tape::{Cue, Deck, Ending, Tape},
    timing::{LinearLength, Oversampling, Phase, Timing, limiter_latency_frames},
};
