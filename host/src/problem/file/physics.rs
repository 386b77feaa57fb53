//! The sections `[domain]`, `[fields]` and `[schedules]`.

use super::entry::{Checked, Entry};
use super::scope::{ADD_RANGE, Reach, Scope};
use crate::problem::expression::Expr;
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

/// The typical instrument's domain, and the ends of each coordinate as expressions.
pub(super) fn domain(section: &Entry, scope: &Scope) -> Checked<(Domain, Vec<[Expr; 2]>)> {
    let table = section.table()?;
    let shape = table.one_of(&SHAPES, section)?;
    if shape.key == "rectangle" {
        let form = "`[[x0, x1], [y0, y1]]`";
        let [x, y] = shape.pair(form)?;
        x.pair(form)?;
        let ((x, x_ends), (y, y_ends)) = (ends(&x, scope)?, ends(&y, scope)?);
        return Ok((Domain::Rectangle([x, y]), vec![x_ends, y_ends]));
    }
    let (bounds, ends) = ends(shape, scope)?;
    let domain = match shape.key {
        "interval" => return Ok((Domain::Interval(bounds), vec![ends])),
        _ if bounds[0] < 0.0 => return Err(shape.mistake("a radius cannot be negative")),
        "radial" => Domain::Radial(bounds),
        _ => Domain::Sphere(bounds),
    };
    (scope.typical).keep_order([&0.0.into(), &ends[0]], shape, "the radius is negative")?;
    Ok((domain, vec![ends]))
}

fn ends(entry: &Entry, scope: &Scope) -> Checked<([f64; 2], [Expr; 2])> {
    let [lower, upper] = entry.pair("`[lower, upper]`")?;
    let end = |item: &Entry| scope.expression(item, Reach::Parameters);
    let ends = [end(&lower)?, end(&upper)?];
    let bounds = ends.each_ref().map(|end| end.value(&scope.typical.point));
    Scope::ordered(entry, bounds)?;
    (scope.typical).keep_order(ends.each_ref(), entry, "the bounds are reversed")?;
    Ok((bounds, ends))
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
