//! AutoEq's public results, and their cache. A download is stored only once it has been read
//! successfully, so a failure leaves the cache as it was.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::PathBuf;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::settings::store;
use super::{Entry, Folders, Location, download, parse_listing};
use crate::fit::Progress;
use crate::formats::{self, FormatError, Opened, ReadOptions, fingerprint};

const MAX_LISTING_BYTES: usize = 16_000_000;
const MAX_RESULT_BYTES: usize = 4_000_000;
const LONGEST_NAME_BYTES: usize = 180;
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'(').remove(b')');
/// The measurement with its rig's target, or else AutoEq's own bands.
const ENDINGS: [&str; 2] = [".csv", " ParametricEQ.txt"];

pub struct Catalogue {
    results_address: String,
    cache: PathBuf,
}

impl Catalogue {
    /// Each address has a cache of its own. Nothing is downloaded yet.
    pub fn new(address: &str, folders: &Folders) -> Self {
        let address = address.trim().trim_end_matches('/');
        Self {
            results_address: format!("{address}/results"),
            cache: folders.cache.join("catalogue").join(fingerprint(address)),
        }
    }

    /// The entries as last downloaded; none if they never were.
    pub fn cached_entries(&self) -> Vec<Entry> {
        let mut entries = formats::read_text(&self.cache.join("INDEX.md"))
            .map_or_else(|_| Vec::new(), |text| parse_listing(&text));
        // An entry that has been downloaded has shown what it has.
        let fetched: HashSet<OsString> =
            self.cache.read_dir().into_iter().flatten().flatten().map(|folder| folder.file_name()).collect();
        for entry in &mut entries {
            if let Location::Catalogue(folders) = &entry.location
                && fetched.contains(&OsString::from(fingerprint(&link_to(folders))))
                && let Some(found) = self.cached_paths(folders).iter().position(|path| path.is_file())
            {
                entry.is_preset = found > 0;
            }
        }
        entries
    }

    /// One for each of [`ENDINGS`]. No part is the catalogue's to choose, but for a name made harmless.
    fn cached_paths(&self, folders: &[String]) -> [PathBuf; 2] {
        let name = file_name(folders.last().map_or("", String::as_str));
        ENDINGS.map(|ending| self.cache.join(fingerprint(&link_to(folders))).join(name.clone() + ending))
    }

    /// Downloads the list of entries, and caches it.
    pub fn download_entries(&self, progress: &Progress) -> Result<Vec<Entry>, FormatError> {
        let address = format!("{}/INDEX.md", self.results_address);
        let (bytes, entries) =
            download::list(&address, "AutoEq", MAX_LISTING_BYTES, parse_listing, progress)?;
        store(&self.cache.join("INDEX.md"), &bytes)?;
        Ok(entries)
    }

    /// The path of an entry's file. It is downloaded only if the cache does not have it.
    pub fn fetch(&self, entry: &Entry, progress: &Progress) -> Result<PathBuf, FormatError> {
        let (folders, name) = match &entry.location {
            Location::Catalogue(folders) if let Some(name) = folders.last() => (folders, name),
            _ => return Err(FormatError::new(format!("{} is not in the catalogue", entry.name))),
        };
        let (link, paths) = (link_to(folders), self.cached_paths(folders));
        if let Some(cached) =
            paths.iter().find(|path| formats::read_bytes(path).and_then(|bytes| check_result(&bytes)).is_ok())
        {
            return Ok(cached.clone());
        }
        let folder_address = format!("{}/{link}", self.results_address);
        for (ending, path) in ENDINGS.into_iter().zip(paths) {
            let address = format!("{folder_address}/{}", escape(&format!("{name}{ending}")));
            if let Some(bytes) = download::get(&address, MAX_RESULT_BYTES, progress)? {
                check_result(&bytes).map_err(|error| FormatError { file: Some(address.into()), ..error })?;
                return store(&path, &bytes).map(|()| path);
            }
        }
        Err(FormatError::new("the server has no measurement or preset here (404); update the list")
            .in_file(folder_address))
    }
}

fn escape(name: &str) -> String {
    utf8_percent_encode(name, ESCAPED).to_string()
}

fn link_to(folders: &[String]) -> String {
    folders.iter().map(|folder| escape(folder)).collect::<Vec<_>>().join("/")
}

fn check_result(bytes: &[u8]) -> Result<(), FormatError> {
    // Once on disk, an Include line would read the user's own files.
    if download::text_of(bytes)?
        .lines()
        .any(|line| formats::plain_digits(line).trim_start().starts_with("Include"))
    {
        return Err(FormatError::new("a downloaded preset may not include other files"));
    }
    match formats::open_bytes(bytes, "download", &ReadOptions::default())? {
        Opened::Curves(_) | Opened::Preset(_) => Ok(()),
        _ => Err(FormatError::new("this is neither one measurement nor a preset")),
    }
}

/// A name made safe as one file's name on every system.
pub fn file_name(name: &str) -> String {
    let safe = name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
    let safe = safe[..safe.floor_char_boundary(LONGEST_NAME_BYTES)].trim_matches([' ', '.']);
    let device = safe.split('.').next().unwrap_or_default().to_ascii_uppercase();
    match (device.trim_end_matches(|c: char| c.is_ascii_digit()), device.len()) {
        ("CON" | "PRN" | "AUX" | "NUL", 3) | ("COM" | "LPT", 4) => format!("_{safe}"),
        _ if safe.is_empty() => "FitEQ".into(),
        _ => safe.into(),
    }
}
