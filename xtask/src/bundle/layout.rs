//! What each plugin format is called, and where its library goes, on each system.

use anyhow::{Result, bail};

pub const NAME: &str = "FitEQ";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Clap,
    Vst3,
    AudioUnit,
}

impl Format {
    pub fn bundle_name(self) -> String {
        let extension = match self {
            Self::Clap => "clap",
            Self::Vst3 => "vst3",
            Self::AudioUnit => "component",
        };
        format!("{NAME}.{extension}")
    }
}

/// A system and a kind of processor.
#[derive(Debug, Clone, PartialEq)]
pub struct Platform {
    pub system: System,
    processor: String,
}

impl Platform {
    pub fn here() -> Self {
        let system = match std::env::consts::OS {
            "macos" => System::MacOs,
            "windows" => System::Windows,
            _ => System::Linux,
        };
        Self { system, processor: std::env::consts::ARCH.into() }
    }

    /// From one of Rust's target names, such as `x86_64-pc-windows-gnu`.
    pub fn of_target(target: &str) -> Result<Self> {
        let (processor, rest) = target.split_once('-').unwrap_or_default();
        let system = match rest {
            "apple-darwin" => System::MacOs,
            _ if rest.contains("windows") => System::Windows,
            _ if rest.contains("linux") => System::Linux,
            _ => bail!("there are no plugin bundles for {target}"),
        };
        Ok(Self { system, processor: processor.into() })
    }

    pub fn formats(&self) -> &'static [Format] {
        match self.system {
            System::MacOs => &[Format::Clap, Format::Vst3, Format::AudioUnit],
            System::Linux | System::Windows => &[Format::Clap, Format::Vst3],
        }
    }

    /// The file that Cargo builds. It holds every format.
    pub fn built_library(&self) -> &'static str {
        match self.system {
            System::Linux => "libfiteq.so",
            System::MacOs => "libfiteq.dylib",
            System::Windows => "fiteq.dll",
        }
    }

    /// Where a host looks for the library, from the folder that holds the bundles.
    pub fn bundled_library(&self, format: Format) -> String {
        let (bundle, processor) = (format.bundle_name(), self.vst3_processor());
        match (self.system, format) {
            (System::MacOs, _) => format!("{bundle}/Contents/MacOS/{NAME}"),
            (System::Linux, Format::Vst3) => format!("{bundle}/Contents/{processor}-linux/{NAME}.so"),
            (System::Windows, Format::Vst3) => format!("{bundle}/Contents/{processor}-win/{NAME}.vst3"),
            // Here a CLAP is the library itself.
            _ => bundle,
        }
    }

    /// VST3 has names of its own for some processors.
    fn vst3_processor(&self) -> &str {
        match (self.system, self.processor.as_str()) {
            (System::Windows, "aarch64") => "arm64",
            (System::Windows, "i686") => "x86",
            (System::Linux, "i686" | "x86") => "i386",
            (_, processor) => processor,
        }
    }
}
