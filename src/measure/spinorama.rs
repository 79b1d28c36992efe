//! From a folder of anechoic measurements to a loudspeaker's CEA-2034 curves.

use std::path::{Path, PathBuf};

use super::angles::{Plane, angle_of_curve, places_of_files, whole_circle};
use super::seats::seats_in;
use crate::curve::Curve;
use crate::fit::Spinorama;
use crate::formats::{self, FormatError, KlippelExport};

const EXTENSIONS: [&str; 7] = ["txt", "csv", "tsv", "frd", "dat", "wav", "flac"];
/// Two circles in steps of one degree, and some to spare.
const MOST_FILES: usize = 1000;
const READY_MADE: [&str; 4] = ["On Axis", "Listening Window", "Early Reflections", "Sound Power"];

/// A loudspeaker as it was read.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ReadSpinorama {
    pub spinorama: Spinorama,
    /// What the user should know about how it was read, in whole sentences.
    pub notes: Vec<String>,
    /// Every file that was looked at.
    pub files: Vec<PathBuf>,
}

/// Opens a folder, or the files themselves: Klippel's horizontal and vertical exports, or else its CEA-2034
/// export, or a response for each angle in files named as "Model hor -30.frd".
pub fn read_spinorama(paths: &[PathBuf]) -> Result<ReadSpinorama, FormatError> {
    let first = paths.first().ok_or(FormatError::new("there is no measurement"))?;
    let folder = if first.is_dir() { first } else { formats::folder_of(first) };
    let files = paths.iter().map(|path| files_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
    let mut found = Found::default();
    let places = places_of_files(&Vec::from_iter(files.iter().map(|path| formats::file_stem(path))));
    for (path, place) in files.iter().zip(places) {
        found.read(path, place, paths.contains(path)).map_err(|error| error.in_file(path))?;
    }
    let whole_path = std::path::absolute(folder).unwrap_or_default();
    let name = whole_path.file_name().map_or("Speaker".into(), |name| name.to_string_lossy());
    let spinorama = found.spinorama(&name).map_err(|cause| FormatError::new(cause).in_file(folder))?;
    found.notes.extend(spinorama.note_on_range());
    Ok(ReadSpinorama { spinorama, notes: found.notes, files })
}

/// A file itself, or the measurements that a folder may hold.
fn files_in(path: &Path) -> Result<Vec<PathBuf>, FormatError> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let unreadable = |error| FormatError::new(format!("the folder cannot be read: {error}")).in_file(path);
    let entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(unreadable)?;
    let is_candidate = |file: &PathBuf| {
        let is_known = file
            .extension()
            .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)));
        is_known && file.is_file() && !formats::file_stem(file).starts_with('.')
    };
    let mut files = Vec::from_iter(entries.iter().map(|entry| entry.path()).filter(is_candidate));
    if files.len() > MOST_FILES {
        return Err(FormatError::new(format!("the folder has more than {MOST_FILES} files")).in_file(path));
    }
    files.sort();
    Ok(files)
}

/// The exports of Klippel's that are of use.
#[derive(Clone, Copy)]
enum Content {
    Circle(Plane),
    ReadyMade,
}

impl Content {
    /// From an export's title or its file's name, which may start with the model.
    fn named(name: &str) -> Option<Self> {
        let letters = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let plane = Plane::BOTH.into_iter().find(|plane| letters.ends_with(&format!("spl{}", plane.name())));
        let is_ready_made = letters.ends_with("cea2034") || letters.ends_with("cta2034");
        plane.map(Self::Circle).or(is_ready_made.then_some(Self::ReadyMade))
    }
}

#[derive(Default)]
struct Found {
    /// For each plane: its angles from 0 up to 360, with their curves.
    circles: [Vec<(i32, Curve)>; 2],
    /// Each angle as it was written. One that comes twice is from two speakers.
    written: Vec<(Plane, i32)>,
    /// For each plane: whether an impulse response has peaked at full scale.
    has_full_scale: [bool; 2],
    ready_made: Option<[Curve; 4]>,
    notes: Vec<String>,
}

impl Found {
    /// A folder may hold other files too, but one that the user has named must be of use.
    fn read(&mut self, path: &Path, place: Option<(Plane, i32)>, is_named: bool) -> Result<(), FormatError> {
        let bytes = formats::read_bytes(path)?;
        let text = formats::decode_text(&bytes);
        let export = text.as_deref().ok().and_then(KlippelExport::recognise);
        let by_title = export.as_ref().and_then(|export| Content::named(&export.title));
        let content = by_title.or(Content::named(&formats::file_stem(path)));
        match (export, content, place) {
            (Some(export), Some(Content::Circle(plane)), _) => self.take_circle(plane, &export),
            (Some(export), Some(Content::ReadyMade), _) => self.take_ready_made(&export),
            (_, _, Some((plane, degrees))) => self.read_angle(path, plane, degrees),
            // Passing it over would leave the ready-made curves to stand in for it, or blame the folder.
            (None, Some(Content::Circle(_)), None) => Err(text.err().unwrap_or(FormatError::new(
                "its headings are not Klippel's: a row of angles, and then a row of units with a frequency and a \
                 level for each",
            ))),
            (None, _, None) if is_named => Err(FormatError::new(
                "this is no Klippel export, and its name has no plane and angle, as \"Model hor -30.txt\" has",
            )),
            _ => Ok(()),
        }
    }

