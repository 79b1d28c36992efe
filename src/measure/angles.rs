//! Which way a speaker was measured from, as a name says, and a whole circle from the angles that were measured.

use crate::curve::Curve;
use crate::fit::speakers::{ANGLE_STEP, ANGLES};

/// A missing angle is interpolated between two that are at most this many degrees apart.
const WIDEST_GAP: i32 = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Plane {
    Horizontal,
    Vertical,
}

impl Plane {
    pub const BOTH: [Self; 2] = [Self::Horizontal, Self::Vertical];

    pub fn name(self) -> &'static str {
        ["horizontal", "vertical"][self as usize]
    }

    pub fn named(word: &str) -> Option<Self> {
        match word.to_lowercase().as_str() {
            "h" | "hor" | "horiz" | "horizontal" => Some(Self::Horizontal),
            "v" | "ver" | "vert" | "vertical" => Some(Self::Vertical),
            _ => None,
        }
    }
}

/// The runs of letters, and the numbers. A minus is a sign where it follows no letter or digit, so in "H-10" it
/// may be either, which `dash_is_sign` settles.
fn tokens(name: &str, dash_is_sign: bool) -> Vec<String> {
    let characters = Vec::from_iter(name.replace('\u{2212}', "-").chars());
    let is_same_run = |a: &char, b: &char| {
        (a.is_ascii_digit() && b.is_ascii_digit()) || (a.is_alphabetic() && b.is_alphabetic())
    };
    let (mut tokens, mut start) = (Vec::new(), 0);
    for run in characters.chunk_by(is_same_run) {
        let has_sign = match characters[..start] {
            [.., before, '-'] => dash_is_sign || !before.is_alphanumeric(),
            ['-'] => true,
            _ => false,
        };
        let sign = if has_sign && run[0].is_ascii_digit() { "-" } else { "" };
        if run[0].is_alphanumeric() {
            tokens.push(format!("{sign}{}", String::from_iter(run)));
        }
        start += run.len();
    }
    tokens.retain(|token| !["deg", "degree", "degrees"].contains(&token.to_lowercase().as_str()));
    tokens
}

fn degrees(token: &str) -> Option<i32> {
    token.parse().ok().filter(|degrees: &i32| degrees.abs() <= 360)
}

/// Of a curve named "On-Axis", "10°" or "-10°".
pub(super) fn angle_of_curve(name: &str) -> Option<i32> {
    match &tokens(name, true)[..] {
        [on, axis] if on.eq_ignore_ascii_case("on") && axis.eq_ignore_ascii_case("axis") => Some(0),
        // A degree sign in the wrong encoding has a letter before it.
        [number] | [number, _] => degrees(number),
        _ => None,
    }
}

/// Of files named as "Model hor -30", "Model_V_120" or "30 H". The angle follows its plane, or else comes before it.
pub(super) fn places_of_files(stems: &[String]) -> Vec<Option<(Plane, i32)>> {
    let place = |stem: &String, dash_is_sign: bool| {
        let tokens = tokens(stem, dash_is_sign);
        let (index, plane) =
            tokens.iter().enumerate().rev().find_map(|(index, token)| Some((index, Plane::named(token)?)))?;
        let beside =
            [index + 1, index.wrapping_sub(1)].into_iter().find_map(|index| degrees(tokens.get(index)?))?;
        Some((plane, beside))
    };
    let all = |dash_is_sign| Vec::from_iter(stems.iter().map(|stem| place(stem, dash_is_sign)));
    // If no angle were positive, the dash only stands between the words.
    let signed = all(true);
    if signed.iter().flatten().any(|&(_, degrees)| degrees > 0) { signed } else { all(false) }
}

/// The curves at 0°, 10° and so on. `measured` has angles from 0 up to 360, each once.
pub(super) fn whole_circle(
    plane: Plane,
    mut measured: Vec<(i32, Curve)>,
    notes: &mut Vec<String>,
) -> Result<[Curve; ANGLES], String> {
    let plane = plane.name();
    let has = |side: std::ops::Range<i32>| measured.iter().any(|(degrees, _)| side.contains(degrees));
    if has(1..180) != has(181..360) {
        notes.push(format!(
            "Only one side of the {plane} circle was measured, so the other is taken to be the same."
        ));
        let off_axis = measured.iter().filter(|(degrees, _)| degrees % 180 != 0);
        measured.extend(Vec::from_iter(off_axis.map(|(degrees, curve)| (360 - degrees, curve.clone()))));
    }
    let wanted = (0..360).step_by(ANGLE_STEP as usize);
    let interpolated =
        wanted.clone().filter(|wanted| measured.iter().all(|(degrees, _)| degrees != wanted)).count();
    let curves = wanted.map(|degrees| {
        let signed = if degrees > 180 { degrees - 360 } else { degrees };
        between(&measured, degrees).ok_or(format!(
            "the {plane} measurement at {signed}° is missing. The score needs both whole circles, in steps of \
             {WIDEST_GAP}° or less"
        ))
    });
    let curves = curves.collect::<Result<Vec<_>, _>>()?;
    notes.extend(
        (interpolated > 0).then(|| format!("Of the {plane} angles, {interpolated} are interpolated.")),
    );
    curves.try_into().map_err(|_| format!("the {plane} circle is not whole"))
}

fn between(measured: &[(i32, Curve)], degrees: i32) -> Option<Curve> {
    let nearest = |sign: i32| {
        let gaps = measured.iter().map(|(own, curve)| ((sign * (own - degrees)).rem_euclid(360), curve));
        gaps.min_by_key(|(gap, _)| *gap)
    };
    let ((below, one), (above, other)) = (nearest(-1)?, nearest(1)?);
    if below == 0 {
        return Some(one.clone());
    }
    let share = f64::from(below) / f64::from(below + above);
    let point =
        |(freq_hz, level_db): (f64, f64)| (freq_hz, level_db + share * (other.level_at(freq_hz) - level_db));
    Curve::new(one.points().map(point)).ok().filter(|_| below + above <= WIDEST_GAP)
}
