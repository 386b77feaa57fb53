//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// An open destination. Dropped before [`Output::finish`], it leaves any earlier file as it was.
///
/// A file's contents gather in a temporary file that has no name, so nothing is left behind
/// however the process ends.
///
/// ```
/// use tinyeki::output::Output;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("result.txt");
/// let mut output = Output::create(Some(&path))?;
/// output.write(|out| writeln!(out, "done"))?;
/// assert!(!path.exists());
/// output.finish()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "done\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Output {
    /// The destination as the user named it.
    name: PathBuf,
    is_standard: bool,
    sink: Sink,
}

enum Sink {
    /// Standard output, a pipe or a device.
    Stream(BufWriter<Box<dyn Write + Send>>),
    /// A draft that will replace `target`.
    Draft {
        draft: BufWriter<File>,
        target: PathBuf,
    },
    /// A pipe whose reader has had enough, as `head` does.
    Closed,
}

impl Output {
    /// Opens `path`, or standard output for none or `-`.
    ///
    /// # Errors
    /// The path cannot be written. This is known now, before any work is spent.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        match path.filter(|path| !matches!(path.to_str(), Some("-" | "/dev/stdout"))) {
            None => Ok(Self {
                name: "standard output".into(),
                is_standard: true,
                sink: Sink::stream(io::stdout()),
            }),
            Some(path) => match Sink::open(path) {
                Ok(sink) => Ok(Self {
                    name: path.to_owned(),
                    is_standard: false,
                    sink,
                }),
                Err(error) => Err(unwritable(path, &error)),
            },
        }
    }

    /// As [`Output::create`], but refuses to replace one of the files that the result is made from.
    ///
    /// # Errors
    /// The path cannot be written, or is among `inputs`.
    pub fn sparing(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self> {
        let output = Self::create(path)?;
        if let Sink::Draft { target, .. } = &output.sink
            && let Ok(target) = target.canonicalize()
            && inputs.into_iter().any(|input| {
                input
                    .as_ref()
                    .canonicalize()
                    .is_ok_and(|input| input == target)
            })
        {
            return Err(
                Error::new("this is also an input, and would be overwritten")
                    .remedy("write to another file")
                    .in_file(&output.name),
            );
        }
        Ok(output)
    }

    /// Writes `bytes` as the whole of the file at `path`.
    ///
    /// # Errors
    /// The path cannot be written, or the disk is full.
    pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
        Self::create(Some(path))?.finish_with(bytes)
    }

    /// Whether this is standard output.
    pub fn is_standard_output(&self) -> bool {
        self.is_standard
    }

    /// Whether this takes the place of a file, and is no pipe, device or descriptor.
    pub fn is_a_file(&self) -> bool {
        matches!(self.sink, Sink::Draft { .. })
    }

    /// Adds what `contents` writes.
    ///
    /// # Errors
    /// Writing fails, for another reason than a closed pipe.
    pub fn write(&mut self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let written = match &mut self.sink {
            Sink::Stream(stream) => contents(stream),
            Sink::Draft { draft, .. } => contents(draft),
            Sink::Closed => Ok(()),
        };
        match written {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.sink = Sink::Closed,
            Err(error) => return Err(unwritable(&self.name, &error)),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Whether nobody reads any longer, so that more work would be wasted.
    pub fn is_closed(&self) -> bool {
        matches!(self.sink, Sink::Closed)
    }

    /// Adds `bytes`, and finishes.
    ///
    /// # Errors
    /// As for [`Output::write`] and [`Output::finish`].
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write(|out| out.write_all(bytes))?;
        self.finish()
    }

    /// Puts the file in place, or flushes the stream.
    ///
    /// # Errors
    /// The disk is full, or the file cannot be replaced.
    pub fn finish(mut self) -> Result<()> {
        self.write(|out| out.flush())?;
        match &self.sink {
            Sink::Draft { draft, target } => {
                replace(target, draft.get_ref()).map_err(|error| unwritable(&self.name, &error))
            }
            Sink::Stream(_) | Sink::Closed => Ok(()),
        }
    }
}

impl Sink {
    fn stream(stream: impl Write + Send + 'static) -> Self {
        Self::Stream(BufWriter::with_capacity(64 * 1024, Box::new(stream)))
    }

