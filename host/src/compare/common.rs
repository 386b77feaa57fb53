//! The readings that all candidates use. Each model reads the log for its own sensors, units and times.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use tinyeki_core::Model;

use super::Entrant;
use crate::model::stated_noise;
use crate::quote::{listed, quoted};
use crate::time::seconds_in;
use crate::{Error, ErrorKind, Result};

/// The same reading has the same key for all models.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    sensor: Arc<str>,
    /// The time's bits, without the last few, which a change of unit may round.
    time: u64,
    /// How many of the sensor's readings at this time came before.
    repeat: usize,
}

/// Gives the keys of a model's readings, which come in order of time.
pub(super) struct Keys {
    /// Each sensor's latest key.
    latest: Vec<Key>,
    seconds: f64,
}

impl Keys {
    pub fn new(model: &Model<'_>) -> Self {
        let key = |name: &str| Key {
            sensor: name.to_lowercase().into(),
            time: u64::MAX,
            repeat: 0,
        };
        Self {
            latest: model.sensors().map(key).collect(),
            seconds: seconds_in(model.time_unit()).unwrap_or(1.0),
        }
    }

    pub fn of(&mut self, time: f64, sensor: usize) -> Key {
        let (key, time) = (
            &mut self.latest[sensor],
            ((time * self.seconds).to_bits() + 128) >> 8,
        );
        key.repeat = if key.time == time { key.repeat + 1 } else { 0 };
        key.time = time;
        key.clone()
    }
}

/// Drops the readings that some entrant lacks, and returns the warnings that say so.
pub(super) fn keep_common_readings(entrants: &mut [Entrant<'_>]) -> Result<Vec<String>> {
    let mut seen = HashMap::<Key, (usize, f32)>::new();
    for entrant in &*entrants {
        let (model, mut keys) = (
            &entrant.estimation.model,
            Keys::new(&entrant.estimation.model),
        );
        if model.has_drift() {
            let cause =
                "a model with a `drift` has no one fit to all readings, so it cannot be compared";
            let error = Error::new(cause).remedy("train it without `drift`");
            return Err(error.of_kind(ErrorKind::Model).in_file(entrant.name));
        }
        for row in &entrant.rows {
            for &(sensor, value) in &row.readings {
                let (count, first) = seen.entry(keys.of(row.time, sensor)).or_insert((0, value));
                *count += 1;
                if *first != value {
                    let name = quoted(model.sensors().nth(sensor).unwrap_or_default());
                    let error = Error::new(format!(
                        "the models read {name} differently: as {first} and as {value}"
                    ));
                    return Err(error
                        .remedy("give it the same `unit` in each")
                        .in_file(entrant.name));
                }
            }
        }
    }
    let (all, mut dropped) = (entrants.len(), BTreeSet::new());
    for entrant in &mut *entrants {
        let (model, mut keys) = (
            entrant.estimation.model,
            Keys::new(&entrant.estimation.model),
        );
        let names: Vec<&str> = model.sensors().collect();
        for row in &mut entrant.rows {
            row.readings.retain(|&(sensor, _)| {
                let is_common = seen[&keys.of(row.time, sensor)].0 == all;
                dropped.extend((!is_common).then_some(names[sensor]));
                is_common
            });
        }
    }
    let common = seen.values().filter(|it| it.0 == all).count();
    if common == 0 {
        return Err(Error::new("the models have no reading in common")
            .remedy("give their sensors the same names, and their times a common stretch"));
    }
    let series = |it: &Entrant| {
        BTreeSet::from_iter(
            it.estimation
                .model
                .measured()
                .map(|it| it.name.to_lowercase()),
        )
    };
    let is_driven_alike = entrants.iter().all(|it| series(it) == series(&entrants[0]));
    let on_readings = (!dropped.is_empty()).then(|| format!(
        "the models do not use the same readings, so only the {common} that they have in common count; {} of {} are left out",
        seen.len() - common,
        listed(dropped)
    ));
    let on_series = (!is_driven_alike).then(|| {
        "different measured series drive the models, so the ranking is of those too".to_owned()
    });
    Ok(on_readings.into_iter().chain(on_series).collect())
}

/// The noise of a reading by the first model that states one, so that all weigh the readings alike.
pub(super) fn noise(entrants: &[Entrant<'_>]) -> impl Fn(&Key, f32) -> f64 + use<> {
    let mut stated = HashMap::new();
    for model in entrants.iter().rev().map(|it| &it.estimation.model) {
        let sensors = Keys::new(model).latest.into_iter().map(|key| key.sensor);
        stated.extend(sensors.zip(stated_noise(model)));
    }
    move |key, reading| (stated.get(&key.sensor)).map_or(1.0, |it| it.at(reading.into()))
}
