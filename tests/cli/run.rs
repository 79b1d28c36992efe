//! Runs the command line in a folder that holds a copy of the examples.

use std::path::{Path, PathBuf};
use std::process::Command;

use fiteq::filter::Band;
use fiteq::formats::{self, Audio};
use serde_json::Value;

pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub notes: String,
}

impl Folder {
    /// A space in an example's name becomes an underscore, so that commands split at spaces.
    pub fn new() -> Self {
        Self::with_copy_of("assets/examples")
    }

    pub fn with_copy_of(source: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(source).read_dir().unwrap().flatten() {
            folder.write(
                &entry.file_name().to_string_lossy().replace(' ', "_"),
                std::fs::read(entry.path()).unwrap(),
            );
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    pub fn write_wav(&self, name: &str, rate_hz: u32, channels: Vec<Vec<f32>>) {
        self.write(name, Audio::new(rate_hz, channels).to_wav().unwrap());
    }

    pub fn read_wav(&self, name: &str) -> Vec<Vec<f32>> {
        formats::read_wav(&self.path(name)).unwrap().channels
    }

    pub fn run(&self, words: &str) -> Outcome {
        self.run_with(&words.split(' ').collect::<Vec<_>>())
    }

    pub fn run_with(&self, arguments: &[&str]) -> Outcome {
        let output =
            Command::new(env!("CARGO_BIN_EXE_fiteq")).args(arguments).current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code().unwrap(),
            out: text(&output.stdout),
            notes: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn ok(&self, words: &str) -> Outcome {
        self.ok_with(&words.split(' ').collect::<Vec<_>>())
    }

    #[track_caller]
    pub fn ok_with(&self, arguments: &[&str]) -> Outcome {
        let outcome = self.run_with(arguments);
        assert_eq!(outcome.status, 0, "{arguments:?}: {}", outcome.notes);
        outcome
    }

    #[track_caller]
    pub fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{words} --format json")).out).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, words: &str, status: i32, cause: &str) {
        let outcome = self.run(words);
        assert!(
            outcome.status == status && outcome.notes.contains(cause),
            "{words}: {} {}",
            outcome.status,
            outcome.notes
        );
        assert_eq!(outcome.out, "");
    }
}

pub fn bands(json: &Value, channel: usize) -> Vec<Band> {
    serde_json::from_value(json["channels"][channel]["filters"].clone()).unwrap()
}
