//! Theis's formula for the Sioux Flats test: `head = −Q / (4π k b) · E₁(r² Ss / (4 k t))`.
//!
//! The unknowns are `ln k` and `ln Ss`, and the Jacobian is exact.

use core::f32::consts::PI;

use levenberg_marquardt::LeastSquaresProblem;
use libm::{expf, logf};
use nalgebra::{Const, Owned, SMatrix, SVector, U2, Vector2};
use tinyeki_core::Model;
use tinyeki_core::protocol::Reading;

/// The most readings. Rows without one stay zero.
pub const READINGS: usize = 78;
/// `Q / (4π b)` and the wells' distances, as in the built-in `pumping-test`.
const STRENGTH: f32 = 6605.754 / (4.0 * PI * 15.24);
const DISTANCES: [f32; 3] = [30.48, 60.96, 121.92];

pub fn fit(model: &Model, readings: &[Reading]) -> [f32; 2] {
    let middles = model.parameters().map(|it| logf(it.prior.value(0.0)));
    let mut problem = Theis {
        readings,
        logarithms: Vector2::zeros(),
        residuals: SVector::zeros(),
    };
    problem.set_params(&Vector2::from_iterator(middles));
    let (problem, _) = crate::solver().minimize(problem);
    problem.logarithms.map(expf).into()
}

struct Theis<'r> {
    readings: &'r [Reading],
    logarithms: Vector2<f32>,
    /// Kept, since the Jacobian needs the same well functions.
    residuals: SVector<f32, READINGS>,
}

impl<'r> Theis<'r> {
    /// Each reading's value, with the factor before the well function and its argument.
    fn terms(&self) -> impl Iterator<Item = [f32; 3]> + use<'r> {
        let (k, storage) = (expf(self.logarithms.x), expf(self.logarithms.y));
        let (factor, slowness) = (-STRENGTH / k, storage / (4.0 * k));
        self.readings.iter().map(move |reading| {
            let distance = DISTANCES[usize::from(reading.sensor)];
            [
                reading.value,
                factor,
                distance * distance * slowness / reading.time,
            ]
        })
    }
}

impl LeastSquaresProblem<f32, Const<READINGS>, U2> for Theis<'_> {
    type ResidualStorage = Owned<f32, Const<READINGS>>;
    type JacobianStorage = Owned<f32, Const<READINGS>, U2>;
    type ParameterStorage = Owned<f32, U2>;

    fn set_params(&mut self, logarithms: &Vector2<f32>) {
        self.logarithms = *logarithms;
        for (row, [value, factor, u]) in self.terms().enumerate() {
            self.residuals[row] = factor * exponential_integral(u) - value;
        }
    }

    fn params(&self) -> Vector2<f32> {
        self.logarithms
    }

    fn residuals(&self) -> Option<SVector<f32, READINGS>> {
        Some(self.residuals)
    }

    fn jacobian(&self) -> Option<SMatrix<f32, READINGS, 2>> {
        let mut jacobian = SMatrix::zeros();
        for (row, [value, factor, u]) in self.terms().enumerate() {
            let by_storage = -factor * expf(-u);
            jacobian[(row, 0)] = -(self.residuals[row] + value) - by_storage;
            jacobian[(row, 1)] = by_storage;
        }
        Some(jacobian)
    }
}

/// `E₁`: its series below 1, and above that Abramowitz and Stegun's 5.1.54, which is right to 5e-5.
fn exponential_integral(u: f32) -> f32 {
    if u < 1.0 {
        let tail = 1.0 / 18.0 - u * (1.0 / 96.0 - u * (1.0 / 600.0 - u / 4320.0));
        u * (1.0 - u * (0.25 - u * tail)) - 0.577_215_7 - logf(u)
    } else {
        let ratio = (u * (u + 2.334_733) + 0.250_621) / (u * (u + 3.330_657) + 1.681_534);
        ratio * expf(-u) / u
    }
}
