//! A system file, in YAML or JSON: the speakers, their measurements at each seat, and the settings.

use std::path::{Path, PathBuf};

use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;

use super::error::excerpt;
use super::source::Source;
use super::system_settings::Fault;
use super::{FormatError, json, system_settings, yaml};
use crate::fit::systems::{Speaker, SystemSettings};

const VERSION_KEY: &str = "fiteq-system";
/// Version 2 adds drivers and the keys beyond magnitude. Either number opens with any key.
const VERSION: usize = 2;
const OWN_KEYS: [&str; 6] = [VERSION_KEY, "name", "speakers", "target", "calibration", "anechoic"];

/// What a system file says. None of the files that it names has been opened yet.
#[derive(Debug, Clone, PartialEq)]
pub struct SystemFile {
    pub name: String,
    pub speakers: ListedSpeakers,
    /// A built-in target's name, and the path that it would be as a file's.
    pub target: Option<(String, PathBuf)>,
    pub calibration: Option<PathBuf>,
    /// Where a speaker's anechoic data is. With no name, it is that of all but the subwoofers.
    pub anechoic: Vec<(Option<String>, PathBuf)>,
    pub settings: SystemSettings,
    path: PathBuf,
    text: String,
}

#[derive(Debug, Clone, PartialEq)]
pub enum ListedSpeakers {
    /// Each one's name, and its file for each seat.
    OneByOne(Vec<(String, Vec<PathBuf>)>),
    InOneFile(PathBuf),
}

pub(super) fn is_system_file(text: &str) -> bool {
    let is_key = |(start, _): (usize, &str)| {
        let before = text[..start].trim_end_matches(['"', '\'', ' ', '\t']);
        let after = text[start + VERSION_KEY.len()..].trim_start_matches(['"', '\'', ' ']);
        after.starts_with(':') && (before.is_empty() || before.ends_with(['\n', '{', ',']))
    };
    text.match_indices(VERSION_KEY).any(is_key)
}

pub(super) fn read(text: &str, source: Source) -> Result<SystemFile, FormatError> {
    let in_json = text.trim_start().starts_with('{').then(|| json::parse(text));
    let (root, outline) = match in_json {
        Some(Ok(root)) => (root, serde_json::from_str(text).ok()),
        Some(Err(error)) => (yaml::parse(text).or(Err(error))?, yaml::parse_as(text).ok()),
        None => (yaml::parse(text)?, yaml::parse_as(text).ok()),
    };
    let mut file = SystemFile {
        name: source.name(),
        speakers: ListedSpeakers::OneByOne(Vec::new()),
        target: None,
        calibration: None,
        anechoic: Vec::new(),
        settings: SystemSettings::default(),
        path: source.path.into(),
        text: text.into(),
    };
    match file.fill(&root, outline) {
        Ok(()) => Ok(file),
        Err(Fault { place, cause }) => Err(file.error_at(&place, cause)),
    }
}

impl SystemFile {
    /// An error that names this file, and the line of a value such as "speakers/L/0" or of what holds it.
    pub fn error_at(&self, place: &str, cause: impl ToString) -> FormatError {
        let mut places =
            std::iter::successors(Some(place), |place| place.rsplit_once('/').map(|(outer, _)| outer));
        let line = places.find_map(|place| yaml::line_of(&self.text, place));
        FormatError { line, ..FormatError::new(cause) }.in_file(&self.path)
    }

