//! Holds one of this process's threads still, in a signal handler, to show what happens without it.
#![allow(unsafe_code)]

use std::fs::read_to_string;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

static MUST_WAIT: AtomicBool = AtomicBool::new(false);
static IS_WAITING: AtomicBool = AtomicBool::new(false);

/// The thread runs on when this is dropped. A process can have one at a time.
pub struct StoppedThread;

extern "C" fn wait(_signal: libc::c_int) {
    IS_WAITING.store(true, SeqCst);
    while MUST_WAIT.load(SeqCst) {
        std::thread::sleep(Duration::from_millis(1));
    }
    IS_WAITING.store(false, SeqCst);
}

fn until<T>(what: &str, find: impl Fn() -> Option<T>) -> T {
    let mut tries = (0..60_000).inspect(|_| std::thread::sleep(Duration::from_millis(1)));
    tries.find_map(|_| find()).unwrap_or_else(|| panic!("gave up waiting for {what}"))
}

/// A thread that is at work may hold a lock that others need.
fn sleeping_thread(name: &str) -> Option<libc::pid_t> {
    std::fs::read_dir("/proc/self/task").unwrap().flatten().find_map(|task| {
        let status = read_to_string(task.path().join("stat")).ok()?;
        status.split_once(&format!(" ({name}) S "))?.0.parse().ok()
    })
}

impl StoppedThread {
    pub fn named(name: &str) -> Self {
        let id = until(name, || sleeping_thread(name));
        MUST_WAIT.store(true, SeqCst);
        // SAFETY: the handler only uses atomics and sleeps, and the signal goes to a thread of our own.
        unsafe {
            libc::signal(libc::SIGUSR1, wait as extern "C" fn(libc::c_int) as libc::sighandler_t);
            assert_eq!(libc::syscall(libc::SYS_tgkill, libc::getpid(), id, libc::SIGUSR1), 0);
        }
        until("the thread to stop", || IS_WAITING.load(SeqCst).then_some(()));
        Self
    }
}

impl Drop for StoppedThread {
    fn drop(&mut self) {
        MUST_WAIT.store(false, SeqCst);
        until("the thread to run on", || (!IS_WAITING.load(SeqCst)).then_some(()));
    }
}
