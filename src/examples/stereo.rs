//! Headphones and a pair of speakers, from the files in `assets/examples`.

use crate::curve::Curve;
use crate::filter::Channel;
use crate::fit::{BuiltInTarget, Measurement, Mode, Recipe, Target};

/// One ear of an open over-ear headphone, against Harman over-ear 2018.
pub fn over_ear() -> Recipe {
    let ear =
        measurement("Example over-ear (synthetic)", include_str!("../../assets/examples/over-ear L.txt"));
    Recipe::new(ear.into_iter().collect(), Target::BuiltIn(BuiltInTarget::HarmanOverEar2018))
}

/// Both ears of the same headphone.
pub fn over_ear_pair() -> Recipe {
    let files = [
        include_str!("../../assets/examples/over-ear L.txt"),
        include_str!("../../assets/examples/over-ear R.txt"),
    ];
    Recipe::new(
        pair("Example over-ear (synthetic)", files),
        Target::BuiltIn(BuiltInTarget::HarmanOverEar2018),
    )
}

/// A warm in-ear headphone, against Harman in-ear 2019.
pub fn in_ear() -> Recipe {
    let ear = measurement("Example in-ear (synthetic)", include_str!("../../assets/examples/in-ear.txt"));
    Recipe::new(ear.into_iter().collect(), Target::BuiltIn(BuiltInTarget::HarmanInEar2019))
}

/// A pair of bookshelf speakers in a small room, against the Harman in-room slope.
pub fn room_pair() -> Recipe {
    let files =
        [include_str!("../../assets/examples/room L.txt"), include_str!("../../assets/examples/room R.txt")];
    let mut recipe =
        Recipe::new(pair("Example room (synthetic)", files), Target::BuiltIn(BuiltInTarget::HarmanInRoom));
    recipe.settings.mode = Mode::Room;
    recipe
}

fn pair(name: &str, [left, right]: [&str; 2]) -> Vec<Measurement> {
    let side = |suffix, text, channel| Some(measurement(&format!("{name} {suffix}"), text)?.on(channel));
    [side("L", left, Channel::Left), side("R", right, Channel::Right)].into_iter().flatten().collect()
}

/// The files are ours, tab-separated, and checked against the general reader by a test.
fn measurement(name: &str, text: &str) -> Option<Measurement> {
    let point = |line: &str| {
        line.split_once('\t').and_then(|(freq, level)| Some((freq.parse().ok()?, level.parse().ok()?)))
    };
    Some(Measurement::new(name, Curve::new(text.lines().filter_map(point)).ok()?))
}
