//! A Wine with a Windows folder and a screen of its own, which leaves the user's alone.

use std::ffi::OsString;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::project::run;

/// Its programs end when it is dropped.
pub struct Wine {
    prefix: PathBuf,
    screen: Child,
    display: String,
}

impl Wine {
    /// `prefix` is the folder that holds drive C and the registry. The first start fills it.
    pub fn start(prefix: &Path) -> Result<Self> {
        fs::create_dir_all(prefix)?;
        let screen = Command::new("Xvfb")
            .args(["-displayfd", "1", "-screen", "0", "2560x1600x24", "-nolisten", "tcp", "-noreset"])
            .stdout(Stdio::piped())
            .spawn()
            .context("cannot run Xvfb")?;
        let mut wine = Self { prefix: prefix.into(), screen, display: String::new() };
        let mut number = String::new();
        BufReader::new(wine.screen.stdout.as_mut().context("Xvfb has no output")?).read_line(&mut number)?;
        ensure!(!number.is_empty(), "Xvfb did not start");
        wine.display = format!(":{}", number.trim());

        // An interrupted run leaves its server behind, on a screen that is gone.
        wine.stop_server();
        // Wine's services start once, here. If a test started them, they would keep its output open.
        run(wine.command("wineserver").arg("--persistent"))?;
        run(wine.command("wine").arg("wineboot"))?;
        run(Command::new("x86_64-w64-mingw32-gcc")
            .args(["-shared", "xtask/src/cross/bcryptprimitives.c", "-o"])
            .arg(prefix.join("drive_c/windows/system32/bcryptprimitives.dll")))?;
        Ok(wine)
    }

    /// What a program needs in order to run in this Wine.
    pub fn environment(&self) -> Vec<(&'static str, OsString)> {
        vec![
            ("WINEPREFIX", self.prefix.clone().into()),
            ("DISPLAY", self.display.clone().into()),
            ("WINEDEBUG", std::env::var_os("WINEDEBUG").unwrap_or("-all".into())),
            // No offers to download .NET and a browser, no entries in the user's menus, and no debugger
            // that waits for a click after a crash.
            ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=".into()),
            // Wine encodes file names as the locale says, and the default one has no accents.
            ("LC_ALL", "C.UTF-8".into()),
        ]
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.envs(self.environment()).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        command
    }

    /// Ends this prefix's programs and no others. It fails, harmlessly, when there are none.
    fn stop_server(&self) {
        self.command("wineserver").arg("--kill").status().ok();
        self.command("wineserver").arg("--wait").status().ok();
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.stop_server();
        self.screen.kill().ok();
        self.screen.wait().ok();
    }
}

/// Wine shows all of the machine's files as drive Z.
pub fn windows_path(absolute: &Path) -> String {
    format!("Z:{}", absolute.display()).replace('/', "\\")
}
