//! Which column holds what, given a row that may be the header.

use std::fmt;

use super::cell::{Cell, is_value};
use super::names::Names;
use crate::quote::{listed, quoted};
use crate::time::{Field, TimeKind, TimeName};
use crate::{Error, Result};

/// A column as a user names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column<'a> {
    Named(&'a str),
    /// From 0.
    At(usize),
}

impl<'a> Column<'a> {
    /// A whole number counts columns from 1, and anything else is a name. `name:7` and `number:7`
    /// say which is meant.
    pub(crate) fn parse(text: &'a str) -> Self {
        match text
            .strip_prefix("number:")
            .unwrap_or(text)
            .parse::<usize>()
        {
            Ok(number) if number > 0 => Self::At(number - 1),
            _ => Self::Named(text.strip_prefix("name:").unwrap_or(text)),
        }
    }

    pub(super) fn among(self, headings: &[String]) -> Option<usize> {
        let name = match self {
            Self::At(column) => return (column < headings.len()).then_some(column),
            Self::Named(name) => Names::new([name]),
        };
        let exact = (headings.iter()).position(|heading| name.exactly(heading).is_some());
        exact.or_else(|| (headings.iter()).position(|heading| name.find(heading).is_some()))
    }
}

impl fmt::Display for Column<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(&quoted(name)),
            Self::At(index) => write!(f, "{}", index + 1),
        }
    }
}

/// How the time column is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TimeColumn<'a> {
    /// The table has none.
    Absent,
    ByHeading,
    Given(Column<'a>),
}

/// The columns that a reader looks for.
pub(crate) struct Wanted<'a> {
    pub(crate) names: &'a Names,
    /// Names that are found by position instead: the index of the name, and its column.
    pub(crate) positions: &'a [(usize, usize)],
    pub(crate) time: TimeColumn<'a>,
    /// There is one name, and its values are in whichever column does not hold time.
    pub(crate) is_sole_value: bool,
}

impl Wanted<'_> {
    /// Whether the columns can be found without their headings.
    pub(super) fn can_go_by_position(&self) -> bool {
        self.is_sole_value || !self.positions.is_empty()
    }
}

/// Where the wanted columns are.
#[derive(Debug, Clone, Default)]
pub(super) struct Columns {
    /// The column of each wanted name.
    pub(super) of_names: Vec<Option<usize>>,
    /// The column that looks most like time. It tells the header from a title, and data from units.
    pub(super) time: Option<usize>,
    /// Two columns with an equal claim to one name.
    rivals: Option<[usize; 2]>,
    /// A later column with the time column's heading.
    twin_of_time: Option<usize>,
}

impl Columns {
    pub(super) fn find(headings: &[String], wanted: &Wanted<'_>) -> Self {
        let mut found = Self {
            of_names: vec![None; wanted.names.list().len()],
            ..Self::default()
        };
        let mut free: Vec<bool> = headings.iter().map(|heading| !heading.is_empty()).collect();
        if let TimeColumn::Given(column) = wanted.time {
            found.time = column.among(headings);
        }
        for &(name, column) in wanted
            .positions
            .iter()
            .filter(|(_, column)| *column < headings.len())
        {
            found.of_names[name] = Some(column);
        }
        found.used().for_each(|column| free[column] = false);
        // Exact names go first and loose ones last, so that `t` and a sensor `T` stay apart.
        found.claim(headings, &mut free, |heading| wanted.names.whole(heading));
        found.claim(headings, &mut free, |heading| wanted.names.exactly(heading));
        if wanted.time == TimeColumn::ByHeading {
            found.claim_time(headings, &mut free);
        }
        found.claim(headings, &mut free, |heading| wanted.names.find(heading));
        found
    }

