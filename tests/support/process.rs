//! Runs a test in a process of its own, where it can count threads and have its own home and display.
#![allow(dead_code, reason = "each user needs only a part")]

use std::process::{Child, Command};
use std::time::{Duration, Instant};

const INSIDE: &str = "FITEQ_TEST_INSIDE";
const LOG: &str = "FITEQ_TEST_LOG";
const LONGEST_TEST: Duration = Duration::from_secs(1800);

/// Ends with the test, pass or fail.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// A test's standard error, which is passed on when it ends.
struct Log(tempfile::NamedTempFile);

impl Drop for Log {
    fn drop(&mut self) {
        eprint!("{}", std::fs::read_to_string(self.0.path()).unwrap_or_default());
    }
}

pub fn alone(test: impl FnOnce()) {
    rerun(test, |_| None);
}

/// The test is given a way to read the plugin's log, which holds every message that the editor gets
/// about a state.
pub fn logged(test: impl FnOnce(fn() -> String)) {
    let log = Log(tempfile::NamedTempFile::new().unwrap());
    let read = || std::fs::read_to_string(std::env::var_os(LOG).unwrap()).unwrap();
    rerun(
        || test(read),
        |command| {
            command.env(LOG, log.0.path()).stderr(log.0.reopen().unwrap());
            None
        },
    );
}

#[cfg(windows)]
pub fn on_a_display(test: impl FnOnce()) {
    with_the_desktop(|| (), test);
}

/// Windows has one pointer and one keyboard for all programs, so its tests take turns. What `prepare`
/// returns is dropped before the next one's turn.
#[cfg(windows)]
pub fn with_the_desktop<T>(prepare: impl FnOnce() -> T, test: impl FnOnce()) {
    static DESKTOP: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = DESKTOP.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let _prepared = prepare();
    alone(test);
}

#[cfg(not(windows))]
pub fn on_a_display(test: impl FnOnce()) {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    rerun(test, |command| {
        let arguments = ["-displayfd", "1", "-screen", "0", "2560x1600x24", "-nolisten", "tcp", "-noreset"];
        let mut server = Running(
            Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).spawn().expect("Xvfb is installed"),
        );
        let number =
            BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().expect("Xvfb started").unwrap();
        command.env("DISPLAY", format!(":{number}")).env_remove("WAYLAND_DISPLAY");
        Some(server)
    });
}

/// Whether this is the process that runs the test itself.
pub fn is_inside() -> bool {
    std::env::var_os(INSIDE).is_some()
}

fn rerun(test: impl FnOnce(), prepare: impl FnOnce(&mut Command) -> Option<Running>) {
    if let Some(proof) = std::env::var_os(INSIDE) {
        test();
        return std::fs::write(proof, "").unwrap();
    }
    let (home, name) = (tempfile::tempdir().unwrap(), std::thread::current().name().unwrap().to_owned());
    let proof = home.path().join(".passed");
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args([&name, "--exact", "--include-ignored", "--nocapture"])
        .env(INSIDE, &proof)
        .env(if cfg!(windows) { "USERPROFILE" } else { "HOME" }, home.path());
    command
        .env("FITEQ_TEST_CONFIG_DIR", home.path().join(".config"))
        .env("FITEQ_CACHE_DIR", home.path().join(".cache"));
    let _server = prepare(&mut command);
    let (mut child, started) = (Running(command.spawn().unwrap()), Instant::now());
    while child.0.try_wait().unwrap().is_none() {
        assert!(started.elapsed() < LONGEST_TEST, "the test hangs");
        std::thread::sleep(Duration::from_millis(50));
    }
    assert!(child.0.wait().unwrap().success() && proof.exists(), "the test failed or crashed");
}

/// The names of this process's threads, sorted.
#[cfg(target_os = "linux")]
pub fn threads() -> Vec<String> {
    let tasks = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let mut names: Vec<_> = tasks
        .filter_map(|task| Some(std::fs::read_to_string(task.path().join("comm")).ok()?.trim().to_owned()))
        .collect();
    names.sort();
    names
}

/// The threads that are left once those that are ending have gone.
#[cfg(target_os = "linux")]
pub fn settled_threads() -> Vec<String> {
    std::thread::sleep(Duration::from_secs(1));
    threads()
}

/// A thread that has been joined can stay in the kernel's list for a moment.
#[cfg(target_os = "linux")]
#[track_caller]
pub fn assert_threads_return_to(before: &[String]) {
    let mut tries = (0..100).map(|_| threads()).inspect(|_| std::thread::sleep(Duration::from_millis(20)));
    assert!(tries.any(|now| now == before), "{:?} were {before:?}", threads());
}
