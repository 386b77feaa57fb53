//! A rectangle whose coefficients vary: Galerkin projection on a basis grown for one load.
//!
//! Each step takes a frequency that matters to the readings, and solves roughly for the error of
//! the projection there. That both measures the error and gives the next basis vectors. With exact
//! solves this is a rational Krylov method; starting from the true residual lets them be rough.

use std::f64::consts::GOLDEN_RATIO;

use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, ColRef, Mat, MatRef, Scale, Side, unzip, zip};
use num_complex::Complex64;

use super::conjugate_gradient::Preconditioner;
use super::spectrum::Spectrum;
use crate::solver::space::{Load, Probes, System};
use crate::solver::time::Contour;

/// The error of the transfer function, as a share of its largest value at a probe.
const TOLERANCE: f64 = 1e-6;
/// Of each solve for a correction.
const ROUGHLY: f64 = 3e-2;
const MOST_VECTORS: usize = 400;

/// The frequencies that matter: from one over the last time to one over the finest time scale.
pub(super) struct Band<'a> {
    system: &'a System,
    contour: Contour,
    finest: f64,
    /// The power of the frequency that z goes as across the band: α, if there is one store.
    alpha: f64,
}

impl<'a> Band<'a> {
    pub fn new(system: &'a System, contour: Contour, finest: f64) -> Self {
        let [lowest, highest] = [contour.end.recip(), 8.0 / finest];
        let rise = system.power(highest.into()).re / system.power(lowest.into()).re;
        Self {
            system,
            contour,
            finest,
            alpha: rise.log(highest / lowest),
        }
    }

    /// The highest frequency over the lowest. A mesh resolves no more than the cap.
    fn width(&self) -> f64 {
        (8.0 * self.contour.end / self.finest).min(1e8_f64.powf(self.alpha.recip()))
    }

    /// z at this share of the way through the band, on a logarithmic scale.
    fn power(&self, share: f64) -> Complex64 {
        let frequency = self.width().powf(share) / self.contour.end;
        self.system
            .power(Complex64::new(self.contour.shift, frequency))
    }
}

/// An M-orthonormal basis V, with each state flattened into a column.
struct Basis<'a> {
    system: &'a System,
    mass: Col<f64>,
    vectors: Mat<f64>,
    /// `K V`.
    images: Mat<f64>,
    /// `Vᵀ K V`.
    stiffness: Mat<f64>,
}

fn flatten(state: &Mat<f64>) -> Col<f64> {
    state
        .col_iter()
        .flat_map(|line| line.iter().copied())
        .collect()
}

fn product(left: &Col<f64>, right: &Col<f64>) -> Col<f64> {
    zip!(left, right).map(|unzip!(a, b)| *a * *b)
}

impl Basis<'_> {
    fn unflatten(&self, values: ColRef<f64>) -> Mat<f64> {
        let rows = self.system.mass().nrows();
        Mat::from_fn(rows, self.system.mass().ncols(), |i, j| {
            values[i + rows * j]
        })
    }

    fn norm(&self, values: &Col<f64>) -> f64 {
        (values.transpose() * product(&self.mass, values)).sqrt()
    }

    fn push(&mut self, state: &Mat<f64>) {
        let mut vector = flatten(state) * Scale(state.norm_max().recip());
        let before = self.norm(&vector);
        // The second pass removes what rounding left of the first.
        for _ in 0..2 {
            vector -= &self.vectors * (self.vectors.transpose() * product(&self.mass, &vector));
        }
        let norm = self.norm(&vector);
        if norm.is_nan() || norm <= 1e-12 * before {
            return;
        }
        vector *= Scale(norm.recip());
        let image = flatten(
            &self
                .system
                .apply(self.unflatten(vector.as_ref()).as_ref(), 0.0),
        );
        let room = (self.vectors.ncols() + 1).next_multiple_of(16);
        self.vectors.reserve(vector.nrows(), room);
        self.images.reserve(vector.nrows(), room);
        self.vectors.push_col(vector.as_ref());
        self.images.push_col(image.as_ref());
        let (couplings, size) = (self.images.transpose() * &vector, self.vectors.ncols());
        self.stiffness
            .resize_with(size, size, |i, j| couplings[i.min(j)]);
    }

    /// The eigenvalues and vectors of the projected K. Those of its shifted inverse are found, in
    /// which the slow modes are the large ones and survive rounding.
    fn modes(&self, shift: f64) -> Option<(Vec<f64>, Mat<f64>)> {
        let size = self.vectors.ncols();
        let shifted = &self.stiffness * Scale(shift.recip()) + Mat::<f64>::identity(size, size);
        let inverse = shifted.llt(Side::Lower).ok()?.inverse();
        let eigen = inverse.self_adjoint_eigen(Side::Lower).ok()?;
        let rate = |mode: usize| shift * (eigen.S()[mode].max(1e-30).recip() - 1.0);
        Some(((0..size).map(rate).collect(), eigen.U().to_owned()))
    }

    /// The real and imaginary part of `f − (K + z M) V c`, for the parts of c in two columns.
    fn residual(&self, force: &Col<f64>, power: Complex64, weights: MatRef<f64>) -> [Mat<f64>; 2] {
        let (state, flow) = (&self.vectors * weights, &self.images * weights);
        let mut parts = [force.clone(), Col::zeros(force.nrows())];
        for node in 0..force.nrows() {
            let stored =
                power * Complex64::new(state[(node, 0)], state[(node, 1)]) * self.mass[node];
            parts[0][node] -= flow[(node, 0)] + stored.re;
            parts[1][node] -= flow[(node, 1)] + stored.im;
        }
        parts.map(|part| self.unflatten(part.as_ref()))
    }
}

