//! What the equation's own data ask of the mesh: edges at interfaces, and small elements at peaks.

use faer::{ColRef, MatRef};

use super::element::Element;
use crate::problem::Equation;
use crate::problem::expression::{Breakpoints, Expr, TIME, sort_and_merge};
use crate::solver::case::Case;
use crate::solver::forcing::Forcing;

/// Interfaces closer than this share of the domain are one.
const SAME_PLACE: f64 = 1e-11;
/// The share of its size by which a function may differ from its interpolant. Raising the degree
/// does the rest.
const RESOLVED: f64 = 1e-3;
/// The most that the logarithm of a coefficient may vary over an element. However smooth the
/// logarithm is, no polynomial follows `1 / conductivity` through many more factors of e.
const STEEPEST: f64 = 7.0;
/// Halving stops at a millionth of the distance between interfaces.
const HALVINGS: usize = 20;

/// An expression that varies in space, and where it applies.
struct Datum<'a> {
    expr: &'a Expr,
    /// The edge that it is confined to, if any.
    edge: Option<usize>,
    /// A coefficient that matters as much where it is small as where it is large.
    relative: bool,
}

/// The data of one solve.
pub(super) struct Features<'a> {
    point: &'a [f64],
    bounds: &'a [[f64; 2]],
    data: Vec<Datum<'a>>,
    /// When a moving shape is looked at.
    times: Vec<f64>,
    /// Along each axis: both ends and each interface between them, in order.
    pub interfaces: [Vec<f64>; 2],
    centres: [Vec<f64>; 2],
}

fn spread(values: ColRef<f64>) -> f64 {
    values
        .max()
        .zip(values.min())
        .map_or(0.0, |(max, min)| max - min)
}

impl<'a> Features<'a> {
    pub fn new(case: &'a Case, equation: &'a Equation, forcing: &'a Forcing, end: f64) -> Self {
        let datum = |expr, edge, relative| Datum {
            expr,
            edge,
            relative,
        };
        let mut data = vec![
            datum(equation.capacity(), None, true),
            datum(&equation.conductivity, None, true),
            datum(&equation.loss, None, false),
        ];
        let stores = equation.stores[1..].iter();
        data.extend(stores.map(|store| datum(&store.capacity.1, store.edge(), false)));
        data.extend(
            forcing
                .shapes()
                .map(|(site, shape)| datum(shape, site.edge(), false)),
        );
        for (edge, condition) in equation.boundary.iter().enumerate() {
            data.extend(
                condition
                    .transfer()
                    .map(|transfer| datum(transfer, Some(edge), false)),
            );
        }
        data.retain(|datum| datum.expr.varies_in_space());
        let (point, bounds) = (case.point, case.domain.bounds());
        let looks = if bounds.len() == 1 { 128 } else { 16 };
        let mut features = Self {
            point,
            bounds,
            data,
            times: (0..=looks)
                .map(|look| end * (look as f64 + 0.01) / (looks as f64 + 0.02))
                .collect(),
            interfaces: Default::default(),
            centres: Default::default(),
        };
        (0..bounds.len()).for_each(|axis| features.survey(axis));
        if bounds.len() == 2 {
            (0..2).for_each(|axis| features.survey_lines(axis));
        }
        features
    }

