//! Standard output, standard error and the exit status. Unlike `println!`, nothing here panics
//! when the reader of a pipe has gone.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

/// Why a command did not finish. Any error converts to `Input`.
pub enum Failure {
    Input(String),
    Usage(String),
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.to_string())
    }
}

impl Failure {
    /// The same failure, said to be that of one item among many.
    pub fn about(self, name: &str) -> Self {
        let (Self::Input(message) | Self::Usage(message)) = self;
        Self::Input(format!("{name}: {message}"))
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Input(message) => (1, message),
            Self::Usage(message) => (2, message),
        };
        note(format!("error: {message}"));
        ExitCode::from(status)
    }
}

thread_local! {
    static HELD: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Collects this thread's notes instead of writing them, so that parallel jobs' do not mingle.
pub fn holding_notes<T>(job: impl FnOnce() -> T) -> (T, Vec<String>) {
    HELD.set(Some(Vec::new()));
    (job(), HELD.take().unwrap_or_default())
}

/// Writes a line to standard error. Names from files cannot steer the terminal.
pub fn note(text: impl AsRef<str>) {
    if HELD.with_borrow_mut(|held| held.as_mut().map(|notes| notes.push(text.as_ref().into()))).is_some() {
        return;
    }
    let _ = writeln!(io::stderr(), "{}", text.as_ref().replace(|c: char| c.is_control() && c != '\n', " "));
}

/// Writes the result to standard output. A reader that stops early, as `head` does, is no failure.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Input(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}
