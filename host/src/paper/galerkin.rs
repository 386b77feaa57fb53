//! A rectangle as one Legendre–Galerkin element of a fixed degree, as dense matrices for a method
//! that steps in time: `M D^α c + K c = f(t)`, with `u = Σ c_k φ_k`.
//!
//! Along each axis the basis is the Legendre polynomials up to the degree, or combinations of them
//! that vanish on an edge whose value is 0 (Shen, 1994). Function `i + j · count` is `φ_i(x) φ_j(y)`.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, MatRef, Side};

use crate::problem::expression::Expr;
use crate::problem::quadrature::{Rule, legendre};
use crate::problem::{Allowed, Condition, Domain, Equation, Problem, Sensor};
use crate::solver::case::{CONDUCTIVITY, Case, LOSS, TRANSFER};
use crate::solver::sensors::apply_gains_and_offsets;
use crate::{Error, Result};

/// Gauss points beyond the degree, so that a source a tenth of the domain wide is integrated to
/// rounding error.
const SPARE_POINTS: usize = 32;

/// The basis along one axis.
struct Line {
    bounds: [f64; 2],
    degree: usize,
    /// Whether each end is held at 0.
    fixed: [bool; 2],
    points: Vec<f64>,
    weights: Vec<f64>,
}

impl Line {
    fn count(&self) -> usize {
        self.degree + 1 - self.fixed.iter().filter(|&&fixed| fixed).count()
    }

    /// The values and the slopes, each with a row for each of `points` and a column for each function.
    fn tables(&self, points: &[f64]) -> [Mat<f64>; 2] {
        let half = 0.5 * (self.bounds[1] - self.bounds[0]);
        let (skip, sign) = match self.fixed {
            [true, true] => (2, -1.0),
            [true, false] => (1, 1.0),
            [false, true] => (1, -1.0),
            [false, false] => (0, 0.0),
        };
        [0, 1].map(|order| {
            Mat::from_fn(points.len(), self.count(), |row, degree| {
                let x = (points[row] - self.bounds[0]) / half - 1.0;
                let (own, partner) = (legendre(degree, x), legendre(degree + skip, x));
                [own.0 + sign * partner.0, (own.1 + sign * partner.1) / half][order]
            })
        })
    }
}

/// A quadrature over the rectangle or one edge, with the basis at its points.
struct Region {
    points: [Vec<f64>; 2],
    weights: [Vec<f64>; 2],
    /// For each axis, the values and the slopes.
    tables: [[Mat<f64>; 2]; 2],
}

/// A problem on a rectangle in the basis of one degree. It serves any number of points.
pub(crate) struct Galerkin<'a> {
    problem: &'a Problem,
    equation: &'a Equation,
    lines: [Line; 2],
    inside: Region,
    edges: [Region; 4],
}

/// The equation at one point of the prior.
pub(crate) struct Matrices {
    pub alpha: f64,
    /// M, which holds the capacity.
    pub mass: Mat<f64>,
    /// K, which holds the conductivity, the loss and the transfer at the edges.
    pub stiffness: Mat<f64>,
    /// The coefficients of the initial state.
    pub initial: Col<f64>,
}

impl Region {
    fn new(lines: &[Line; 2], edge: Option<usize>) -> Self {
        let mut points = lines.each_ref().map(|line| line.points.clone());
        let mut weights = lines.each_ref().map(|line| line.weights.clone());
        if let Some(edge) = edge {
            points[edge / 2] = vec![lines[edge / 2].bounds[edge % 2]];
            weights[edge / 2] = vec![1.0];
        }
        let tables = [0, 1].map(|axis| lines[axis].tables(&points[axis]));
        Self {
            points,
            weights,
            tables,
        }
    }

    /// `expr` times the quadrature's weights, with a row for each x and a column for each y.
    fn weigh(
        &self,
        case: &Case,
        rule: (&str, Allowed),
        expr: &Expr,
        time: f64,
    ) -> Result<Mat<f64>> {
        let ([xs, ys], [along, across]) = (&self.points, &self.weights);
        let values = case.sample(rule, expr, [xs, ys, &[time]])?;
        Ok(Mat::from_fn(xs.len(), ys.len(), |i, j| {
            along[i] * across[j] * values[i + j * xs.len()]
        }))
    }

