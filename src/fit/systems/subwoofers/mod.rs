//! Makes several subwoofers work together.

mod arrays;
mod field;
mod objective;
mod search;
mod setting;

pub(crate) use objective::SPREAD_HZ;
pub(super) use search::{combine, work_units};
