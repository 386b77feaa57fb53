//! Matches a header's cells to the names that a reader expects.

use std::collections::HashMap;

use super::number::narrow;
use crate::time::split_unit;

/// A list of names, ready for look-up.
#[derive(Debug, Clone)]
pub(crate) struct Names {
    list: Vec<String>,
    exact: HashMap<String, usize>,
    /// `None` where two names differ only in case or spacing.
    loose: HashMap<String, Option<usize>>,
}

impl Names {
    pub(crate) fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let list: Vec<String> = names.into_iter().map(Into::into).collect();
        let (mut exact, mut loose) = (HashMap::new(), HashMap::new());
        for (index, name) in list.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            exact.insert(name.clone(), index);
            loose
                .entry(folded(name))
                .and_modify(|twin| *twin = None)
                .or_insert(Some(index));
        }
        Self { list, exact, loose }
    }

    pub(crate) fn list(&self) -> &[String] {
        &self.list
    }

    /// The name that is the whole of a cell.
    pub(super) fn whole(&self, cell: &str) -> Option<usize> {
        self.exact.get(cell).copied()
    }

    /// The name that a cell spells exactly, with or without a unit.
    pub(super) fn exactly(&self, cell: &str) -> Option<usize> {
        spellings(cell).find_map(|name| self.whole(name))
    }

    /// The name that is the whole of `text`, in any case and spacing.
    pub(crate) fn plainly(&self, text: &str) -> Option<usize> {
        self.whole(text).or_else(|| *self.loose.get(&folded(text))?)
    }

    /// The name that a cell spells in any case and spacing.
    pub(crate) fn find(&self, cell: &str) -> Option<usize> {
        self.exactly(cell)
            .or_else(|| spellings(cell).find_map(|name| self.plainly(name)))
    }
}

/// A cell as it stands, without a `#` or the apostrophe that keeps a name from being a formula,
/// and without its unit.
fn spellings(cell: &str) -> impl Iterator<Item = &str> {
    let plain = cell.strip_prefix(['\'', '#']);
    let bare = std::iter::once_with(move || split_unit(plain.unwrap_or(cell)).0);
    std::iter::once(cell).chain(plain).chain(bare)
}

/// One spelling for all cases and spacings of a name, and for the depths `5` and `5.0`.
fn folded(name: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && let Ok(number) = name.parse::<f64>()
    {
        return number.to_string();
    }
    let letters = name
        .chars()
        .map(narrow)
        .filter(|&c| !c.is_whitespace() && c != '_' && c != '"');
    letters.flat_map(char::to_lowercase).collect()
}
