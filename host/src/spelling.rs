//! How a message names an option.
//!
//! The library knows its options only by name. A message marks a name as in `⟨noise_sd⟩`, and whoever
//! shows the message spells it: the command as a flag, and Rust and Python as a field or a keyword.

const OPEN: char = '⟨';
const CLOSE: char = '⟩';

/// Turns an option's name, such as `noise_sd`, into what a message shows.
///
/// Errors and estimates come with the default spelling, which puts the name in backticks. The
/// sentences in [`Remarks`](crate::readings::Remarks) are
/// still marked.
///
/// ```
/// use tinyeki::Spelling;
///
/// let shouted = Spelling(str::to_uppercase);
/// assert_eq!(shouted.apply("raise ⟨noise_sd⟩"), "raise NOISE_SD");
/// assert_eq!(Spelling::default().apply("raise ⟨noise_sd⟩"), "raise `noise_sd`");
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Spelling(pub fn(&str) -> String);

impl Default for Spelling {
    fn default() -> Self {
        Self(|name| format!("`{name}`"))
    }
}

impl Spelling {
    /// The option `noise_sd` as the flag `--noise-sd`.
    pub const FLAGS: Self = Self(|name| format!("--{}", name.replace('_', "-")));

    /// The message with each marked option spelled.
    pub fn apply(self, message: &str) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (at, name) in marks(message) {
            text += &message[copied..at];
            text += &self.0(name);
            copied = at + OPEN.len_utf8() + name.len() + CLOSE.len_utf8();
        }
        text + &message[copied..]
    }
}

/// An option's name as a message marks it.
pub(crate) fn marked(name: &str) -> String {
    format!("{OPEN}{name}{CLOSE}")
}

/// The place and the name of each option in a message. Between backticks stands a user's own
/// text, where `⟨u⟩` may head a column of means.
pub(crate) fn marks(message: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_quoted = |before: &str| before.matches('`').count() % 2 == 1;
    message.match_indices(OPEN).filter_map(move |(at, _)| {
        let (name, _) = message[at + OPEN.len_utf8()..].split_once(CLOSE)?;
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_lowercase() || c == '_');
        (is_name && !is_quoted(&message[..at])).then_some((at, name))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_marked_names_are_spelled() {
        let spell = |message| Spelling(str::to_uppercase).apply(message);
        assert_eq!(spell("⟨to⟩: more (⟨noise_sd⟩)"), "TO: more (NOISE_SD)");
        for text in ["no `⟨temp⟩`, `mean ⟨u⟩` or `to`", "⟩⟨ ⟨⟩ ⟨a b⟩ --to ⟨"]
        {
            assert_eq!(spell(text), text);
        }
    }
}
