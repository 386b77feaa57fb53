//! The names that expressions may use, and values read with their help.

use std::ops::Range;

use super::entry::{Checked, Entry, Table};
use super::typical::Typical;
use crate::problem::Prior;
use crate::problem::expression::{self, Expr, Mistake, TIME};

pub(super) const PRIORS: [&str; 3] = ["uniform", "log-uniform", "normal"];
pub(super) const ADD_RANGE: &str =
    "add `range = [0, last]` under `[time]`, or log the forcing and list it under `[measured]`";

/// The most that a value may depend on. Each allows those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Constants,
    /// Also the constants that have an `sd` or a `range`.
    Inexact,
    Parameters,
    Space,
    Time,
}

struct Name<'a> {
    name: &'a str,
    /// What it is, for messages: "a constant".
    kind: &'static str,
    reach: Reach,
    /// Absent until its section has been read.
    meaning: Option<Expr>,
}

/// Every name of a problem file.
pub(super) struct Scope<'a> {
    text: &'a str,
    names: Vec<Name<'a>>,
    /// Whether there is no last time, so that only measured series may change.
    pub endless: bool,
    pub typical: Typical,
}

impl<'a> Scope<'a> {
    /// The names that every file has. `text` is the whole file.
    pub fn new(text: &'a str) -> Self {
        let mut scope = Self {
            text,
            names: Vec::new(),
            endless: false,
            typical: Typical::new(),
        };
        scope.provide(
            "pi",
            "the number π",
            Reach::Constants,
            std::f64::consts::PI.into(),
        );
        scope.provide("t", "time", Reach::Time, Expr::variable(TIME));
        scope
    }

    /// Adds a name that the file does not have to define.
    pub fn provide(&mut self, name: &'a str, kind: &'static str, reach: Reach, meaning: Expr) {
        self.names.push(Name {
            name,
            kind,
            reach,
            meaning: Some(meaning),
        });
    }

    /// Claims the keys of `table` as names, so that clashes and misuse are found in any order.
    pub fn declare(&mut self, table: &Table<'a>, kind: &'static str, reach: Reach) -> Checked<()> {
        for entry in &table.entries {
            let name = entry.name()?;
            if let Some(taken) = self.find(name) {
                let cause = format!("`{name}` cannot be {kind}: it is already {}", taken.kind);
                return Err(entry.key_mistake(cause).remedy("choose another name"));
            }
            self.names.push(Name {
                name,
                kind,
                reach,
                meaning: None,
            });
        }
        Ok(())
    }

    /// Gives a declared name its meaning.
    pub fn define(&mut self, name: &str, meaning: Expr) {
        if let Some(known) = self.names.iter_mut().find(|known| known.name == name) {
            known.meaning = Some(meaning);
        }
    }

    /// The same for a constant that may stand only where a parameter may.
    pub fn define_inexact(&mut self, name: &str, kind: &'static str, meaning: Expr) {
        if let Some(known) = self.names.iter_mut().find(|known| known.name == name) {
            (known.kind, known.reach, known.meaning) = (kind, Reach::Inexact, Some(meaning));
        }
    }

