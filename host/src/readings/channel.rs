//! One sensor's or measured series' values in a table, in the unit that the problem means.

use super::Remarks;
use super::find_unit::{rival, unit_of, way};
use super::unit::{Scale, Unit};
use crate::quote::{listed, quoted};
use crate::table::{Cell, Row, Spellings, Table};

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
    /// The names whose unit the file does not give, and a line above the table that has another.
    unfound: Vec<usize>,
    hint: Option<(u64, String)>,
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
        let unit = unit_of(table, column, &units.names[index], units.wanted(index));
        if unit.is_empty() && units.column.is_none() {
            units.miss(table, index, heading);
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

/// Whether text in the place of a unit is a label, as `10 cm` or `probe one` is. A lone word may
/// well be another unit, and so may `ft below ground`.
fn is_label(text: &str, wanted: &str) -> bool {
    match text.split_once(' ') {
        Some((word, _)) => way(word, wanted).is_none_or(Scale::is_identity),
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
            unfound: Vec::new(),
            hint: None,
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
        let scale = way(unit, wanted);
        // In `T (A)` and `T (N)` the letter is likelier a probe or a side than amperes or newtons.
        let is_known = scale.is_some() || Unit::parse(unit).is_some() && !matches!(unit, "A" | "N");
        if wanted.is_empty() || !is_known {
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
        }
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

    /// Notes that a column names no unit. One among the words of its heading or of the settings
    /// above it is not sure enough to convert by, since `T_F` may be a probe.
    fn miss(&mut self, table: &Table, index: usize, heading: &str) {
        let (wanted, is_own) = (self.wanted(index), heading == self.names[index]);
        if wanted.is_empty() {
            return;
        }
        if let Some(word) = rival(heading, wanted).filter(|&word| !is_own && word != heading) {
            return self.remarks.warnings.push(format!(
                "{} is taken to be in {}; if {} is its unit, put it in brackets to have it converted",
                quoted(heading), quoted(wanted), quoted(word)
            ));
        }
        let hint = |(line, text): (u64, String)| Some((line, quoted(rival(&text, wanted)?)));
        let hint = table.preamble().find_map(hint);
        // A column under the problem's own name was made for the problem, unless something belies it.
        self.unfound
            .extend((hint.is_some() || !is_own).then_some(index));
        self.hint = self.hint.take().or(hint);
    }

    pub(super) fn into_remarks(mut self) -> Remarks {
        if !self.unfound.is_empty() {
            let columns = (self.unfound.iter())
                .map(|&index| format!("{} [{}]", self.names[index], self.wanted(index)));
            let said = format!(
                "the unit is not checked in {}, since no heading names it",
                listed(columns)
            );
            match &self.hint {
                Some((line, unit)) => self.remarks.warnings.push(format!(
                    "{said}, though line {line} has {unit}; if that is the unit, put it in brackets in a heading to have it converted, or make it the problem's"
                )),
                None => self.remarks.notes.push(said),
            }
        }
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
