//! The sections `[domain]`, `[fields]` and `[schedules]`.

use super::entry::{Checked, Entry};
use super::scope::{ADD_RANGE, Scope};
use crate::problem::field::Field;
use crate::problem::schedule::Schedule;
use crate::problem::{Domain, limits};

const SHAPES: [&str; 4] = ["interval", "radial", "sphere", "rectangle"];

/// The coordinates of the domain, which are known before its bounds can be worked out.
pub(super) fn coordinates(section: &Entry) -> Checked<&'static [&'static str]> {
    let table = section.table()?.only(&SHAPES)?;
    let unit = [0.0, 1.0];
    let alike = match table.one_of(&SHAPES, section)?.key {
        "interval" => Domain::Interval(unit),
        "rectangle" => Domain::Rectangle([unit; 2]),
        _ => Domain::Radial(unit),
    };
    Ok(alike.coordinates())
}

pub(super) fn domain(section: &Entry, scope: &Scope) -> Checked<Domain> {
    let table = section.table()?;
    let shape = table.one_of(&SHAPES, section)?;
    if shape.key == "rectangle" {
        let form = "`[[x0, x1], [y0, y1]]`";
        let [x, y] = shape.pair(form)?;
        x.pair(form)?;
        return Ok(Domain::Rectangle([scope.bounds(&x)?, scope.bounds(&y)?]));
    }
    match (shape.key, scope.bounds(shape)?) {
        ("interval", bounds) => Ok(Domain::Interval(bounds)),
        (_, [inner, _]) if inner < 0.0 => Err(shape.mistake("a radius cannot be negative")),
        ("radial", bounds) => Ok(Domain::Radial(bounds)),
        (_, bounds) => Ok(Domain::Sphere(bounds)),
    }
}

/// A field whose terms follow the `earlier` parameters.
pub(super) fn field(
    entry: &Entry,
    scope: &Scope,
    domain: &Domain,
    earlier: usize,
) -> Checked<Field> {
    let table = entry.table()?.only(&["sd", "length", "terms"])?;
    let sd = scope.positive(table.require("sd", entry)?)?;
    let length_entry = table.require("length", entry)?;
    let length = scope.positive(length_entry)?;
    let terms = table.require("terms", entry)?;
    let end = earlier.saturating_add(terms.count()?);
    terms.at_most(end, limits::UNKNOWNS, super::UNKNOWNS)?;
    let limit = limits::CORRELATION_LENGTHS;
    if (domain.bounds().iter()).any(|[lower, upper]| upper - lower > limit * length) {
        return Err(length_entry.mistake(format!(
            "the domain spans more of these lengths than the limit of {limit}"
        )));
    }
    Field::new(domain, sd, length, earlier..end)
        .ok_or_else(|| length_entry.mistake("the field's modes cannot be found for this length"))
}

/// A schedule that runs until the time `end`.
pub(super) fn schedule(entry: &Entry, scope: &Scope, end: f64) -> Checked<Schedule> {
    let table = entry.table()?.only(&["steps", "period"])?;
    let period = table
        .get("period")
        .map(|it| scope.positive(it))
        .transpose()?;
    let list = table.require("steps", entry)?;
    let items = list.items();
    list.at_most(items.len(), limits::SWITCHES, "steps")?;
    let mut steps: Vec<[f64; 2]> = Vec::new();
    for item in &items {
        let [start, value] = scope.pair(item, "`[[start, value], …]`")?;
        if start < 0.0 {
            return Err(item.mistake("a step cannot start before time 0"));
        }
        if steps.last().is_some_and(|&[before, _]| start <= before) {
            return Err(item.mistake("each step must start after the one before it"));
        }
        if period.is_some_and(|period| start >= period) {
            return Err(item.mistake("each step must start before the period ends"));
        }
        steps.push([start, value]);
    }
    if steps.is_empty() {
        return Err(list.expected("at least one `[start, value]`"));
    }
    let schedule = Schedule { steps, period };
    if period.is_some() && end.is_infinite() {
        return Err(entry
            .key_mistake("a schedule that repeats needs a last time")
            .remedy(ADD_RANGE));
    }
    let switches = schedule.switches(end).take(limits::SWITCHES + 1).count();
    entry.at_most(switches, limits::SWITCHES, "switches")?;
    Ok(schedule)
}
