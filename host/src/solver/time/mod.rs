//! Time, without steps: the response to a signal g is a contour integral of the transfer function.
//!
//! With `H(s) = (s^α M + K)⁻¹ f` for a load f, the response is
//! `u(t) = (1 / 2πi) ∫ H(s) v(s, t) / s ds`, where `v(s, t) = ∫₀ᵗ exp(s (t − τ)) dg(τ)`.
//! For a piecewise polynomial g, v is exact, and one contour serves all times and switches.

mod contour;
mod convolution;
mod narrowing;
mod signal;

pub(super) use contour::Contour;
pub(super) use convolution::Convolution;
pub(super) use signal::Signal;
