//! The parts of a model in `f64`, and their encoding as a file.

use faer::{ColRef, Mat, MatRef};
use tinyeki_core::format::{self, BASIS_UNIT, Payload, TILE};

use super::bytes::{floats, records};
use super::constants;
use super::knots::Segment;
use super::rbf::Rbf;
use super::scouts::Scouts;
use super::station::{Station, series_section};
use super::whitening::Whitening;
use crate::model::ModelFile;
use crate::problem::{Prior, Problem, Sensor};
use crate::{Error, Result};

/// `reading(slot) = mean(slot) + exp(gain · x) Σ_k basis(slot, k) · layer_k(x)`, where a slot
/// is `time * sensors + sensor`. It is in the readings' unit, or whitened if the problem states a noise.
#[derive(Clone)]
pub(crate) struct ModelParts<'d> {
    pub problem: &'d Problem,
    pub whitening: &'d Whitening,
    /// For a station, whose slots hold its filters' weights and not readings at times.
    pub station: Option<&'d Station>,
    pub times: &'d [f64],
    /// None for listed times.
    pub segments: Vec<Segment>,
    pub mean: &'d [f64],
    /// Slots by coefficients.
    pub basis: MatRef<'d, f64>,
    pub layer: Rbf,
    pub gain: &'d [f64],
    /// The spread of the readings over the prior.
    pub scale: f64,
    pub scouts: Scouts,
    pub validation_error: f64,
    pub single_search: bool,
    /// Whether the problem's text goes into the file, for pictures.
    pub with_problem: bool,
}