    fn open(path: &Path) -> io::Result<Self> {
        // A link stays a link: the file that it points to is replaced.
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            let is_descriptor = target.starts_with("/dev/fd") || target.starts_with("/proc");
            if is_descriptor {
                return OpenOptions::new().append(true).open(path).map(Self::stream);
            }
            match fs::read_link(&target) {
                Ok(next) => target = folder_of(&target).join(next),
                Err(_) => break,
            }
        }
        // Opening what is there shows that it may be written, and changes nothing.
        match OpenOptions::new().write(true).open(&target) {
            Ok(existing) if !existing.metadata()?.is_file() => return Ok(Self::stream(existing)),
            Ok(_) => {}
            Err(error) if error.kind() == io::ErrorKind::NotFound && names_a_file(&target) => {}
            Err(error) => return Err(error),
        }
        let draft = BufWriter::new(tempfile::tempfile_in(folder_of(&target))?);
        Ok(Self::Draft { draft, target })
    }
}

fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some() && !path.to_string_lossy().ends_with(std::path::is_separator)
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Gives the draft a name beside `target`, and renames it over `target` in one step.
fn replace(target: &Path, mut draft: &File) -> io::Result<()> {
    draft.sync_all()?;
    let mut builder = tempfile::Builder::new();
    let builder = builder.prefix(".tinyeki-");
    let named = match builder.make_in(folder_of(target), |name| link(draft, name)) {
        Ok(linked) => linked.into_temp_path(),
        Err(_) => {
            let mut copy = builder.make_in(folder_of(target), |name| File::create_new(name))?;
            draft.rewind()?;
            io::copy(&mut draft, copy.as_file_mut())?;
            copy.as_file().sync_all()?;
            copy.into_temp_path()
        }
    };
    if let Ok(earlier) = fs::metadata(target) {
        // A memory card's file system has no permissions to keep.
        fs::set_permissions(&named, earlier.permissions()).ok();
    }
    named.persist(target).map_err(|failure| failure.error)
}

/// Names a file that was opened with `O_TMPFILE`, as open(2) describes.
#[cfg(target_os = "linux")]
fn link(draft: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;

    let descriptor = format!("/proc/self/fd/{}", draft.as_raw_fd());
    Ok(linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "create its folder first",
        io::ErrorKind::IsADirectory => "give the name of a file, not of a folder",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "make room or write elsewhere; any earlier file is intact"
        }
        _ => "write to another place",
    };
    Error::new(format!("cannot write: {error}"))
        .remedy(remedy)
        .in_file(path)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn mode(path: &Path) -> u32 {
        fs::metadata(path).unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn an_unfinished_file_leaves_the_earlier_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "earlier").unwrap();
        let mut output = Output::create(Some(&path)).unwrap();
        output.write(|out| out.write_all(&[0; 100_000])).unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        drop(output);
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    }

    #[test]
    fn permissions_are_those_of_an_ordinary_write() {
        let folder = tempfile::tempdir().unwrap();
        let [ordinary, ours] = ["ordinary", "ours"].map(|name| folder.path().join(name));
        fs::write(&ordinary, "").unwrap();
        Output::save(&ours, b"new").unwrap();
        assert_eq!(mode(&ours), mode(&ordinary));
        fs::set_permissions(&ours, fs::Permissions::from_mode(0o640)).unwrap();
        Output::save(&ours, b"newer").unwrap();
        assert_eq!(mode(&ours), 0o640);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }

    #[test]
    fn a_link_stays_a_link_even_to_a_file_not_yet_there() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("latest");
        symlink("real", &link).unwrap();
        for contents in ["first", "second"] {
            Output::save(&link, contents.as_bytes()).unwrap();
            assert!(link.is_symlink());
            assert_eq!(
                fs::read_to_string(folder.path().join("real")).unwrap(),
                contents
            );
        }
    }

    #[test]
    fn a_path_that_cannot_be_written_fails_at_once() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["", "absent/out", "absent/"] {
            let error = Output::create(Some(&folder.path().join(name)))
                .err()
                .expect(name);
            assert!(error.to_string().contains("cannot write"), "{error}");
        }
    }
}
