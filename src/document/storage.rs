//! What FitEQ keeps between projects: recent files, saved profiles and tone presets, and the profile and switches
//! that new instances start with. Several instances share these files, so each change reads them afresh.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::additions;
use super::params::stored::StoredValues;
use super::wording::failure;
use crate::catalogue::file_name;
use crate::profile::Profile;

/// Version 2 adds `own_browser`, and version 3 `scale_percent`.
const VERSION: u64 = 3;
const SCALES_PERCENT: (u32, u32) = (50, 300);
/// Version 2 adds the limiter, crossfeed, auto gain, oversampling and the length of linear phase.
const SWITCHES_VERSION: u64 = 2;
const MOST_RECENT: usize = 12;
const PROFILE_EXTENSION: &str = "fiteq";
const TONE_FOLDER: &str = "tone-presets";
const TONE_EXTENSION: &str = "json";

/// Where an instance reads and writes.
#[derive(Debug, Clone)]
pub struct Folders {
    pub config: PathBuf,
    pub cache: PathBuf,
    /// Where the file browser starts before any file has been opened.
    pub home: PathBuf,
}

#[derive(Default, Serialize, Deserialize)]
struct Preferences {
    fiteq_editor: u64,
    #[serde(default)]
    recent: Vec<PathBuf>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    own_browser: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scale_percent: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct Switches {
    fiteq_startup: u64,
    #[serde(default)]
    params: StoredValues,
}

/// All that is stored, as it was last read.
#[derive(Debug, Clone, Default)]
pub struct Stored {
    /// Newest first.
    pub recent: Vec<PathBuf>,
    /// Whether the user prefers FitEQ's browser to the system's file dialog.
    pub own_browser: bool,
    /// The size of the interface, on top of the display's scale. Nothing is 100 %.
    pub(super) scale_percent: Option<u32>,
    /// Why recent files are not being remembered.
    pub trouble: Option<String>,
    pub profiles: Vec<PathBuf>,
    pub tone_presets: Vec<PathBuf>,
    pub startup: Option<Profile>,
    pub switches: StoredValues,
}

impl Stored {
    pub fn scale_percent(&self) -> u32 {
        self.scale_percent.unwrap_or(100).clamp(SCALES_PERCENT.0, SCALES_PERCENT.1)
    }

    /// Whether saving under this name would replace a profile.
    pub fn has_profile(&self, name: &str) -> bool {
        self.profiles.iter().any(|path| is_same_name(&crate::formats::file_stem(path), name))
    }
}

impl Folders {
    /// The user's own folders. Where the system names none, nothing is found and every write fails.
    pub fn for_user() -> Self {
        let home = std::env::home_dir().unwrap_or("/".into());
        match crate::catalogue::Folders::for_user() {
            Ok(usual) => Self { config: usual.config, cache: usual.cache, home },
            Err(_) => {
                Self { home, ..Self::inside(Path::new(if cfg!(windows) { "NUL:" } else { "/dev/null" })) }
            }
        }
    }

    /// Keeps everything in one folder.
    pub fn inside(home: &Path) -> Self {
        Self { config: home.join(".config"), cache: home.join(".cache"), home: home.into() }
    }

    pub(super) fn for_search(&self) -> crate::catalogue::Folders {
        crate::catalogue::Folders { config: self.config.clone(), cache: self.cache.clone() }
    }

    pub(super) fn read(&self) -> Stored {
        let preferences = self.preferences();
        let trouble = preferences.as_ref().err().cloned();
        let Preferences { recent, own_browser, scale_percent, .. } = preferences.unwrap_or_default();
        Stored {
            recent,
            own_browser,
            scale_percent,
            trouble,
            profiles: files_in(&self.config.join("profiles"), PROFILE_EXTENSION),
            tone_presets: self.tone_presets(),
            startup: self.startup().ok().flatten(),
            switches: self.startup_switches().unwrap_or_default(),
        }
    }

    /// Only what a host needs before any window opens: it asks for the size first.
    pub(super) fn read_scale(&self) -> Stored {
        Stored { scale_percent: self.preferences().unwrap_or_default().scale_percent, ..Stored::default() }
    }

    fn preferences(&self) -> Result<Preferences, String> {
        let path = self.config.join("editor.json");
        let Some(text) = read_if_present(&path)? else { return Ok(Preferences::default()) };
        let cause = match serde_json::from_str::<Preferences>(&text) {
            Ok(stored) if stored.fiteq_editor <= VERSION => return Ok(stored),
            Ok(_) => "is from a newer FitEQ".to_owned(),
            Err(error) => format!("is damaged ({error})"),
        };
        Err(format!("{} {cause}, so it is left as it is and recent files are not remembered", path.display()))
    }

    pub(super) fn remember(&self, path: &Path) -> Result<(), String> {
        self.change_preferences(|Preferences { recent, .. }| {
            recent.retain(|earlier| earlier != path);
            recent.insert(0, path.to_owned());
            recent.truncate(MOST_RECENT);
        })
    }

