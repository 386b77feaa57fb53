//! What a reader has to say about a table.

/// What a reader has to say about a file that it could read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// How the file was understood, such as the columns that were skipped.
    pub notes: Vec<String>,
    /// What was left out, or may make the result wrong.
    pub warnings: Vec<String>,
    /// The date of time zero, where a readings file has dates.
    pub time_zero: Option<crate::time::TimeZero>,
}

impl Remarks {
    /// Takes in more remarks on the same file.
    pub(crate) fn append(&mut self, other: Self) {
        self.notes.extend(other.notes);
        self.warnings.extend(other.warnings);
    }

    /// Takes in the remarks on one of several files, with that file's name in front.
    pub(crate) fn add_from(&mut self, file: &std::path::Path, other: Self) {
        let named = |sentence| format!("{}: {sentence}", file.display());
        self.notes.extend(other.notes.into_iter().map(named));
        self.warnings.extend(other.warnings.into_iter().map(named));
    }
}

/// Rows that share a fault: how many, and where the first is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    first_line: u64,
}

impl Tally {
    pub(crate) fn add(&mut self, line: u64) {
        if self.count == 0 || line < self.first_line {
            self.first_line = line;
        }
        self.count += 1;
    }

    pub(crate) fn first_line(&self) -> Option<u64> {
        (self.count > 0).then_some(self.first_line)
    }

    /// A sentence such as "skipped 3 rows cut short, the first on line 7", if there were any.
    pub(crate) fn skipped(&self, noun: &str, fault: &str) -> Option<String> {
        let Self { count, first_line } = self;
        match count {
            0 => None,
            1 => Some(format!("skipped 1 {noun} {fault}, on line {first_line}")),
            _ => Some(format!(
                "skipped {count} {noun}s {fault}, the first on line {first_line}"
            )),
        }
    }
}
