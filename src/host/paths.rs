//! What a path that the user typed stands for: a standard stream, or the same file as another.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Error, ParameterError};

/// The name of standard input among inputs, and of standard output among outputs.
pub const STANDARD_STREAM: &str = "-";
/// On Windows, the metadata of a pipe can be that of a file.
const STREAMS_TELL_THEIR_KIND: bool = cfg!(unix);
const MOST_LINKS_FOLLOWED: usize = 40;

fn is_dash(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

/// A file or a standard stream, open for reading.
pub struct Input<'a> {
    pub file: File,
    /// For messages.
    pub name: &'a Path,
    /// It can be read again, as a pipe cannot.
    pub is_seekable: bool,
}

impl<'a> Input<'a> {
    /// A terminal is refused, in the name of the `option` that gave it.
    pub fn open(option: &'static str, path: &'a Path) -> Result<Self, Error> {
        let (file, name) = match is_dash(path) {
            true => (duplicate(Handle::stdin()), Path::new("standard input")),
            false => (File::open(path), path),
        };
        let file = file.map_err(Error::file("read", name))?;
        if file.is_terminal() {
            return Err(ParameterError::new(option, "a terminal", "a file or a pipe").into());
        }
        let is_file = file.metadata().is_ok_and(|metadata| metadata.is_file());
        Ok(Self { file, name, is_seekable: is_file && (STREAMS_TELL_THEIR_KIND || !is_dash(path)) })
    }
}

pub(super) fn standard_output() -> io::Result<File> {
    duplicate(Handle::stdout())
}

fn duplicate(stream: io::Result<Handle>) -> io::Result<File> {
    stream?.as_file().try_clone()
}

/// Also true of `/dev/stdout`, and of the file that the shell sends standard output to.
pub fn is_standard_output(path: &Path) -> bool {
    is_same_output(path, Path::new(STANDARD_STREAM))
}

/// Whether the shell sends standard error to the file or pipe that this output goes to.
pub fn is_standard_error(output: &Path) -> bool {
    let stream = Place::of(Path::new(STANDARD_STREAM), Handle::stderr);
    stream.is_some() && stream == Place::of_output(output)
}

pub fn is_same_output(first: &Path, second: &Path) -> bool {
    is_dash(first) && is_dash(second)
        || Place::of_output(first).is_some_and(|place| Some(place) == Place::of_output(second))
}

pub fn would_overwrite(output: &Path, input: &Path) -> bool {
    let input = Place::of(input, Handle::stdin).filter(|place| !matches!(place, Place::New(_)));
    input.is_some() && input == Place::of_output(output)
}

/// For the files of one folder. A link can make two of them one, and the shell can send the report to one.
pub fn require_distinct(outputs: &[PathBuf]) -> Result<(), Error> {
    for (index, path) in outputs.iter().enumerate() {
        let other = match outputs[..index].iter().find(|other| is_same_output(path, other)) {
            Some(other) => format!("{other:?}"),
            None if is_standard_output(path) => "standard output".to_owned(),
            None => continue,
        };
        let cause = io::Error::other(format!("it is the same file as {other}"));
        return Err(Error::file("write", path)(cause));
    }
    Ok(())
}

/// The path without any symbolic link in it. The file need not exist, but its folder must.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS_FOLLOWED {
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let Some((folder, name)) = path.parent().zip(path.file_name()).filter(|_| !ends_as_folder)
        else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        let folder = fs::canonicalize(folder)?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// Equal for all names of one file or pipe. A device has none: two outputs may share `/dev/null`.
#[derive(PartialEq, Eq)]
enum Place {
    File(Handle),
    #[cfg(unix)]
    Pipe {
        device: u64,
        inode: u64,
    },
    /// A file that does not exist yet, or cannot be read.
    New(PathBuf),
}

impl Place {
    fn of_output(path: &Path) -> Option<Self> {
        Self::of(path, Handle::stdout)
    }

    fn of(path: &Path, stream: fn() -> io::Result<Handle>) -> Option<Self> {
        if is_dash(path) {
            let stream = stream().ok().filter(|_| STREAMS_TELL_THEIR_KIND)?;
            let metadata = stream.as_file().metadata().ok()?;
            return if metadata.is_file() {
                Some(Self::File(stream))
            } else {
                Self::pipe(&metadata)
            };
        }
        match fs::metadata(path) {
            // To open a named pipe would wait for its other end.
            Ok(metadata) if !metadata.is_file() => Self::pipe(&metadata),
            _ => Handle::from_path(path).map(Self::File).ok().or_else(|| Self::new_file(path)),
        }
    }

    fn new_file(path: &Path) -> Option<Self> {
        let path = resolve(path).ok()?;
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        Some(Self::New(if ignores_case {
            path.as_os_str().to_ascii_lowercase().into()
        } else {
            path
        }))
    }

    #[cfg(unix)]
    fn pipe(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let pipe = Self::Pipe { device: metadata.dev(), inode: metadata.ino() };
        metadata.file_type().is_fifo().then_some(pipe)
    }

    #[cfg(not(unix))]
    fn pipe(_: &Metadata) -> Option<Self> {
        None
    }
}
