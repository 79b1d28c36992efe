//! The policy for speakers in rooms: cut what rings, lift only what is broad and safe, and leave
//! alone what changes from seat to seat.

mod high_pass;
mod objective;
mod pair;
mod passband;
mod plan;
mod schroeder;
mod speaker;
mod stages;
mod top_octave;

pub(super) use high_pass::high_pass;
pub(super) use objective::{problem, split_layout};
pub(super) use passband::Passband;
pub(super) use plan::{plan, plan_at};
pub(crate) use schroeder::schroeder_hz;
pub(super) use stages::Stages;
