//! One sensor's or measured series' values in a table, in the unit that the problem means.

use super::Remarks;
use super::unit::{Scale, Unit};
use crate::quote::{listed, quoted};
use crate::table::{Cell, Row, Spellings, Table};
use crate::time::split_unit;
use crate::{Error, Result};

pub(super) struct Channel {
    /// Its index among the expected names.
    pub(super) index: usize,
    pub(super) column: usize,
    /// The unit that the file last named for it, and the way from there if one is needed.
    unit: String,
    scale: Option<Scale>,
}

/// Compares the units that a file names with the problem's, and keeps what there is to say.
pub(super) struct Units<'a> {
    /// The problem's names and their units, which may be fewer or empty.
    names: &'a [String],
    wanted: &'a [String],
    /// A column that names the unit of each row's value.
    column: Option<usize>,
    /// Pairs of a name and its unit in the file, where the problem names none.
    unchecked: Vec<(usize, String)>,
    remarks: Remarks,
}

impl Channel {
    pub(super) fn new(
        table: &Table,
        index: usize,
        column: usize,
        units: &mut Units<'_>,
    ) -> Result<Self> {
        let heading = &table.headings()[column];
        let unit = unit_of(table, column, &units.names[index]);
        if unit.is_empty() {
            units.check_last_word(index, heading);
        }
        let scale = units.scale(index, unit).map_err(|error| {
            Error::new(format!(
                "column {} ({}) {error}",
                column + 1,
                quoted(heading)
            ))
            .remedy(UNIT_REMEDY)
        })?;
        Ok(Self {
            index,
            column,
            unit: unit.to_owned(),
            scale,
        })
    }

    /// The finite value in a row, unless it is missing.
    pub(super) fn value(
        &mut self,
        table: &Table,
        row: &Row,
        missing: &Spellings,
        units: &mut Units<'_>,
    ) -> Result<Option<f64>> {
        if missing.include(table.cell(row, self.column)) {
            return Ok(None);
        }
        let Some(value) = table.number(row, self.column)? else {
            return Ok(None);
        };
        let fault = |what: &str| table.fault(row, self.column, what);
        if let Some(unit) = units.column.map(|column| table.cell(row, column).text())
            && unit != self.unit
            && !Cell::Text(unit).is_missing()
        {
            self.scale =
                (units.scale(self.index, unit)).map_err(|what| fault(&what).remedy(UNIT_REMEDY))?;
            unit.clone_into(&mut self.unit);
        }
        match self.scale.map_or(value, |scale| scale.apply(value)) {
            value if value.is_finite() => Ok(Some(value)),
            _ => Err(fault("is too large to convert")),
        }
    }
}

/// The unit that a table gives the column of the sensor `name`, or nothing.
fn unit_of<'t>(table: &'t Table, column: usize, name: &str) -> &'t str {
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
    known.unwrap_or(first)
}

/// Whether text in the place of a unit is a label, as `10 cm` or `probe one` is. A lone word may
/// well be another unit, and so may `ft below ground`.
fn is_label(text: &str, wanted: &str) -> bool {
    match text.split_once(' ') {
        Some((word, _)) => Unit::parse(word).is_none_or(|unit| {
            (Unit::parse(wanted).and_then(|wanted| unit.to(wanted))).is_none_or(Scale::is_identity)
        }),
        None => text.contains(|c: char| c.is_ascii_digit()) && !text.contains('/'),
    }
}

const UNIT_REMEDY: &str =
    "check that it is the right column; or correct the unit in the file, or `unit` in the problem";

impl<'a> Units<'a> {
    pub(super) fn new(names: &'a [String], wanted: &'a [String], column: Option<usize>) -> Self {
        Self {
            names,
            wanted,
            column,
            unchecked: Vec::new(),
            remarks: Remarks::default(),
        }
    }

    fn wanted(&self, index: usize) -> &'a str {
        self.wanted.get(index).map_or("", String::as_str)
    }

    /// The way from the file's unit to the problem's, or why there is none.
    fn scale(&mut self, index: usize, unit: &str) -> std::result::Result<Option<Scale>, String> {
        let wanted = self.wanted(index);
        if matches!(unit, "" | "-" | "1") || unit == wanted {
            return Ok(None);
        }
        let [name, from, to] = [&self.names[index], unit, wanted].map(quoted);
        let Some(known) = Unit::parse(unit).filter(|_| !wanted.is_empty()) else {
            if wanted.is_empty() {
                if self.unchecked.iter().all(|(other, _)| *other != index) {
                    self.unchecked.push((index, unit.to_owned()));
                }
            } else {
                let sentences = if is_label(unit, wanted) {
                    &mut self.remarks.notes
                } else {
                    &mut self.remarks.warnings
                };
                say_once(
                    sentences,
                    format!("{from} is not a known unit, so {name} is taken to be in {to}"),
                );
            }
            return Ok(None);
        };
        let scale = Unit::parse(wanted).and_then(|wanted| known.to(wanted));
        let scale = scale.ok_or_else(|| {
            format!("is in {from}, which cannot be converted to {to}, the unit of {name}")
        })?;
        if scale.is_identity() {
            return Ok(None);
        }
        say_once(
            &mut self.remarks.notes,
            format!("{name} is converted from {from} to {to}"),
        );
        Ok(Some(scale))
    }

    /// `level_ft` may name a unit. It is not sure enough to convert by, since `T_F` may be a probe.
    fn check_last_word(&mut self, index: usize, heading: &str) {
        let wanted = self.wanted(index);
        if let Some((_, word)) = heading.rsplit_once(['_', ' '])
            && heading != self.names[index]
            && word != "in"
            && let Some((from, to)) = Unit::parse(word).zip(Unit::parse(wanted))
            && from.to(to).is_some_and(|scale| !scale.is_identity())
        {
            self.remarks.warnings.push(format!(
                "{} is taken to be in {}; if {} is its unit, put it in brackets to have it converted",
                quoted(heading), quoted(wanted), quoted(word)
            ));
        }
    }

    pub(super) fn into_remarks(mut self) -> Remarks {
        if !self.unchecked.is_empty() {
            let columns = (self.unchecked.iter())
                .map(|(index, unit)| format!("{} [{unit}]", self.names[*index]));
            self.remarks.notes.push(format!(
                "the unit is not checked or converted in {}, since the problem gives no `unit` to compare with",
                listed(columns)
            ));
        }
        self.remarks
    }
}

/// A column of units may change in every row, and the sentences must not grow with the file.
fn say_once(sentences: &mut Vec<String>, sentence: String) {
    const MOST: usize = 300;
    if sentences.len() < MOST && !sentences.contains(&sentence) {
        sentences.push(sentence);
    }
}
