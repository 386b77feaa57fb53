//! The kinds of sensor. Each file says what one kind reads, as an [`Observable`].

mod flux;
pub(super) mod formula;
mod mean;
mod over;

use super::entry::{Checked, Entry, Table};
use super::scope::Scope;
use crate::problem::expression::Mistake;
use crate::problem::{Equation, Observable};

type Read = fn(&Entry, &Equation) -> Checked<Observable>;

/// By the value of `reads`.
const KINDS: &[(&str, Read)] = &[
    ("value", |_, _| Ok(Observable::value())),
    ("flux", flux::read),
    ("mean", mean::read),
];

/// What the sensor with the keys of `table` reads of u.
pub(super) fn observable(table: &Table, scope: &Scope, equation: &Equation) -> Checked<Observable> {
    let reads = table.get("reads");
    let mut reads = reads.map_or(Ok(Observable::value()), |it| of_kind(it, equation))?;
    if let Some(entry) = table.get("over") {
        if !reads.is_mean {
            return Err(entry.key_mistake("`over` needs `reads = \"mean\"`"));
        }
        reads.over = over::read(entry, scope, equation.domain)?;
    }
    Ok(reads)
}

fn of_kind(entry: &Entry, equation: &Equation) -> Checked<Observable> {
    let name = (entry.text()).ok_or_else(|| entry.expected("text in quotes"))?;
    let Some((_, read)) = KINDS.iter().find(|(kind, _)| *kind == name) else {
        let kinds: Vec<&str> = KINDS.iter().map(|(kind, _)| *kind).collect();
        return Err(Mistake::unknown(entry.value.span(), "kind", name, &kinds));
    };
    read(entry, equation)
}
