//! Turns the flags in the command's messages into Python's keywords.

/// Puts a name in the place of each flag. Text in backticks stays, since it is the user's own or a
/// whole command.
pub fn without_flags(message: &str) -> String {
    let mut text = String::new();
    let (mut rest, mut is_quoted) = (message, false);
    while let Some(next) = rest.chars().next() {
        let starts_word = text.is_empty() || text.ends_with([' ', '(', '\n']);
        let (taken, name) = match rest.strip_prefix('`').and_then(flag_at) {
            Some(flag) if !is_quoted && rest[1 + flag.len()..].starts_with('`') => {
                (flag.len() + 2, Some(flag))
            }
            _ => match flag_at(rest).filter(|_| starts_word && !is_quoted) {
                Some(flag) => (flag.len(), Some(flag)),
                None => (next.len_utf8(), None),
            },
        };
        match name {
            Some(flag) => text += &format!("`{}`", flag[2..].replace('-', "_")),
            None => {
                is_quoted ^= next == '`';
                text.push(next);
            }
        }
        rest = &rest[taken..];
    }
    text
}

/// The flag with which `text` begins.
fn flag_at(text: &str) -> Option<&str> {
    let name = text.strip_prefix("--")?;
    let end = name.find(|c: char| !c.is_ascii_lowercase() && c != '-');
    (name.starts_with(|c: char| c.is_ascii_lowercase()))
        .then(|| &text[..2 + end.unwrap_or(name.len())])
}

#[cfg(test)]
mod tests {
    use super::without_flags;

    #[test]
    fn flags_become_names_and_other_text_stays() {
        for (written, read) in [
            ("--noise-sd: too small", "`noise_sd`: too small"),
            ("more (--solves), or --seed", "more (`solves`), or `seed`"),
            ("use `--snapshots` or --to", "use `snapshots` or `to`"),
        ] {
            assert_eq!(without_flags(written), read);
        }
        for text in [
            "run `tinyeki sample --times-to`",
            "the cell `a --b` in run--two.csv",
            " --> rod.toml:3:1 ° -- ---",
        ] {
            assert_eq!(without_flags(text), text);
        }
    }
}
