//! From a row's date and clock time to a moment: the order of day and month, midnight and zones.
//!
//! A moment is microseconds from 1970, or from the first midnight where there are no dates.

use super::Remarks;
use super::parts::Parts;
use super::survey::{EarlyRows, Survey};
use crate::Result;
use crate::table::{Row, Table};
use crate::time::{DAY, DateOrder, Day, Orders, Stamp, Zone, zone_in_heading};

/// Reads one file's moments.
#[derive(Debug, Clone)]
pub(super) struct Calendar {
    pub(super) parts: Parts,
    /// Whether the first row has a date.
    pub(super) is_dated: bool,
    /// The order of day and month, where it is stated or the file shows it.
    pub(super) order: Option<DateOrder>,
    /// The zone of the first row.
    pub(super) zone: Option<i64>,
    /// The zones of all rows.
    pub(super) zones: Zone,
    /// The zone that the heading names, if the rows name none.
    pub(super) heading_zone: Option<i64>,
    /// The earliest moment, and how it is written.
    pub(super) earliest: Option<(i64, String)>,
    /// `00:00` is the end of the day whose date it has.
    midnight_ends_day: bool,
    /// Earlier rows are from before the clock was set.
    set_from: i64,
    midnights: Midnights,
}

/// Follows clock times past midnight.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Midnights {
    passed: i64,
    last: Option<i64>,
    has_leapt: bool,
    has_gone_back: bool,
}

impl Midnights {
    /// `None` where rows both leap by half a day and go back: then nothing tells which day is meant.
    fn moment(&mut self, clock: i64) -> Option<i64> {
        let last = self.last.replace(clock).unwrap_or(clock);
        let step = clock - last;
        self.has_leapt |= step.abs() > DAY / 2;
        self.has_gone_back |= (-DAY / 2..0).contains(&step) || step < -2 * DAY;
        self.passed += i64::from(step < -DAY / 2);
        (!(self.has_leapt && self.has_gone_back))
            .then_some(self.passed.saturating_mul(DAY).saturating_add(clock))
    }
}

impl Calendar {
    /// Reads all rows, to find the order of the dates and the earliest moment.
    pub(super) fn new(
        table: &Table,
        parts: Parts,
        order: Option<DateOrder>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut first = None;
        table.for_each_while(|row| {
            first = parts.stamp(table, row)?;
            Ok(first.is_none())
        })?;
        let Stamp { day, zone, .. } = first.unwrap_or_default();
        let order = match (order, day) {
            (None, Some(Day::Numbers { dotted, .. })) => {
                date_order(table, &parts, dotted, &mut remarks.notes)?
            }
            _ => order,
        };
        let heading = |column: usize| zone_in_heading(table.headings().get(column)?);
        let heading_zone = parts.columns().find_map(heading).filter(|_| zone.is_none());
        let mut calendar = Self {
            heading_zone,
            parts,
            is_dated: day.is_some(),
            order,
            zone,
            zones: Zone::default(),
            earliest: None,
            midnight_ends_day: false,
            set_from: i64::MIN,
            midnights: Midnights::default(),
        };
        let mut survey = calendar.survey(table)?;
        if let Some(line) = survey.old_dates_from().filter(|_| calendar.is_dated) {
            calendar.midnight_ends_day = true;
            remarks.warnings.push(format!("the rows at midnight still have the date of the day before, as on line {line}, so each is taken as the end of that day"));
            survey = calendar.survey(table)?;
        }
        if calendar.is_dated && survey.may_start_unset() {
            let mut early = EarlyRows::after(&survey);
            table.for_each(|row| {
                (calendar.moment(table, row)?.into_iter())
                    .for_each(|moment| early.see(moment, row.line));
                Ok(())
            })?;
            if let Some((set_from, warning)) = early.unset() {
                calendar.set_from = set_from;
                remarks.warnings.push(warning);
                survey = calendar.survey(table)?;
            }
        }
        remarks.warnings.extend(survey.summer_time().filter(|_| calendar.is_dated && zone.is_none()).map(|line| {
    format!("the clock skips an hour on line {line}, as when summer time begins; if it did, later times are an hour off, so add the zone to each")
 }));
        match std::mem::take(&mut calendar.midnights).passed {
            0 => {}
            1 => (remarks.notes).push("the clock is taken to pass midnight once".to_owned()),
            passed => (remarks.notes).push(format!(
                "the clock is taken to pass midnight {passed} times"
            )),
        }
        Ok(calendar)
    }