    fn along(&self, axis: usize) -> impl Iterator<Item = &Datum<'a>> {
        let runs_along = move |datum: &&Datum| datum.edge.is_none_or(|edge| edge / 2 != axis);
        (self.data.iter().filter(runs_along)).filter(move |datum| datum.expr.varies_with(axis))
    }

    fn breakpoints(&self, axis: usize) -> Breakpoints<'a> {
        Breakpoints::new(Some(self.point), axis, self.bounds[axis])
    }

    fn add_interfaces(&mut self, axis: usize, found: Vec<f64>) {
        let [lower, upper] = self.bounds[axis];
        let near = SAME_PLACE * (upper - lower) + 1e3 * f64::EPSILON * lower.abs().max(upper.abs());
        let interfaces = &mut self.interfaces[axis];
        interfaces.extend(found);
        interfaces.retain(|&place| place > lower + near && place < upper - near);
        sort_and_merge(interfaces, |_| near);
        interfaces.insert(0, lower);
        interfaces.push(upper);
    }

    fn survey(&mut self, axis: usize) {
        let (mut fixed, mut moving) = (self.breakpoints(axis), self.breakpoints(axis));
        for datum in self.along(axis) {
            fixed.survey(datum.expr);
            if datum.expr.varies_with(TIME) {
                for &time in &self.times {
                    moving.survey_through(
                        datum.expr,
                        [
                            self.bounds[0][0],
                            self.bounds[self.bounds.len() - 1][0],
                            time,
                        ],
                    );
                }
            }
        }
        self.add_interfaces(axis, fixed.breaks);
        let [lower, upper] = self.bounds[axis];
        // Just off each centre, which may be a point such as 0 / 0.
        let centres = fixed.centres.into_iter().chain(moving.centres);
        self.centres[axis] = centres
            .map(|centre| centre + SAME_PLACE * (upper - lower))
            .collect();
        sort_and_merge(&mut self.centres[axis], |_| 0.0);
    }

    /// Finds the straight interfaces of a step in both x and y, as in `step(min(x - a, y - b))`:
    /// those that three lines across them meet at the same place.
    fn survey_lines(&mut self, axis: usize) {
        let extent = |axis: usize| self.bounds[axis][1] - self.bounds[axis][0];
        let mut crossings = Vec::new();
        for datum in self
            .along(axis)
            .filter(|datum| datum.expr.has_oblique_break())
        {
            for line in self.lines(1 - axis, datum.edge) {
                let offset = if datum.edge.is_some() {
                    0.0
                } else {
                    1e-4 * extent(1 - axis)
                };
                let mut found = Vec::new();
                for across in [line - offset, line, line + offset] {
                    let mut breakpoints = self.breakpoints(axis);
                    breakpoints.survey_through(datum.expr, [across, across, self.times[0]]);
                    sort_and_merge(&mut breakpoints.breaks, |_| SAME_PLACE * extent(axis));
                    found.extend(breakpoints.breaks);
                }
                found.sort_by(f64::total_cmp);
                let agreed = found
                    .windows(3)
                    .filter(|it| it[2] - it[0] <= SAME_PLACE * extent(axis));
                crossings.extend(agreed.map(|it| it[1]));
            }
        }
        self.add_interfaces(axis, crossings);
    }

    /// Coordinates along `axis` that between them meet every layer and peak; or that of `edge`.
    pub fn lines(&self, axis: usize, edge: Option<usize>) -> Vec<f64> {
        let Some(&[lower, upper]) = self.bounds.get(axis) else {
            return vec![0.0];
        };
        if let Some(edge) = edge {
            return vec![self.bounds[axis][edge % 2]];
        }
        let spread = [0.02, 0.27, 0.73, 0.98].map(|share| lower + share * (upper - lower));
        let layers = self.interfaces[axis]
            .windows(2)
            .map(|it| 0.5 * (it[0] + it[1]));
        layers
            .chain(spread)
            .chain(self.centres[axis].iter().copied())
            .collect()
    }

    /// Halves the spans between interfaces until `element` resolves the data on each, or until
    /// there are `most` more. Gives the edges.
    pub fn resolve(
        &self,
        axis: usize,
        element: impl Fn([f64; 2]) -> Element,
        most: usize,
    ) -> Vec<f64> {
        let mut edges = self.interfaces[axis].clone();
        let most = most + edges.len();
        let mut pending: Vec<[f64; 2]> = edges.windows(2).map(|it| [it[0], it[1]]).collect();
        let mut sizes = vec![0.0_f64; self.along(axis).count()];
        for _ in 0..HALVINGS {
            let misfits: Vec<Vec<f64>> = (pending.iter())
                .map(|&span| {
                    let data = self.along(axis).zip(&mut sizes);
                    data.map(|(datum, size)| self.misfit(datum, axis, element(span), size))
                        .collect()
                })
                .collect();
            let rough = |misfits: &Vec<f64>| {
                misfits
                    .iter()
                    .zip(&sizes)
                    .any(|(misfit, size)| *misfit > RESOLVED * size)
            };
            let mut misfits = misfits.iter();
            pending.retain(|_| misfits.next().is_some_and(rough));
            if pending.is_empty() || edges.len() + pending.len() > most {
                break;
            }
            let halves = |&[lower, upper]: &[f64; 2]| {
                let middle = 0.5 * (lower + upper);
                edges.push(middle);
                [[lower, middle], [middle, upper]]
            };
            pending = pending.iter().flat_map(halves).collect();
        }
        edges.sort_by(f64::total_cmp);
        edges
    }

    /// How far `datum` is from its interpolant on `element`. Raises `size` to its largest value.
    fn misfit(&self, datum: &Datum, axis: usize, element: Element, size: &mut f64) -> f64 {
        let [lower, upper] = element.bounds;
        let centres = self.centres[axis].iter().copied();
        let centres: Vec<f64> = centres.filter(|&it| it > lower && it < upper).collect();
        let to_centres: Vec<Vec<f64>> = centres.iter().map(|&it| element.basis_at(it)).collect();
        let points = element
            .nodes()
            .chain(element.basis.gauss.on(element.bounds));
        let points: Vec<f64> = points
            .map(|(position, _)| position)
            .chain(centres)
            .collect();
        let lines = self.lines(1 - axis, datum.edge);
        let looks = if datum.expr.varies_with(TIME) {
            self.times.len()
        } else {
            1
        };
        let mut grid = [&lines[..], &lines, &self.times[..looks]];
        grid[axis] = &points;
        let mut values = datum.expr.on_grid(self.point, grid);
        if datum.relative {
            values.iter_mut().for_each(|value| *value = value.ln());
        }
        let (nodes, gauss) = (element.basis.size(), element.basis.to_gauss.nrows());
        let mut misfit = 0.0_f64;
        for values in values.chunks(points.len() * lines.len()) {
            let table = MatRef::from_column_major_slice(values, grid[0].len(), grid[1].len());
            let table = if axis == 0 { table } else { table.transpose() };
            let (known, tested) = table.split_at_row(nodes);
            if datum.relative && known.col_iter().any(|it| spread(it) > STEEPEST) {
                misfit = f64::INFINITY;
            }
            *size = size.max(if datum.relative {
                1.0
            } else {
                tested.norm_max()
            });
            misfit =
                misfit.max((&element.basis.to_gauss * known - tested.subrows(0, gauss)).norm_max());
            for (row, weights) in to_centres.iter().enumerate() {
                let weights = MatRef::from_row_major_slice(weights, 1, nodes);
                misfit = misfit.max((weights * known - tested.subrows(gauss + row, 1)).norm_max());
            }
        }
        misfit
    }
}
