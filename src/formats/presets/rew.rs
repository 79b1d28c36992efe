//! The filter types of Room EQ Wizard. Equalizer APO reads REW's text too, but skips some and misreads others.

use crate::filter::BandKind::{self, AllPass, HighPass, HighShelf, LowPass, LowShelf, Notch};

/// How a type's name says that it is shaped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// By its Q. A shelf's frequency is its centre.
    ByQ,
    FirstOrder,
    /// A shelf with this cookbook slope, whose frequency is its corner.
    FromCorner(f64),
}

/// Whether the text above the first filter is what REW writes there.
pub(super) fn has_banner(text: &str) -> bool {
    let lines = text.split('\n').take(50).take_while(|line| !line.contains("Fc"));
    lines.map(|line| line.trim_start().replace('\u{a0}', " ")).any(|line| {
        ["Filter Settings file", "Room EQ V", "Equaliser:"].iter().any(|start| line.starts_with(start))
    })
}

/// A type such as "LS Q", "LS_Q", "All pass" or "HP1". Those that APO has under the same name are not here.
pub(super) fn type_named(name: &str) -> Option<(BandKind, Shape)> {
    Some(
        match name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_' || c == '-', "").as_str() {
            "lsq" => (LowShelf, Shape::ByQ),
            "hsq" => (HighShelf, Shape::ByQ),
            "lpq" => (LowPass, Shape::ByQ),
            "hpq" => (HighPass, Shape::ByQ),
            "notch" | "notchq" => (Notch, Shape::ByQ),
            "allpass" => (AllPass, Shape::ByQ),
            "lp1" | "lowpass6db" => (LowPass, Shape::FirstOrder),
            "hp1" | "highpass6db" => (HighPass, Shape::FirstOrder),
            "ls6db" => (LowShelf, Shape::FromCorner(0.5)),
            "hs6db" => (HighShelf, Shape::FromCorner(0.5)),
            "ls12db" => (LowShelf, Shape::FromCorner(1.0)),
            "hs12db" => (HighShelf, Shape::FromCorner(1.0)),
            _ => return None,
        },
    )
}
