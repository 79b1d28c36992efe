//! Searching everything at once, and opening what was found.

use std::path::{Path, PathBuf};

use super::{Catalogue, Entry, Folders, Index, Location, Opra, Settings, is_preset_file, open_set, scan};
use crate::fit::Progress;
use crate::formats::{self, FormatError, Opened, ReadOptions};

const MOST_TRIED: usize = 10;

/// The names of measurements, ready to be searched. It knows the files that were there when it was made.
pub struct Finder {
    index: Index,
    /// Where the entries that are not local files come from.
    catalogues: Option<(Catalogue, Opra)>,
    in_catalogue: usize,
    in_opra: usize,
    notes: Vec<String>,
}

impl Finder {
    /// Searches these folders, and all that are inside them.
    pub fn in_folders(folders: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let folders: Vec<PathBuf> = folders.into_iter().map(|folder| folder.as_ref().into()).collect();
        let (entries, notes) = scan(&folders, &Progress::new());
        Self { index: Index::new(entries), catalogues: None, in_catalogue: 0, in_opra: 0, notes }
    }

    /// Searches what the editor and `fiteq search` do: the folders that the user has added, and
    /// the catalogues whose lists they have downloaded. This does not go online.
    pub fn for_user() -> Result<Self, FormatError> {
        let folders = Folders::for_user()?;
        Ok(Self::with_settings(&Settings::load(&folders)?, &folders, &Progress::new()))
    }

    #[doc(hidden)]
    pub fn with_settings(settings: &Settings, folders: &Folders, progress: &Progress) -> Self {
        let catalogue = Catalogue::new(&settings.catalogue_address, folders);
        let (mut entries, notes) = scan(&settings.search_folders, progress);
        let opra = Opra::new(&settings.opra_address, folders);
        let (listed, presets) = (catalogue.cached_entries(), opra.cached_entries());
        let (in_catalogue, in_opra) = (listed.len(), presets.len());
        entries.extend(listed.into_iter().chain(presets));
        Self { index: Index::new(entries), catalogues: Some((catalogue, opra)), in_catalogue, in_opra, notes }
    }

    /// Up to `limit` entries that match every word of the name, best first. Small slips are forgiven.
    /// Of equally good names, one with a measurement comes before one with only a preset.
    pub fn search(&self, name: &str, limit: usize) -> Vec<&Entry> {
        self.index.search(name, limit)
    }

    /// Reads an entry: its curves, or a preset where there is no measurement. One from AutoEq's
    /// catalogue is downloaded the first time, which `progress` can cancel.
    pub fn open(
        &self,
        entry: &Entry,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Opened, FormatError> {
        match &entry.location {
            Location::Files(files) if files.len() > 1 => open_set(files, options),
            _ => {
                let paths = self.paths(entry, progress)?;
                formats::open(
                    paths.first().ok_or_else(|| FormatError::new("the entry has no file"))?,
                    options,
                )
            }
        }
    }

    /// Which folders could not be searched, in whole sentences.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// An entry's files on this computer. They are downloaded if need be.
    #[doc(hidden)]
    pub fn paths(&self, entry: &Entry, progress: &Progress) -> Result<Vec<PathBuf>, FormatError> {
        match (&entry.location, &self.catalogues) {
            (Location::Files(files), _) => Ok(files.iter().map(|(path, _)| path.clone()).collect()),
            (Location::Catalogue(_), Some((catalogue, _))) => Ok(vec![catalogue.fetch(entry, progress)?]),
            (Location::Opra(line), Some((_, opra))) => Ok(vec![opra.unpack(&entry.name, line)?]),
            (_, None) => {
                Err(FormatError::new(format!("{} is in a catalogue that is not being searched", entry.name)))
            }
        }
    }

    /// The best match and its files. Only a download shows for certain whether an entry has a measurement,
    /// so one that has none gives way to another of the same name that has.
    #[doc(hidden)]
    pub fn best(
        &self,
        name: &str,
        progress: &Progress,
    ) -> Result<Option<(&Entry, Vec<PathBuf>)>, FormatError> {
        let found = self.search(name, MOST_TRIED);
        let Some((&first, others)) = found.split_first() else { return Ok(None) };
        let is_measured = |paths: &[PathBuf]| !paths.iter().any(|path| is_preset_file(path));
        let first_paths = self.paths(first, progress)?;
        if !is_measured(&first_paths) {
            for &other in
                others.iter().filter(|other| !other.is_preset && other.name.eq_ignore_ascii_case(&first.name))
            {
                let paths = self.paths(other, progress)?;
                if is_measured(&paths) {
                    return Ok(Some((other, paths)));
                }
            }
        }
        Ok(Some((first, first_paths)))
    }

    /// How many entries there are in all.
    #[doc(hidden)]
    pub fn count(&self) -> usize {
        self.index.len()
    }

    #[doc(hidden)]
    pub fn count_in_catalogue(&self) -> usize {
        self.in_catalogue
    }

    #[doc(hidden)]
    pub fn count_in_opra(&self) -> usize {
        self.in_opra
    }
}
