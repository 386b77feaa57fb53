//! From u to readings: where each sensor is for one point of the prior, its gain and its offset.

use faer::Mat;

use super::case::{Case, brief};
use crate::Result;
use crate::problem::{Allowed, Observable, Sensor};

/// Something to read from u, and where. A mean ignores the position.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe<'a> {
    pub position: [f64; 2],
    pub reads: &'a Observable,
}

impl Probe<'_> {
    /// What it reads where u is 1 everywhere.
    pub fn weight(&self, case: &Case) -> f64 {
        let [x, y] = self.position;
        self.reads.value.at(case.point, [x, y, 0.0])
    }
}

fn position(case: &Case, sensor: &Sensor) -> Result<[f64; 2]> {
    if sensor.position.is_none() {
        return Ok([0.0; 2]);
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

/// One for each sensor.
pub(super) fn probes<'a>(case: &Case, sensors: &'a [Sensor]) -> Result<Vec<Probe<'a>>> {
    let probe = |sensor: &'a Sensor| {
        Ok(Probe {
            position: position(case, sensor)?,
            reads: &sensor.reads,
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
    // At a switch, as for u itself, the value just before it counts.
    let just_before: Vec<f64> = times
        .iter()
        .map(|time| time.max(0.0) * (1.0 - 1e-14))
        .collect();
    for (index, sensor) in sensors.iter().enumerate() {
        let ([x, y], gain) = (position(case, sensor)?, gain(case, sensor)?);
        let grid = [&[x][..], &[y], &just_before];
        let offsets = case.sample(("offset", Allowed::Any), &sensor.offset, grid)?;
        // Before the process starts, every schedule and step in time is still off.
        let waiting = sensor.offset.at(case.point, [x, y, -f64::MIN_POSITIVE]);
        let column = readings.iter_mut().skip(index).step_by(sensors.len());
        for ((reading, offset), &time) in column.zip(offsets).zip(times) {
            let is_waiting = time < 0.0 && waiting.is_finite();
            *reading = gain * *reading + if is_waiting { waiting } else { offset };
        }
    }
    Ok(())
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