/// The modes that carry the response to `load` within `band`; nothing if they cannot be found.
pub(super) fn spectrum(
    solver: &Preconditioner,
    load: &Load,
    probes: &Probes,
    band: Band,
) -> Option<Spectrum> {
    let system = solver.system;
    let (force, gain) = (flatten(&load.force), system.greatest_gain());
    let mut basis = Basis {
        system,
        mass: flatten(system.mass()),
        vectors: Mat::zeros(force.nrows(), 0),
        images: Mat::zeros(force.nrows(), 0),
        stiffness: Mat::new(),
    };
    let at_probes = |state: &Mat<f64>| {
        (probes.read(state.as_ref()).iter()).fold(0.0, |most, it| it.abs().max(most))
    };
    let slowest = solver.solve(load.force.clone(), band.power(0.0).norm() + gain, 1e-3);
    // Probes that see next to nothing of this load must not ask for more than rounding allows.
    let allowed = TOLERANCE * at_probes(&slowest).max(1e-3 * slowest.norm_max());
    basis.push(&slowest);
    if basis.vectors.ncols() == 0 {
        return (load.force.norm_max() < f64::MIN_POSITIVE.sqrt())
            .then(|| Spectrum::silent(probes.count()));
    }

    let (middle, volume) = (band.power(0.5).norm() + gain, system.mass().sum());
    let needed = 2 + (band.alpha * band.width().log10()) as usize;
    let (mut passed, mut modes) = (0, basis.modes(middle)?);
    for step in 1..MOST_VECTORS {
        let (rates, rotation) = &modes;
        let amplitudes = rotation.transpose() * (basis.vectors.transpose() * &force);
        if passed == needed {
            let read = |vector| probes.read(basis.unflatten(vector).as_ref());
            let readings: Vec<Vec<f64>> = basis.vectors.col_iter().map(read).collect();
            let readings = Mat::from_fn(readings.len(), probes.count(), |i, j| readings[i][j]);
            return Some(Spectrum {
                rates: ColRef::from_slice(rates).as_mat().to_owned(),
                shapes: [
                    rotation.transpose() * readings,
                    Mat::ones(1, probes.count()),
                ],
                amplitudes: amplitudes.as_mat().to_owned(),
            });
        }
        // These shares fill the band evenly and never repeat.
        let power = band.power((step as f64 * GOLDEN_RATIO).fract());
        let fractions = Mat::from_fn(rates.len(), 2, |mode, part| {
            let fraction = amplitudes[mode] / (power + rates[mode]);
            [fraction.re, fraction.im][part]
        });
        passed += 1;
        for residual in basis.residual(&force, power, (rotation * fractions).as_ref()) {
            let correction = solver.solve(residual, power.norm() + gain, ROUGHLY);
            let error =
                at_probes(&correction).max(basis.norm(&flatten(&correction)) / volume.sqrt());
            if error > allowed {
                passed = 0;
            }
            // One that nearly fails is kept too, which saves meeting it again at the next frequency.
            if error > 0.2 * allowed {
                basis.push(&correction);
            }
        }
        if basis.vectors.ncols() > MOST_VECTORS {
            break;
        }
        // The products with the basis cost about one step for each five vectors.
        solver
            .steps
            .update(|steps| steps + basis.vectors.ncols() / 5);
        if basis.vectors.ncols() > rates.len() {
            modes = basis.modes(middle)?;
        }
    }
    None
}
