//! The section `[sensors]`: what is read, and where.

use super::entry::{Checked, Entry, Table};
use super::noise::noise;
use super::reads::{formula, observable};
use super::scope::{PRIORS, Reach, Scope};
use super::{needs_domain, same_heading};
use crate::problem::{Domain, Equation, Measured, Noise, Parameter, Sensor, limits};

const KEYS: [&str; 10] = [
    "at", "offset", "reads", "over", "formula", "lag", "gain", "unit", "noise", "virtual",
];

/// What the rest of the file has said.
pub(super) struct Context<'a> {
    pub scope: &'a Scope<'a>,
    /// Absent in a file that only describes snapshots.
    pub equation: Option<&'a Equation>,
    pub parameters: &'a [Parameter],
    pub measured: &'a [Measured],
    /// That of `[noise]`.
    pub noise: Option<Noise>,
}

impl Context<'_> {
    pub fn sensors(&self, section: &Entry) -> Checked<Vec<Sensor>> {
        let mut sensors: Vec<Sensor> = Vec::new();
        for entry in &section.table()?.entries {
            let added = if entry.key == "grid" && !entry.is_table() {
                self.grid(entry)?
            } else {
                vec![self.sensor(entry)?]
            };
            for sensor in added {
                self.check_name(entry, &sensor, &sensors)?;
                sensors.push(sensor);
            }
            entry.at_most(sensors.len(), limits::SENSORS, "sensors")?;
            let offsets = sensors.iter().filter(|it| it.unknown_offset.is_some());
            let unknowns = self.parameters.len() + offsets.count();
            entry.at_most(
                unknowns,
                limits::WITH_OFFSETS,
                "parameters and unknown offsets",
            )?;
        }
        if sensors.is_empty() {
            let mistake = section.key_mistake("there are no sensors");
            return Err(mistake.remedy("add one, such as `middle = { at = [0.5] }`"));
        }
        sensors.sort_by_key(Sensor::is_virtual);
        if sensors[0].is_virtual {
            let mistake = section.key_mistake("all sensors are virtual, so nothing is read");
            return Err(mistake.remedy("remove `virtual` from those that the log has"));
        }
        Ok(sensors)
    }

    /// Sensors, measured series, parameters and time share the header of a CSV file.
    fn check_name(&self, entry: &Entry, sensor: &Sensor, earlier: &[Sensor]) -> Checked<()> {
        let name = &sensor.name;
        let is_parameter = |name: &str| self.parameters.iter().any(|it| it.name == name);
        let rival = if same_heading(name, "time") {
            "the column of times".to_owned()
        } else if is_parameter(name) {
            "a parameter".to_owned()
        } else if sensor.unknown_offset.is_some() && is_parameter(&format!("{name}.offset")) {
            format!("the parameter `{name}.offset`")
        } else if let Some(other) = earlier.iter().find(|it| same_heading(&it.name, name)) {
            format!("the sensor `{}`", other.name)
        } else if let Some(other) = self.measured.iter().find(|it| same_heading(&it.name, name)) {
            format!("the measured series `{}`", other.name)
        } else {
            return Ok(());
        };
        let cause = format!("the sensor `{name}` could not be told from {rival}");
        Err(entry.key_mistake(cause).remedy("choose another name"))
    }

    fn grid(&self, entry: &Entry) -> Checked<Vec<Sensor>> {
        let (items, domain) = (entry.items(), self.equation.map(|it| it.domain));
        let fits = |dimensions: usize| domain.is_none_or(|it| it.bounds().len() == dimensions);
        let counts = match &items[..] {
            _ if domain == Some(Domain::Body) => return Err(needs_domain(entry, "`grid`")),
            [along] if fits(1) => [along.count()?, 1],
            [along, across] if fits(2) => [along.count()?, across.count()?],
            _ => return Err(entry.expected("one count for each coordinate of the domain")),
        };
        let total = counts[0].saturating_mul(counts[1]);
        entry.at_most(total, limits::SENSORS, "sensors")?;
        let positions = domain.map(|domain| domain.grid(counts));
        let sensor = |index: usize| {
            let name = match items.len() {
                1 => format!("s{index}"),
                _ => format!("s{}_{}", index / counts[1], index % counts[1]),
            };
            let position = positions.as_ref().map(|it| it[index]);
            let mut sensor = Sensor::plain(name, position, self.noise);
            // A grid stretches with a domain whose ends move.
            let axes = (self.equation.iter()).flat_map(|it| it.ends.iter().zip(it.domain.bounds()));
            for (at, ([lower, upper], [first, last])) in sensor.at.iter_mut().zip(axes) {
                if lower.uses_parameters() || upper.uses_parameters() {
                    let share = (at.value(&[]) - first) / (last - first);
                    *at = &(lower * &(1.0 - share).into()) + &(upper * &share.into());
                }
            }
            sensor
        };
        Ok((0..total).map(sensor).collect())
    }

    fn sensor(&self, entry: &Entry) -> Checked<Sensor> {
        let scope = self.scope;
        let form =
            "write `NAME = { at = [position] }`, or `grid = [count]` for evenly spaced sensors";
        let table = entry.table().map_err(|mistake| mistake.remedy(form))?;
        let table = table.only(&KEYS)?;
        let noise = noise(table.get("noise"), scope, self.noise)?;
        let mut sensor = Sensor::plain(entry.name()?.to_owned(), None, noise);
        sensor.unit = table.label("unit")?;
        if table.get("virtual").map_or(Ok(false), Entry::flag)? {
            make_virtual(&mut sensor, &table)?;
        }
        sensor.gain = scope.optional(&table, "gain", Reach::Parameters, 1.0)?;
        if let Some(entry) = table.get("formula") {
            sensor.reads = formula::read(entry, &table, scope)?;
        } else if let Some(equation) = self.equation {
            sensor.reads = observable(&table, scope, equation)?;
            self.place(&mut sensor, (entry, &table), equation)?;
        }
        if let Some(lag) = table.get("lag") {
            sensor.reads.lag = scope.expression(lag, Reach::Parameters)?;
            if sensor.reads.lag.number().is_some_and(|lag| lag < 0.0) {
                return Err(lag.expected("a time constant of 0 or more"));
            }
        }
        match table.get("offset") {
            Some(offset) if offset.is_table() => {
                let table = offset.table()?.only(&[&PRIORS[..], &["drift"]].concat())?;
                sensor.unknown_offset = Some(scope.prior(&table, offset)?);
            }
            Some(offset) => {
                sensor.offset = scope.expression(offset, Reach::Time)?;
                if sensor.position.is_none() && sensor.offset.varies_in_space() {
                    let kind = if sensor.reads.is_mean {
                        "mean"
                    } else {
                        "formula"
                    };
                    let cause = format!("a {kind} has no position for its offset to use");
                    return Err(offset.mistake(cause));
                }
            }
            None => {}
        }
        Ok(sensor)
    }

    /// Gives `sensor` its position, if it is of a kind that has one.
    fn place(
        &self,
        sensor: &mut Sensor,
        (owner, table): (&Entry, &Table),
        equation: &Equation,
    ) -> Checked<()> {
        let domain = equation.domain;
        let entry = match table.get("at") {
            Some(at) if domain == Domain::Body => return Err(needs_domain(at, "`at`")),
            Some(at) if sensor.reads.is_mean => {
                let mistake = at.key_mistake("`at` cannot go with a mean");
                return Err(mistake.remedy("remove `at`; `over` gives a part of the domain"));
            }
            None if domain == Domain::Body || sensor.reads.is_mean => return Ok(()),
            _ => table.require("at", owner)?,
        };
        let (items, coordinates) = (entry.items(), domain.coordinates());
        if items.len() != coordinates.len() {
            return Err(entry.expected(&format!("`[{}]`", coordinates.join(", "))));
        }
        for (coordinate, item) in sensor.at.iter_mut().zip(&items) {
            *coordinate = self.scope.expression(item, Reach::Parameters)?;
        }
        let typical = &self.scope.typical;
        let position = domain.admit(sensor.at.each_ref().map(|it| it.value(&typical.point)));
        sensor.position = Some(position.ok_or_else(|| {
            (entry.mistake("the sensor is outside the domain"))
                .remedy(format!("the domain has {}", domain.describe()))
        })?);
        for (at, [lower, upper]) in sensor.at.iter().zip(&equation.ends) {
            for pair in [[lower, at], [at, upper]] {
                typical.keep_order(pair, entry, "the sensor is outside the domain")?;
            }
        }
        Ok(())
    }
}

/// A sensor that is never read has no noise, and nothing could tell its offset.
fn make_virtual(sensor: &mut Sensor, table: &Table) -> Checked<()> {
    let unknown_offset = table.get("offset").filter(|it| it.is_table());
    if let Some(entry) = table.get("noise").or(unknown_offset) {
        let cause = format!(
            "a virtual sensor is never read, so this `{}` has no use",
            entry.key
        );
        return Err(entry.key_mistake(cause).remedy("remove it, or `virtual`"));
    }
    (sensor.is_virtual, sensor.noise) = (true, None);
    Ok(())
}