    /// The integral of `weighed` times each basis function.
    fn vector(&self, weighed: &Mat<f64>) -> Col<f64> {
        let sums = self.tables[0][0].transpose() * weighed * &self.tables[1][0];
        sums.col_iter()
            .flat_map(|column| column.iter().copied())
            .collect()
    }

    /// The integral of `weighed` times each pair of basis functions, differentiated `orders` times
    /// along each axis.
    fn matrix(&self, weighed: &Mat<f64>, orders: [usize; 2]) -> Mat<f64> {
        let tables = [0, 1].map(|axis| self.tables[axis][orders[axis]].as_ref());
        let pairs = |table: MatRef<f64>| {
            let count = table.ncols();
            Mat::from_fn(table.nrows(), count * count, |row, it| {
                table[(row, it % count)] * table[(row, it / count)]
            })
        };
        let sums = pairs(tables[0]).transpose() * weighed * pairs(tables[1]);
        let [along, across] = tables.map(|table| table.ncols());
        Mat::from_fn(along * across, along * across, |a, b| {
            sums[(
                a % along + along * (b % along),
                a / along + across * (b / along),
            )]
        })
    }
}

impl<'a> Galerkin<'a> {
    /// The basis of this degree, which is at least 2, along each axis.
    pub fn new(problem: &'a Problem, degree: usize) -> Result<Self> {
        let refusal = |needs: &str| {
            Error::new(format!("the paper's method needs {needs}"))
                .remedy("use the default method")
                .in_file(problem.origin())
        };
        let Some(
            equation @ Equation {
                domain: Domain::Rectangle(bounds),
                ..
            },
        ) = problem.equation()
        else {
            return Err(refusal("a `rectangle` as its domain"));
        };
        if (equation.boundary.iter())
            .any(|it| matches!(it, Condition::Value(value) if !value.is_zero()))
        {
            return Err(refusal("each boundary `value` to be 0"));
        }
        if equation.stores.len() > 1 || equation.has_flow() || equation.space_order.is_some() {
            return Err(refusal(
                "an equation with no `second`, `velocity` or `space-order`",
            ));
        }
        let mut ends = equation.ends.iter().flatten();
        if !problem.constants().is_empty() || ends.any(Expr::uses_parameters) {
            return Err(refusal(
                "exact constants, and a domain whose ends are known",
            ));
        }
        let is_plain = |it: &Sensor| {
            let is_placed = it.position.is_some() && !it.at.iter().any(Expr::uses_parameters);
            it.reads.is_pointwise() && it.reads.lag.is_zero() && is_placed
        };
        if !problem.sensors().iter().all(is_plain) {
            return Err(refusal(
                "sensors that read u at known positions, with no `lag`",
            ));
        }
        if !problem.measured().is_empty() || !problem.delay().is_zero() {
            return Err(refusal(
                "a known forcing, with no `[measured]` series or `delay`",
            ));
        }
        let rule = Rule::gauss(degree + SPARE_POINTS);
        let lines = [0, 1].map(|axis| {
            let (points, weights) = rule.on(bounds[axis]).unzip();
            let is_fixed =
                |side: usize| matches!(equation.boundary[2 * axis + side], Condition::Value(_));
            Line {
                bounds: bounds[axis],
                degree: degree.max(2),
                fixed: [0, 1].map(is_fixed),
                points,
                weights,
            }
        });
        Ok(Self {
            problem,
            equation,
            inside: Region::new(&lines, None),
            edges: [0, 1, 2, 3].map(|edge| Region::new(&lines, Some(edge))),
            lines,
        })
    }

