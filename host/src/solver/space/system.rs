//! The matrices of `Σ M_k T_k u + K u = f`, for one point of the prior.

use std::ops::Range;

use faer::{Mat, MatMut, MatRef, unzip, zip};

use num_complex::Complex64;

use super::Axis;
use crate::Result;
use crate::problem::expression::Expr;
use crate::problem::{Allowed, Condition, Equation, Rule};
use crate::solver::case::{CONDUCTIVITY, Case, LOSS, Symbol, TRANSFER};

/// The equation on a mesh. K is never formed: it is applied axis by axis.
#[derive(Debug)]
pub(in crate::solver) struct System {
    pub axes: [Axis; 2],
    /// Along each axis, the nodes whose value no boundary condition fixes.
    pub free: [Range<usize>; 2],
    /// At the samples. The capacity is that of the first store.
    pub capacity: Mat<f64>,
    pub conductivity: Mat<f64>,
    pub loss: Mat<f64>,
    /// The mean transfer coefficient of each edge, with the flow's part where the edge states all
    /// that enters.
    pub transfer: [f64; 4],
    /// For each store, the diagonal of its M and its operator in time.
    pub masses: Vec<Mat<f64>>,
    pub symbols: Vec<Symbol>,
    /// The velocity on an interval. On a rectangle, the flow is in the weights of the axes.
    pub advection: f64,
    pub space_order: Option<f64>,
    /// What loss and transfer add to the diagonal of K.
    pub leakage: Mat<f64>,
    /// For each axis: conductivity times volume, by sample along it and by node across it.
    pub conductance: [Mat<f64>; 2],
    /// Whether an edge can drain a uniform state, and whether one can feed it.
    drains: bool,
    feeds: bool,
}

/// The nodes on an edge, as one row.
pub(super) fn edge_row<'a>(
    matrix: &'a mut Mat<f64>,
    axes: &[Axis; 2],
    edge: usize,
) -> MatMut<'a, f64> {
    let (node, ..) = axes[edge / 2].end(edge % 2);
    match edge / 2 {
        0 => matrix.subrows_mut(node, 1),
        _ => matrix.subcols_mut(node, 1).transpose_mut(),
    }
}

pub(super) fn column(values: &[f64]) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

/// Adds the integral of `expr` against each basis function on an edge to `sums`, and gives its mean.
fn add_on_edge(
    case: &Case,
    (rule, expr): (Rule, &Expr),
    (axes, edge): (&[Axis; 2], usize),
    sums: &mut Mat<f64>,
) -> Result<f64> {
    let (along, (_, position, area)) = (&axes[1 - edge / 2], axes[edge / 2].end(edge % 2));
    let (mut grid, position) = ([&along.samples[..], &along.samples, &[0.0]], [position]);
    grid[edge / 2] = &position;
    let integrals = along.gather(column(&case.sample(rule, expr, grid)?));
    zip!(edge_row(sums, axes, edge), &integrals).for_each(|unzip!(sum, it)| *sum += area * *it);
    Ok(integrals.sum() / along.weights.iter().sum::<f64>())
}

impl System {
    pub fn new(case: &Case, equation: &Equation, axes: [Axis; 2]) -> Result<Self> {
        let [x, y] = &axes;
        let sample = |rule: Rule, expr: &Expr| -> Result<Mat<f64>> {
            let values = case.sample(rule, expr, [&x.samples, &y.samples, &[0.0]])?;
            Ok(
                MatRef::from_column_major_slice(&values, x.samples.len(), y.samples.len())
                    .to_owned(),
            )
        };
        let capacity = sample(equation.stores[0].capacity.0, equation.capacity())?;
        let conductivity = sample(CONDUCTIVITY, &equation.conductivity)?;
        let loss = sample(LOSS, &equation.loss)?;
        let mut masses = vec![y.gather(x.gather(capacity.as_ref()).as_ref())];
        for store in &equation.stores[1..] {
            let (rule, expr) = &store.capacity;
            masses.push(match store.edge() {
                None => y.gather(x.gather(sample(*rule, expr)?.as_ref()).as_ref()),
                Some(edge) => {
                    let mut mass = Mat::zeros(x.size(), y.size());
                    add_on_edge(case, (*rule, expr), (&axes, edge), &mut mass)?;
                    mass
                }
            });
        }
        let mut leakage = y.gather(x.gather(loss.as_ref()).as_ref());
        let mut conductance = [
            y.gather(conductivity.transpose()),
            x.gather(conductivity.as_ref()),
        ];
        for (conductance, axis) in conductance.iter_mut().zip(&axes) {
            for node in 0..conductance.ncols() {
                let along = conductance.col_as_slice_mut(node).iter_mut();
                along
                    .zip(&axis.weights)
                    .for_each(|(value, weight)| *value *= weight);
            }
        }

        let (mut free, mut means) = ([0..x.size(), 0..y.size()], [0.0; 4]);
        let is_line = equation.domain.bounds().len() == 1;
        // Without an edge that the flow leaves freely by, or enters unchecked by, the total of u
        // changes only through `transfer` and `value`.
        let (mut drains, mut feeds) = (false, false);
        for (edge, condition) in equation.boundary.iter().enumerate() {
            let inflow = equation.inflow(edge);
            let speed = inflow.value(case.point);
            let opposite = &equation.boundary[edge ^ 1];
            match condition {
                Condition::Value(_) if edge % 2 == 0 => free[edge / 2].start += 1,
                Condition::Value(_) => free[edge / 2].end -= 1,
                Condition::Open if matches!(opposite, Condition::Exchange { .. }) => {
                    drains |= speed < 0.0;
                    feeds |= speed > 0.0;
                }
                Condition::Open => {}
                Condition::Exchange { transfer, .. } => {
                    let place = (&axes, edge);
                    means[edge] = add_on_edge(case, (TRANSFER, transfer), place, &mut leakage)?;
                    drains |= means[edge] > 0.0;
                    let carried = (("velocity", Allowed::Any), &inflow);
                    means[edge] += add_on_edge(case, carried, place, &mut leakage)?;
                    if !is_line && means[edge] < -1e-12 * speed.abs() {
                        let name = equation.domain.edges()[edge];
                        let cause =
                            format!("on a rectangle, the flow cannot be held back at `{name}`");
                        return Err(case.error(cause).remedy(
                            "leave that edge out, so that the flow leaves freely, or give it a `value`",
                        ));
                    }
                }
            }
        }
        let symbols = equation.stores.iter().map(|store| case.symbol(store));
        Ok(Self {
            drains: drains || free != [0..x.size(), 0..y.size()],
            feeds,
            axes,
            free,
            capacity,
            conductivity,
            loss,
            transfer: means,
            masses,
            symbols: symbols.collect::<Result<_>>()?,
            advection: if is_line {
                case.velocity(equation)?[0]
            } else {
                0.0
            },
            space_order: case.space_order(equation)?,
            leakage,
            conductance,
        })
    }

