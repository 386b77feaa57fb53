//! From u to readings: where each sensor is for one point of the prior, its gain and its offset.

use faer::Mat;

use super::case::{Case, brief};
use crate::Result;
use crate::problem::expression::Expr;
use crate::problem::{Allowed, Observable, Sensor, region};

/// Something to read from u, and where. A mean ignores the position.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe<'a> {
    pub position: [f64; 2],
    pub reads: &'a Observable,
    /// The bounds along each axis of what a mean is over, unless that is the whole domain.
    pub over: Option<[[f64; 2]; 2]>,
    /// The time constant with which it follows; 0 if it does so at once.
    pub lag: f64,
}

impl<'a> Probe<'a> {
    /// One that follows at once, and whose mean is over the whole domain.
    pub fn new(position: [f64; 2], reads: &'a Observable) -> Self {
        Self {
            position,
            reads,
            over: None,
            lag: 0.0,
        }
    }

    /// The share that it still shows, at `time`, of what it read at the start.
    pub fn remembers(&self, time: f64) -> f64 {
        match self.lag > 0.0 {
            true => (-time / self.lag).exp(),
            false => 0.0,
        }
    }

    /// What it reads where u is 1 everywhere.
    pub fn weight(&self, case: &Case) -> f64 {
        let [x, y] = self.position;
        self.reads.value.at(case.point, [x, y, 0.0])
    }
}

fn position(case: &Case, sensor: &Sensor) -> Result<[f64; 2]> {
    if sensor.position.is_none() {
        // It reads nothing there, and the middle asks the least of the mesh.
        return Ok(case.domain.grid([1; 2])[0]);
    }
    let position = sensor.at.each_ref().map(|it| it.value(case.point));
    case.domain.admit(position).ok_or_else(|| {
        let coordinates = position[..case.domain.bounds().len()].iter();
        let coordinates: Vec<String> = coordinates.map(|&it| brief(it)).collect();
        let (name, place) = (&sensor.name, coordinates.join(", "));
        case.error(format!(
            "the sensor `{name}` is outside the domain, at {place}"
        ))
        .remedy(format!(
            "the domain has {}; a `uniform` prior keeps a position within bounds",
            case.domain.describe()
        ))
    })
}

fn over(case: &Case, sensor: &Sensor) -> Result<Option<[[f64; 2]; 2]>> {
    let bounds = &sensor.reads.over;
    match region(case.domain, bounds, case.point) {
        _ if bounds.is_empty() => Ok(None),
        Some(region) => Ok(Some(region)),
        None => Err(case
            .error(format!(
                "the `over` of the sensor `{}` is not a part of the domain",
                sensor.name
            ))
            .remedy(format!(
                "the domain has {}; a `uniform` prior keeps a bound within it",
                case.domain.describe()
            ))),
    }
}

/// One for each sensor.
pub(super) fn probes<'a>(case: &Case, sensors: &'a [Sensor]) -> Result<Vec<Probe<'a>>> {
    let probe = |sensor: &'a Sensor| {
        Ok(Probe {
            position: position(case, sensor)?,
            reads: &sensor.reads,
            over: over(case, sensor)?,
            lag: case.number(("lag", Allowed::NotNegative), &sensor.reads.lag)?,
        })
    };
    sensors.iter().map(probe).collect()
}

fn gain(case: &Case, sensor: &Sensor) -> Result<f64> {
    case.number(("gain", Allowed::Any), &sensor.gain)
}

/// Turns what the probes give into readings, at index `time * sensors + sensor`. The times are on
/// the process's clock, and measured series count as 0.
pub(crate) fn apply_gains_and_offsets(
    case: &Case,
    sensors: &[Sensor],
    times: &[f64],
    readings: &mut [f64],
) -> Result<()> {
    for (index, sensor) in sensors.iter().enumerate() {
        let offsets = history(
            case,
            ("offset", &sensor.offset),
            position(case, sensor)?,
            times,
        )?;
        let gain = gain(case, sensor)?;
        let column = readings.iter_mut().skip(index).step_by(sensors.len());
        for (reading, offset) in column.zip(offsets) {
            *reading = gain * *reading + offset;
        }
    }
    Ok(())
}

/// The checked values of `expr`, called `name`, at times on the process's clock. At a switch, as for u
/// itself, the value just before it counts, and up to time 0 that before the start.
pub(super) fn history(
    case: &Case,
    (name, expr): (&str, &Expr),
    [x, y]: [f64; 2],
    times: &[f64],
) -> Result<Vec<f64>> {
    let waiting = expr.before_start(case.point, [x, y]);
    // A value that is not finite is sampled after all, for the error that this gives.
    let is_waiting = |time: f64| time <= 0.0 && waiting.is_finite();
    let begun = times.iter().filter(|&&time| !is_waiting(time));
    let just_before: Vec<f64> = begun.map(|time| time.max(0.0) * (1.0 - 1e-14)).collect();
    let grid = [&[x][..], &[y], &just_before];
    let mut values = case.sample((name, Allowed::Any), expr, grid)?.into_iter();
    let value = |&time: &f64| match is_waiting(time) {
        true => Some(waiting),
        false => values.next(),
    };
    Ok(times.iter().filter_map(value).collect())
}

/// The same for responses to measured series, whose column `sensor * series + j` is that of the
/// probe to series j. In each row the series has the value that `levels` gives.
pub(super) fn series_readings(
    case: &Case,
    sensors: &[Sensor],
    responses: &Mat<f64>,
    levels: &[f64],
) -> Result<Vec<f64>> {
    let series = responses.ncols() / sensors.len();
    let mut columns = Vec::new();
    for sensor in sensors {
        let ([x, y], gain) = (position(case, sensor)?, gain(case, sensor)?);
        for index in 0..series {
            let (direct, grid) = (sensor.offset.coefficient(index), [&[x][..], &[y], &[0.0]]);
            columns.push((
                gain,
                case.sample(("offset", Allowed::Any), &direct, grid)?[0],
            ));
        }
    }
    let rows = responses.row_iter().zip(levels);
    let readings = rows.flat_map(|(row, level)| {
        (row.iter().zip(&columns)).map(move |(value, (gain, direct))| gain * value + direct * level)
    });
    Ok(readings.collect())
}
