//! From the text of a problem file to a checked [`Problem`].

mod constants;
mod derived;
mod drift;
mod entry;
mod equation;
mod noise;
mod physics;
mod reads;
mod scope;
mod sensors;
mod terms;
mod text;
mod time;
mod typical;

use std::path::Path;
use std::sync::Arc;

use toml::de::DeTable;

use super::expression::{Breakpoints, Expr, Mistake, TIME, sort_and_merge};
use super::{Constant, Domain, Equation, Parameter, Prior, Problem, Sensor, limits, parse_size};
use crate::Result;
use constants::Binding;
use entry::{Checked, Entry, Table};
use scope::{PRIORS, Reach, Scope};
pub(super) use text::read_text;
pub(super) use time::Clock;

const SECTIONS: [&str; 14] = [
    "name",
    "parameters",
    "constants",
    "fields",
    "schedules",
    "measured",
    "domain",
    "equation",
    "boundary",
    "sensors",
    "noise",
    "time",
    "model",
    "derived",
];
const UNKNOWNS: &str = "unknowns (parameters and field terms)";
const DEFAULT_FLASH: usize = 64 * 1024;

pub(super) fn parse(text: &str, origin: &str) -> Result<Problem> {
    text::check_size(text.len()).map_err(|error| error.in_file(origin))?;
    let text = text.trim_start_matches('\u{feff}');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let problem = read(&text, origin, Binding::default())?;
    bind(&problem, &problem.constants, true)?;
    Ok(problem)
}

/// Reads a problem's text again, with its constants at other values or `as_parameters`.
pub(super) fn bind(
    problem: &Problem,
    constants: &[Constant],
    as_parameters: bool,
) -> Result<Problem> {
    if constants.is_empty() {
        return Ok(problem.clone());
    }
    let binding = Binding {
        constants,
        first_parameter: as_parameters.then_some(problem.own_parameters().len()),
    };
    // The priors may have been narrowed since the text was read.
    let priors: Vec<Prior> = problem.own_parameters().iter().map(|it| it.prior).collect();
    Ok(read(&problem.text, &problem.origin, binding)?.with_priors(&priors))
}

fn read(text: &str, origin: &str, binding: Binding) -> Result<Problem> {
    problem(text, origin, binding).map_err(|mistake| text::explain(mistake, text).in_file(origin))
}

