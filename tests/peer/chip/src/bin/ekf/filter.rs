//! The filter for `tests/data/problems/changing-flow.toml`. It is told the noise.
//!
//! Its state is the temperature at the inner nodes of 20 cells, then `ln D`, then the flow in µm/s.
//! A row is one Crank–Nicolson step of central differences, `M u⁺ = N u + edges`, with its exact Jacobian.

use adskalman::{CovarianceUpdateMethod, ObservationModel, StateAndCovariance};
use libm::{expf, logf, sqrtf};
use nalgebra::{Const, Matrix2, SMatrix, SVector, U2};
use tinyeki_core::ParameterEstimate;

const CELLS: usize = 20;
const WIDTH: f32 = 0.25 / CELLS as f32;
const NODES: usize = CELLS - 1;
const STATES: usize = NODES + 2;
const DIFFUSIVITY: usize = NODES;
const FLOW: usize = NODES + 1;
/// The nodes at 5 and 12.5 cm.
const SENSORS: [usize; 2] = [3, 9];
const NOISE: f32 = 0.03;
/// The variance that the flow gains in a second.
const DRIFT: f32 = 2.0 * 2.0 / 86400.0;
/// What a node gains in a step, in K², which keeps the covariance positive in `f32`.
const JITTER: f32 = 1e-7;

type Square = SMatrix<f32, STATES, STATES>;
/// The inner nodes between the two edges.
type Profile = [f32; NODES + 2];

struct Sensors {
    matrix: SMatrix<f32, 2, STATES>,
    transposed: SMatrix<f32, STATES, 2>,
    noise: Matrix2<f32>,
}

#[allow(non_snake_case)]
impl ObservationModel<f32, Const<STATES>, U2> for Sensors {
    fn H(&self) -> &SMatrix<f32, 2, STATES> {
        &self.matrix
    }

    fn HT(&self) -> &SMatrix<f32, STATES, 2> {
        &self.transposed
    }

    fn R(&self) -> &Matrix2<f32> {
        &self.noise
    }
}

pub struct Filter {
    estimate: StateAndCovariance<f32, Const<STATES>>,
    edges: [f32; 2],
}

impl Filter {
    /// A straight profile, give or take 2 K, and the moments of the problem's priors.
    pub fn new(edges @ [top, bottom]: [f32; 2]) -> Self {
        let mean = SVector::from_fn(|index, _| match index {
            DIFFUSIVITY => 0.5 * logf(3e-7 * 2e-6),
            FLOW => 0.0,
            node => top + (bottom - top) * (node + 1) as f32 / CELLS as f32,
        });
        let covariance = Square::from_fn(|row, column| match (row, column) {
            (DIFFUSIVITY, DIFFUSIVITY) => 0.3,
            (FLOW, FLOW) => 33.0,
            (..NODES, ..NODES) => 4.0 * expf(-(row.abs_diff(column) as f32) / 10.0),
            _ => 0.0,
        });
        Self { estimate: StateAndCovariance::new(mean, covariance), edges }
    }

    pub fn predict(&mut self, elapsed: f32, edges: [f32; 2]) {
        let mut state = *self.estimate.state();
        let spread = 0.5 * elapsed * expf(state[DIFFUSIVITY]) / (WIDTH * WIDTH);
        let per_flow = 0.25e-6 * elapsed / WIDTH;
        let (above, below) = (spread + per_flow * state[FLOW], spread - per_flow * state[FLOW]);
        // The Thomas algorithm for `M`, factored once.
        let mut pivots = [1.0 / (1.0 + 2.0 * spread); NODES];
        for node in 1..NODES {
            pivots[node] = 1.0 / (1.0 + 2.0 * spread - above * below * pivots[node - 1]);
        }
        let solve = |values: &mut [f32]| {
            (1..NODES).for_each(|node| values[node] += above * pivots[node - 1] * values[node - 1]);
            values[NODES - 1] *= pivots[NODES - 1];
            for node in (0..NODES - 1).rev() {
                values[node] = (values[node] + below * values[node + 1]) * pivots[node];
            }
        };

        // `N = 2 − M`, so the sum of the old and the new profile is `M⁻¹ (2 u + edges)`.
        let mut sum: Profile = [0.0; NODES + 2];
        (sum[0], sum[CELLS]) = (self.edges[0] + edges[0], self.edges[1] + edges[1]);
        (0..NODES).for_each(|node| sum[node + 1] = 2.0 * state[node]);
        sum[1] += above * sum[0];
        sum[NODES] += below * sum[CELLS];
        solve(&mut sum[1..CELLS]);
        let mut jacobian = Square::identity();
        for (node, around) in sum.windows(3).enumerate() {
            state[node] = around[1] - state[node];
            jacobian[(node, node)] = 2.0;
            jacobian[(node, DIFFUSIVITY)] = spread * (around[0] - 2.0 * around[1] + around[2]);
            jacobian[(node, FLOW)] = per_flow * (around[0] - around[2]);
        }
        jacobian.as_mut_slice().chunks_mut(STATES).for_each(solve);
        (0..NODES).for_each(|node| jacobian[(node, node)] -= 1.0);

        let mut covariance = jacobian * self.estimate.covariance() * jacobian.transpose();
        (0..NODES).for_each(|node| covariance[(node, node)] += JITTER);
        covariance[(FLOW, FLOW)] += DRIFT * elapsed;
        (self.estimate, self.edges) = (StateAndCovariance::new(state, covariance), edges);
    }

    pub fn update(&mut self, readings: [f32; 2]) {
        let matrix = SMatrix::from_fn(|sensor, node| f32::from(SENSORS[sensor] == node));
        let sensors = Sensors { matrix, transposed: matrix.transpose(), noise: Matrix2::identity() * NOISE * NOISE };
        // Joseph's form would cost it another product of whole matrices.
        let method = CovarianceUpdateMethod::OptimalKalmanForcedSymmetric;
        self.estimate = sensors.update(&self.estimate, &readings.into(), method).unwrap();
    }

    /// `D` and `v`.
    pub fn parameters(&self) -> [ParameterEstimate; 2] {
        let of = |index: usize, value: fn(f32) -> f32| {
            let mean = self.estimate.state()[index];
            let sd = sqrtf(self.estimate.covariance()[(index, index)]);
            let (lower, upper) = (value(mean - 1.96 * sd), value(mean + 1.96 * sd));
            ParameterEstimate { mean: value(mean), sd: (upper - lower) / 3.92, lower, upper }
        };
        [of(DIFFUSIVITY, expf), of(FLOW, |flow| 1e-6 * flow)]
    }
}