    /// The diagonal of M, the matrix of the first store.
    pub fn mass(&self) -> &Mat<f64> {
        &self.masses[0]
    }

    /// The first store whose matrix is not a multiple of M.
    pub fn disproportionate_store(&self) -> Option<usize> {
        self.masses.iter().position(|mass| {
            let ratio = mass[(0, 0)] / self.mass()[(0, 0)];
            let mut is_off = false;
            zip!(mass, self.mass()).for_each(|unzip!(own, first)| {
                is_off |= (*own / *first - ratio).abs() > 1e-9 * ratio;
            });
            is_off
        })
    }

    /// The z for which `z M` is `Σ z_k(s) M_k`, where the stores are all in proportion.
    pub fn power(&self, s: Complex64) -> Complex64 {
        let stores = self.symbols.iter().zip(&self.masses);
        let terms =
            stores.map(|(symbol, mass)| symbol.at(s) * (mass[(0, 0)] / self.mass()[(0, 0)]));
        terms.sum()
    }

    /// Whether anything takes u away, as a steady state needs.
    pub fn leaks(&self) -> bool {
        self.drains || self.loss.norm_max() > 0.0
    }

    /// Whether some mode might grow.
    pub fn may_grow(&self) -> bool {
        self.feeds || self.greatest_gain() > 0.0
    }

    /// A state that is 0 everywhere.
    pub fn zeros(&self) -> Mat<f64> {
        Mat::zeros(self.axes[0].size(), self.axes[1].size())
    }

    /// `(K + shift · M) state`, with 0 at the fixed nodes.
    pub fn apply(&self, state: MatRef<f64>, shift: f64) -> Mat<f64> {
        let mut flow = zip!(state, self.mass(), &self.leakage)
            .map(|unzip!(state, mass, leakage)| (*leakage + shift * *mass) * *state);
        let ([x, y], [along, across]) = (&self.axes, &self.conductance);
        x.add_flow(along.as_ref(), state, flow.as_mut());
        y.add_flow(
            across.as_ref(),
            state.transpose(),
            flow.as_mut().transpose_mut(),
        );
        if self.advection != 0.0 {
            x.add_advection(self.advection, state, flow.as_mut());
        }
        self.clear_fixed(&mut flow);
        flow
    }

    /// Whether a boundary condition fixes the value on this edge.
    pub fn is_fixed(&self, edge: usize) -> bool {
        let (node, ..) = self.axes[edge / 2].end(edge % 2);
        !self.free[edge / 2].contains(&node)
    }

    pub(super) fn clear_fixed(&self, state: &mut Mat<f64>) {
        for edge in (0..4).filter(|&edge| self.is_fixed(edge)) {
            edge_row(state, &self.axes, edge).fill(0.0);
        }
    }

    /// How far a negative loss can push an eigenvalue of `M⁻¹ K` below 0.
    pub fn greatest_gain(&self) -> f64 {
        let mut greatest = 0.0_f64;
        zip!(&self.loss, &self.capacity)
            .for_each(|unzip!(loss, capacity)| greatest = greatest.max(-*loss / *capacity));
        greatest
    }
}
