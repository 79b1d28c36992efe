//! Rockbox's equalizer settings, in each of the three forms that its versions have written.

use super::apo::starts_with;
use super::builder::{PresetBuilder, Skip};
use crate::filter::BandKind::{self, Bell, HighShelf, LowShelf};
use crate::filter::{Band, Channel};
use crate::formats::text::numbered_lines;

const BANDS: usize = 10;
/// Up to version 3.12 there were five bands, so the high shelf was number 4.
const OLD_LAST_BAND: usize = 4;
const FIELDS: [&str; 3] = ["cutoff", "q", "gain"];
const STARTS: [&str; 7] =
    ["eq enabled", "eq precut", "eq low shelf", "eq peak filter", "eq high shelf", "eq band ", "eq filter "];

pub(super) fn is_rockbox(text: &str) -> bool {
    text.split('\n').any(|line| line.contains(':') && STARTS.iter().any(|start| starts_with(line, start)))
}

/// One of the ten places, as far as the file has set it.
#[derive(Clone, Copy, Default)]
struct Place<'a> {
    /// Hz, tenths of Q, and tenths of a dB.
    values: [Option<f64>; 3],
    /// Only newer forms say. Otherwise it follows from the place.
    kind: Option<BandKind>,
    line: (usize, &'a str),
}

#[derive(Default)]
struct Settings<'a> {
    places: [Place<'a>; BANDS],
    precut_db: Option<f64>,
}

pub(super) fn read(text: &str) -> PresetBuilder {
    let (mut builder, mut settings) = (PresetBuilder::default(), Settings::default());
    for (number, line) in numbered_lines(text) {
        if let Err(skip) = settings.take((number, line), &mut builder) {
            builder.skip_line(number, line, skip);
        }
    }
    if let Some(precut_db) = settings.precut_db {
        builder.add_gain(-precut_db, Channel::All);
    }
    let is_set = |place: &Place| place.values != [None; 3];
    let last =
        if settings.places[OLD_LAST_BAND + 1..].iter().any(is_set) { BANDS - 1 } else { OLD_LAST_BAND };
    for (index, place) in settings.places.iter().enumerate().filter(|(_, place)| is_set(place)) {
        match place.band(place.kind.unwrap_or(kind_at(index, last))) {
            Ok(band) => builder.add_bands(band, Channel::All),
            Err(reason) => builder.skip_line(place.line.0, place.line.1, reason.into()),
        }
    }
    builder
}

fn kind_at(index: usize, last: usize) -> BandKind {
    match index {
        0 => LowShelf,
        _ if index == last => HighShelf,
        _ => Bell,
    }
}

fn whole_number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse::<i32>()
        .map(f64::from)
        .map_err(|_| "Rockbox's values are whole numbers, with gain and Q in tenths".into())
}

impl<'a> Settings<'a> {
    fn take(&mut self, line: (usize, &'a str), builder: &mut PresetBuilder) -> Result<(), Skip> {
        let content = line.1.split('#').next().unwrap_or_default().to_lowercase();
        let (key, value) = content.split_once(':').unwrap_or((&content, ""));
        let words: Vec<&str> = key.split_whitespace().take(8).collect();
        let index = |number: &str, places: std::ops::Range<usize>| {
            number.parse().ok().filter(|index| places.contains(index)).ok_or("Rockbox has no such band")
        };
        let (index, kind) = match words[..] {
            ["eq", "enabled"] if value.trim() == "on" => return Ok(()),
            ["eq", "enabled"] => {
                return Err(Skip::Harmless("the equalizer is off, but its bands were read".into()));
            }
            ["eq", "precut"] => {
                let tenths = whole_number(value).map_err(Skip::LostLevel)?;
                if tenths < 0.0 {
                    return Err(Skip::LostLevel("a precut is never negative".into()));
                }
                self.precut_db = Some(tenths / 10.0);
                return Ok(());
            }
            ["eq", "band", number, field] => {
                let field = FIELDS
                    .iter()
                    .position(|known| *known == field)
                    .ok_or("a band has a cutoff, a q and a gain")?;
                let place = &mut self.places[index(number, 0..BANDS)?];
                (place.values[field], place.line) = (Some(whole_number(value)?), line);
                return Ok(());
            }
            ["eq", "low", "shelf", "filter"] => (0, Some(LowShelf)),
            ["eq", "peak", "filter", number] => (index(number, 1..BANDS - 1)?, Some(Bell)),
            ["eq", "high", "shelf", "filter"] => (BANDS - 1, Some(HighShelf)),
            ["eq", "filter", number] => (index(number, 0..BANDS)?, None),
            ["eq", "precut", ..] => {
                return Err(Skip::LostLevel("it is not of the form eq precut: 60".into()));
            }
            ["eq", ..] => return Err("Rockbox's equalizer has no such setting".into()),
            ["bass" | "treble"] if whole_number(value) != Ok(0.0) => {
                return Err(Skip::Harmless("FitEQ reads the equalizer, and not the tone controls".into()));
            }
            // A whole configuration has hundreds of other settings.
            _ => return Ok(()),
        };
        let place = Place::listed(value, kind, line)?;
        let earlier = std::mem::replace(&mut self.places[index], place);
        if earlier.values != place.values && earlier.values[2].is_some_and(|gain| gain != 0.0) {
            builder.skip_line(
                earlier.line.0,
                earlier.line.1,
                Skip::Harmless(format!("line {} sets this band again", line.0)),
            );
        }
        Ok(())
    }
}

impl<'a> Place<'a> {
    /// "105, 7, 45", and then the type if the key does not say it.
    fn listed(text: &str, kind: Option<BandKind>, line: (usize, &'a str)) -> Result<Self, String> {
        let cells: Vec<&str> = text.split(',').map(str::trim).take(5).collect();
        let (numbers, kind) = match (&cells[..], kind) {
            (&[freq, q, gain], Some(kind)) => ([freq, q, gain], kind),
            (&[freq, q, gain, "low_shelf"], None) => ([freq, q, gain], LowShelf),
            (&[freq, q, gain, "peak"], None) => ([freq, q, gain], Bell),
            (&[freq, q, gain, "high_shelf"], None) => ([freq, q, gain], HighShelf),
            (_, Some(_)) => return Err("it is not a frequency, a Q and a gain with commas between".into()),
            (_, None) => return Err("it is not a frequency, a Q, a gain and a known type".into()),
        };
        let [freq, q, gain] = numbers.map(whole_number);
        Ok(Self { values: [Some(freq?), Some(q?), Some(gain?)], kind: Some(kind), line })
    }

    /// A band at 0 dB is off.
    fn band(&self, kind: BandKind) -> Result<Option<Band>, String> {
        match self.values {
            [_, _, Some(0.0)] => Ok(None),
            [Some(freq_hz), Some(q), Some(gain)] => {
                Band::new(kind, freq_hz, gain / 10.0, q / 10.0).map(Some).map_err(|error| error.to_string())
            }
            _ => Err("the band's cutoff, q or gain is missing".into()),
        }
    }
}
