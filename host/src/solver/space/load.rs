//! What goes into the system.

use faer::{Mat, MatRef, unzip, zip};

use super::system::{column, edge_row};
use super::{Probes, System};
use crate::Result;
use crate::problem::expression::Expr;
use crate::solver::case::Case;
use crate::solver::forcing::Site;

/// One shape of forcing. Under the signal g, `u = g · lift + w`, where w starts at 0, is 0 at the
/// fixed nodes, and solves `Σ M_k T_k w + K w = g · force`.
#[derive(Debug)]
pub(in crate::solver) struct Load {
    /// Under a `space-order`, K is known only by its modes, and `−K · lift` is still to be added.
    pub force: Mat<f64>,
    /// The boundary values and the initial state, where there are any.
    pub lift: Option<Mat<f64>>,
    pub held: Vec<Held>,
}

/// What a store at an edge holds at time 0 beyond the lift. It adds `z(s) · amount` to the force.
#[derive(Debug)]
pub(in crate::solver) struct Held {
    pub store: usize,
    pub node: usize,
    pub amount: f64,
}

impl Load {
    /// What each probe reads of the lift.
    pub fn lifted(&self, probes: &Probes) -> Vec<f64> {
        match &self.lift {
            Some(lift) => probes.read(lift.as_ref()),
            None => vec![0.0; probes.count()],
        }
    }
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

    /// The load of some shapes, as they are at time 0.
    pub fn sampled_load(&self, case: &Case, shapes: &[(Site, Expr)]) -> Result<Load> {
        let sample = |(site, shape): &(Site, Expr)| {
            let [xs, ys] = self.site_grid(*site);
            Ok((*site, case.sample(site.rule(), shape, [&xs, &ys, &[0.0]])?))
        };
        Ok(self.load(&shapes.iter().map(sample).collect::<Result<Vec<_>>>()?))
    }

    /// The load of some shapes, each given by its values on its site's grid.
    pub fn load(&self, shapes: &[(Site, Vec<f64>)]) -> Load {
        let [x, y] = &self.axes;
        let (mut force, mut lift, mut held) = (self.zeros(), None, Vec::new());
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
                Site::Store { index, edge } => {
                    let (node, ..) = x.end(edge);
                    held.push(Held {
                        store: index,
                        node,
                        amount: self.masses[index][(node, 0)] * values[0],
                    });
                }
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
        if let Some(lift) = &lift
            && self.space_order.is_none()
        {
            force -= self.apply(lift.as_ref(), 0.0);
        }
        self.clear_fixed(&mut force);
        Load { force, lift, held }
    }

    /// The state at the free nodes. Where it jumps, a node takes the mean that keeps the heat.
    fn initial(&self, values: MatRef<f64>) -> Mat<f64> {
        let [x, y] = &self.axes;
        let heat = zip!(values, &self.capacity).map(|unzip!(value, capacity)| *value * *capacity);
        let mut state = y.gather(x.gather(heat.as_ref()).as_ref());
        zip!(&mut state, self.mass()).for_each(|unzip!(state, mass)| *state /= *mass);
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