fn problem(text: &str, origin: &str, binding: Binding) -> Checked<Problem> {
    let document = DeTable::parse(text).map_err(|error| not_toml(&error, text))?;
    let file = Table::new(document.get_ref()).only(&SECTIONS)?;
    let required = |section: &str, example: &str| {
        file.get(section).ok_or_else(|| {
            let end = text.trim_end().len();
            Mistake::new(
                end..end,
                format!("the file ends with no `[{section}]` section"),
            )
            .remedy(format!(
                "add `[{section}]`, with a line such as `{example}`"
            ))
        })
    };
    let mut scope = names(text, &file)?;
    let constants = constants::define(&file.table("constants")?, binding, &mut scope)?;
    let mut parameters = parameters(&file, &mut scope)?;
    let measured = time::measured(&file, &mut scope)?;
    let example = if measured.is_empty() {
        "range = [0, 600]"
    } else {
        "step = 600"
    };
    let clock = time::clock(required("time", example)?, &scope, !measured.is_empty())?;
    let (_, end) = clock.times.span();
    scope.endless = end.is_infinite();
    for entry in &file.table("schedules")?.entries {
        let schedule = physics::schedule(entry, &scope, end)?;
        scope.define(entry.key, Expr::schedule(schedule));
    }

    let (mut fields, mut equation) = (Vec::new(), None);
    if let Some(section) = file.get("domain") {
        let (domain, ends) = physics::domain(section, &scope)?;
        for entry in &file.table("fields")?.entries {
            let field = Arc::new(physics::field(entry, &scope, &domain, parameters.len())?);
            add_terms(entry, field.parameters().len(), &mut parameters)?;
            scope.define(entry.key, Expr::field(field.clone()));
            fields.push((entry.key.to_owned(), field));
        }
        equation = Some(equation::equation(&file, &scope, domain, ends)?);
    } else if let Some(entry) = file.get("boundary").or(file.get("fields")) {
        return Err(needs_domain(entry, &format!("`[{}]`", entry.key)));
    } else if file.get("equation").is_some() || reads::formula::are_given(&file)? {
        // Formulas stand beside a body in which nothing happens.
        equation = Some(equation::equation(&file, &scope, Domain::Body, Vec::new())?);
    } else if let Some(entry) = file.get("measured") {
        return Err(entry.key_mistake("`[measured]` series need an `[equation]` to drive"));
    }
    if parameters.is_empty() {
        let example = "k = { uniform = [1, 2] }";
        let mistake = required("parameters", example)?.key_mistake("there are no parameters");
        return Err(mistake.remedy(format!("add one, such as `{example}`")));
    }

    if let Some(section) = file.get("constants") {
        let things = "parameters, field terms and constants with an `sd` or a `range`";
        section.at_most(parameters.len() + constants.len(), limits::UNKNOWNS, things)?;
    }
    if binding.first_parameter.is_some() {
        parameters.extend(constants.iter().map(Constant::as_parameter));
    }

    let section = required("sensors", "middle = { at = [0.5] }")?;
    let noise = noise::noise(file.get("noise"), &scope, None)?;
    let context = sensors::Context {
        scope: &scope,
        equation: equation.as_ref(),
        parameters: &parameters,
        measured: &measured,
        noise,
    };
    let sensors = context.sensors(section)?;
    let delay = clock.delay.number();
    let switches = switches(equation.as_ref(), &sensors, end - delay.unwrap_or(0.0));
    required("time", "")?.at_most(switches.len() - 1, limits::SWITCHES, "switches")?;
    let delayed = switches.iter().filter_map(|switch| Some(switch + delay?));
    let delayed = delayed.filter(|&time| time > 0.0 && time < end);
    let switches = std::iter::once(0.0).chain(delayed).collect();
    Ok(Problem {
        text: text.to_owned(),
        origin: origin.to_owned(),
        name: name(&file, origin)?,
        constants,
        constants_are_parameters: binding.first_parameter.is_some(),
        fields,
        equation,
        sensors,
        measured,
        drifts: drift::drifts(&file, &scope, &clock.unit)?,
        derived: derived::derived(&file, &mut scope, &parameters)?,
        parameters,
        clock,
        switches,
        flash_budget: flash_budget(&file)?,
    })
}

fn needs_domain(entry: &Entry, what: &str) -> Mistake {
    entry
        .key_mistake(format!("{what} needs a `[domain]`"))
        .remedy("add `[domain]`, with a line such as `interval = [0, 1]`")
}

/// Whether two names would head the same column of a CSV file, where case is ignored.
fn same_heading(left: &str, right: &str) -> bool {
    left.trim().to_lowercase() == right.trim().to_lowercase()
}

fn not_toml(error: &toml::de::Error, text: &str) -> Mistake {
    let span = error.span().unwrap_or_default();
    if error.message().contains("recurs") {
        return Mistake::new(
            span,
            "tables and lists are nested deeper than the limit of 80 levels",
        );
    }
    if let Some(mistake) = text::look_alike(text, span.start) {
        return mistake;
    }
    Mistake::new(span, error.message())
        .remedy("a problem file is TOML: each key appears once, and expressions go in quotes")
}

