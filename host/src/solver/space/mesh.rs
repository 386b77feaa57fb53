//! Chooses the elements for one solve.
//!
//! Elements end at interfaces, are halved until they resolve the data, and shrink geometrically
//! toward wells, boundary layers and corners. The level then sets their degree.

use super::Axis;
use super::element::{Basis, Element};
use super::features::Features;
use crate::Result;
use crate::problem::{Condition, Equation};
use crate::solver::case::Case;
use crate::solver::forcing::Forcing;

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
const GROWTH: f64 = 3.0;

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
    /// Where u is wanted.
    pub positions: &'a [[f64; 2]],
    pub alpha: f64,
    /// The shortest time scale that shows in the readings.
    pub finest: f64,
    /// The last time.
    pub end: f64,
    pub level: usize,
}

impl Mesher<'_> {
    pub fn axes(&self) -> Result<[Axis; 2]> {
        let features = Features::new(self.case.point, self.equation, self.forcing, self.end);
        let dimensions = self.equation.domain.bounds().len();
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
        let axes = [0, 1].map(|axis| match axis < dimensions {
            true => self.axis(&features, axis),
            false => Axis::flat(),
        });
        if axes[0].size() * axes[1].size() > MOST_NODES {
            let cause = format!("the mesh needs more nodes than the limit of {MOST_NODES}");
            return Err(self
                .case
                .error(cause)
                .remedy("use fewer layers, or wider sources"));
        }
        Ok(axes)
    }

    fn extent(&self, axis: usize) -> f64 {
        let [lower, upper] = self.equation.domain.bounds()[axis];
        upper - lower
    }

    /// A wide element gets up to three times the degree: one of them often does for a whole axis.
    fn element(&self, axis: usize, bounds: [f64; 2], degree: usize) -> Element {
        let share = (bounds[1] - bounds[0]) / self.extent(axis);
        let degree = (degree as f64 * (1.0 + 2.0 * share * share)).round() as usize;
        let basis = Basis::of_degree(degree);
        Element { bounds, basis }
    }

    fn axis(&self, features: &Features, axis: usize) -> Axis {
        let domain = self.equation.domain;
        let surveyed = |span| self.element(axis, span, SURVEY_DEGREE);
        let edges = features.resolve(axis, surveyed, MOST_HALVES[domain.bounds().len() - 1]);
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
        foci.extend(
            indices
                .clone()
                .map(|it| at_interface(it, self.layer_size(features, axis, it))),
        );
        let smooth = foci.len();
        foci.extend(indices.map(|it| at_interface(it, self.corner_size(features, axis, it))));

        let mut elements = Vec::new();
        spans.reverse();
        while let Some(span) = spans.pop() {
            match split(span, &foci) {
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
        Axis::new(elements, if axis == 0 { domain.curvature() } else { 0 })
    }

    /// The condition at interface `index`, if that is an end of the axis.
    fn condition(&self, features: &Features, axis: usize, index: usize) -> Option<&Condition> {
        let last = features.interfaces[axis].len() - 1;
        (index == 0 || index == last).then(|| &self.equation.boundary[2 * axis + index / last])
    }

    /// The shorter side of a rectangle. In one dimension there are no corners, and this is 0.
    fn corner_scale(&self) -> f64 {
        match self.equation.domain.bounds().len() {
            1 => 0.0,
            _ => self.extent(0).min(self.extent(1)),
        }
    }

    /// The width next to interface `index` that a singular gradient needs. There may be one
    /// wherever two interfaces, or edges that are not insulated, cross.
    fn corner_size(&self, features: &Features, axis: usize, index: usize) -> f64 {
        let is_rough = |axis, index| {
            !self
                .condition(features, axis, index)
                .is_some_and(Condition::is_insulated)
        };
        let mut across = 0..features.interfaces[1 - axis].len();
        match is_rough(axis, index) && across.any(|it| is_rough(1 - axis, it)) {
            true => self.corner_scale() / GROWTH.powi(self.level as i32 + 1),
            false => f64::INFINITY,
        }
    }

    /// The width that resolves a boundary layer, as far as the readings can tell.
    fn layer_size(&self, features: &Features, axis: usize, index: usize) -> f64 {
        let interfaces = &features.interfaces[axis];
        let (place, extent) = (interfaces[index], self.extent(axis));
        let neighbours = &interfaces[index.saturating_sub(1)..interfaces.len().min(index + 2)];
        let sides = neighbours.iter().filter(|&&other| other != place);
        let sides: Vec<f64> = sides.map(|other| place + 1e-6 * (other - place)).collect();
        let lines = features.lines(1 - axis, None);
        let mut grid = [&lines[..], &lines, &[0.0]];
        grid[axis] = &sides;
        let equation = self.equation;
        let [capacity, conductivity, loss] =
            [&equation.capacity, &equation.conductivity, &equation.loss]
                .map(|expr| expr.on_grid(self.case.point, grid));
        let depth = |time: f64| {
            let rate = time.powf(-self.alpha);
            (0..capacity.len())
                .map(|it| (conductivity[it] / (capacity[it] * rate + loss[it].abs())).sqrt())
                .fold(extent, f64::min)
        };

        // A layer thinner than a quarter of the distance to the nearest probe has gone before it matters.
        let condition = self.condition(features, axis, index);
        let is_given = matches!(condition, Some(Condition::Value(_)));
        let distances = self.positions.iter().map(|it| (it[axis] - place).abs());
        let nearest = distances
            .filter(|&it| it > 0.0 || !is_given)
            .fold(extent, f64::min);
        // An unresolved layer costs about width / degree² where a flux drives it, and the square of
        // that where only a source does.
        let is_driven =
            equation.initial.varies_in_space() || condition.is_some_and(|it| !it.is_insulated());
        let negligible = if is_driven { 1e-4 } else { 0.03 } * depth(self.end);
        let unseen = (0.25 * nearest).min(depth(self.end).max(0.1 * nearest));
        let size = (3.0 * depth(self.finest)).max(unseen).max(negligible);
        // The nodes of a wide element crowd toward its ends, and resolve a thick layer unaided.
        let size = if size > extent / 8.0 {
            f64::INFINITY
        } else {
            size
        };
        // Around a well, u goes as ln r or 1 / r.
        match equation.domain.curvature() > 0 && place > 0.0 {
            true => size.min((GROWTH - 1.0) * place),
            false => size,
        }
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
