//! The sections `[domain]`, `[fields]`, `[schedules]`, `[equation]` and `[boundary]`.

use super::entry::{Checked, Entry, Table};
use super::scope::{ADD_RANGE, Reach, Scope};
use crate::problem::field::Field;
use crate::problem::schedule::Schedule;
use crate::problem::{Condition, Domain, Equation, limits};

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

pub(super) fn equation(file: &Table, scope: &Scope, domain: Domain) -> Checked<Equation> {
    let keys = [
        "alpha",
        "capacity",
        "conductivity",
        "loss",
        "source",
        "initial",
    ];
    let table = file.table("equation")?.only(&keys)?;
    let edges = file.table("boundary")?.only(domain.edges())?;
    if let Some(inner) = edges.get("inner")
        && domain.bounds()[0][0] == 0.0
    {
        return Err(inner
            .key_mistake("there is no inner boundary when the radius starts at 0")
            .remedy("remove it, or start the domain at the radius of the well or the heater"));
    }
    let boundary = domain.edges().iter().map(|edge| match edges.get(edge) {
        Some(entry) => condition(entry, scope),
        None => Ok(Condition::insulated()),
    });
    Ok(Equation {
        domain,
        alpha: scope.optional(&table, "alpha", Reach::Parameters, 1.0)?,
        capacity: scope.optional(&table, "capacity", Reach::Space, 1.0)?,
        conductivity: scope.optional(&table, "conductivity", Reach::Space, 1.0)?,
        loss: scope.optional(&table, "loss", Reach::Space, 0.0)?,
        source: scope.optional(&table, "source", Reach::Time, 0.0)?,
        initial: scope.optional(&table, "initial", Reach::Space, 0.0)?,
        boundary: boundary.collect::<Checked<_>>()?,
    })
}

fn condition(entry: &Entry, scope: &Scope) -> Checked<Condition> {
    let keys = ["value", "flux", "transfer", "ambient"];
    let forms = "write `{ value = … }`, `{ flux = … }` or `{ transfer = …, ambient = … }`";
    let table = entry.table().map_err(|it| it.remedy(forms))?.only(&keys)?;
    if let Some(value) = table.get("value") {
        table.one_of(&keys, entry)?;
        return Ok(Condition::Value(scope.expression(value, Reach::Time)?));
    }
    if table.get("ambient").is_some() {
        table.require("transfer", entry)?;
    }
    Ok(Condition::Exchange {
        flux: scope.optional(&table, "flux", Reach::Time, 0.0)?,
        transfer: scope.optional(&table, "transfer", Reach::Space, 0.0)?,
        ambient: scope.optional(&table, "ambient", Reach::Time, 0.0)?,
    })
}
