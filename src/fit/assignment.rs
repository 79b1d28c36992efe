//! Finds a slot for each of some bands that exist already.

use super::Slot;
use crate::filter::Band;

/// For each band, a slot of its own that holds it. As many bands as possible get one.
pub(super) fn assign(bands: &[Band], slots: &[Slot]) -> Vec<Option<usize>> {
    let mut owners = vec![None; slots.len()];
    for band in 0..bands.len() {
        find_slot(band, bands, slots, &mut owners, &mut vec![false; slots.len()]);
    }
    (0..bands.len()).map(|band| owners.iter().position(|owner| *owner == Some(band))).collect()
}

/// Takes a free slot, or else one whose owner can move to another.
fn find_slot(
    band: usize,
    bands: &[Band],
    slots: &[Slot],
    owners: &mut [Option<usize>],
    is_tried: &mut [bool],
) -> bool {
    let mut holding: Vec<usize> = (0..slots.len()).filter(|&slot| slots[slot].holds(&bands[band])).collect();
    holding.sort_by_key(|&slot| owners[slot].is_some());
    for slot in holding {
        if !std::mem::replace(&mut is_tried[slot], true)
            && owners[slot].is_none_or(|owner| find_slot(owner, bands, slots, owners, is_tried))
        {
            owners[slot] = Some(band);
            return true;
        }
    }
    false
}

/// Of the slots of the band's kind that are not taken, the one nearest to its frequency.
pub(super) fn nearest(band: &Band, slots: &[Slot], is_taken: impl Fn(usize) -> bool) -> Option<usize> {
    let distance = |&index: &usize| {
        let (low_hz, high_hz) = slots[index].freq_hz;
        let octaves = (band.freq_hz().clamp(low_hz, high_hz) / band.freq_hz()).log2().abs();
        // A slot for cuts alone would silence a boost.
        octaves + if band.gain_db() > 0.0 && slots[index].gain_db.1 <= 0.0 { 1.0 } else { 0.0 }
    };
    let free = (0..slots.len()).filter(|&index| slots[index].kind == band.kind() && !is_taken(index));
    free.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

impl Slot {
    /// Just wide enough to hold a band of its kind too.
    pub(super) fn stretched_to(self, band: &Band) -> Self {
        let stretch = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        Self {
            freq_hz: stretch(self.freq_hz, band.freq_hz()),
            q: stretch(self.q, band.q()),
            gain_db: stretch(self.gain_db, band.gain_db()),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::BandKind::Bell;

    #[test]
    fn a_band_makes_way_for_one_that_only_its_slot_can_hold() {
        let slots = [Slot::new(Bell), Slot { freq_hz: (20.0, 200.0), ..Slot::new(Bell) }];
        let bands = [100.0, 5000.0, 6000.0].map(|freq_hz| Band::clamped(Bell, freq_hz, 1.0, 1.0));
        assert_eq!(assign(&bands, &slots), [Some(1), Some(0), None]);
    }
}