impl ModelParts<'_> {
    pub fn file(&self) -> Result<ModelFile> {
        self.whitening.check()?;
        let bytes = self.encode();
        match tinyeki_core::Model::from_bytes(&bytes) {
            Ok(_) => ModelFile::from_bytes(bytes),
            Err(_) => Err(Error::new("the model cannot be held in f32, as a microcontroller needs").remedy(
                "choose units in which priors, times and readings lie between 1e-30 and 1e30, \
                 and in which no prior or range of times is narrower than a millionth of its values",
            )),
        }
    }

    /// The file's bytes, unchecked.
    pub fn encode(&self) -> Vec<u8> {
        let (problem, layer) = (self.problem, &self.layer);
        let rank = self.basis.ncols().next_multiple_of(TILE);
        let centres = layer.shapes.len().next_multiple_of(TILE);
        let (inputs, sensors) = (layer.inputs(), problem.sensors());

        let offsets: Vec<(u8, String, Prior)> = (sensors.iter().zip(0..=u8::MAX))
            .filter_map(|(s, index)| Some((index, format!("{}.offset", s.name), s.unknown_offset?)))
            .collect();
        let parameters = problem
            .own_parameters()
            .iter()
            .map(|p| (&*p.name, &*p.unit, p.prior));
        let parameters =
            parameters.chain(offsets.iter().map(|(sensor, name, prior)| {
                (&**name, sensors[usize::from(*sensor)].unit(), *prior)
            }));
        let unknowns = parameters.clone().map(|(name, _, prior)| (name, prior));
        let settling = self.station.map_or(&[][..], |station| &station.settling);
        let own = problem.own_parameters().len();
        let drift = super::drift::section(problem, unknowns, own, settling);
        let parameters = parameters.map(|(name, unit, prior)| tinyeki_core::Parameter {
            name,
            unit,
            prior: prior.narrowed(),
        });

        // The core takes the inputs themselves, not their image under the metric.
        let mut quadratics = layer.quadratics();
        let folded = layer.metric.transpose() * quadratics.subrows(2, inputs);
        quadratics.subrows_mut(2, inputs).copy_from(folded);
        // A centre that only fills a tile has s = 1, and no weight.
        quadratics.resize_with(2 + inputs, centres, |row, _| f64::from(row == 0));
        let factors = coefficient_factors(self.basis, self.scale);
        let mut weights = &layer.weights * ColRef::from_slice(&factors).as_diagonal();
        weights.resize_with(1 + inputs + centres, rank, |_, _| 0.0);

        let (knots, positions) = self.knots();
        let segments = self.segments.iter().flat_map(|segment| {
            let end = segment.end(self.times);
            [end, segment.origin, segment.knots.len() as f64]
        });
        let slots = (0..sensors.len())
            .flat_map(|sensor| knots.iter().map(move |knot| knot * sensors.len() + sensor));
        let means = slots
            .clone()
            .map(|slot| (self.mean[slot] + self.constant(slot % sensors.len())) / self.scale);
        let steps = |slot: usize, column: usize| match factors.get(column) {
            Some(factor) => {
                self.basis[(slot, column)] / (factor * self.scale * f64::from(BASIS_UNIT))
            }
            None => 0.0,
        };
        let basis =
            slots.flat_map(|slot| (0..rank).map(move |column| steps(slot, column).round() as i16));

        // A whitened model holds its errors in units of the stated noise.
        let error_unit = if self.whitening.is_stated() {
            1.0
        } else {
            self.scale
        };
        let of_series = problem.measured().iter().map(|series| &*series.unit);
        let units = sensors.iter().map(Sensor::unit).chain(of_series);
        let has_units = units.clone().any(|unit| !unit.is_empty());
        let station = self.station.map_or_else(Vec::new, |station| {
            let constants = (0..sensors.len()).map(|sensor| self.constant(sensor) / self.scale);
            let mean = |slot: usize| self.mean[slot] / self.scale;
            let basis = |slot, column| steps(slot, column) * f64::from(BASIS_UNIT);
            station.encode(
                problem,
                &constants.collect::<Vec<_>>(),
                &mean,
                (&basis, rank),
            )
        });
        let span = match self.station {
            Some(_) => problem.times().span().into(),
            None => [self.times[0], self.times[self.times.len() - 1]],
        };

        let (virtuals, derived) = (self.virtual_section(), records(problem.derived()));

        let attachment = crate::model::attachment::of(problem, self.with_problem);
        let payload = Payload {
            name: problem.name().as_bytes(),
            time_unit: problem.time_unit().as_bytes(),
            parameters: &records(parameters),
            sensors: &records(sensors.iter().map(|sensor| &sensor.name)),
            offsets: &offsets.iter().map(|offset| offset.0).collect::<Vec<_>>(),
            scale: self.whitening.scale(self.scale) as f32,
            validation_error: self.validation_error as f32,
            rank: rank as u16,
            kernel: layer.kernel,
            metric: &matrix(&layer.metric),
            centres: &matrix(&quadratics),
            weights: &matrix(&weights),
            gain: &floats(self.gain.iter().copied()),
            span: span.map(|time| (time as f32).min(f32::MAX)),
            segments: &floats(segments),
            knots: &floats(positions),
            means: &floats(means),
            basis: &basis.flat_map(i16::to_le_bytes).collect::<Vec<_>>(),
            scout_rank: self.scouts.coefficients.ncols() as u16,
            scouts: &self.scouts.encode(error_unit, &factors),
            single_search: self.single_search,
            attachment: attachment.as_bytes(),
            noise: &floats(self.whitening.noise()),
            units: &records(units.filter(|_| has_units)),
            station: &station,
            whitening: &floats(self.whitening.slopes_and_bends(self.scale)),
            sections: [
                &constants::encode(problem),
                &series_section(problem),
                &drift,
                &virtuals,
                &derived,
            ],
        };
        let payload = payload.encode(Vec::new()).expect("a vector has room");
        [&format::header(&payload), payload.as_slice()].concat()
    }

    /// For each virtual sensor, how large a station's unknown start usually is in it.
    fn virtual_section(&self) -> Vec<u8> {
        let sensors = self.problem.sensors().iter().enumerate();
        let virtuals = sensors.filter(|(_, sensor)| sensor.is_virtual());
        floats(virtuals.map(|(index, _)| self.station.map_or(0.0, |it| it.start_amplitude(index))))
    }

    /// What the file's mean holds for a sensor, and the examples do not: the median of its unknown
    /// offset, and a station's level.
    pub fn constant(&self, sensor: usize) -> f64 {
        let offset = self.problem.sensors()[sensor].median_offset();
        let level = self.station.map_or(0.0, |station| station.levels[sensor]);
        self.whitening.whiten(sensor, offset) + level
    }

    /// Each knot's index in the times, and the number that the file holds for it.
    fn knots(&self) -> (Vec<usize>, Vec<f64>) {
        if self.station.is_some() {
            return Default::default();
        }
        if self.segments.is_empty() {
            return self.times.iter().copied().enumerate().unzip();
        }
        let segments = self.segments.iter();
        segments
            .flat_map(|s| s.knots.iter().copied().zip(s.positions(self.times)))
            .unzip()
    }
}

/// What turns each coefficient of `basis` into the file's, whose basis fills the range of `i16`.
pub(crate) fn coefficient_factors(basis: MatRef<f64>, scale: f64) -> Vec<f64> {
    let range = f64::from(i16::MAX) * f64::from(BASIS_UNIT);
    let largest = basis
        .col_iter()
        .map(|column| column.norm_max().max(f64::EPSILON));
    largest.map(|largest| largest / (range * scale)).collect()
}

fn matrix(matrix: &Mat<f64>) -> Vec<u8> {
    floats(matrix.row_iter().flat_map(|row| row.iter().copied()))
}