    pub(super) fn set_own_browser(&self, own_browser: bool) -> Result<(), String> {
        self.change_preferences(|stored| stored.own_browser = own_browser)
    }

    pub(super) fn set_interface_scale(&self, percent: u32) -> Result<(), String> {
        self.change_preferences(|stored| stored.scale_percent = (percent != 100).then_some(percent))
    }

    fn change_preferences(&self, change: impl FnOnce(&mut Preferences)) -> Result<(), String> {
        let mut stored = self.preferences()?;
        change(&mut stored);
        // An older FitEQ on this computer can share the file for as long as its version holds it all.
        stored.fiteq_editor = match (stored.scale_percent, stored.own_browser) {
            (Some(_), _) => 3,
            (None, true) => 2,
            (None, false) => 1,
        };
        let text = serde_json::to_string_pretty(&stored).map_err(|error| error.to_string())?;
        write(&self.config.join("editor.json"), text.as_bytes())
    }

    pub(super) fn profile_path(&self, name: &str) -> PathBuf {
        self.config.join("profiles").join(format!("{}.{PROFILE_EXTENSION}", file_name(name)))
    }

    pub(super) fn tone_presets(&self) -> Vec<PathBuf> {
        files_in(&self.config.join(TONE_FOLDER), TONE_EXTENSION)
    }

    pub(super) fn tone_preset_path(&self, stem: &str) -> PathBuf {
        self.config.join(TONE_FOLDER).join(format!("{stem}.{TONE_EXTENSION}"))
    }

    pub(super) fn startup(&self) -> Result<Option<Profile>, String> {
        let path = self.startup_path();
        let open = |text: String| Profile::from_document(&text).map_err(|error| failure(&path, error));
        read_if_present(&path)?.map(open).transpose()
    }

    pub(super) fn startup_switches(&self) -> Result<StoredValues, String> {
        let path = self.switches_path();
        let Some(text) = read_if_present(&path)? else { return Ok(StoredValues::new()) };
        match serde_json::from_str::<Switches>(&text) {
            Ok(stored) if stored.fiteq_startup <= SWITCHES_VERSION => Ok(stored.params),
            Ok(_) => Err(failure(&path, "the file is from a newer FitEQ")),
            Err(error) => Err(failure(&path, format!("the file is damaged ({error})"))),
        }
    }

    pub(super) fn set_startup(&self, profile: &Profile, switches: &StoredValues) -> Result<(), String> {
        self.keep_unreadable_startup()?;
        let mut params = switches.clone();
        let fiteq_startup = if additions::keep_if_used(&mut params) { 2 } else { 1 };
        let stored = Switches { fiteq_startup, params };
        let text = serde_json::to_string_pretty(&stored).map_err(|error| error.to_string())?;
        // The switches go first, so that a failure cannot leave the profile without them.
        write(&self.switches_path(), text.as_bytes())?;
        write(&self.startup_path(), profile.to_document().as_bytes())
    }

    pub(super) fn clear_startup(&self) -> Result<(), String> {
        self.keep_unreadable_startup()?;
        remove(&self.startup_path())?;
        remove(&self.switches_path())
    }

    /// A file that this release cannot open is moved aside, never overwritten.
    fn keep_unreadable_startup(&self) -> Result<(), String> {
        if self.startup().is_err() {
            move_aside(&self.startup_path())?;
        }
        if self.startup_switches().is_err() {
            move_aside(&self.switches_path())?;
        }
        Ok(())
    }

    fn startup_path(&self) -> PathBuf {
        self.config.join("startup").with_extension(PROFILE_EXTENSION)
    }

    fn switches_path(&self) -> PathBuf {
        self.config.join("startup.json")
    }
}

/// Whether two profiles would be saved in one file.
pub fn is_same_name(a: &str, b: &str) -> bool {
    file_name(a).to_lowercase() == file_name(b).to_lowercase()
}

/// In the order of their names. Pipes and devices are left out, since reading one could wait for ever.
fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension) && path.is_file());
    paths.sort_by_key(|path| crate::formats::file_stem(path).to_lowercase());
    paths
}

pub(super) fn move_aside(path: &Path) -> Result<(), String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut aside = (1..).map(|number| path.with_extension(format!("kept-{number}.{extension}")));
    let free = aside.find(|aside| !aside.exists()).unwrap_or_default();
    std::fs::rename(path, free).map_err(|error| failure(path, error))
}

fn read_if_present(path: &Path) -> Result<Option<String>, String> {
    match std::fs::read_to_string(path) {
        Ok(text) => Ok(Some(text)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(failure(path, error)),
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| failure(path, error))?;
    crate::formats::write_atomically(path, bytes).map_err(|error| error.to_string())
}

pub fn remove(path: &Path) -> Result<(), String> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(failure(path, error)),
        _ => Ok(()),
    }
}