    fn find(&self, name: &str) -> Option<&Name<'a>> {
        self.names.iter().find(|known| known.name == name)
    }

    fn resolve(&self, name: &str, span: Range<usize>, key: &str, reach: Reach) -> Checked<Expr> {
        let Some(known) = self.find(name) else {
            let usable = self.names.iter().filter(|known| known.reach <= reach);
            let usable: Vec<&str> = usable.map(|known| known.name).collect();
            return Err(Mistake::unknown(span, "name", name, &usable));
        };
        if known.reach > reach {
            let cause = format!("`{key}` cannot depend on `{name}`, which is {}", known.kind);
            return Err(Mistake::new(span, cause).remedy(match reach {
                _ if known.reach == Reach::Inexact => {
                    "it may stand only where a parameter may; to scale a schedule, multiply by it where the schedule is used"
                }
                Reach::Constants | Reach::Inexact => "use only numbers and constants here",
                Reach::Parameters => "use only numbers, constants and parameters here",
                _ => "only `source`, `value`, `flux`, `ambient` and `offset` may change with time",
            }));
        }
        (known.meaning.clone()).ok_or_else(|| Mistake::new(span, UNDEFINED))
    }

    /// A number, or an expression in quotes that depends on no more than `reach`.
    pub fn expression(&self, entry: &Entry, reach: Reach) -> Checked<Expr> {
        let Some(source) = entry.text() else {
            return entry.literal().map(Expr::from);
        };
        let resolve = &mut |name: &str, span| self.resolve(name, span, entry.key, reach);
        let expr = expression::parse(source, resolve).map_err(|mistake| {
            // With escapes the file differs from the string, and the whole value is marked.
            let whole = entry.value.span();
            let found = self.text[whole.clone()].find(source);
            let span = found.map_or(whole.clone(), |offset| {
                let start = whole.start + offset.max(1);
                start + mistake.span.start..start + mistake.span.end
            });
            Mistake { span, ..mistake }
        })?;
        if let Some(fault) = expr.nonlinearity() {
            let cause = format!("measured series must enter linearly, but this {fault}");
            return Err(entry.mistake(cause).remedy(
                "one model serves every log only if the responses to the series add up; \
                 work this value out as a column of the log, and list that under `[measured]`",
            ));
        }
        if self.endless && expr.varies_with(TIME) {
            let cause = "a known forcing that changes with time needs a last time";
            return Err(entry.mistake(cause).remedy(ADD_RANGE));
        }
        match expr.number() {
            Some(number) if !number.is_finite() => {
                Err(entry.mistake(format!("this comes to {number}, not a finite number")))
            }
            _ => Ok(expr),
        }
    }

    /// The expression under `key`, or `default`.
    pub fn optional(&self, table: &Table, key: &str, reach: Reach, default: f64) -> Checked<Expr> {
        (table.get(key)).map_or(Ok(default.into()), |entry| self.expression(entry, reach))
    }

    /// A number, or an expression of constants.
    pub fn number(&self, entry: &Entry) -> Checked<f64> {
        Ok(self.expression(entry, Reach::Constants)?.value(&[]))
    }

    pub fn positive(&self, entry: &Entry) -> Checked<f64> {
        match self.number(entry)? {
            number if number > 0.0 => Ok(number),
            _ => Err(entry.expected("a number above 0")),
        }
    }

    pub fn pair(&self, entry: &Entry, form: &str) -> Checked<[f64; 2]> {
        let [first, second] = entry.pair(form)?;
        Ok([self.number(&first)?, self.number(&second)?])
    }

    /// `[lower, upper]`, with room between them.
    pub fn bounds(&self, entry: &Entry) -> Checked<[f64; 2]> {
        Self::ordered(entry, self.pair(entry, "`[lower, upper]`")?)
    }

    /// The same check on bounds that have been worked out.
    pub fn ordered(entry: &Entry, [lower, upper]: [f64; 2]) -> Checked<[f64; 2]> {
        if lower > upper {
            let mistake = entry.mistake("the bounds are reversed");
            return Err(mistake.remedy(format!("did you mean `[{upper:?}, {lower:?}]`?")));
        }
        if lower == upper {
            let mistake = entry.mistake("the bounds are equal");
            return Err(mistake.remedy("the upper bound must be above the lower one"));
        }
        if !(upper - lower).is_normal() {
            return Err(entry.mistake("the distance between the bounds is beyond floating point"));
        }
        Ok([lower, upper])
    }

    /// The prior that `table`, the value of `owner`, states.
    pub fn prior(&self, table: &Table, owner: &Entry) -> Checked<Prior> {
        let entry = table.one_of(&PRIORS, owner)?;
        if entry.key == "normal" {
            let [mean, sd] = self.pair(entry, "`[mean, sd]`")?;
            if sd <= 0.0 {
                let mistake = entry.mistake("the standard deviation must be above 0");
                return Err(mistake.remedy("write `normal = [mean, sd]`"));
            }
            return Ok(Prior::Normal { mean, sd });
        }
        let [lower, upper] = self.bounds(entry)?;
        match entry.key {
            "uniform" => Ok(Prior::Uniform { lower, upper }),
            _ if lower > 0.0 => Ok(Prior::LogUniform { lower, upper }),
            _ => Err(entry
                .mistake("the bounds of `log-uniform` must be above 0")
                .remedy("give the values themselves, not their logarithms, or use `uniform`")),
        }
    }
}

/// The cause when a constant is used that has no value yet. It stands only if it never gets one.
pub(super) const UNDEFINED: &str =
    "this constant has no value, because constants are defined in a circle";
