//! What Equalizer APO's `Copy` lines do to left and right. FitEQ cannot mix channels, but a filter's side depends on them.

use super::builder::PresetBuilder;
use crate::filter::Channel;
use crate::profile::ProfileBand;

#[derive(Default)]
pub(super) struct Copies {
    /// How many bands there were when left or right was last mixed from other channels.
    bands_at_mix: Option<usize>,
    /// What has been skipped on other channels, which a copy may bring to left or right.
    pub has_filter_elsewhere: bool,
    pub has_level_elsewhere: bool,
}

fn side_named(name: &str) -> Option<Channel> {
    match name.to_ascii_uppercase().as_str() {
        "L" | "1" => Some(Channel::Left),
        "R" | "2" => Some(Channel::Right),
        _ => None,
    }
}

impl Copies {
    /// Takes what follows "Copy:", such as "L=0.5*L+0.5*R R=L".
    pub fn follow(&mut self, text: &str, builder: &mut PresetBuilder) {
        let assignments = text.split_whitespace().filter_map(|assignment| assignment.split_once('='));
        let to_sides: Vec<(Channel, &str)> =
            assignments.filter_map(|(target, sum)| Some((side_named(target)?, sum))).collect();
        let takes = |side, source| {
            to_sides.iter().any(|&(target, sum)| target == side && side_named(sum) == Some(source))
        };
        let is_mixed = |&(target, sum): &(Channel, &str)| {
            sum.split('+').any(|term| side_named(term.rsplit('*').next().unwrap_or(term)) != Some(target))
        };
        if takes(Channel::Left, Channel::Right) && takes(Channel::Right, Channel::Left) {
            builder.swap_sides();
            builder.note(
                "A Copy line swaps left and right, so what stands above it was read for the other side.",
            );
        } else if to_sides.iter().any(is_mixed) {
            builder.has_lost_filters |= self.has_filter_elsewhere;
            builder.has_lost_level |= self.has_level_elsewhere;
            if let Some(start) = self.bands_at_mix {
                drop_sided_bands(builder, start);
            }
            self.bands_at_mix = Some(builder.bands.len());
        }
    }
}

/// Between two mixes, L and R hold something else, such as mid and side.
fn drop_sided_bands(builder: &mut PresetBuilder, start: usize) {
    let between = builder.bands.split_off(start.min(builder.bands.len()));
    let is_on = |band: &ProfileBand, side| between.contains(&ProfileBand { channel: side, ..*band });
    for band in &between {
        if !Channel::SIDES.contains(&band.channel) || Channel::SIDES.into_iter().all(|side| is_on(band, side))
        {
            builder.bands.push(*band);
        } else {
            builder.note_skip(
                band.band.description(),
                "between two Copy lines, its channel is not a true left or right".into(),
            );
        }
    }
}
