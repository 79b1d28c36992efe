//! What the names around a measurement say about how the headphone is worn, and about the rig.

use std::path::Path;

use super::{Entry, Location};
use crate::fit::{Form, Rig};
use crate::formats::file_stem;

/// AutoEq's folders name the form two above a file. Higher ones are the user's own, and could say anything.
const FOLDERS_ABOVE: usize = 3;

/// Knowledge of a headphone's form.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clue {
    pub form: Form,
    pub rig: Option<Rig>,
    /// Completes "… says so".
    pub source: &'static str,
}

impl Clue {
    /// The nearest witness counts: the file's heading, its name, and then its folders.
    pub fn of_file(path: Option<&Path>, in_heading: Option<Form>) -> Option<Self> {
        let absolute = path.and_then(|path| std::path::absolute(path).ok());
        let folders = absolute.iter().flat_map(|path| path.ancestors().skip(1).take(FOLDERS_ABOVE));
        let folders: Vec<String> =
            folders.filter_map(|folder| Some(folder.file_name()?.to_string_lossy().into())).collect();
        let name = path.map(file_stem).unwrap_or_default();
        let witnesses = [
            (in_heading, "the file"),
            (Form::named_in(&name), "the file's name"),
            (folders.iter().find_map(|folder| Form::named_in(folder)), "the folder"),
        ];
        let rig = [&name].into_iter().chain(&folders).find_map(|name| Rig::named_in(name));
        witnesses.into_iter().find_map(|(form, source)| Some(Self { form: form?, rig, source }))
    }

    /// The catalogue keeps an entry in a folder such as "711 in-ear".
    pub fn of_entry(entry: &Entry) -> Option<Self> {
        let Location::Catalogue(folders) = &entry.location else { return None };
        let rig_and_form = folders.iter().nth_back(1)?;
        Some(Self {
            form: Form::named_in(rig_and_form)?,
            rig: Rig::named_in(rig_and_form),
            source: "the catalogue",
        })
    }
}