    /// Every column that is read.
    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        self.of_names.iter().chain([&self.time]).flatten().copied()
    }

    pub(super) fn names_found(&self) -> usize {
        self.of_names.iter().flatten().count()
    }

    fn claim(
        &mut self,
        headings: &[String],
        free: &mut [bool],
        name_of: impl Fn(&str) -> Option<usize>,
    ) {
        let earlier = self.of_names.clone();
        for (column, heading) in headings.iter().enumerate() {
            if free[column]
                && let Some(name) = name_of(heading).filter(|&name| earlier[name].is_none())
            {
                let first = *self.of_names[name].get_or_insert(column);
                if first != column {
                    self.rivals = Some([first, column]);
                }
                free[column] = false;
            }
        }
    }

    fn claim_time(&mut self, headings: &[String], free: &mut [bool]) {
        let unclaimed = || (0..headings.len()).filter(|&column| free[column]);
        // Between `t` and `T`, the small letter is the time.
        let rank = |column: &usize| {
            (
                TimeName::of(&headings[*column]).kind,
                headings[*column] == "T",
            )
        };
        let best = unclaimed().map(|column| (rank(&column), column)).min();
        if let Some(((kind, _), column)) = best
            && kind != TimeKind::Other
        {
            self.twin_of_time =
                unclaimed().find(|&other| other > column && headings[other] == headings[column]);
            self.time = Some(column);
            free[column] = false;
        }
    }

    /// Settles from the `first` row of data what the headings left open. With `could_be_named`,
    /// its first cell may be the row's name.
    pub(super) fn complete<'c>(
        &mut self,
        headings: &[String],
        first: impl Fn(usize) -> Cell<'c>,
        could_be_named: bool,
        wanted: &Wanted<'_>,
    ) {
        let is_stamp = |column: &usize| first(*column).is_time();
        let is_headless = headings.iter().all(String::is_empty);
        let has_row_names =
            could_be_named && !is_headless && headings[0].is_empty() && !is_stamp(&0);
        let spare = |found: &Self| -> Vec<usize> {
            let is_filled =
                |column: usize| first(column) != Cell::EMPTY || !headings[column].is_empty();
            // A cell beyond the headings is in no column.
            (usize::from(has_row_names)..headings.len())
                .filter(|&column| is_filled(column) && found.used().all(|used| used != column))
                .collect()
        };
        if self.time.is_none() && wanted.time == TimeColumn::ByHeading {
            let spare = spare(self);
            let numbers: Vec<usize> = spare
                .iter()
                .copied()
                .filter(|column| !is_stamp(column))
                .collect();
            let value_is_named = self.names_found() > 0;
            self.time = match (spare.iter().copied().find(is_stamp), numbers.as_slice()) {
                (Some(stamp), _) => Some(stamp),
                (None, &[time, _]) if wanted.is_sole_value && !value_is_named => Some(time),
                // `near drawdown` may be a title, so a named first column proves nothing.
                (None, &[0]) if wanted.is_sole_value && value_is_named => Some(0),
                (None, &[0, ..]) if is_headless => Some(0),
                _ => None,
            };
        }
        if wanted.is_sole_value && self.names_found() == 0 && wanted.positions.is_empty() {
            let mut values = spare(self);
            values.retain(|column| !is_stamp(column));
            // Beside the numbers may stand a unit or a remark.
            if values.len() > 1 {
                values.retain(|&column| first(column).is_value());
            }
            if values.len() > 1 {
                keep_likeliest(&mut values, headings);
            }
            if let [column] = values[..] {
                self.of_names[0] = Some(column);
            } else if headings.len() == 2
                && wanted.time != TimeColumn::Absent
                && first(1) == Cell::EMPTY
                && self.time.is_none_or(|time| time == 0)
            {
                (self.time, self.of_names[0]) = (Some(0), Some(1));
            }
        }
    }

    /// Refuses two columns for one name.
    pub(super) fn check_names(&self, headings: &[String]) -> Result<()> {
        self.rivals
            .map_or(Ok(()), |rivals| Err(same_name(headings, rivals)))
    }

    /// The time column, unless there is none or its heading comes twice.
    pub(super) fn sole_time(&self, headings: &[String], time: TimeColumn<'_>) -> Result<usize> {
        let header = || describe(headings);
        match (self.time, self.twin_of_time, time) {
            (Some(column), None, _) => Ok(column),
            (Some(column), Some(twin), _) => Err(same_name(headings, [column, twin])),
            (None, _, TimeColumn::Given(column)) => Err(Error::new(format!(
                "⟨time_column⟩: there is no column {column}; {}",
                header()
            ))),
            _ if headings.iter().any(|heading| is_value(heading)) => Err(Error::new(format!(
                "found no time column, and the names stand among numbers; {}",
                header()
            ))
            .remedy("give the time and each sensor a column of its own, or pick one sensor's rows with ⟨where⟩ and its values with ⟨column⟩")),
            _ => Err(Error::new(format!("found no time column; {}", header()))
                .remedy("call it `time`, or for readings name it with ⟨time_column⟩; if there is none, give ⟨row_spacing⟩")),
        }
    }
}

/// Of several columns of numbers, keeps the one called `value`, or else those that neither number
/// the rows nor are part of a date.
fn keep_likeliest(columns: &mut Vec<usize>, headings: &[String]) {
    use Field::{Day, DayOfYear, Hour, Millisecond, Minute, Month, Second, Year};
    let is_among = |names: &Names, column: &usize| names.find(&headings[*column]).is_some();
    let value = Names::new(["value"]);
    if columns.iter().any(|column| is_among(&value, column)) {
        return columns.retain(|column| is_among(&value, column));
    }
    let is_field = |heading: &String| {
        let fields = [
            Year,
            Month,
            Day,
            DayOfYear,
            Hour,
            Minute,
            Second,
            Millisecond,
        ];
        heading.len() > 1 && fields.iter().any(|field| field.is_named_by(heading))
    };
    // Fewer could be `min` beside `max`.
    let has_split_date = headings.iter().filter(|heading| is_field(heading)).count() > 2;
    let counters = Names::new(["#", "no.", "nr", "nr.", "index", "record"]);
    columns.retain(|column| {
        !(is_among(&counters, column) || has_split_date && is_field(&headings[*column]))
    });
}

fn same_name(headings: &[String], [first, second]: [usize; 2]) -> Error {
    Error::new(format!(
        "column {} ({}) and column {} ({}) have the same name",
        first + 1,
        quoted(&headings[first]),
        second + 1,
        quoted(&headings[second]),
    ))
    .remedy("rename or remove one of them; or for readings pick one with ⟨column⟩, by its number or by its name in another row of the header")
}

/// What a file has for a header, for a message.
pub(super) fn describe(headings: &[String]) -> String {
    match listed(headings.iter().filter(|heading| !heading.is_empty())).as_str() {
        "" => format!("the file has {} columns and no header", headings.len()),
        names => format!("the header has {names}"),
    }
}
