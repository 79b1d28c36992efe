//! The band and the side that the user is looking at.

use crate::document::{BandId, Layer};
use crate::filter::Channel;

/// A band's numbers in the table, in their order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Frequency,
    Gain,
    Q,
    Width,
}

#[derive(Default)]
pub struct Selection {
    pub band: Option<BandId>,
    /// Set until the table has brought a newly selected band into view.
    pub to_reveal: Option<BandId>,
    /// All means both.
    pub side: Channel,
    /// While both sides show, whether the right has its handles and not the left.
    pub has_right_handles: bool,
    /// The band and the cell of the table that Tab has led to, until typing has begun there.
    pub to_type: Option<(BandId, Cell)>,
}

impl Selection {
    pub fn select(&mut self, id: BandId) {
        if self.band.replace(id) != Some(id) {
            self.to_reveal = Some(id);
        }
    }

    /// In another profile, the same number is another band.
    pub fn leave_correction(&mut self) {
        self.band.take_if(|id| id.layer == Layer::Correction);
    }
}
