//! The model `source`, by its own surrogate.
//!
//! The unknowns are angles whose sines are the surrogate's inputs, which is how MINUIT and lmfit keep
//! to bounds. The surrogate takes four points at once, so two forward differences come at no cost.

use levenberg_marquardt::LeastSquaresProblem;
use libm::sinf;
use nalgebra::{Const, Owned, SMatrix, SVector, U2, Vector2};
use tinyeki_core::Model;
use tinyeki_core::protocol::Reading;

const READINGS: usize = 27;
const MOST_RANK: usize = 16;
const DIFFERENCE: f32 = 0.01;

pub fn fit(model: &Model, readings: &[Reading]) -> [f32; 2] {
    let mut problem = Surrogate {
        model,
        readings,
        angles: Vector2::zeros(),
        rows: SMatrix::zeros(),
    };
    problem.set_params(&Vector2::zeros());
    let (problem, _) = crate::solver().minimize(problem);
    let values = model.parameters().zip(&problem.angles);
    Vector2::from_iterator(values.map(|(it, &angle)| it.prior.value(sinf(angle)))).into()
}

struct Surrogate<'p> {
    model: &'p Model<'p>,
    readings: &'p [Reading],
    angles: Vector2<f32>,
    /// Each reading's residual and its two slopes.
    rows: SMatrix<f32, READINGS, 3>,
}

impl LeastSquaresProblem<f32, Const<READINGS>, U2> for Surrogate<'_> {
    type ResidualStorage = Owned<f32, Const<READINGS>>;
    type JacobianStorage = Owned<f32, Const<READINGS>, U2>;
    type ParameterStorage = Owned<f32, U2>;

    fn set_params(&mut self, angles: &Vector2<f32>) {
        self.angles = *angles;
        let (model, rank) = (self.model, self.model.rank());
        let [x, y, next_x, next_y] = [
            angles.x,
            angles.y,
            angles.x + DIFFERENCE,
            angles.y + DIFFERENCE,
        ]
        .map(sinf);
        let (mut coefficients, mut basis) = ([[0.0; 4]; MOST_RANK], [0.0; 1 + MOST_RANK]);
        let (coefficients, basis) = (&mut coefficients[..rank], &mut basis[..=rank]);
        let inputs = [x, next_x, x, x, y, y, next_y, y];
        model
            .evaluate::<4>(&inputs, coefficients.as_flattened_mut())
            .unwrap();
        for (row, reading) in self.readings.iter().enumerate() {
            model
                .basis(reading.sensor.into(), reading.time, basis)
                .unwrap();
            let (mut here, mut along_x, mut along_y) = (0.0, 0.0, 0.0);
            for (weight, [a, b, c, _]) in basis[1..].iter().zip(&*coefficients) {
                (here, along_x, along_y) = (
                    here + weight * a,
                    along_x + weight * b,
                    along_y + weight * c,
                );
            }
            self.rows[(row, 0)] = basis[0] + here - reading.value / model.scale();
            self.rows[(row, 1)] = (along_x - here) / DIFFERENCE;
            self.rows[(row, 2)] = (along_y - here) / DIFFERENCE;
        }
    }

    fn params(&self) -> Vector2<f32> {
        self.angles
    }

    fn residuals(&self) -> Option<SVector<f32, READINGS>> {
        Some(self.rows.column(0).into())
    }

    fn jacobian(&self) -> Option<SMatrix<f32, READINGS, 2>> {
        Some(self.rows.fixed_columns(1).into())
    }
}
