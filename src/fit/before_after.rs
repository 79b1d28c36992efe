//! The pair of figures that every report is made of.

use serde::Serialize;

/// A figure without and with the EQ.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct BeforeAfter {
    pub before: f64,
    pub after: f64,
}
