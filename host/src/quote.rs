//! Users' text as a message shows it.

/// A file's text as a message shows it: in quotes, shortened, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let visible = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let shown: String = text.chars().take(LONGEST).map(visible).collect();
    let cut = if text.chars().nth(LONGEST).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{shown}{cut}`")
}

/// Names for a message, quoted. A long list is cut.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    first_of(names, 50)
}

/// The first `most` names, quoted, and the number of the rest.
pub(crate) fn first_of(names: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names
        .by_ref()
        .take(most)
        .map(|name| quoted(name.as_ref()))
        .collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