    /// M, K, α and the initial coefficients at `point`.
    pub fn matrices(&self, point: &[f64]) -> Result<Matrices> {
        let (case, equation, inside) = (
            &Case::new(self.problem, self.equation, point)?,
            self.equation,
            &self.inside,
        );
        let store = &equation.stores[0];
        let mass = inside.matrix(
            &inside.weigh(case, store.capacity.0, equation.capacity(), 0.0)?,
            [0, 0],
        );
        let conductivity = inside.weigh(case, CONDUCTIVITY, &equation.conductivity, 0.0)?;
        let mut stiffness =
            inside.matrix(&conductivity, [1, 0]) + inside.matrix(&conductivity, [0, 1]);
        stiffness += inside.matrix(&inside.weigh(case, LOSS, &equation.loss, 0.0)?, [0, 0]);
        for (edge, condition) in self.edges.iter().zip(&equation.boundary) {
            if let Some(transfer) = condition.transfer().filter(|it| !it.is_zero()) {
                stiffness += edge.matrix(&edge.weigh(case, TRANSFER, transfer, 0.0)?, [0, 0]);
            }
        }
        let heat = equation.capacity() * &equation.initial;
        let heat = inside.vector(&inside.weigh(case, ("initial", Allowed::Any), &heat, 0.0)?);
        let factors =
            (mass.llt(Side::Lower)).map_err(|_| case.error("the mass matrix is singular"))?;
        Ok(Matrices {
            alpha: case.number(store.arguments[0].0, equation.alpha())?,
            initial: factors.solve(heat),
            mass,
            stiffness,
        })
    }

    /// f at `point` and `time`: the source, and what enters through the edges.
    pub fn load(&self, point: &[f64], time: f64) -> Result<Col<f64>> {
        let (case, inside) = (
            &Case::new(self.problem, self.equation, point)?,
            &self.inside,
        );
        let mut load = inside.vector(&inside.weigh(
            case,
            ("source", Allowed::Any),
            &self.equation.source,
            time,
        )?);
        for (edge, condition) in self.edges.iter().zip(&self.equation.boundary) {
            if let Condition::Exchange {
                flux,
                transfer,
                ambient,
            } = condition
                && !(flux.is_zero() && transfer.is_zero())
            {
                let entering = flux + &(transfer * ambient);
                load += edge.vector(&edge.weigh(
                    case,
                    ("flux` or `ambient", Allowed::Any),
                    &entering,
                    time,
                )?);
            }
        }
        Ok(load)
    }

    /// The basis functions, with a row for each of `positions` and a column for each function.
    pub fn basis_at(&self, positions: &[[f64; 2]]) -> Mat<f64> {
        let [[along, _], [across, _]] = [0, 1].map(|axis| {
            let points: Vec<f64> = positions.iter().map(|position| position[axis]).collect();
            self.lines[axis].tables(&points)
        });
        let count = along.ncols();
        Mat::from_fn(positions.len(), count * across.ncols(), |row, it| {
            along[(row, it % count)] * across[(row, it / count)]
        })
    }

    /// Applies the gains, and the known and computed offsets, to u at the sensors, at index `time * sensors + sensor`.
    pub fn add_offsets(&self, point: &[f64], times: &[f64], readings: &mut [f64]) -> Result<()> {
        let case = Case::new(self.problem, self.equation, point)?;
        apply_gains_and_offsets(&case, self.problem.sensors(), times, readings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Solver;

    /// With α = 0 the equation is `(M + K) c = f + M c₀`, which needs no steps.
    #[test]
    fn it_agrees_with_the_spectral_elements() {
        let text = r#"
            parameters.a = { uniform = [1, 2] }
            domain.rectangle = [[1, 2], [0, 0.5]]
            sensors.one = { at = [1.3, 0.2], offset = "a" }
            time.at = [2]
            [equation]
            alpha = 0
            capacity = "a + x"
            conductivity = "exp(x * y)"
            loss = "y"
            source = "t * x"
            initial = "x - y"
            [boundary]
            right = { transfer = "1 + y", ambient = "t" }
            top = { flux = "x - 1" }
            left.value = 0"#;
        let problem = Problem::parse(text, "").unwrap();
        let (galerkin, point) = (Galerkin::new(&problem, 14).unwrap(), [1.5]);
        let Matrices {
            alpha,
            mass,
            stiffness,
            initial,
        } = galerkin.matrices(&point).unwrap();
        let load = galerkin.load(&point, 2.0).unwrap() + &mass * initial;
        let coefficients = (mass + stiffness).llt(Side::Lower).unwrap().solve(load);
        let mut readings = [(galerkin.basis_at(&[[1.3, 0.2]]) * coefficients)[0]];
        galerkin.add_offsets(&point, &[2.0], &mut readings).unwrap();
        let expected = Solver::new(&problem)
            .unwrap()
            .readings(&point, &[2.0])
            .unwrap()[0];
        assert_eq!(alpha, 0.0);
        assert!(
            (readings[0] - expected).abs() < 1e-5,
            "{readings:?} {expected}"
        );
    }
}
