//! The EQ of a Voicemeeter bus, as XML with one element for each channel and cell.

use std::f64::consts::FRAC_1_SQRT_2;

use roxmltree::{Document, Node};

use super::builder::{PresetBuilder, Skip};
use crate::filter::BandKind::{Bell, HighShelf, LowShelf, Notch};
use crate::filter::{Band, Channel};
use crate::formats::FormatError;
use crate::formats::error::excerpt;
use crate::formats::vocabulary::{VOICEMEETER_ROOT, VOICEMEETER_TYPES};

const MAX_BYTES: usize = 200_000;
/// A real file has about fifty. The parser goes one call deeper for each that is nested.
const MAX_TAGS: usize = 200;

pub(super) fn is_voicemeeter(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains(VOICEMEETER_ROOT)
}

pub(super) fn read(text: &str) -> Result<PresetBuilder, FormatError> {
    if text.len() > MAX_BYTES || text.matches('<').count() > MAX_TAGS {
        return Err(FormatError::new("the file is too large for the EQ of one Voicemeeter bus"));
    }
    // XML allows nothing before its declaration.
    let blank_lines = text[..text.len() - text.trim_start().len()].matches('\n').count();
    let document = Document::parse(text.trim_start()).map_err(|error| {
        FormatError::new(format!("this is not valid XML: {error}"))
            .at_line(blank_lines + error.pos().row as usize)
    })?;
    let cells: Vec<Node> =
        document.descendants().filter(|node| node.is_element() && node.attributes().len() > 0).collect();
    let mut builder = PresetBuilder::default();
    for cell in &cells {
        if let Err(skip) = add(&mut builder, cell, &cells) {
            let line = blank_lines + document.text_pos_at(cell.range().start).row as usize;
            builder.skip_line(line, &text.trim_start()[cell.range()], skip);
        }
    }
    Ok(builder)
}

fn number(cell: &Node, name: &str) -> Result<f64, String> {
    let value = cell.attribute(name).and_then(|text| text.trim().replace(',', ".").parse().ok());
    value.ok_or_else(|| format!("its {name} is missing, or is not a number"))
}

fn add(builder: &mut PresetBuilder, cell: &Node, all: &[Node]) -> Result<(), Skip> {
    if !cell.has_tag_name("Bus") {
        return Err(format!("FitEQ has nothing like {}", excerpt(cell.tag_name().name())).into());
    } else if cell.attribute("index") != all[0].attribute("index") {
        return Err(Skip::Harmless("only the first bus is read".into()));
    }
    builder.is_usable = true;
    if number(cell, "EQon")? == 0.0 {
        return if number(cell, "dblevel") == Ok(0.0) { Ok(()) } else { Err(Skip::switched_off()) };
    }
    let band = band_of(cell)?;
    let is_on_left = |other: &Node| number(other, "channel") == Ok(1.0) && band_of(other) == Ok(band);
    let side = match number(cell, "channel")? {
        _ if band.kind().has_gain() && band.gain_db() == 0.0 => return Ok(()),
        1.0 => Channel::Left,
        2.0 => Channel::Right,
        // An EQ for all channels is written once for each of the eight.
        _ if all.iter().any(is_on_left) => return Ok(()),
        _ => return Err(Skip::Harmless("it is for neither the left nor the right channel".into())),
    };
    if !matches!(band.kind(), Bell | Notch) {
        builder.note(
            "Voicemeeter does not say how steep its shelves and passes are, so those may differ a little.",
        );
    }
    builder.add_bands([band], side);
    Ok(())
}

fn band_of(cell: &Node) -> Result<Band, String> {
    let code = number(cell, "EQtype")?;
    let known = VOICEMEETER_TYPES.iter().find(|&&(_, own)| f64::from(own) == code);
    let &(kind, _) = known.ok_or(format!("FitEQ does not know Voicemeeter's filter type {code}"))?;
    // A cell keeps a bell's Q when its type is changed, and a shelf or a pass that rang like that would be useless.
    let q = match (kind, number(cell, "Q")?) {
        (Bell | Notch, q) | (LowShelf | HighShelf, q @ ..1.0) => q,
        _ => FRAC_1_SQRT_2,
    };
    let gain_db = if kind.has_gain() { number(cell, "dblevel")? } else { 0.0 };
    Band::new(kind, number(cell, "freq")?, gain_db, q).map_err(|error| error.to_string())
}
