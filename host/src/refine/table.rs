//! A model's mean and basis as one matrix, and the model file that has another in its place.
//!
//! A row is a *slot*, `index * sensors + sensor`. The index is that of a knot for an experiment, and
//! of a feature for a station. The first column is the mean.

use std::ops::Range;

use faer::{Mat, MatRef};
use tinyeki_core::Model;
use tinyeki_core::format::{self, BASIS_UNIT, Payload, TILE};

use super::knots::Knots;
use crate::model::{ModelFile, Moments};
use crate::training::bytes::{bfloat16, floats, read_floats, records};
use crate::{Error, Result};

/// The largest value that an experiment's basis can hold.
pub(super) const LARGEST: f64 = i16::MAX as f64 * BASIS_UNIT as f64;

pub(super) struct Table<'m> {
    pub model: Model<'m>,
    pub values: Mat<f64>,
    pub layout: Layout,
}

pub(super) enum Layout {
    Experiment(Knots),
    Station {
        rates: Vec<f64>,
        /// Where the weights are in the payload's `station`.
        weights: Range<usize>,
    },
}

impl<'m> Table<'m> {
    pub fn new(model: Model<'m>) -> Result<Self> {
        let (sensors, columns) = (model.sensors().count(), 1 + model.rank());
        let (values, layout) = if model.is_station() {
            let (station, series) = (model.payload().station, model.measured().count());
            let rates =
                read_floats(&station[4 * (4 + 3 * series)..][..4 * usize::from(station[1])]);
            let known = usize::from(model.start_is_known());
            let features = series * (1 + rates.len()) + 1 + known * rates.len();
            let end = station.len() - records(model.measured().map(|it| it.name)).len();
            let weights = end - 4 * sensors * features * columns..end;
            let stored = read_floats(&station[weights.clone()]);
            let mut values = Mat::zeros(sensors * features, columns);
            for (cell, value) in station_order(sensors, values.shape()).zip(stored) {
                values[cell] = value;
            }
            (values, Layout::Station { rates, weights })
        } else {
            let knots = Knots::new(&model);
            let mut values = Mat::zeros(knots.times.len() * sensors, columns);
            Moments::Times(&knots.times).for_each(&model, |slot, basis| {
                values[(slot, 0)] = basis[0].into();
                // As the copy will hold them, so that the correction also mends their rounding.
                for column in 1..columns {
                    values[(slot, column)] =
                        f64::from(steps(basis[column].into())) * f64::from(BASIS_UNIT);
                }
            })?;
            (values, Layout::Experiment(knots))
        };
        Ok(Self {
            model,
            values,
            layout,
        })
    }

    /// Each scout begins with its error.
    fn scout_bytes(&self) -> usize {
        2 * (1 + self.model.inputs() + usize::from(self.model.payload().scout_rank))
    }

    /// That of any scout.
    pub fn largest_error(&self) -> f64 {
        let scouts = self.model.payload().scouts.chunks(self.scout_bytes());
        let errors = scouts.map(|scout| f32::from_le_bytes([0, 0, scout[0], scout[1]]));
        errors.fold(0.0, f32::max).into()
    }

    /// The model with these `values`, with these `weights` in its radial layer, and with this `error`
    /// for each scout.
    pub fn file(&self, values: MatRef<f64>, weights: MatRef<f64>, error: f64) -> Result<ModelFile> {
        let (original, sensors) = (self.model.payload(), self.model.sensors().count());
        let mut scouts = original.scouts.to_vec();
        for scout in scouts.chunks_mut(self.scout_bytes()) {
            scout[..2].copy_from_slice(&bfloat16(error).to_le_bytes());
        }
        let payload = Payload {
            rank: weights.ncols() as u16,
            weights: &floats(weights.row_iter().flat_map(|row| row.iter().copied())),
            scouts: &scouts,
            ..original
        };
        let encoded = match &self.layout {
            Layout::Station { weights, .. } => {
                let cells = station_order(sensors, values.shape());
                let mut station = original.station.to_vec();
                station.splice(weights.clone(), floats(cells.map(|cell| values[cell])));
                Payload {
                    station: &station,
                    ..payload
                }
                .encode(Vec::new())
            }
            Layout::Experiment(knots) => {
                let slots =
                    (0..sensors).flat_map(|sensor| (sensor..values.nrows()).step_by(sensors));
                let basis = slots
                    .clone()
                    .flat_map(|slot| values.row(slot).iter().skip(1));
                Payload {
                    segments: &knots.segments,
                    knots: &knots.knots,
                    means: &floats(slots.map(|slot| values[(slot, 0)])),
                    basis: &basis
                        .flat_map(|&it| steps(it).to_le_bytes())
                        .collect::<Vec<_>>(),
                    ..payload
                }
                .encode(Vec::new())
            }
        };
        let encoded = encoded.expect("a vector has room");
        ModelFile::from_bytes([&format::header(&encoded), encoded.as_slice()].concat()).map_err(
            |_| {
                Error::new("⟨refine⟩: the solver's readings are too far from the model's for `f32`")
                    .remedy("give the problem or the solver that the model was trained on")
            },
        )
    }
}

fn steps(value: f64) -> i16 {
    (value / f64::from(BASIS_UNIT)).round() as i16
}

/// The slot and the column of each of a station's weights, in the file's order.
fn station_order(
    sensors: usize,
    (slots, columns): (usize, usize),
) -> impl Iterator<Item = (usize, usize)> {
    (0..sensors).flat_map(move |sensor| {
        let own = (sensor..slots).step_by(sensors);
        let means = own.clone().map(|slot| (slot, 0));
        means.chain((1..columns).step_by(TILE).flat_map(move |first| {
            let quad = move |slot| (first..first + TILE).map(move |column| (slot, column));
            own.clone().flat_map(quad)
        }))
    })
}
