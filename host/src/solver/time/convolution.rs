//! The weights that turn a transfer function on the contour into the response to one signal.
//!
//! Where g is changing, the integrand `H v / s` falls only as `−H g′ / s²`. Adding H times
//! `g / (s + a) + (g′ + a g) / (s + a)² − g / s`, whose integral is 0 since its poles are all on the
//! left, cancels that tail and the pole at the origin. Here 1 / a is the signal's time scale.

use faer::Mat;
use num_complex::Complex64;

use super::signal::{Piece, SAME_TIME, TERMS};
use super::{Contour, Signal};

/// The tail past `|s| = TAIL / time scale` of a smooth piece is below 1e-7 of the response.
const TAIL: f64 = 5e3;
/// Before this share of the last time, a reading is of the initial state.
const EARLIEST: f64 = 1e-30;

/// The response to one signal at some times, as a linear function of the transfer function.
#[derive(Debug)]
pub(in crate::solver) struct Convolution {
    /// A row for each time. Columns `2 j` and `2 j + 1` weigh the real and imaginary part of H at
    /// node j.
    pub weights: Mat<f64>,
    /// The nodes of the contour that it uses.
    pub nodes: Vec<Complex64>,
    /// The signal just before each time.
    pub values: Vec<f64>,
    /// The shortest time scale that shows in the response.
    pub finest: f64,
}

impl Piece {
    /// The time in which the piece changes markedly.
    fn time_scale(&self) -> f64 {
        match self.is_constant() {
            true => f64::INFINITY,
            false => 0.25 * (self.end - self.start),
        }
    }

    /// Carries each v from the piece's start to `time`: `v ← exp(s Δ) v + ∫ exp(s (t − τ)) g′ dτ`.
    fn advance(&self, time: f64, nodes: &[Complex64], states: &mut [Complex64]) {
        let elapsed = time - self.start;
        // The integral is Σ k! c_k ξ^k φ_k(s Δ), for ξ the share of the piece that has elapsed.
        let (share, mut factor) = (elapsed / (self.end - self.start), 1.0);
        let terms: [f64; TERMS - 1] = std::array::from_fn(|index| {
            factor *= (index + 1) as f64 * share;
            factor * self.coefficients[index + 1]
        });
        let constant = self.is_constant();
        for (node, state) in nodes.iter().zip(states) {
            let exponent = node * elapsed;
            let decay = match exponent.re > -40.0 {
                true => exponent.exp(),
                false => Complex64::ZERO,
            };
            *state *= decay;
            if !constant {
                *state += phi_sum(exponent, decay, &terms);
            }
        }
    }
}

/// `Σ terms[k − 1] φ_k(w)`, where `φ_0 = exp` and `φ_(k+1)(w) = (φ_k(w) − 1/k!) / w`.
fn phi_sum(w: Complex64, exponential: Complex64, terms: &[f64; TERMS - 1]) -> Complex64 {
    /// With `|w| < 1`, the series for the last φ reaches rounding error by this order.
    const ORDERS: usize = TERMS + 12;
    const INVERSE_FACTORIALS: [f64; ORDERS] = {
        let (mut table, mut order) = ([1.0; ORDERS], 1);
        while order < ORDERS {
            table[order] = table[order - 1] / order as f64;
            order += 1;
        }
        table
    };
    let mut sum = Complex64::ZERO;
    // The recurrence is stable upward for a large w, and downward for a small one.
    if w.norm_sqr() >= 1.0 {
        let (mut phi, inverse) = (exponential, w.inv());
        for (term, inverse_factorial) in terms.iter().zip(INVERSE_FACTORIALS) {
            phi = (phi - inverse_factorial) * inverse;
            sum += phi * term;
        }
    } else {
        let mut phi = Complex64::ZERO;
        for order in (1..ORDERS).rev() {
            phi = phi * w + INVERSE_FACTORIALS[order];
            if let Some(term) = terms.get(order - 1) {
                sum += phi * term;
            }
        }
    }
    sum
}

impl Convolution {
    /// The weights for `times`, which may be in any order. A time at a switch counts as before it.
    pub fn new(signal: &Signal, contour: Contour, times: &[f64]) -> Self {
        let pieces = &signal.pieces;
        let mut readings: Vec<(usize, usize)> = (times.iter().enumerate())
            .filter(|&(_, &time)| Self::has_begun(time, contour.end))
            .map(|(row, &time)| {
                let piece = pieces.partition_point(|piece| piece.end < time * (1.0 - SAME_TIME));
                (piece.min(pieces.len() - 1), row)
            })
            .collect();
        readings.sort_unstable();
        let (mut lag, mut scale) = (contour.end, f64::INFINITY);
        for &(piece, row) in &readings {
            lag = lag.min(times[row] - pieces[piece].switch);
            scale = scale.min(pieces[piece].time_scale());
        }
        let nodes = contour.nodes(TAIL * (scale.recip() + contour.shift), lag);
        let factors: Vec<Complex64> = nodes.iter().map(|(node, weight)| weight / node).collect();
        let nodes: Vec<Complex64> = nodes.iter().map(|(node, _)| *node).collect();
        let count = nodes.len();

        let mut weights = Mat::zeros(times.len(), 2 * count);
        let mut values = vec![0.0; times.len()];
        let mut readings = readings.into_iter().peekable();
        let (mut states, mut before) = (vec![Complex64::ZERO; count], 0.0);
        for (index, piece) in pieces.iter().enumerate() {
            let jump = piece.coefficients[0] - before;
            states.iter_mut().for_each(|state| *state += jump);
            while let Some((_, row)) = readings.next_if(|&(piece, _)| piece == index) {
                let (value, slope) = piece.at(times[row]);
                values[row] = value;
                let rate = piece.time_scale().recip();
                let mut now = states.clone();
                piece.advance(times[row], &nodes, &mut now);
                for (column, state) in now.into_iter().enumerate() {
                    let shifted = (nodes[column] + rate).inv();
                    let tail = (shifted * (slope + rate * value) + value) * shifted * nodes[column];
                    let weight = (state + (tail - value)) * factors[column];
                    weights[(row, 2 * column)] = weight.im;
                    weights[(row, 2 * column + 1)] = weight.re;
                }
            }
            piece.advance(piece.end, &nodes, &mut states);
            before = piece.at(piece.end).0;
        }
        Self {
            weights,
            nodes,
            values,
            finest: lag.min(scale),
        }
    }

    /// The response, with a column for each probe, to the transfer function `transfer + direct` as seen
    /// through the probes' first-order lags: `1 / (1 + lag · s)`. The rows of `transfer` are as the
    /// columns of the weights.
    pub fn through_lags(&self, mut transfer: Mat<f64>, direct: &[f64], lags: &[f64]) -> Mat<f64> {
        for (probe, (&direct, &lag)) in direct.iter().zip(lags).enumerate() {
            let parts = transfer.col_as_slice_mut(probe).as_chunks_mut().0;
            for ([real, imaginary], node) in parts.iter_mut().zip(&self.nodes) {
                let seen = Complex64::new(*real + direct, *imaginary) / (node * lag + 1.0);
                (*real, *imaginary) = (seen.re, seen.im);
            }
        }
        &self.weights * transfer
    }

    /// Whether `time` is after the initial state, in a solve that runs until `end`.
    pub fn has_begun(time: f64, end: f64) -> bool {
        time >= (EARLIEST * end).max(f64::MIN_POSITIVE)
    }
}
