//! Folders for tools, text as any editor saves it, and output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::TempDir;

use super::leftovers::{self, Temporary};
use super::paths::{is_standard_output, resolve, standard_output};
use crate::Error;

/// The per-user cache, or the folder that `LINESMITH_CACHE` names. It may not exist yet.
pub fn cache_folder() -> Result<PathBuf, Error> {
    let chosen =
        std::env::var_os("LINESMITH_CACHE").filter(|path| !path.is_empty()).map(PathBuf::from);
    let folder = chosen.or_else(|| Some(dirs::cache_dir()?.join("linesmith")));
    let no_home = || io::Error::other("this user has no cache folder; set LINESMITH_CACHE");
    // Tools run in other folders, so a relative path would not hold for them.
    folder
        .ok_or_else(no_home)
        .and_then(std::path::absolute)
        .map_err(Error::file("find", Path::new("the cache")))
}

pub fn make_folder(path: &Path) -> Result<(), Error> {
    // It must not bring back a scratch folder that a signal has had removed.
    let _leftovers = leftovers::lock();
    fs::create_dir_all(path).map_err(Error::file("create the folder", path))
}

pub fn scratch_folder() -> Result<Temporary, Error> {
    scratch_folder_in(&std::env::temp_dir())
}

pub fn scratch_folder_in(parent: &Path) -> Result<Temporary, Error> {
    let create = || Ok(((), TempDir::with_prefix_in("linesmith-", parent)?.keep()));
    let ((), folder) =
        Temporary::create(create).map_err(Error::file("create a folder in", parent))?;
    Ok(folder)
}

/// The text of a file that is mostly ASCII, or `None` if it has over `longest` bytes.
pub fn read_text(path: &Path, longest: usize) -> Result<Option<String>, Error> {
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(Error::file("read", path))?;
    file.take(longest as u64 + 1).read_to_end(&mut bytes).map_err(Error::file("read", path))?;
    Ok((bytes.len() <= longest).then(|| decode_text(&bytes)))
}

/// Text that is mostly ASCII, in whichever encoding an editor has saved it.
pub fn decode_text(bytes: &[u8]) -> String {
    // A byte-order mark overrides this guess.
    let encoding = match bytes {
        [0, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0.into_owned()
}

pub fn write_file(path: &Path, text: &str) -> Result<(), Error> {
    fs::write(path, text).map_err(Error::file("write", path))
}

/// A file that takes its name only at [`StagedFile::commit`]. Dropped before, it leaves nothing.
pub struct StagedFile {
    writer: BufWriter<File>,
    /// `None` for standard output, a device or a pipe, which are written directly.
    temporary: Option<Temporary>,
    path: PathBuf,
}

impl StagedFile {
    /// `-` is standard output.
    pub fn create(path: &Path) -> Result<Self, Error> {
        Self::open(path).map_err(Error::file("write", path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        if is_standard_output(path) {
            let writer = BufWriter::new(standard_output()?);
            return Ok(Self { writer, temporary: None, path: "standard output".into() });
        }
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            let writer = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self { writer, temporary: None, path: path.to_owned() });
        }
        // Writing through a symbolic link must not replace the link.
        let path = resolve(path)?;
        let folder = path.parent().unwrap_or(&path);
        fs::read_dir(folder)?;
        let (file, temporary) = Temporary::create(|| {
            let staged = tempfile::Builder::new()
                .prefix(".linesmith-")
                .make_in(folder, |path| File::create_new(path))?;
            Ok(staged.keep()?)
        })?;
        if let Ok(replaced) = fs::metadata(&path) {
            // A private file stays private. Some file systems have no permissions to set.
            let _ = file.set_permissions(replaced.permissions());
        }
        Ok(Self { writer: BufWriter::new(file), temporary: Some(temporary), path })
    }

    pub fn is_terminal(&self) -> bool {
        self.writer.get_ref().is_terminal()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.writer.write_all(bytes).map_err(Error::file("write", &self.path))
    }

    pub fn copy_from(&mut self, source: &Path) -> Result<(), Error> {
        let mut file = File::open(source).map_err(Error::file("read", source))?;
        io::copy(&mut file, &mut self.writer).map(drop).map_err(Error::file("write", &self.path))
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.writer.flush().map_err(Error::file("write", &self.path))
    }

    pub fn commit(mut self) -> Result<(), Error> {
        self.flush()?;
        let Some(temporary) = self.temporary else { return Ok(()) };
        fs::rename(temporary.path(), &self.path).map_err(Error::file("write", &self.path))?;
        temporary.keep();
        Ok(())
    }
}
