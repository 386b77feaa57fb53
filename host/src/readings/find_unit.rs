//! Where a table names a column's unit: beside or under its name, or before it.

use super::unit::{Scale, Unit};
use crate::table::Table;
use crate::time::split_unit;

/// The unit that a table gives the column of the sensor `name`, or nothing. The problem's unit
/// is `wanted`.
pub(super) fn unit_of<'t>(table: &'t Table, column: usize, name: &str, wanted: &str) -> &'t str {
    let is_known = |unit: &str| !unit.is_empty() && Unit::parse(unit).is_some();
    let heading = &table.headings()[column];
    // In `T/C` as a sensor's own name, `C` is no unit.
    if heading == name && !split_unit(name).1.is_empty() {
        return "";
    }
    // A label may come first, as in `probe (top) [°F]`, or follow, as in `probe, °F (serial 12)`.
    let last = (heading
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('[')))
    .or_else(|| heading.strip_suffix(')')?.rsplit_once(" ("))
    .filter(|(before, _)| before.contains([']', ')']) || heading.ends_with(']'))
    .map(|(_, unit)| unit);
    let first = table.unit(column, is_known);
    let known = [last, Some(first), first.split(" (").next()]
        .into_iter()
        .flatten()
        .find(|unit| is_known(unit));
    // As in `°F Soil Temperature`. A first word proves little, so it must be of the right quantity.
    let before_name = || {
        let mut words = table
            .captions(column)
            .filter_map(|caption| caption.split(' ').next());
        words.find(|&word| word != name && is_sure(word) && way(word, wanted).is_some())
    };
    known.or_else(before_name).unwrap_or(first)
}

/// The way from one unit to another, if both are known and measure the same quantity.
pub(super) fn way(from: &str, to: &str) -> Option<Scale> {
    Unit::parse(from)?.to(Unit::parse(to)?)
}

/// A word of `text` that is a larger or smaller unit than `wanted`. A lone letter counts only at
/// either end.
pub(super) fn rival<'t>(text: &'t str, wanted: &str) -> Option<&'t str> {
    let words = text.split(|c: char| c.is_whitespace() || "_=:()[]".contains(c));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let is_at_end = |index| index == 0 || index + 1 == words.len();
    (words.iter().copied().enumerate())
        .filter(|&(index, word)| is_sure(word) || is_at_end(index) && word != "in")
        .map(|(_, word)| word)
        .find(|word| way(word, wanted).is_some_and(|scale| !scale.is_identity()))
}

/// Whether a word that spells a unit could hardly be a label or plain English.
fn is_sure(word: &str) -> bool {
    !matches!(word.as_bytes(), [b'A'..=b'z'] | b"in" | b"IN" | b"In")
}
