//! Reading within a size limit, and writing without ever leaving half a file.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{FormatError, text};

/// Larger files are refused before any of them is read.
pub const MAX_FILE_BYTES: u64 = 128_000_000;

/// The folder that a file is in, even if its path is a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn check_size(bytes: u64) -> Result<(), FormatError> {
    if bytes > MAX_FILE_BYTES {
        let limit_mb = MAX_FILE_BYTES / 1_000_000;
        return Err(FormatError::new(format!("the file is too large: the limit is {limit_mb} MB")));
    }
    Ok(())
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FormatError> {
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => FormatError::new("there is no such file"),
        _ => FormatError::new(format!("the file cannot be read: {error}")),
    };
    let read = || {
        let metadata = fs::metadata(path).map_err(failed)?;
        if metadata.is_dir() {
            return Err(FormatError::new("this is a folder, not a file"));
        }
        check_size(metadata.len())?;
        // A pipe has no length, so the limit also bounds the reading.
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        File::open(path).map_err(failed)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
        check_size(bytes.len() as u64).map(|()| bytes)
    };
    read().map_err(|error| error.in_file(path))
}

/// A text file in any usual encoding, with LF line ends.
pub fn read_text(path: &Path) -> Result<String, FormatError> {
    Ok(text::decode(&read_bytes(path)?).map_err(|error| error.in_file(path))?.into_owned())
}

/// Replaces a file in one step. If that fails, the old file is still whole.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FormatError> {
    replace(path, bytes).map_err(|error| {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "its folder does not exist".into(),
            // The whole error would name the temporary file.
            kind => kind.to_string(),
        };
        FormatError::new(format!("the file cannot be written: {cause}")).in_file(path)
    })
}

/// The number of the open file that a name such as /dev/stdout stands for.
fn descriptor(path: &Path) -> Option<u32> {
    const MAX_LINKS: usize = 8;
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS).find_map(|step| {
        let folder = step.parent()?.canonicalize().ok()?;
        let is_open = folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
        step.file_name()?.to_str()?.parse().ok().filter(|_| is_open)
    })
}

/// The shell has already chosen between replacing the file and adding to it.
fn write_to_open_file(number: u32, path: &Path, bytes: &[u8]) -> io::Result<()> {
    match number {
        1 => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        2 => io::stderr().write_all(bytes),
        _ => File::options().append(true).open(path)?.write_all(bytes),
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        // A pipe or a device is written to, never replaced.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(_) if let Some(number) = descriptor(path) => return write_to_open_file(number, path, bytes),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    // A link keeps pointing at its file.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = folder_of(&path);
    // Made as any new file is, and not private as temporary files are.
    let mut new =
        tempfile::Builder::new().prefix(".fiteq-").make_in(folder, |path| File::create_new(path))?;
    new.write_all(bytes)?;
    if let Some(old) = old {
        // Some file systems have no permissions to keep.
        let _ = new.as_file().set_permissions(old.permissions());
    }
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}
