//! The core's surrogate, compiled for the widest vector instructions that this processor has.

use pulp::{Arch, Simd, WithSimd};
use tinyeki_core::Model;

/// As [`Model::evaluate`], with the same bits. Fits `Estimator::step_with`.
pub(crate) fn evaluate(model: &Model, inputs: &[f32], coefficients: &mut [f32]) {
    Arch::new().dispatch(Evaluation {
        model,
        inputs,
        coefficients,
    });
}

struct Evaluation<'e> {
    model: &'e Model<'e>,
    inputs: &'e [f32],
    coefficients: &'e mut [f32],
}

impl WithSimd for Evaluation<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.model
            .evaluate::<16>(self.inputs, self.coefficients)
            .expect("the buffers are sized from the model");
    }
}
