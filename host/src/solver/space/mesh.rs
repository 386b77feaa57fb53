//! Chooses the elements for one solve.
//!
//! Elements end at interfaces, are halved until they resolve the data, and shrink geometrically
//! toward wells, boundary layers and corners. The level then sets their degree.

use super::axis::{Axis, Measure};
use super::element::{Basis, Element};
use super::features::Features;
use super::fronts::Fronts;
use crate::Result;
use crate::problem::Equation;
use crate::solver::case::Case;
use crate::solver::forcing::Forcing;
use crate::solver::sensors::Probe;

/// The degree of a small element at each level of refinement.
const DEGREES: [usize; 10] = [4, 5, 6, 7, 8, 10, 12, 14, 17, 20];
pub(in crate::solver) const LEVELS: usize = DEGREES.len();
/// Toward a corner the degree falls to this.
const LOWEST_DEGREE: usize = 3;
/// The degree at which elements are halved for the data's sake, whatever the level.
const SURVEY_DEGREE: usize = 8;
/// By dimension: the most interfaces along an axis, and the most elements that halving may add.
const MOST_INTERFACES: [usize; 2] = [500, 20];
const MOST_HALVES: [usize; 2] = [400, 24];
/// The most nodes in all. A solve on so many takes seconds.
const MOST_NODES: usize = 400_000;
/// Graded elements grow by this factor, which gains about 0.6 digits for each degree.
pub(super) const GROWTH: f64 = 3.0;

/// A span near which elements must be small: within it `size`, and beyond it growing by [`GROWTH`].
struct Focus {
    span: [f64; 2],
    size: f64,
}

/// All that the choice of a mesh depends on.
pub(in crate::solver) struct Mesher<'a> {
    pub case: &'a Case<'a>,
    pub equation: &'a Equation,
    pub forcing: &'a Forcing,
    pub probes: &'a [Probe<'a>],
    /// The shortest time scale that shows in the readings.
    pub finest: f64,
    /// The last time.
    pub end: f64,
    pub level: usize,
}

impl Mesher<'_> {
    pub fn axes(&self) -> Result<[Axis; 2]> {
        let dimensions = self.equation.domain.bounds().len();
        if dimensions == 0 {
            return Ok([Axis::flat(), Axis::flat()]);
        }
        let features = Features::new(self.case, self.equation, self.forcing, self.end);
        let limit = MOST_INTERFACES[dimensions - 1];
        if features
            .interfaces
            .iter()
            .any(|ends| ends.len() > limit + 2)
        {
            let cause =
                format!("there are more interfaces along one axis than the limit of {limit}");
            return Err(self
                .case
                .error(cause)
                .remedy("merge thin layers into their mean"));
        }
        let axis = |axis| match axis < dimensions {
            true => self.axis(&features, axis),
            false => Ok(Axis::flat()),
        };
        let axes = [axis(0)?, axis(1)?];
        if axes[0].size() * axes[1].size() > MOST_NODES {
            let cause = format!("the mesh needs more nodes than the limit of {MOST_NODES}");
            return Err(self
                .case
                .error(cause)
                .remedy("use fewer layers, or wider sources"));
        }
        Ok(axes)
    }

    pub(super) fn extent(&self, axis: usize) -> f64 {
        let [lower, upper] = self.case.domain.bounds()[axis];
        upper - lower
    }

    /// A wide element gets up to three times the degree: one of them often does for a whole axis.
    fn element(&self, axis: usize, bounds: [f64; 2], degree: usize) -> Element {
        let share = (bounds[1] - bounds[0]) / self.extent(axis);
        let degree = (degree as f64 * (1.0 + 2.0 * share * share)).round() as usize;
        let basis = Basis::of_degree(degree);
        Element { bounds, basis }
    }

    fn axis(&self, features: &Features, axis: usize) -> Result<Axis> {
        let domain = self.case.domain;
        let surveyed = |span| self.element(axis, span, SURVEY_DEGREE);
        let edges = features.resolve(axis, surveyed, MOST_HALVES[domain.bounds().len() - 1]);
        let fronts = Fronts::new(self.case, self.equation, self.probes, (axis, &edges))?;
        let mixing_length = fronts.as_ref().map_or(f64::INFINITY, |it| it.mixing_length);
        let interfaces = &features.interfaces[axis];
        let mut spans: Vec<[f64; 2]> = edges.windows(2).map(|it| [it[0], it[1]]).collect();
        let halved = spans
            .iter()
            .filter(|span| span.iter().any(|end| !interfaces.contains(end)));
        let mut foci: Vec<Focus> = halved
            .map(|&span| Focus {
                span,
                size: GROWTH * (span[1] - span[0]),
            })
            .collect();
        let at_interface = |index: usize, size: f64| {
            // Narrower elements would lose more to rounding than they gain.
            let place = interfaces[index].abs();
            let size = size.max(1e-12 * self.extent(axis)).max(1e-9 * place);
            Focus {
                span: [interfaces[index]; 2],
                size,
            }
        };
        let indices = 0..interfaces.len();
        for index in indices.clone() {
            let size = self.layer_size(features, (axis, index), mixing_length)?;
            foci.push(at_interface(index, size));
        }
        let smooth = foci.len();
        foci.extend(indices.map(|it| at_interface(it, self.corner_size(features, axis, it))));

        let mut elements = Vec::new();
        spans.reverse();
        while let Some(span) = spans.pop() {
            let for_fronts = fronts.as_ref().and_then(|it| it.split(span));
            match for_fronts.or_else(|| split(span, &foci)) {
                Some(edge) => spans.extend([[edge, span[1]], [span[0], edge]]),
                None => {
                    // An element that only a corner has made small holds little of the error, so its
                    // degree falls by one for each step of grading (Babuška and Guo, 1986).
                    let unaided = foci[..smooth].iter().map(|focus| focus.allows(span));
                    let unaided = unaided.fold(self.corner_scale() / GROWTH, f64::min);
                    let steps = (unaided / (span[1] - span[0])).log(GROWTH) as usize;
                    let degree = DEGREES[self.level].saturating_sub(steps).max(LOWEST_DEGREE);
                    elements.push(self.element(axis, span, degree));
                }
            }
        }
        let [lower, upper] = domain.bounds()[axis];
        let measure = Measure {
            curvature: domain.curvature(),
            drift: match domain.bounds().len() {
                1 => 0.0,
                _ => self.case.velocity(self.equation)?[axis].signum() / mixing_length,
            },
            middle: 0.5 * (lower + upper),
        };
        Ok(Axis::new(elements, measure))
    }
}

impl Focus {
    /// How wide an element at this distance may be.
    fn allows(&self, [lower, upper]: [f64; 2]) -> f64 {
        let distance = (lower - self.span[1]).max(self.span[0] - upper).max(0.0);
        self.size + (GROWTH - 1.0) * distance
    }
}

/// Where to cut a span that is too wide for some focus: a third of the way from that focus.
fn split(span @ [lower, upper]: [f64; 2], foci: &[Focus]) -> Option<f64> {
    let strictest = foci
        .iter()
        .min_by(|a, b| a.allows(span).total_cmp(&b.allows(span)))?;
    let width = upper - lower;
    if width <= 1.001 * strictest.allows(span) {
        return None;
    }
    Some(
        match strictest.span[0] + strictest.span[1] < lower + upper {
            true => lower + width / GROWTH,
            false => upper - width / GROWTH,
        },
    )
}
