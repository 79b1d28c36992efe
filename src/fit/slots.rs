//! The slots that a fit may use, once the layout, the user's limits and the locked bands are applied.

use super::settings::USUAL_BANDS;
use super::{BandLimits, FitError, FitSettings, Layout, Slot, assignment};
use crate::filter::Band;
use crate::filter::BandKind::{Bell, HighShelf, LowShelf};

/// Bands are kept below this share of the sample rate, where they still have a shape.
const HIGHEST_SHARE: f64 = 0.48;

/// Low shelves stay below this and high shelves above, where people look for them.
pub(super) const SHELF_SPLIT_HZ: f64 = 1000.0;
/// A band may pass the largest boost or cut of the correction by this much. Beyond that, another is cancelling it.
const SPARE_GAIN_DB: f64 = 3.0;
/// Bands that a layout holds to a place or a Q must lean on each other more.
const LAYOUT_SPARE_GAIN_DB: f64 = 6.0;

/// Slots, of which the best `count` are used.
#[derive(Debug, Clone)]
pub(super) struct Offer {
    pub slots: Vec<Slot>,
    pub count: usize,
}

/// A low shelf, bells and a high shelf. Fewer than ten bands are the best few of the usual ten.
pub(super) fn default_slots(settings: &FitSettings, highest_hz: f64) -> Vec<Slot> {
    let mut bell = Slot::new(Bell);
    bell.freq_hz.1 = highest_hz;
    let mut slots = vec![Slot::new(LowShelf), Slot::new(HighShelf)];
    slots.resize(settings.band_count().max(USUAL_BANDS), bell);
    slots.iter().map(|slot| widened(slot, &settings.limits)).collect()
}

/// The same, with each shelf in its own half of the range.
pub(super) fn default_slots_in_halves(settings: &FitSettings, highest_hz: f64) -> Vec<Slot> {
    default_slots(settings, highest_hz).iter().map(|slot| in_its_half(slot, &settings.limits)).collect()
}

/// A shelf in its own half of the range, unless the user's limits leave only one half.
pub(super) fn in_its_half(slot: &Slot, limits: &BandLimits) -> Slot {
    let has_one_half = limits.min_freq_hz.is_some_and(|hz| hz >= SHELF_SPLIT_HZ)
        || limits.max_freq_hz.is_some_and(|hz| hz <= SHELF_SPLIT_HZ);
    let freq_hz = match slot.kind {
        _ if has_one_half => slot.freq_hz,
        LowShelf => (slot.freq_hz.0, SHELF_SPLIT_HZ),
        HighShelf => (SHELF_SPLIT_HZ, slot.freq_hz.1),
        _ => slot.freq_hz,
    };
    Slot { freq_hz, ..*slot }
}

/// Nothing in a device limits our own layout, so the user may ask for more than AutoEq's bounds.
/// Shelves keep their Q, past which they overshoot.
fn widened(slot: &Slot, limits: &BandLimits) -> Slot {
    let widen = |(low, high): (f64, f64), min: Option<f64>, max: Option<f64>| {
        let asked = [min, max].into_iter().flatten();
        asked.fold((low, high), |(low, high), limit| (low.min(limit), high.max(limit)))
    };
    Slot {
        freq_hz: widen(slot.freq_hz, limits.min_freq_hz, limits.max_freq_hz),
        q: if slot.kind == Bell { widen(slot.q, limits.min_q, limits.max_q) } else { slot.q },
        gain_db: widen(slot.gain_db, limits.min_gain_db, limits.max_gain_db),
        ..*slot
    }
}

