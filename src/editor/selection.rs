//! The bands and the side that the user is looking at.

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
    /// The primary band: the one that was taken last, which is soloed and has its curve drawn.
    pub band: Option<BandId>,
    /// Those that are selected with it. They count only while there is a primary band.
    others: Vec<BandId>,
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
    pub fn includes(&self, id: BandId) -> bool {
        self.band.is_some_and(|primary| primary == id || self.others.contains(&id))
    }

    /// Selects this band alone.
    pub fn select(&mut self, id: BandId) {
        self.others.clear();
        if self.band.replace(id) != Some(id) {
            self.to_reveal = Some(id);
        }
    }

    /// Makes a band the primary one, and keeps those that were selected.
    pub fn add(&mut self, id: BandId) {
        let mut kept = std::mem::take(&mut self.others);
        match self.band {
            Some(primary) => kept.push(primary),
            None => kept.clear(),
        }
        kept.retain(|other| *other != id);
        self.select(id);
        self.others = kept;
    }

    /// The user is about to work on a band. If it is one of several that are selected, they all stay so.
    pub fn take_hold_of(&mut self, id: BandId) {
        if self.includes(id) { self.add(id) } else { self.select(id) }
    }

    pub fn toggle(&mut self, id: BandId) {
        if self.includes(id) { self.retain(|own| own != id) } else { self.add(id) }
    }

    pub fn clear(&mut self) {
        self.retain(|_| false);
    }

    /// In another profile, the same number is another band.
    pub fn leave(&mut self, layer: Layer) {
        self.retain(|id| id.layer != layer);
    }

    fn retain(&mut self, stays: impl Fn(BandId) -> bool) {
        self.others.retain(|id| stays(*id));
        if self.band.is_some_and(|id| !stays(id)) {
            self.band = self.others.pop();
        }
    }
}
