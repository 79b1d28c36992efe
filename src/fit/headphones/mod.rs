//! The policy for headphones: AutoEq's correction curve, and Harman's preference scores.

mod alignment;
mod correction;
mod plan;
mod preference;

pub(super) use plan::plan;
pub(super) use preference::{in_ear_score, over_ear_score};
