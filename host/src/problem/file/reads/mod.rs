//! The kinds of sensor. Each file says what one kind reads, as an [`Observable`].

mod flux;
mod mean;

use super::entry::{Checked, Entry};
use crate::problem::expression::Mistake;
use crate::problem::{Equation, Observable};

type Read = fn(&Entry, &Equation) -> Checked<Observable>;

/// By the value of `reads`.
const KINDS: &[(&str, Read)] = &[
    ("value", |_, _| Ok(Observable::value())),
    ("flux", flux::read),
    ("mean", mean::read),
];

/// What a sensor with this `reads` entry reads.
pub(super) fn observable(entry: &Entry, equation: &Equation) -> Checked<Observable> {
    let name = (entry.text()).ok_or_else(|| entry.expected("text in quotes"))?;
    let Some((_, read)) = KINDS.iter().find(|(kind, _)| *kind == name) else {
        let kinds: Vec<&str> = KINDS.iter().map(|(kind, _)| *kind).collect();
        return Err(Mistake::unknown(entry.value.span(), "kind", name, &kinds));
    };
    read(entry, equation)
}
