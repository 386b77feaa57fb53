//! The sections `[equation]` and `[boundary]`.

use super::entry::{Checked, Entry, Table};
use super::scope::{Reach, Scope};
use super::terms::{AT_EDGE, IN_EQUATION};
use crate::problem::expression::Expr;
use crate::problem::{Allowed, Condition, Domain, Equation, Store};

const KEYS: [&str; 6] = [
    "alpha",
    "capacity",
    "conductivity",
    "loss",
    "source",
    "initial",
];
const CONDITIONS: [&str; 4] = ["value", "flux", "transfer", "ambient"];

pub(super) fn equation(
    file: &Table,
    scope: &Scope,
    domain: Domain,
    ends: Vec<[Expr; 2]>,
) -> Checked<Equation> {
    let keys = IN_EQUATION.iter().map(|(key, _)| *key);
    let keys: Vec<&str> = KEYS.into_iter().chain(keys).collect();
    let table = file.table("equation")?.only(&keys)?;
    if let (Domain::Body, Some(entry)) = (domain, table.get("conductivity")) {
        return Err(super::needs_domain(entry, "`conductivity`"));
    }
    let alpha = scope.optional(&table, "alpha", Reach::Parameters, 1.0)?;
    let capacity = scope.optional(&table, "capacity", Reach::Space, 1.0)?;
    let capacity = (("capacity", Allowed::Positive), capacity);
    let mut equation = Equation {
        domain,
        ends,
        stores: vec![Store::caputo(capacity, ("alpha", alpha))],
        conductivity: scope.optional(&table, "conductivity", Reach::Space, 1.0)?,
        velocity: [0.0.into(), 0.0.into()],
        space_order: None,
        loss: scope.optional(&table, "loss", Reach::Space, 0.0)?,
        source: scope.optional(&table, "source", Reach::Time, 0.0)?,
        initial: scope.optional(&table, "initial", Reach::Space, 0.0)?,
        boundary: vec![Condition::Open; domain.edges().len()],
    };

    let edges = file.table("boundary")?.only(domain.edges())?;
    if let Some(inner) = edges.get("inner")
        && domain.bounds()[0][0] == 0.0
    {
        return Err(inner
            .key_mistake("there is no inner boundary when the radius starts at 0")
            .remedy("remove it, or start the domain at the radius of the well or the heater"));
    }
    for (index, name) in domain.edges().iter().enumerate() {
        if let Some(entry) = edges.get(name) {
            edge(index, entry, scope, &mut equation)?;
        }
    }
    for (key, read) in IN_EQUATION {
        if let Some(entry) = table.get(key) {
            read(entry, scope, &mut equation)?;
        }
    }
    Ok(equation)
}

fn edge(index: usize, entry: &Entry, scope: &Scope, equation: &mut Equation) -> Checked<()> {
    let keys = AT_EDGE.iter().flat_map(|(keys, _)| keys.iter().copied());
    let keys: Vec<&str> = CONDITIONS.into_iter().chain(keys).collect();
    let forms = "write `{ value = … }`, `{ flux = … }` or `{ transfer = …, ambient = … }`";
    let table = entry.table().map_err(|it| it.remedy(forms))?.only(&keys)?;
    if let Some(value) = table.get("value") {
        table.one_of(&keys, entry)?;
        equation.boundary[index] = Condition::Value(scope.expression(value, Reach::Time)?);
        return Ok(());
    }
    if table.get("ambient").is_some() {
        table.require("transfer", entry)?;
    }
    equation.boundary[index] = Condition::Exchange {
        flux: scope.optional(&table, "flux", Reach::Time, 0.0)?,
        transfer: scope.optional(&table, "transfer", Reach::Space, 0.0)?,
        ambient: scope.optional(&table, "ambient", Reach::Time, 0.0)?,
    };
    for (keys, read) in AT_EDGE {
        if keys.iter().any(|key| table.get(key).is_some()) {
            read((index, entry, &table), scope, equation)?;
        }
    }
    Ok(())
}
