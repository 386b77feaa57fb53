//! The elements that a flow needs, so that a front stays sharp on its way to the probes.

use crate::Result;
use crate::problem::Equation;
use crate::solver::case::{Case, brief};
use crate::solver::sensors::Probe;

/// A front that has come the distance d is about `√(ℓ d)` wide, for `ℓ = conductivity / speed`. An
/// element may be this many times as wide.
const FRONT_WIDTHS: f64 = 3.0;
/// On a rectangle an element must follow the weight `exp(−x / ℓ)`, and may be this many ℓ wide.
const WEIGHT_WIDTHS: f64 = 6.0;
/// By dimension: the greatest Péclet number of the whole domain. A solve then takes up to a second.
const MOST_PECLET: [f64; 2] = [20_000.0, 200.0];

/// The flow along one axis.
pub(super) struct Fronts {
    /// 1 or −1.
    direction: f64,
    /// The least ℓ along the axis.
    pub mixing_length: f64,
    /// Each place where a front may begin, and how far it is from there to the next probe. Both are
    /// counted in the direction of the flow.
    origins: Vec<(f64, f64)>,
    is_weighted: bool,
}

impl Fronts {
    /// For an axis that the data have cut at `edges`. Nothing if there is no flow along it.
    pub fn new(
        case: &Case,
        equation: &Equation,
        probes: &[Probe],
        (axis, edges): (usize, &[f64]),
    ) -> Result<Option<Self>> {
        let velocity = case.velocity(equation)?[axis];
        if velocity == 0.0 {
            return Ok(None);
        }
        let places: Vec<f64> = (edges.windows(2))
            .flat_map(|span| [0.02, 0.5, 0.98].map(|share| span[0] + share * (span[1] - span[0])))
            .collect();
        let conductivity = (equation.conductivity).on_grid(case.point, [&places, &[0.0], &[0.0]]);
        let mixing_length = conductivity.into_iter().fold(f64::MAX, f64::min) / velocity.abs();
        let (extent, dimensions) = (
            edges[edges.len() - 1] - edges[0],
            case.domain.bounds().len(),
        );
        let (peclet, limit) = (extent / mixing_length, MOST_PECLET[dimensions - 1]);
        if !(0.0..=limit).contains(&peclet) {
            let cause = format!(
                "the Péclet number `velocity` · length / `conductivity` is {}, past the limit of {limit}",
                brief(peclet)
            );
            return Err(case
                .error(cause)
                .remedy("shorten the domain, or narrow the prior"));
        }
        let direction = velocity.signum();
        let origin = |edge: &f64| {
            let distances = probes.iter().map(|probe| match probe.reads.is_mean {
                true => 0.0,
                false => direction * (probe.position[axis] - edge),
            });
            let nearest = distances.filter(|&it| it >= 0.0).fold(extent, f64::min);
            (direction * edge, nearest)
        };
        Ok(Some(Self {
            direction,
            mixing_length,
            origins: edges.iter().map(origin).collect(),
            is_weighted: dimensions == 2,
        }))
    }

    /// Where to cut a span that is too wide: one element's width from its upstream end.
    pub fn split(&self, span: [f64; 2]) -> Option<f64> {
        let (upstream, width) = (span[usize::from(self.direction < 0.0)], span[1] - span[0]);
        let come = (self.origins.iter())
            .map(|&(origin, nearest)| (self.direction * upstream - origin, nearest))
            .filter(|&(distance, _)| distance >= 0.0)
            .map(|(distance, nearest)| distance.max(nearest))
            .fold(f64::INFINITY, f64::min);
        let lengths = match self.is_weighted {
            true => WEIGHT_WIDTHS,
            false => FRONT_WIDTHS * (come / self.mixing_length).max(1.0).sqrt(),
        };
        let count = (width / (lengths * self.mixing_length) - 1e-3).ceil();
        (count > 1.0).then(|| upstream + self.direction * width / count)
    }
}