    fn read_angle(&mut self, path: &Path, plane: Plane, degrees: i32) -> Result<(), FormatError> {
        let (measured, messages) = seats_in(path, "1")?;
        self.notes.extend(messages.iter().map(|message| format!("{}: {message}", path.display())));
        let only = measured.first().ok_or(FormatError::new("the file has no curve"))?;
        // The loudest of a set that was scaled together peaks at full scale too, so it takes two to tell.
        if only.is_normalised && std::mem::replace(&mut self.has_full_scale[plane as usize], true) {
            return Err(FormatError::new(
                "it is normalised to its peak, so its level says nothing. Export every angle without normalising",
            ));
        }
        self.take_angle(plane, degrees, only.curve().clone())
    }

    fn take_circle(&mut self, plane: Plane, export: &KlippelExport) -> Result<(), FormatError> {
        for (name, curve) in export.curves()? {
            let taken = match angle_of_curve(&name) {
                Some(degrees) => self.take_angle(plane, degrees, curve),
                None => {
                    Err(FormatError::new(format!("the curve \"{}\" names no angle", formats::excerpt(&name))))
                }
            };
            taken.map_err(|error| error.at_line(export.names_line))?;
        }
        Ok(())
    }

    fn take_ready_made(&mut self, export: &KlippelExport) -> Result<(), FormatError> {
        let curves = export.curves()?;
        let named = |wanted: &str| {
            let found = curves.iter().find(|(name, _)| name.replace('-', " ").eq_ignore_ascii_case(wanted));
            let missing = FormatError::new(format!("the curve \"{wanted}\" is missing"));
            found.map(|(_, curve)| curve.clone()).ok_or(missing.at_line(export.names_line))
        };
        let [on_axis, window, reflections, power] = READY_MADE.map(named);
        if self.ready_made.replace([on_axis?, window?, reflections?, power?]).is_some() {
            return Err(FormatError::new(
                "this is a second CEA-2034 export. Keep each speaker in a folder of its own",
            ));
        }
        Ok(())
    }

    fn take_angle(&mut self, plane: Plane, degrees: i32, curve: Curve) -> Result<(), FormatError> {
        if self.written.contains(&(plane, degrees)) {
            return Err(FormatError::new(format!(
                "this is a second {} measurement at {degrees}°. Keep each speaker in a folder of its own",
                plane.name()
            )));
        }
        self.written.push((plane, degrees));
        // 180° and −180° are one place.
        let (circle, degrees) = (&mut self.circles[plane as usize], degrees.rem_euclid(360));
        if circle.iter().all(|(own, _)| *own != degrees) {
            circle.push((degrees, curve));
        }
        Ok(())
    }

    fn spinorama(&mut self, name: &str) -> Result<Spinorama, String> {
        let lacking = Plane::BOTH.into_iter().find(|&plane| self.circles[plane as usize].is_empty());
        let spinorama = match (lacking, &self.ready_made) {
            (None, _) => {
                let [horizontal, vertical] =
                    Plane::BOTH.map(|plane| whole_circle(plane, self.with_crossings(plane), &mut self.notes));
                Spinorama::from_angles(name, &horizontal?, &vertical?)
            }
            (Some(_), Some(curves)) => {
                self.notes.push(
                    "The curves are Klippel's own, whose score can differ by 0.3 from that of the angles. For that, \
                     add SPL Horizontal and SPL Vertical."
                        .into(),
                );
                Spinorama::from_curves(name, curves)
            }
            (Some(plane), None) => {
                return Err(format!(
                    "there is no {} measurement. Give Klippel's SPL Horizontal and SPL Vertical exports, or a file for \
                     each angle, named as \"Model hor -30.txt\" and \"Model ver 20.txt\"",
                    plane.name()
                ));
            }
        };
        spinorama.map_err(|error| error.to_string())
    }

    /// The circles cross at the front and at the back, which are often measured only once.
    fn with_crossings(&self, plane: Plane) -> Vec<(i32, Curve)> {
        let (own, other) = (&self.circles[plane as usize], &self.circles[1 - plane as usize]);
        let is_lacking =
            |(degrees, _): &&(i32, Curve)| degrees % 180 == 0 && own.iter().all(|(own, _)| own != degrees);
        own.iter().chain(other.iter().filter(is_lacking)).cloned().collect()
    }
}