    /// Takes each row to be in the zone that the heading names. One file alone is taken as it stands.
    pub(super) fn adopt_heading_zone(&mut self) {
        if let (None, Some(ahead)) = (self.zone, self.heading_zone) {
            self.zone = Some(ahead);
            self.set_from = self.set_from.saturating_sub(ahead);
            if let Some((earliest, _)) = &mut self.earliest {
                *earliest = earliest.saturating_sub(ahead);
                self.zones.see(*earliest, ahead);
            }
        }
    }

    fn survey(&mut self, table: &Table) -> Result<Survey> {
        let mut survey = Survey::default();
        (self.earliest, self.zones) = (None, Zone::default());
        table.for_each(|row| {
            let Some((moment, zone)) = self.moment_and_zone(table, row)? else {
                return Ok(());
            };
            if (self.earliest.as_ref()).is_none_or(|(earliest, _)| moment < *earliest) {
                self.earliest = Some((moment, self.parts.text(table, row)));
            }
            zone.into_iter()
                .for_each(|ahead| self.zones.see(moment, ahead));
            survey.see(moment, zone.unwrap_or(0), row.line);
            Ok(())
        })?;
        Ok(survey)
    }

    /// The moment of the next row, unless it is missing.
    pub(super) fn moment(&mut self, table: &Table, row: &Row) -> Result<Option<i64>> {
        Ok(self.moment_and_zone(table, row)?.map(|(moment, _)| moment))
    }

    fn moment_and_zone(&mut self, table: &Table, row: &Row) -> Result<Option<(i64, Option<i64>)>> {
        let Some(Stamp { day, clock, zone }) = self.parts.stamp(table, row)? else {
            return Ok(None);
        };
        let fault = |what| table.fault(row, self.parts.first_column(), what);
        let clock = match clock {
            Some(0) if self.midnight_ends_day => DAY,
            _ => clock.unwrap_or(0),
        };
        let local = match (day, self.is_dated) {
            (Some(day), true) => midnight(day, self.order)
                .map_err(|what| fault(what).remedy(ORDER_REMEDY))?
                .saturating_add(clock),
            (None, false) => self.midnights.moment(clock).ok_or_else(|| {
                fault("could be on either of two days, since the rows are out of order")
                    .remedy("add a column of dates, or sort the rows by time")
            })?,
            (None, true) => return Err(fault("has no date, but the first row has one")),
            (Some(_), false) => return Err(fault("has a date, but the first row has none")),
        };
        let zone = zone.or(self.heading_zone.and(self.zone));
        if zone.is_some() != self.zone.is_some() {
            return Err(fault("differs from the first row in naming a time zone")
                .remedy("give a zone in every row, or in none"));
        }
        let moment = local.saturating_sub(zone.unwrap_or(0));
        Ok((moment >= self.set_from).then_some((moment, zone)))
    }
}

pub(super) const ORDER_REMEDY: &str =
    "pass ⟨date_order⟩ dmy or ⟨date_order⟩ mdy, or write dates as 2024-03-14";
const SWAPPED: &str = "is ambiguous: day and month could be swapped";

/// A day's midnight, or what is wrong with the date.
pub(super) fn midnight(
    day: Day,
    order: Option<DateOrder>,
) -> std::result::Result<i64, &'static str> {
    let [one, other] = match order {
        Some(order) => [day.midnight(order); 2],
        None => [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| day.midnight(order)),
    };
    match (one, other, day) {
        (Some(one), Some(other), Day::Numbers { dotted: false, .. }) if one != other => {
            Err(SWAPPED)
        }
        _ => one.or(other).ok_or(
            "is no date when day and month are in the order of the other rows, or of ⟨date_order⟩",
        ),
    }
}

/// The order in which the log runs on evenly, or none if day and month could be swapped. Among
/// equals, the year goes last, and dates with dots have the day first.
fn date_order(
    table: &Table,
    parts: &Parts,
    is_dotted: bool,
    notes: &mut Vec<String>,
) -> Result<Option<DateOrder>> {
    use DateOrder::{DayFirst, MonthFirst, YearFirst};
    let mut orders = Orders::new();
    table.for_each_while(|row| {
        if let Some(Stamp {
            day: Some(day),
            clock,
            ..
        }) = parts.stamp(table, row)?
        {
            orders.see(day, clock.unwrap_or(0));
        }
        Ok(orders.possible() > 1)
    })?;
    let (order, words) = match orders.best()[..] {
        [DayFirst, MonthFirst, ..] if !is_dotted => return Ok(None),
        [MonthFirst, ..] => (MonthFirst, "month, day, year"),
        [YearFirst] => (YearFirst, "year, month, day"),
        _ => (DayFirst, "day, month, year"),
    };
    if orders.possible() > 1 {
        notes.push(format!(
            "dates are read as {words}; ⟨date_order⟩ changes that"
        ));
    }
    Ok(Some(order))
}
