//! Runs `fiteq` in a folder with sample files, apart from the user's own settings.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

pub struct Program {
    folder: tempfile::TempDir,
}

impl Program {
    /// A space in a sample's name becomes an underscore, so that commands split at spaces.
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for samples in ["assets/examples", "fixtures/released/inputs"] {
            for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(samples).read_dir().unwrap() {
                let entry = entry.unwrap();
                let name = entry.file_name().to_string_lossy().replace(' ', "_");
                std::fs::copy(entry.path(), folder.path().join(name)).unwrap();
            }
        }
        Self { folder }
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(name)).unwrap()
    }

    pub fn run(&self, words: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_fiteq"))
            .args(words.split_whitespace())
            .current_dir(&self.folder)
            .env("FITEQ_CONFIG_DIR", self.folder.path().join(".config"))
            .env("FITEQ_CACHE_DIR", self.folder.path().join(".cache"))
            .env("NO_COLOR", "1")
            .output()
            .unwrap()
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn text(&self, words: &str) -> String {
        let output = self.run(words);
        assert!(output.status.success(), "fiteq {words}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.text(words)).unwrap()
    }
}