/// Narrows the gains to what a correction with these boosts and cuts can need. A graphic EQ's bands
/// cannot move apart, so they may have to cancel.
pub(super) fn restrain(slots: &mut [Slot], wanted_db: &[f64], settings: &FitSettings) {
    let spare_db = if settings.layout.is_some() { LAYOUT_SPARE_GAIN_DB } else { SPARE_GAIN_DB };
    let cut_db = wanted_db.iter().copied().fold(0.0, f64::min).floor() - spare_db;
    let boost_db = wanted_db.iter().copied().fold(0.0, f64::max).ceil() + spare_db;
    if slots.iter().any(|slot| slot.freq_hz.0 < slot.freq_hz.1) {
        for Slot { gain_db: (low_db, high_db), .. } in slots {
            (*low_db, *high_db) = (cut_db.clamp(*low_db, *high_db), boost_db.clamp(*low_db, *high_db));
        }
    }
}

impl Offer {
    /// `own_slots` serve when the settings name no layout.
    pub fn new(settings: &FitSettings, own_slots: Vec<Slot>, locked: &[Band]) -> Result<Self, FitError> {
        let (mut slots, count) = match &settings.layout {
            None => (own_slots, settings.band_count()),
            Some(layout) => {
                let (count, most) = (settings.band_count(), layout.slots.len());
                if count > most {
                    let name = &layout.name;
                    return Err(FitError::Layout(format!(
                        "the layout {name} has {most} bands, and {count} were asked for"
                    )));
                }
                (layout.slots.clone(), count)
            }
        };
        let Some(count) = count.checked_sub(locked.len()) else {
            let locked = locked.len();
            return Err(FitError::Setting(format!(
                "{locked} bands are locked, which is more than the {count} allowed"
            )));
        };
        for band in locked {
            let holding = slots.iter().position(|slot| slot.holds(band));
            let as_bell = Band::clamped(Bell, band.freq_hz(), 0.0, 1.0);
            let nearest = |band| assignment::nearest(band, &slots, |_| false);
            if let Some(index) = holding.or(nearest(band)).or(nearest(&as_bell)) {
                slots.remove(index);
            }
        }
        let mut allowed: Vec<Slot> = slots.iter().filter_map(|slot| narrowed(slot, settings)).collect();
        if let Some(bell) =
            allowed.iter().copied().find(|slot| slot.kind == Bell && settings.layout.is_none())
        {
            // Bells stand in for shelves that the limits rule out.
            allowed.resize(allowed.len().max(count), bell);
        }
        if allowed.is_empty() && count > 0 {
            let limits = "the limits on frequency, Q and gain";
            return Err(match &settings.layout {
                Some(layout) if past_nyquist(layout, settings) == layout.slots.len() => {
                    FitError::Layout(format!(
                        "none of the layout's bands is below {} Hz, where the sample rate ends",
                        settings.sample_rate_hz / 2.0
                    ))
                }
                Some(_) => FitError::Layout(format!("{limits} leave none of the layout's bands")),
                None => FitError::Setting(format!("{limits} leave no band to fit")),
            });
        }
        Ok(Self { count: count.min(allowed.len()), slots: allowed })
    }
}

/// How many of a layout's bands are too high for the sample rate.
pub(super) fn past_nyquist(layout: &Layout, settings: &FitSettings) -> usize {
    layout.slots.iter().filter(|slot| slot.freq_hz.0 > HIGHEST_SHARE * settings.sample_rate_hz).count()
}

/// The part of a slot that the user's limits and the sample rate allow, if any.
pub(super) fn narrowed(slot: &Slot, settings: &FitSettings) -> Option<Slot> {
    let narrow = |(low, high): (f64, f64), min: Option<f64>, max: Option<f64>| {
        let (low, high) = (low.max(min.unwrap_or(low)), high.min(max.unwrap_or(high)));
        (low <= high).then_some((low, high))
    };
    let limits = &settings.limits;
    let freq_hz = narrow(slot.freq_hz, limits.min_freq_hz, limits.max_freq_hz)?;
    Some(Slot {
        freq_hz: narrow(freq_hz, None, Some(HIGHEST_SHARE * settings.sample_rate_hz))?,
        q: narrow(slot.q, limits.min_q, limits.max_q)?,
        gain_db: narrow(slot.gain_db, limits.min_gain_db, limits.max_gain_db)?,
        ..*slot
    })
}
