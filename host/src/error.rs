//! The one error type of the host.

use std::fmt;
use std::panic::Location;
use std::path::{Path, PathBuf};

use crate::spelling::{self, Spelling};

/// A result whose error is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong: for a person the file, the cause and the remedy, and for a program its
/// [`kind`](Self::kind).
///
/// ```
/// use tinyeki::{ErrorKind, ModelFile};
///
/// let error = ModelFile::from_bytes(b"time,near,far".to_vec()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Model);
/// ```
#[derive(Debug, Clone, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<PathBuf>,
    cause: String,
    remedy: Option<String>,
}

/// The input or the stage that an [`Error`] comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or a setting is invalid.
    Option,
    /// A problem file cannot be read, or has a mistake.
    Problem,
    /// The solver fails, or cannot reach its accuracy.
    Solver,
    /// No model can be made from these solves or within this budget.
    Training,
    /// A model file cannot be read or is damaged, or the model does not cover what it is asked.
    Model,
    /// A log cannot be read or understood, or has no usable reading.
    Readings,
    /// A board or its emulator does not start, does not answer, or refuses.
    Device,
    /// A result cannot be written.
    Output,
    /// None of the above.
    Other,
}

impl ErrorKind {
    /// The kind in lower case, such as `readings`.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Each stage is a folder of this crate, so the place that makes an error tells its kind.
    fn of_source_file(file: &str) -> Self {
        let within = file.strip_prefix(file!().trim_end_matches("error.rs"));
        match within.and_then(|path| path.split(['/', '\\', '.']).next()) {
            Some("command" | "job") => Self::Option,
            Some("problem") => Self::Problem,
            Some("solver" | "simulate") => Self::Solver,
            Some("training" | "snapshots" | "paper") => Self::Training,
            Some("model") => Self::Model,
            Some("time" | "table" | "readings" | "estimate" | "fitted" | "compare") => {
                Self::Readings
            }
            Some("device") => Self::Device,
            Some("output") => Self::Output,
            _ => Self::Other,
        }
    }
}

impl Error {
    /// An error with this cause. The cause names the place within a file, where there is one.
    #[track_caller]
    pub fn new(cause: impl fmt::Display) -> Self {
        let error = Self {
            kind: ErrorKind::Other,
            file: None,
            cause: cause.to_string(),
            remedy: None,
        };
        error.placed()
    }

    /// Adds what the user can do about it.
    #[must_use]
    #[track_caller]
    pub fn remedy(mut self, remedy: impl fmt::Display) -> Self {
        self.remedy = Some(remedy.to_string());
        self.placed()
    }

    /// Names the file at fault, unless a more specific one is named already.
    #[must_use]
    #[track_caller]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.file.get_or_insert_with(|| file.as_ref().to_owned());
        self.placed()
    }

    /// The input or the stage that it comes from.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The name of the option at fault, such as `noise_sd`, if the error is about one.
    pub fn option(&self) -> Option<&str> {
        let (at, name) = spelling::marks(&self.cause).next()?;
        (at == 0).then_some(name)
    }

    /// The message with each option spelled in this way. [`Display`](fmt::Display) gives the default.
    pub fn spelled(&self, spelling: Spelling) -> String {
        self.message(|text| spelling.apply(text))
    }

    /// The message with its options still marked, for use within another.
    pub(crate) fn marked(&self) -> String {
        self.message(str::to_owned)
    }

    fn message(&self, show: impl Fn(&str) -> String) -> String {
        let file = self.file.iter().map(|file| format!("{}: ", file.display()));
        let remedy = self.remedy.iter().map(|it| format!("\nhelp: {}", show(it)));
        file.chain([show(&self.cause)]).chain(remedy).collect()
    }

    /// Lays the fault on the value of an option.
    pub(crate) fn about(self, option: &str) -> Self {
        Self::new(format!("{}: {}", spelling::marked(option), self.marked()))
    }

    /// An option names a destination that another result has taken.
    pub(crate) fn needs_own_file(option: &str) -> Self {
        Self::new(format!(
            "{} needs a file of its own",
            spelling::marked(option)
        ))
        .remedy("name one that nothing else is written to")
    }

    /// Takes its kind from the calling code, unless it has one. `map_err(Error::new)` hides that
    /// code, so each later step tries again.
    #[track_caller]
    fn placed(self) -> Self {
        match self.kind {
            ErrorKind::Other if self.option().is_some() => self.of_kind(ErrorKind::Option),
            ErrorKind::Other => self.of_kind(ErrorKind::of_source_file(Location::caller().file())),
            _ => self,
        }
    }

    /// Gives it another kind than that of the place which made it.
    #[doc(hidden)]
    #[must_use]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }
}

/// Errors that say the same are equal, wherever they were made.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, &self.cause, &self.remedy) == (&other.file, &other.cause, &other.remedy)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Spelling::default()))
    }
}

impl std::error::Error for Error {}
