//! Corrects a model near one answer with a few runs of the solver (Yan and Zhou, arXiv:1809.08931).
//!
//! The solver runs at the answer `x₀`, and one standard deviation away along each axis of the
//! posterior. The model's errors there give the affine correction `e(x) ≈ e₀ + E (x − x₀)`. A copy of
//! the model takes `e₀` into its mean and the columns of `E` into its basis. So the correction also
//! holds what the basis lacked, and the core needs to know nothing of it.

mod correction;
mod knots;
mod refiner;
mod solved;
mod stencil;
mod table;

pub(crate) use correction::Corrector;
pub use refiner::Refiner;
pub(crate) use stencil::Around;
