//! A value of the TOML file that knows its place, and the checks on its type.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::problem::expression::Mistake;
use crate::problem::limits;

pub(super) type Checked<T> = Result<T, Mistake>;

/// A value and its key. The items of a list share the list's key.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub key: &'a str,
    pub key_span: Range<usize>,
    pub value: &'a Spanned<DeValue<'a>>,
}

/// The entries of a table, in the file's order. An absent table has none.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Table<'a> {
    pub fn new(table: &'a DeTable<'a>) -> Self {
        let entry = |(key, value): (&'a Spanned<toml::de::DeString<'a>>, _)| Entry {
            key: key.get_ref(),
            key_span: key.span(),
            value,
        };
        let mut entries: Vec<Entry> = table.iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.key_span.start);
        Self { entries }
    }

    /// Refuses any key but the `known` ones.
    pub fn only(self, known: &[&str]) -> Checked<Self> {
        match self.entries.iter().find(|it| !known.contains(&it.key)) {
            Some(it) => Err(Mistake::unknown(it.key_span.clone(), "key", it.key, known)),
            None => Ok(self),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    /// The table under `key`, which is empty if there is none.
    pub fn table(&self, key: &str) -> Checked<Self> {
        self.get(key).map_or(Ok(Self::default()), Entry::table)
    }

    /// The text under `key`, which is empty if there is none.
    pub fn label(&self, key: &str) -> Checked<String> {
        let Some(entry) = self.get(key) else {
            return Ok(String::new());
        };
        let text = entry
            .text()
            .ok_or_else(|| entry.expected("text in quotes"))?;
        check_label(text, entry.value.span())?;
        Ok(text.to_owned())
    }

    /// The entry under `key`, which the table `owner` must have.
    pub fn require(&self, key: &str, owner: &Entry) -> Checked<&Entry<'a>> {
        (self.get(key)).ok_or_else(|| owner.key_mistake(format!("`{}` needs `{key}`", owner.key)))
    }

    /// The single entry that `owner` has among `choices`.
    pub fn one_of(&self, choices: &[&str], owner: &Entry) -> Checked<&Entry<'a>> {
        let mut chosen = self.entries.iter().filter(|it| choices.contains(&it.key));
        match (chosen.next(), chosen.next()) {
            (Some(entry), None) => Ok(entry),
            (Some(first), Some(second)) => Err(second
                .key_mistake(format!("`{}` cannot go with `{}`", second.key, first.key))
                .remedy("keep one of them")),
            (None, _) => Err(owner.key_mistake(format!(
                "`{}` needs one of `{}`",
                owner.key,
                choices.join("`, `")
            ))),
        }
    }
}

impl<'a> Entry<'a> {
    pub fn mistake(&self, cause: impl Into<String>) -> Mistake {
        Mistake::new(self.value.span(), cause)
    }

    pub fn key_mistake(&self, cause: impl Into<String>) -> Mistake {
        Mistake::new(self.key_span.clone(), cause)
    }

    pub fn expected(&self, what: &str) -> Mistake {
        self.mistake(format!("expected {what} for `{}`", self.key))
    }

    /// Refuses a `count` of things past `limit`.
    pub fn at_most(&self, count: usize, limit: usize, things: &str) -> Checked<()> {
        if count > limit {
            return Err(
                self.key_mistake(format!("there are more {things} than the limit of {limit}"))
            );
        }
        Ok(())
    }

    /// The key, as a name that the user chose.
    pub fn name(&self) -> Checked<&'a str> {
        if self.key.trim().is_empty() {
            return Err(self.key_mistake("a name cannot be empty"));
        }
        check_label(self.key, self.key_span.clone()).map(|()| self.key)
    }

    pub fn text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub fn flag(&self) -> Checked<bool> {
        (self.value.get_ref().as_bool()).ok_or_else(|| self.expected("`true` or `false`"))
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn table(&self) -> Checked<Table<'a>> {
        let table = self.value.get_ref().as_table();
        (table.map(Table::new)).ok_or_else(|| self.expected("a table, such as `{ key = value }`,"))
    }

    /// The items of a list; anything else counts as a list of one.
    pub fn items(&self) -> Vec<Self> {
        let item = |value| Self {
            value,
            ..self.clone()
        };
        match self.value.get_ref().as_array() {
            Some(array) => array.iter().map(item).collect(),
            None => vec![self.clone()],
        }
    }

    /// The two items of a list that has this `form`.
    pub fn pair(&self, form: &str) -> Checked<[Self; 2]> {
        self.items().try_into().map_err(|_| self.expected(form))
    }

    /// A number written as an integer or a float.
    pub fn literal(&self) -> Checked<f64> {
        let number = match self.value.get_ref() {
            DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix())
                .ok()
                .map(|integer| integer as f64),
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => return Err(self.expected("a number, or an expression in quotes,")),
        };
        (number.filter(|number| number.is_finite())).ok_or_else(|| self.expected("a finite number"))
    }

    /// A whole number from 1 upward.
    pub fn count(&self) -> Checked<usize> {
        match self.literal() {
            Ok(number) if number >= 1.0 && number.fract() == 0.0 => Ok(number as u32 as usize),
            _ => Err(self.expected("a whole number, 1 or more,")),
        }
    }
}

fn check_label(text: &str, span: Range<usize>) -> Checked<()> {
    if text.len() > limits::NAME_BYTES {
        let limit = limits::NAME_BYTES;
        let cause = format!("this is longer than the limit of {limit} bytes for a name or a unit");
        return Err(Mistake::new(span, cause));
    }
    if text.contains(char::is_control) {
        let cause = "a name or a unit cannot hold a line break or another control character";
        return Err(Mistake::new(span, cause));
    }
    Ok(())
}