    fn fill(&mut self, root: &Value, outline: Option<Outline>) -> Result<(), Fault> {
        match system_settings::count(&root[VERSION_KEY]).ok() {
            Some(1..=VERSION) => {}
            Some(newer @ 1..) => {
                return Err(Fault::at(
                    VERSION_KEY,
                    format!("this is version {newer} of a system file; update FitEQ"),
                ));
            }
            _ => return Err(Fault::at(VERSION_KEY, format!("{VERSION_KEY} must be 1 or {VERSION}"))),
        }
        // Its fault would otherwise be taken for one of the speakers', whose order is then unknown.
        self.anechoic = self.anechoic_in(&root["anechoic"])?;
        let Outline { keys, speakers, anechoic } = outline.unwrap_or_default();
        refuse_repeats(&keys, "")?;
        refuse_repeats(&speakers, "speakers/")?;
        refuse_repeats(&anechoic, "anechoic/")?;
        let known = || OWN_KEYS.into_iter().chain(system_settings::KEYS);
        let mut fields = root.as_object().into_iter().flatten();
        if let Some((key, _)) = fields.find(|(key, _)| !known().any(|known| known == *key)) {
            let cause = format!(
                "the key \"{}\" is unknown. Known: {}",
                excerpt(key),
                Vec::from_iter(known()).join(", ")
            );
            return Err(Fault::at(key, cause));
        }
        let given = |key: &str| (!root[key].is_null()).then(|| text_at(&root[key], key)).transpose();
        self.speakers = self.speakers_in(&root["speakers"], &speakers)?;
        self.name = given("name")?.map_or(self.name.clone(), String::from);
        self.target = given("target")?.map(|name| (name.into(), self.beside(name)));
        self.calibration = given("calibration")?.map(|name| self.beside(name));
        self.settings = system_settings::read(root)?;
        Ok(())
    }

    fn speakers_in(&self, speakers: &Value, order: &[String]) -> Result<ListedSpeakers, Fault> {
        if let Some(path) = speakers.as_str() {
            return Ok(ListedSpeakers::InOneFile(self.beside(path)));
        }
        if speakers.as_object().is_none_or(|all| all.is_empty() || all.len() != order.len()) {
            return Err(Fault::at(
                "speakers",
                "speakers must give each speaker's files, as in L: [left-1.wav, left-2.wav]",
            ));
        }
        let speaker = |name: &String| {
            let (place, files) = (format!("speakers/{name}"), &speakers[name]);
            Speaker::check_name(&excerpt(name)).map_err(|cause| Fault::at(&place, cause))?;
            let files = files.as_array().map_or(std::slice::from_ref(files), Vec::as_slice);
            let path = |(seat, file)| Ok(self.beside(text_at(file, &format!("{place}/{seat}"))?));
            Ok((excerpt(name), files.iter().enumerate().map(path).collect::<Result<_, _>>()?))
        };
        order.iter().map(speaker).collect::<Result<_, _>>().map(ListedSpeakers::OneByOne)
    }

    fn anechoic_in(&self, value: &Value) -> Result<Vec<(Option<String>, PathBuf)>, Fault> {
        let own = |(name, path): (&String, &Value)| {
            Ok((Some(excerpt(name)), self.beside(text_at(path, "anechoic")?)))
        };
        match value {
            Value::Null => Ok(Vec::new()),
            Value::Object(each) => each.iter().map(own).collect(),
            _ => Ok(vec![(None, self.beside(text_at(value, "anechoic")?))]),
        }
    }

    /// Paths count from the system file's own folder.
    fn beside(&self, name: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(name)
    }
}

fn text_at<'a>(value: &'a Value, place: &str) -> Result<&'a str, Fault> {
    let what = place.strip_prefix("speakers/").map_or(place, |_| "a measurement");
    let text = value.as_str().filter(|text| !text.trim().is_empty());
    text.ok_or_else(|| {
        Fault::at(place, format!("{what} must be text, and not empty; put a number in quotes"))
    })
}

/// JSON would silently keep the last of two equal keys.
fn refuse_repeats(keys: &[String], within: &str) -> Result<(), Fault> {
    let mut seen = std::collections::BTreeSet::new();
    match keys.iter().find(|key| !seen.insert(key.to_lowercase())) {
        Some(key) => Err(Fault::at(format!("{within}{key}"), format!("{} is given twice", excerpt(key)))),
        None => Ok(()),
    }
}

/// The keys of the file and of its speakers, in the order in which they are written. A general value sorts them.
#[derive(Default)]
struct Outline {
    keys: Vec<String>,
    speakers: Vec<String>,
    anechoic: Vec<String>,
}

impl<'de> Deserialize<'de> for Outline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Outline {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("keys and values")
    }

    fn visit_str<E>(self, _: &str) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            if key == "speakers" {
                self.speakers = map.next_value::<Self>()?.keys;
            } else if key == "anechoic" {
                self.anechoic = map.next_value::<Self>()?.keys;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
            self.keys.push(key);
        }
        Ok(self)
    }
}
