//! What goes into the system, and what is read from it.

use faer::{Mat, MatRef, unzip, zip};

use super::System;
use super::system::{column, edge_row};
use crate::solver::forcing::Site;

/// One shape of forcing. Under the signal g, `u = g · lift + w`, where w starts at 0, is 0 at the
/// fixed nodes, and solves `M D^α w + K w = g · force`.
#[derive(Debug)]
pub(in crate::solver) struct Load {
    pub force: Mat<f64>,
    /// The boundary values and the initial state, where there are any.
    pub lift: Option<Mat<f64>>,
}

impl System {
    /// The x and y at which [`Self::load`] wants the values of a shape.
    pub fn site_grid(&self, site: Site) -> [Vec<f64>; 2] {
        [0, 1].map(|index| {
            let axis = &self.axes[index];
            match (site, site.edge()) {
                (_, Some(edge)) if edge / 2 == index => vec![axis.end(edge % 2).1],
                (Site::Initial | Site::Value(_), _) => axis.samples.clone(),
                _ => axis.gauss_points().map(|(position, _)| position).collect(),
            }
        })
    }

    /// The load of some shapes, each given by its values on its site's grid.
    pub fn load(&self, shapes: &[(Site, Vec<f64>)]) -> Load {
        let [x, y] = &self.axes;
        let (mut force, mut lift) = (self.zeros(), None);
        for (site, values) in shapes {
            let rows = self.site_grid(*site)[0].len();
            let table = MatRef::from_column_major_slice(values, rows, values.len() / rows);
            match *site {
                Site::Source => force += y.project(x.project(table).as_ref()),
                Site::Flux(edge) => {
                    let (.., area) = self.axes[edge / 2].end(edge % 2);
                    let sums = self.axes[1 - edge / 2].project(column(values));
                    zip!(edge_row(&mut force, &self.axes, edge), &sums)
                        .for_each(|unzip!(force, sum)| *force += area * *sum);
                }
                Site::Initial => *lift.get_or_insert_with(|| self.zeros()) += self.initial(table),
                Site::Value(edge) => {
                    let lift = lift.get_or_insert_with(|| self.zeros());
                    zip!(
                        edge_row(lift, &self.axes, edge),
                        &self.edge_values(edge, values)
                    )
                    .for_each(|unzip!(lift, value)| *lift += *value);
                }
            }
        }
        if let Some(lift) = &lift {
            force -= self.apply(lift.as_ref(), 0.0);
        }
        self.clear_fixed(&mut force);
        Load { force, lift }
    }

    /// The state at the free nodes. Where it jumps, a node takes the mean that keeps the heat.
    fn initial(&self, values: MatRef<f64>) -> Mat<f64> {
        let [x, y] = &self.axes;
        let heat = zip!(values, &self.capacity).map(|unzip!(value, capacity)| *value * *capacity);
        let mut state = y.gather(x.gather(heat.as_ref()).as_ref());
        zip!(&mut state, &self.mass).for_each(|unzip!(state, mass)| *state /= *mass);
        self.clear_fixed(&mut state);
        state
    }

    /// The values at an edge's nodes. Two fixed edges each give half of their common corner.
    fn edge_values(&self, edge: usize, values: &[f64]) -> Mat<f64> {
        let tangent = 1 - edge / 2;
        let along = &self.axes[tangent];
        let mut means = along.gather(column(values));
        zip!(&mut means, &along.gather(column(&vec![1.0; values.len()])))
            .for_each(|unzip!(mean, weight)| *mean /= *weight);
        for side in (0..2).filter(|side| self.is_fixed(2 * tangent + side)) {
            means[(0, along.end(side).0)] *= 0.5;
        }
        means
    }
}

/// The first node that a position reads, and the weights from that node on.
type Stencil = (usize, Vec<f64>);

/// Positions at which u is wanted.
#[derive(Debug)]
pub(in crate::solver) struct Probes {
    /// For each axis and position, what [`super::Axis::basis_at`] gives.
    stencils: [Vec<Stencil>; 2],
}

impl Probes {
    pub fn new(system: &System, positions: &[[f64; 2]]) -> Self {
        let stencils = [0, 1].map(|axis| {
            let stencil = |position: &[f64; 2]| system.axes[axis].basis_at(position[axis]);
            positions.iter().map(stencil).collect()
        });
        Self { stencils }
    }

    pub fn count(&self) -> usize {
        self.stencils[0].len()
    }

    /// The value of `state` at each position.
    pub fn read(&self, state: MatRef<f64>) -> Vec<f64> {
        let read = |((row, along), (column, across)): (&Stencil, &Stencil)| {
            let patch = state.submatrix(*row, *column, along.len(), across.len());
            let lines = patch
                .col_iter()
                .zip(across)
                .filter(|(_, weight)| **weight != 0.0);
            lines
                .map(|(line, weight)| {
                    weight * line.iter().zip(along).map(|(a, b)| a * b).sum::<f64>()
                })
                .sum()
        };
        self.stencils[0]
            .iter()
            .zip(&self.stencils[1])
            .map(read)
            .collect()
    }

    /// Each column of `functions`, given at the nodes of one axis, at each position: a row for each
    /// function and a column for each position.
    pub fn read_along(&self, axis: usize, functions: MatRef<f64>) -> Mat<f64> {
        let mut values = Mat::zeros(functions.ncols(), self.count());
        for (probe, (first, stencil)) in self.stencils[axis].iter().enumerate() {
            let near = functions.subrows(*first, stencil.len());
            values
                .subcols_mut(probe, 1)
                .copy_from(near.transpose() * column(stencil));
        }
        values
    }
}
