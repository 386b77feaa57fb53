//! The section `[sensors]`: what is read, and where.

use super::entry::{Checked, Entry};
use super::noise::noise;
use super::same_heading;
use super::scope::{PRIORS, Reach, Scope};
use crate::problem::{Domain, Measured, Noise, Parameter, Sensor, limits};

/// The sensors. Each has `common_noise`, but for the figures that it gives itself.
pub(super) fn sensors(
    section: &Entry,
    scope: &Scope,
    domain: Option<&Domain>,
    (parameters, measured): (&[Parameter], &[Measured]),
    common_noise: Option<Noise>,
) -> Checked<Vec<Sensor>> {
    let mut sensors: Vec<Sensor> = Vec::new();
    for entry in &section.table()?.entries {
        let added = if entry.key == "grid" && !entry.is_table() {
            grid(entry, domain, common_noise)?
        } else {
            vec![sensor(entry, scope, domain, common_noise)?]
        };
        for sensor in added {
            check_name(entry, &sensor, &sensors, parameters, measured)?;
            sensors.push(sensor);
        }
        entry.at_most(sensors.len(), limits::SENSORS, "sensors")?;
        let offsets = sensors.iter().filter(|it| it.unknown_offset.is_some());
        let unknowns = parameters.len() + offsets.count();
        entry.at_most(unknowns, limits::UNKNOWNS, super::UNKNOWNS)?;
    }
    if sensors.is_empty() {
        let mistake = section.key_mistake("there are no sensors");
        return Err(mistake.remedy("add one, such as `middle = { at = [0.5] }`"));
    }
    Ok(sensors)
}

/// Sensors, measured series, parameters and time share the header of a CSV file, where case is ignored.
fn check_name(
    entry: &Entry,
    sensor: &Sensor,
    earlier: &[Sensor],
    parameters: &[Parameter],
    measured: &[Measured],
) -> Checked<()> {
    let name = &sensor.name;
    let is_parameter = |name: &str| parameters.iter().any(|it| it.name == name);
    let rival = if same_heading(name, "time") {
        "the column of times".to_owned()
    } else if is_parameter(name) {
        "a parameter".to_owned()
    } else if sensor.unknown_offset.is_some() && is_parameter(&format!("{name}.offset")) {
        format!("the parameter `{name}.offset`")
    } else if let Some(other) = earlier.iter().find(|it| same_heading(&it.name, name)) {
        format!("the sensor `{}`", other.name)
    } else if let Some(series) = measured.iter().find(|it| same_heading(&it.name, name)) {
        format!("the measured series `{}`", series.name)
    } else {
        return Ok(());
    };
    let cause = format!("the sensor `{name}` could not be told from {rival}");
    Err(entry.key_mistake(cause).remedy("choose another name"))
}

fn grid(entry: &Entry, domain: Option<&Domain>, noise: Option<Noise>) -> Checked<Vec<Sensor>> {
    let items = entry.items();
    let fits = |dimensions: usize| domain.is_none_or(|it| it.bounds().len() == dimensions);
    let counts = match &items[..] {
        [along] if fits(1) => [along.count()?, 1],
        [along, across] if fits(2) => [along.count()?, across.count()?],
        _ => return Err(entry.expected("one count for each coordinate of the domain")),
    };
    let total = counts[0].saturating_mul(counts[1]);
    entry.at_most(total, limits::SENSORS, "sensors")?;
    let positions = domain.map(|domain| domain.grid(counts));
    let sensor = |index: usize| Sensor {
        name: match items.len() {
            1 => format!("s{index}"),
            _ => format!("s{}_{}", index / counts[1], index % counts[1]),
        },
        unknown_offset: None,
        position: positions.as_ref().map(|positions| positions[index]),
        noise,
        unit: String::new(),
        offset: 0.0.into(),
    };
    Ok((0..total).map(sensor).collect())
}

fn sensor(
    entry: &Entry,
    scope: &Scope,
    domain: Option<&Domain>,
    common_noise: Option<Noise>,
) -> Checked<Sensor> {
    let form = "write `NAME = { at = [position] }`, or `grid = [count]` for evenly spaced sensors";
    let table = entry.table().map_err(|mistake| mistake.remedy(form))?;
    let table = table.only(&["at", "offset", "unit", "noise"])?;
    let position = domain.map(|domain| position(table.require("at", entry)?, scope, domain));
    let mut sensor = Sensor {
        name: entry.name()?.to_owned(),
        unknown_offset: None,
        position: position.transpose()?,
        noise: noise(table.get("noise"), scope, common_noise)?,
        unit: table.label("unit")?,
        offset: 0.0.into(),
    };
    match table.get("offset") {
        Some(offset) if offset.is_table() => {
            sensor.unknown_offset = Some(scope.prior(&offset.table()?.only(&PRIORS)?, offset)?);
        }
        Some(offset) => sensor.offset = scope.expression(offset, Reach::Time)?,
        None => {}
    }
    Ok(sensor)
}

fn position(entry: &Entry, scope: &Scope, domain: &Domain) -> Checked<[f64; 2]> {
    let (items, coordinates) = (entry.items(), domain.coordinates());
    if items.len() != coordinates.len() {
        return Err(entry.expected(&format!("`[{}]`", coordinates.join(", "))));
    }
    let mut position = [0.0; 2];
    for (coordinate, item) in position.iter_mut().zip(&items) {
        *coordinate = scope.number(item)?;
    }
    domain.admit(position).ok_or_else(|| {
        let ranges: Vec<String> = (coordinates.iter().zip(domain.bounds()))
            .map(|(name, [lower, upper])| format!("{name} from {lower:?} to {upper:?}"))
            .collect();
        (entry.mistake("the sensor is outside the domain"))
            .remedy(format!("the domain has {}", ranges.join(" and ")))
    })
}
