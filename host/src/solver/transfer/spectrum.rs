//! A transfer function as a sum over modes: `H(z) = Σ_ij a_ij φ_i ψ_j / (z + λ_ij)`.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use num_complex::Complex64;

/// The modes that one load excites. A plain list of modes has a single ψ, equal to 1.
pub(super) struct Spectrum {
    /// λ.
    pub rates: Mat<f64>,
    /// φ and ψ, with a row for each mode and a column for each probe.
    pub shapes: [Mat<f64>; 2],
    /// a.
    pub amplitudes: Mat<f64>,
}

impl Spectrum {
    /// That of a load which is 0.
    pub fn silent(probes: usize) -> Self {
        Self {
            rates: Mat::new(),
            shapes: [Mat::zeros(0, probes), Mat::zeros(0, probes)],
            amplitudes: Mat::new(),
        }
    }

    /// The response for the `weights` of a convolution, with a row for each time and a column for
    /// each probe.
    pub fn respond(&self, weights: &Mat<f64>, powers: &[Complex64]) -> Mat<f64> {
        let [along, across] = &self.shapes;
        let (times, probes, parts) = (weights.nrows(), along.ncols(), weights.ncols());
        // Either product may come first; this is the cheaper order.
        let times_first = times * (parts + probes) < parts * probes;
        let mut sum = Mat::<f64>::zeros(if times_first { times } else { parts }, probes);
        let (mut fractions, mut term) = (Mat::<f64>::zeros(along.nrows(), parts), sum.clone());
        for mode in 0..self.rates.ncols() {
            let amplitudes = self.amplitudes.col_as_slice(mode);
            for (node, power) in powers[..parts / 2].iter().enumerate() {
                let (real, imaginary) = fractions.as_mut().two_cols_mut(2 * node, 2 * node + 1);
                let [real, imaginary] = [real, imaginary].map(|column| {
                    let column = column.try_as_col_major_mut();
                    column.map(|it| it.as_slice_mut()).unwrap_or_default()
                });
                let modes = self.rates.col_as_slice(mode).iter().zip(amplitudes);
                for ((real, imaginary), (rate, amplitude)) in
                    real.iter_mut().zip(imaginary).zip(modes)
                {
                    let shifted = power.re + rate;
                    let scale = amplitude / (shifted * shifted + power.im * power.im);
                    (*real, *imaginary) = (scale * shifted, -scale * power.im);
                }
            }
            if times_first {
                let histories = &fractions * weights.transpose();
                matmul(
                    &mut term,
                    Accum::Replace,
                    histories.transpose(),
                    along,
                    1.0,
                    Par::Seq,
                );
            } else {
                matmul(
                    &mut term,
                    Accum::Replace,
                    fractions.transpose(),
                    along,
                    1.0,
                    Par::Seq,
                );
            }
            for probe in 0..probes {
                let factor = across[(mode, probe)];
                let pairs = sum
                    .col_as_slice_mut(probe)
                    .iter_mut()
                    .zip(term.col_as_slice(probe));
                pairs.for_each(|(sum, term)| *sum += factor * term);
            }
        }
        if times_first { sum } else { weights * sum }
    }
}
