//! A made-up log of a soil probe, and what an estimator that never loses its power makes of it.

use tinyeki_core::{Estimator, Model, ParameterEstimate, Settings};

pub const DIFFUSIVITY: f64 = 5e-7;
pub const ROWS_A_DAY: usize = 144;

/// What a converter of 12 bits reads of a TMP36 at each depth. A daily wave in deep soil is
/// `exp(−x/d) cos(ωt − x/d)`, with `d = √(2D/ω)`.
pub fn counts(row: usize) -> [u16; 4] {
    let frequency = std::f64::consts::TAU / 86_400.0;
    [0.05, 0.1, 0.2, 0.3].map(|depth| {
        let lag = depth / (2.0 * DIFFUSIVITY / frequency).sqrt();
        let celsius = 15.0 + 12.0 * (-lag).exp() * (frequency * 600.0 * row as f64 - lag).cos();
        ((500.0 + 10.0 * celsius) * 4096.0 / 3300.0).round() as u16
    })
}

/// The two series and then the two sensors, as the sketch computes them.
pub fn celsius(row: usize) -> [f32; 4] {
    let [top, upper, lower, bottom] =
        counts(row).map(|count| (f32::from(count) * (3300.0 / 4096.0) - 500.0) / 10.0);
    [top, bottom, upper, lower]
}

/// An estimator whose workspace lasts as long as the test.
pub fn estimator(model: Model<'static>) -> Estimator<'static> {
    let settings = Settings::default();
    let workspace = vec![0.0; model.workspace_len(&settings)].leak();
    Estimator::new(&model, workspace, settings).unwrap()
}

pub fn take_row(estimator: &mut Estimator, elapsed: f32, row: usize) {
    let [top, bottom, upper, lower] = celsius(row);
    estimator.measure(elapsed, &[top, bottom]).unwrap();
    estimator.observe_now(0, upper).unwrap();
    estimator.observe_now(1, lower).unwrap();
}

/// Ends a day as a node does, and returns its `D` and its message.
pub fn end_day(estimator: &mut Estimator) -> (ParameterEstimate, Vec<u8>) {
    let mut message = vec![0; estimator.model().message_len()];
    estimator.pack(&mut message).unwrap();
    let d = estimator.run().unwrap().parameters().next().unwrap();
    estimator.forget(0.0).unwrap();
    (d, message)
}

pub fn saved(estimator: &Estimator) -> Vec<u8> {
    let mut state = vec![0; estimator.model().state_len()];
    assert_eq!(estimator.save(&mut state), Ok(state.len()));
    state
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
