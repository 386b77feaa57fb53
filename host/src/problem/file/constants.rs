//! The section `[constants]`: exact numbers, and those with an `sd` or a `range`.

use super::entry::{Checked, Entry, Table};
use super::scope::{Reach, Scope, UNDEFINED};
use crate::problem::expression::{Expr, Mistake};
use crate::problem::{Constant, limits};

/// A result's budget has these keys beside the constants' names.
const OTHER_SOURCES: [&str; 2] = ["noise", "model"];
/// A model holds values in `f32`, which would round a spread below this share of the value away.
const LEAST_SPREAD: f64 = 1e-6;

/// What the constants with an `sd` or a `range` stand for. By default, the values that the file states.
#[derive(Clone, Copy, Default)]
pub(super) struct Binding<'b> {
    /// As an earlier reading of the same file found them, with the values that they have now.
    pub constants: &'b [Constant],
    /// If they are to be parameters, the index of the first.
    pub first_parameter: Option<usize>,
}

/// Works out the declared constants, which may use one another in any order. Gives those that are
/// not exact, in the file's order.
pub(super) fn define(table: &Table, binding: Binding, scope: &mut Scope) -> Checked<Vec<Constant>> {
    let mut waiting: Vec<&Entry> = table.entries.iter().collect();
    let mut inexact = Vec::new();
    for pass in 0..=limits::NESTING {
        let mut blocked = Vec::new();
        let mut first_mistake = None;
        for &entry in &waiting {
            match define_one(entry, binding, scope) {
                Ok(constant) => inexact.extend(constant.map(|it| (entry.key_span.start, it))),
                Err(mistake) if mistake.cause == UNDEFINED => {
                    first_mistake.get_or_insert(mistake);
                    blocked.push(entry);
                }
                Err(mistake) => return Err(mistake),
            }
        }
        match first_mistake {
            None => break,
            Some(mistake) if blocked.len() == waiting.len() => return Err(mistake),
            Some(mistake) if pass == limits::NESTING => {
                let limit = limits::NESTING;
                let cause = format!("constants are nested deeper than the limit of {limit} levels");
                let mistake = Mistake::new(mistake.span, cause);
                return Err(mistake.remedy("define each constant before those that use it"));
            }
            Some(_) => waiting = blocked,
        }
    }
    inexact.sort_by_key(|(place, _)| *place);
    Ok(inexact.into_iter().map(|(_, constant)| constant).collect())
}

fn define_one(entry: &Entry, binding: Binding, scope: &mut Scope) -> Checked<Option<Constant>> {
    if !entry.is_table() {
        match scope.number(entry) {
            Ok(number) => scope.define(entry.key, number.into()),
            Err(_) => {
                let meaning = scope.expression(entry, Reach::Inexact)?;
                let kind = "worked out from a constant with an `sd` or a `range`";
                scope.define_inexact(entry.key, kind, meaning);
            }
        }
        return Ok(None);
    }
    let stated = read(entry, scope)?;
    if stated.sd == 0.0 && stated.range.is_none() {
        scope.define(entry.key, stated.value.into());
        return Ok(None);
    }
    let index = binding.constants.iter().position(|it| it.name == entry.key);
    let constant = index.map_or(stated, |index| binding.constants[index].clone());
    let meaning = match binding.first_parameter.zip(index) {
        Some((first, index)) => {
            scope.typical.vary(first + index, &constant);
            Expr::parameter(first + index)
        }
        None => constant.value.into(),
    };
    scope.define_inexact(entry.key, "a constant with an `sd` or a `range`", meaning);
    Ok(Some(constant))
}

fn read(entry: &Entry, scope: &Scope) -> Checked<Constant> {
    let table = entry.table()?.only(&["value", "sd", "range", "unit"])?;
    let form = "write `{ value = 0.1, sd = 0.003 }`, or `{ value = 0.1, range = [0.08, 0.12] }`";
    let value_entry = (table.require("value", entry)).map_err(|mistake| mistake.remedy(form))?;
    let mut constant = Constant {
        name: entry.key.to_owned(),
        unit: table.label("unit")?,
        value: scope.number(value_entry)?,
        sd: 0.0,
        range: None,
    };
    let least = LEAST_SPREAD * constant.value.abs();
    if let Some(sd) = table.get("sd") {
        constant.sd = scope.number(sd)?;
        if constant.sd < 0.0 {
            let mistake = sd.mistake("a standard deviation cannot be negative");
            return Err(mistake.remedy("give the typical size of the error, in the value's unit"));
        }
        if constant.sd > 0.0 && constant.sd < least {
            let mistake =
                sd.mistake("`sd` is below a millionth of the value, which f32 cannot hold");
            return Err(mistake.remedy("leave it out, or make the error a constant of its own"));
        }
    }
    if let Some(range) = table.get("range") {
        let [lower, upper] = scope.bounds(range)?;
        if !(lower..=upper).contains(&constant.value) {
            let cause = format!("the value is outside its range, {lower:?} to {upper:?}");
            return Err(value_entry.mistake(cause));
        }
        constant.range = Some([lower, upper]);
    }
    if constant.sd > 0.0 && OTHER_SOURCES.contains(&entry.key) {
        let cause = format!("an uncertain constant cannot be called `{}`", entry.key);
        let remedy = "that name stands for another source in a result's budget; choose another";
        return Err(entry.key_mistake(cause).remedy(remedy));
    }
    Ok(constant)
}
