//! Pictures of u and of any random field, from solving the model's problem at the fit.

use super::axis::{Axis, extremes};
use super::chart::{Chart, GREY, Mark};
use super::fit::{at_time, spaced, spans_decades};
use super::map::Map;
use super::page::Picture;
use crate::estimate::Estimate;
use crate::problem::{Domain, Problem};
use crate::solver::Solver;
use crate::{Error, Result};

/// The cells along each side of a map,
const CELLS: usize = 41;
/// and the points along a profile.
const POINTS: usize = 201;

/// The problem that a model carries.
pub(super) struct Field {
    problem: Problem,
    domain: Domain,
    solver: Solver,
}

impl Field {
    pub fn new(attachment: &[u8]) -> Result<Self> {
        let problem = Problem::parse(&String::from_utf8_lossy(attachment), "the model's problem")?;
        let problem = problem.with_constants_as_parameters()?;
        let domain = problem
            .domain()
            .ok_or_else(|| Error::new("the model's problem has no domain"))?;
        Ok(Self {
            solver: Solver::new(&problem)?,
            problem,
            domain,
        })
    }

    /// The pictures at the surrogate's `inputs` and the estimate's constants, for some of the readings' sorted `times`.
    pub fn pictures(
        &self,
        estimate: &Estimate,
        inputs: impl Iterator<Item = f64>,
        times: &[f64],
    ) -> Result<Vec<Picture>> {
        let parameters = self.problem.own_parameters().iter().zip(inputs);
        let point: Vec<f64> = parameters
            .map(|(parameter, input)| parameter.prior.at_input(input))
            .chain(estimate.constants.iter().map(|it| it.mean.into()))
            .collect();
        let domain = (self.problem.equation()).map_or(self.domain, |it| it.domain_at(&point));
        match domain.bounds() {
            &[bounds] => self.profiles(&point, &some_of(times, 5), bounds),
            _ => self.maps(&point, &some_of(times, 3), domain),
        }
    }

    fn sensors(&self) -> Vec<[f64; 2]> {
        self.problem
            .sensors()
            .iter()
            .filter_map(|sensor| sensor.position)
            .collect()
    }

    fn maps(&self, point: &[f64], times: &[f64], domain: Domain) -> Result<Vec<Picture>> {
        let grid = domain.grid([CELLS; 2]);
        let map = |title, colours, values| {
            Picture::Map(Map {
                title,
                colours,
                values,
                grid: grid.clone(),
                sensors: self.sensors(),
            })
        };
        let state = self.solver.state(point, times, &grid)?;
        let colours = Axis::new("u", "sensors' unit").between(extremes(state.iter().copied()));
        let mut pictures = Vec::new();
        for (&time, values) in times.iter().zip(state.chunks(grid.len())) {
            pictures.push(map(
                format!("u at {}", at_time(time, self.problem.time_unit())),
                colours.clone(),
                values.to_vec(),
            ));
        }
        for name in self.problem.fields() {
            pictures.push(map(
                format!("The field {name}"),
                Axis::new(name, ""),
                self.problem.field_values(name, point, &grid)?,
            ));
        }
        Ok(pictures)
    }

    fn profiles(
        &self,
        point: &[f64],
        times: &[f64],
        bounds @ [lower, upper]: [f64; 2],
    ) -> Result<Vec<Picture>> {
        // Around a well, all that happens is near it.
        let is_logarithmic = lower > 0.0 && upper > 100.0 * lower;
        let places = spaced(bounds, POINTS, is_logarithmic);
        let grid: Vec<[f64; 2]> = places.iter().map(|&place| [place, 0.0]).collect();
        let across =
            Axis::new(self.domain.coordinates()[0], "domain's unit").logarithmic(is_logarithmic);
        let profile = |values: &[f64]| {
            places
                .iter()
                .zip(values)
                .map(|(&place, &value)| [place, value])
                .collect::<Vec<_>>()
        };

        let mut chart = Chart::new(
            "u at some times",
            across.clone(),
            Axis::new("u", "sensors' unit"),
        );
        let state = self.solver.state(point, times, &grid)?;
        for [place, _] in self.sensors() {
            chart.add(
                "sensor",
                Mark::Dashes,
                GREY,
                extremes(state.iter().copied()).map(|end| [place, end]),
            );
        }
        for (colour, (&time, values)) in times.iter().zip(state.chunks(POINTS)).enumerate() {
            chart.add(
                &at_time(time, self.problem.time_unit()),
                Mark::Line,
                colour,
                profile(values),
            );
        }
        let mut pictures = vec![Picture::Chart(chart)];
        for name in self.problem.fields() {
            let mut chart = Chart::new(
                format!("The field {name}"),
                across.clone(),
                Axis::new(name, ""),
            );
            chart.add(
                "",
                Mark::Line,
                0,
                profile(&self.problem.field_values(name, point, &grid)?),
            );
            pictures.push(Picture::Chart(chart));
        }
        Ok(pictures)
    }
}

/// Up to `count` of the sorted times, spread over their span, with the last.
fn some_of(times: &[f64], count: usize) -> Vec<f64> {
    if times.len() <= count {
        return times.iter().map(|time| time.max(0.0)).collect();
    }
    let wanted = spaced(
        extremes(times.iter().copied()),
        count + 1,
        spans_decades(times),
    );
    let next = |wanted: &f64| times[times.partition_point(|time| time < wanted)];
    let mut some: Vec<f64> = wanted[1..].iter().map(next).collect();
    some.dedup();
    some
}