/// Declares every name of the file.
fn names<'a>(text: &'a str, file: &Table<'a>) -> Checked<Scope<'a>> {
    let mut scope = Scope::new(text);
    if let Some(domain) = file.get("domain") {
        for (axis, name) in physics::coordinates(domain)?.iter().enumerate() {
            scope.provide(name, "a coordinate", Reach::Space, Expr::variable(axis));
        }
    }
    for (key, kind, reach, limit) in [
        (
            "parameters",
            "a parameter",
            Reach::Parameters,
            limits::UNKNOWNS,
        ),
        (
            "constants",
            "a constant",
            Reach::Constants,
            limits::CONSTANTS,
        ),
        ("fields", "a field", Reach::Space, limits::UNKNOWNS),
        ("schedules", "a schedule", Reach::Time, limits::SCHEDULES),
        (
            "measured",
            "a measured series",
            Reach::Time,
            limits::MEASURED,
        ),
    ] {
        if let Some(section) = file.get(key) {
            let table = section.table()?;
            section.at_most(
                table.entries.len(),
                limit,
                &key.replace("measured", "measured series"),
            )?;
            scope.declare(&table, kind, reach)?;
        }
    }
    Ok(scope)
}

fn parameters(file: &Table, scope: &mut Scope) -> Checked<Vec<Parameter>> {
    let mut parameters = Vec::new();
    for entry in &file.table("parameters")?.entries {
        if entry.key.trim().eq_ignore_ascii_case("time") {
            let mistake = entry.key_mistake("a parameter cannot be called `time`");
            return Err(mistake.remedy("that name heads the column of times; choose another"));
        }
        let form =
            "give a prior, as in `{ uniform = [1, 2] }`; a known value goes under `[constants]`";
        let table = entry.table().map_err(|mistake| mistake.remedy(form))?;
        let table = table.only(&[&PRIORS[..], &["unit", "drift"]].concat())?;
        let prior = scope.prior(&table, entry)?;
        scope.define(entry.key, Expr::parameter(parameters.len()));
        scope.typical.point[parameters.len()] = prior.quantile(0.5);
        parameters.push(Parameter {
            name: entry.key.to_owned(),
            unit: table.label("unit")?,
            prior,
        });
    }
    Ok(parameters)
}

fn add_terms(field: &Entry, terms: usize, parameters: &mut Vec<Parameter>) -> Checked<()> {
    for term in 1..=terms {
        let name = format!("{}.{term}", field.key);
        if parameters.iter().any(|parameter| parameter.name == name) {
            return Err(field.key_mistake(format!("its term `{name}` is already a parameter")));
        }
        parameters.push(Parameter {
            name,
            unit: String::new(),
            prior: Prior::Normal { mean: 0.0, sd: 1.0 },
        });
    }
    Ok(())
}

fn switches(equation: Option<&Equation>, sensors: &[Sensor], end: f64) -> Vec<f64> {
    let forcings = equation.into_iter().flat_map(Equation::forcings);
    let mut switches = vec![0.0];
    for expr in forcings.chain(sensors.iter().flat_map(Sensor::forcings)) {
        let mut breakpoints = Breakpoints::new(None, TIME, [0.0, end]);
        breakpoints.survey(expr);
        switches.extend(
            breakpoints
                .breaks
                .iter()
                .filter(|&&time| time > 0.0 && time < end),
        );
        // The same switch, reached by two sums, may differ by rounding.
        sort_and_merge(&mut switches, |time| 16.0 * f64::EPSILON * time);
        if switches.len() > limits::SWITCHES + 1 {
            break;
        }
    }
    switches
}

fn name(file: &Table, origin: &str) -> Checked<String> {
    let name = file.label("name")?;
    if !name.is_empty() {
        return Ok(name);
    }
    let stem = Path::new(origin).file_stem().unwrap_or_default();
    let stem = stem.to_string_lossy().replace(char::is_control, " ");
    Ok(stem[..stem.floor_char_boundary(limits::NAME_BYTES)].to_owned())
}

fn flash_budget(file: &Table) -> Checked<usize> {
    let table = file.table("model")?.only(&["flash"])?;
    let Some(entry) = table.get("flash") else {
        return Ok(DEFAULT_FLASH);
    };
    let size = match entry.text() {
        Some(text) => parse_size(text).ok(),
        None => (entry.count().ok()).and_then(|bytes| parse_size(&bytes.to_string()).ok()),
    };
    size.ok_or_else(|| {
        (entry.expected("a size from 1 byte to 1024 MiB"))
            .remedy("write \"16KiB\", \"16 kB\" or a number of bytes")
    })
}
