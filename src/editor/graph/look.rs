//! How the user has chosen to look at the graph.

use super::traces::Trace;
use super::zoom::WHOLE_HZ;
use crate::editor::spectrum::Manner;

pub struct Look {
    hidden: Vec<Trace>,
    pub is_relative: bool,
    /// When absent, the range follows the curves.
    pub chosen_range_db: Option<u32>,
    /// The range that the curves need.
    pub fitting_range_db: u32,
    pub span_hz: (f64, f64),
    pub has_piano: bool,
    pub has_collisions: bool,
    pub spectrum: Manner,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            hidden: Vec::new(),
            is_relative: false,
            chosen_range_db: None,
            fitting_range_db: 12,
            span_hz: WHOLE_HZ,
            has_piano: false,
            has_collisions: false,
            spectrum: Manner::default(),
        }
    }
}

impl Look {
    pub fn range_db(&self) -> u32 {
        self.chosen_range_db.unwrap_or(self.fitting_range_db)
    }

    pub fn shows(&self, trace: Trace) -> bool {
        !self.hidden.contains(&trace)
    }

    pub fn toggle(&mut self, trace: Trace) {
        if self.shows(trace) {
            self.hidden.push(trace);
        } else {
            self.hidden.retain(|&hidden| hidden != trace);
        }
    }
}
