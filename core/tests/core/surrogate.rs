//! The tuned surrogate beside the plain formula in `f64`.

use tinyeki_core::format::{Kernel, Payload};
use tinyeki_core::{Error, Model};

use crate::models::*;

/// The formula of the model format's page, for one member.
fn plain(model: &Model, inputs: &[f64]) -> Vec<f64> {
    let payload = model.payload();
    let dot = |row: &[f64]| row.iter().zip(inputs).map(|(a, b)| a * b).sum::<f64>();
    let radius = floats(payload.metric)
        .chunks(inputs.len())
        .map(|row| dot(row).powi(2))
        .sum();
    let lifted = [&[1.0, radius], inputs].concat();
    let quadratics = floats(payload.centres);
    let kernels = (0..model.centres()).map(|centre| {
        let column = quadratics[centre..].iter().step_by(model.centres());
        let s: f64 = column.zip(&lifted).map(|(a, b)| a * b).sum();
        match payload.kernel {
            Kernel::Multiquadric => s.sqrt(),
            Kernel::InverseMultiquadric => 1.0 / s.sqrt(),
            Kernel::Gaussian => (1.0 - s).exp(),
            _ => 1.0 / s,
        }
    });
    let features = [&[1.0], inputs, &kernels.collect::<Vec<_>>()].concat();
    let (weights, gain) = (floats(payload.weights), dot(&floats(payload.gain)).exp());
    let coefficient = |k| {
        let column = weights.iter().skip(k).step_by(model.rank());
        gain * column.zip(&features).map(|(a, b)| a * b).sum::<f64>()
    };
    (0..model.rank()).map(coefficient).collect()
}

#[test]
fn all_lanes_give_the_same_bits_and_follow_the_formula() {
    const MEMBERS: usize = 28;
    let mut normals = Normals::new(1);
    let stored = cooling().payload();
    let weights = bytes(&normals.floats(stored.weights.len() / 4));
    let gain = bytes(&[0.5, -1.0]);
    let inputs: Vec<f32> = normals
        .floats(2 * MEMBERS)
        .into_iter()
        .map(f32::tanh)
        .collect();
    use Kernel::*;
    for kernel in [
        InverseQuadratic,
        Multiquadric,
        InverseMultiquadric,
        Gaussian,
    ] {
        let bytes = file(&Payload {
            kernel,
            weights: &weights,
            gain: &gain,
            ..stored
        });
        let model = Model::from_bytes(&bytes).unwrap();
        let [mut four, mut eight, mut sixteen] =
            [(); 3].map(|()| vec![f32::NAN; model.rank() * MEMBERS]);
        model.evaluate::<4>(&inputs, &mut four).unwrap();
        model.evaluate::<8>(&inputs, &mut eight).unwrap();
        model.evaluate::<16>(&inputs, &mut sixteen).unwrap();
        assert!(four == eight && four == sixteen);
        for member in 0..MEMBERS {
            let exact = plain(
                &model,
                &[inputs[member].into(), inputs[MEMBERS + member].into()],
            );
            for (ours, exact) in four[member..].iter().step_by(MEMBERS).zip(exact) {
                assert!(
                    (f64::from(*ours) - exact).abs() < 2e-5 * (1.0 + exact.abs()),
                    "{kernel:?}"
                );
            }
        }
    }
}

#[test]
fn a_trained_model_in_f32_is_as_good_as_in_f64() {
    let model = cooling();
    let mut basis = vec![0.0; 1 + model.rank()];
    let mut coefficients = vec![0.0; 4 * model.rank()];
    let inputs = [-0.9, -0.2, 0.4, 1.0, 0.7, -1.0, 0.1, 0.5];
    model.evaluate::<4>(&inputs, &mut coefficients).unwrap();
    for (member, time) in [0.0, 0.37, 4.0, 10.0].into_iter().enumerate() {
        model.basis(0, time, &mut basis).unwrap();
        let reading = |coefficients: Vec<f64>| {
            let sum: f64 = basis[1..]
                .iter()
                .zip(coefficients)
                .map(|(&b, c)| f64::from(b) * c)
                .sum();
            f64::from(model.payload().scale) * (f64::from(basis[0]) + sum)
        };
        let [rate, start] = [inputs[member], inputs[4 + member]].map(f64::from);
        let single = reading(
            coefficients[member..]
                .iter()
                .step_by(4)
                .map(|&c| c.into())
                .collect(),
        );
        let double = reading(plain(&model, &[rate, start]));
        let exact = (60.0 + 40.0 * start)
            * (-0.05 * 20f64.powf(0.5 * (rate + 1.0)) * f64::from(time)).exp();
        assert!((single - double).abs() < 1e-3, "{single} {double}");
        assert!((single - exact).abs() < 0.02, "{single} {exact}");
    }
}

#[test]
fn buffers_of_the_wrong_size_are_refused() {
    let model = cooling();
    let mut coefficients = vec![0.0; 4 * model.rank()];
    for inputs in [&[0.0; 6][..], &[0.0; 9], &[0.0; 16]] {
        assert_eq!(
            model.evaluate::<4>(inputs, &mut coefficients),
            Err(Error::WrongShape)
        );
    }
    assert_eq!(
        model.basis(0, 1.0, &mut coefficients),
        Err(Error::WrongShape)
    );
}
