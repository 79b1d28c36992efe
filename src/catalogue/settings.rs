//! Where FitEQ keeps its files, and the stored settings of the search.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::formats::{FormatError, read_text, write_atomically};

/// Version 2 adds `opra_address`.
const VERSION: u64 = 2;
const AUTOEQ_ADDRESS: &str = "https://raw.githubusercontent.com/jaakkopasanen/AutoEq/master";
const OPRA_ADDRESS: &str = "https://opra.roonlabs.net/database_v1.jsonl";

#[derive(Debug, Clone, PartialEq)]
pub struct Folders {
    pub config: PathBuf,
    /// Holds only what can be downloaded again.
    pub cache: PathBuf,
}

impl Folders {
    /// The system's usual places, unless `FITEQ_CONFIG_DIR` or `FITEQ_CACHE_DIR` names another.
    pub fn for_user() -> Result<Self, FormatError> {
        let usual = directories::ProjectDirs::from("", "", "FitEQ");
        let folder = |variable: &str, usual: Option<&Path>| {
            let named = std::env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from);
            let missing = || FormatError::new(format!("there is no home folder; set {variable}"));
            named.or(usual.map(Path::to_owned)).ok_or_else(missing)
        };
        Ok(Self {
            config: folder("FITEQ_CONFIG_DIR", usual.as_ref().map(|usual| usual.config_dir()))?,
            cache: folder("FITEQ_CACHE_DIR", usual.as_ref().map(|usual| usual.cache_dir()))?,
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    pub search_folders: Vec<PathBuf>,
    /// The address under which `results/INDEX.md` lies.
    pub catalogue_address: String,
    /// The address of OPRA's one file.
    pub opra_address: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            search_folders: Vec::new(),
            catalogue_address: AUTOEQ_ADDRESS.into(),
            opra_address: OPRA_ADDRESS.into(),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    fiteq_library: u64,
    #[serde(default)]
    search_folders: Vec<PathBuf>,
    /// Absent when it is the default, which may then change with a release.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    catalogue_address: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    opra_address: Option<String>,
}

fn path_in(folders: &Folders) -> PathBuf {
    folders.config.join("library.json")
}

impl Settings {
    /// The stored settings, or the defaults when there are none. A file that cannot be read is an
    /// error, so that saving never replaces it.
    pub fn load(folders: &Folders) -> Result<Self, FormatError> {
        let path = path_in(folders);
        if !path.exists() {
            return Ok(Self::default());
        }
        let refusal = |cause: String| FormatError::new(cause).in_file(&path);
        let damaged = |error| refusal(format!("the settings are damaged ({error}). Mend or delete the file"));
        let json: serde_json::Value = serde_json::from_str(&read_text(&path)?).map_err(damaged)?;
        if json["fiteq_library"].as_u64().is_some_and(|version| version > VERSION) {
            return Err(refusal("the settings are from a newer FitEQ; update FitEQ to use them".into()));
        }
        let stored = Stored::deserialize(json).map_err(damaged)?;
        let catalogue_address = stored.catalogue_address.unwrap_or_else(|| AUTOEQ_ADDRESS.into());
        let opra_address = stored.opra_address.unwrap_or_else(|| OPRA_ADDRESS.into());
        Ok(Self { search_folders: stored.search_folders, catalogue_address, opra_address })
    }

    pub fn save(&self, folders: &Folders) -> Result<(), FormatError> {
        super::download::check_address(&self.catalogue_address)?;
        super::download::check_address(&self.opra_address)?;
        let opra_address = Some(self.opra_address.clone()).filter(|address| address != OPRA_ADDRESS);
        let stored = Stored {
            // An older FitEQ can open it for as long as version 1 holds it all.
            fiteq_library: if opra_address.is_some() { VERSION } else { 1 },
            opra_address,
            search_folders: self.search_folders.clone(),
            catalogue_address: Some(self.catalogue_address.clone())
                .filter(|address| address != AUTOEQ_ADDRESS),
        };
        let text = serde_json::to_string_pretty(&stored).map_err(FormatError::new)? + "\n";
        store(&path_in(folders), text.as_bytes())
    }
}

/// Writes a file of our own, making its folder first.
pub(super) fn store(path: &Path, bytes: &[u8]) -> Result<(), FormatError> {
    let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.map_err(|error| FormatError::new(format!("its folder cannot be made: {error}")).in_file(path))?;
    write_atomically(path, bytes)
}
