//! A change of units changes nothing but the numbers' scale.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tinyeki::solver::Solver;

use crate::*;

/// A slab that is heated at one end, with lengths, times and readings scaled by these factors.
/// Returns each parameter's mean and standard deviation over its true value.
fn relative_estimate(length: f64, time: f64, reading: f64) -> Vec<[f64; 2]> {
    let (diffusivity, flux) = (length * length / time, reading * length / time);
    let text = format!(
        "[parameters]\nD = {{ log-uniform = [{:e}, {:e}] }}\nq = {{ uniform = [{:e}, {:e}] }}\n\
         [domain]\ninterval = [0, {length:e}]\n[equation]\nconductivity = 'D'\n\
         [boundary]\nleft = {{ flux = 'q' }}\n[sensors]\nend = {{ at = [0] }}\nfar = {{ at = [{length:e}] }}\n\
         [time]\nrange = [{:e}, {time:e}]\n",
        0.2 * diffusivity,
        5.0 * diffusivity,
        0.5 * flux,
        2.0 * flux,
        0.01 * time,
    );
    let problem = Problem::parse(&text, "slab").unwrap();
    let file = trained(&problem, |options| options.solves = Some(256))
        .unwrap()
        .file;
    let truth = [0.7 * diffusivity, 1.3 * flux];
    let times: Vec<f64> = (1..=20).map(|step| 0.05 * f64::from(step) * time).collect();
    let exact = Solver::new(&problem)
        .unwrap()
        .readings(&truth, &times)
        .unwrap();
    let found = estimate(&file, &times, &with_noise(&exact, 0.01 * reading, 1), None);
    assert_eq!(
        (found.status, found.warnings.len()),
        (tinyeki_core::Status::Converged, 0),
        "{found:?}"
    );
    let pairs = found.parameters.iter().zip(truth);
    pairs
        .map(|(ours, truth)| [ours.mean, ours.sd].map(|value| f64::from(value) / truth))
        .collect()
}

fn agrees_with_size_one(length: f64, time: f64, reading: f64) {
    let plain = relative_estimate(1.0, 1.0, 1.0);
    for ([mean, sd], [plain_mean, plain_sd]) in relative_estimate(length, time, reading)
        .into_iter()
        .zip(plain)
    {
        assert!((plain_mean - 1.0).abs() < 3.0 * plain_sd && plain_sd < 0.02);
        assert!(
            (mean - plain_mean).abs() < 0.1 * plain_sd,
            "{mean} {plain_mean}"
        );
        assert!((sd / plain_sd - 1.0).abs() < 0.05, "{sd} {plain_sd}");
    }
}

#[test]
fn sizes_of_1e12_either_way() {
    agrees_with_size_one(1e-6, 1.0, 1e12);
    agrees_with_size_one(1e6, 1.0, 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_units(length in -6.0..4.0, time in -6.0..9.0, reading in -12.0..12.0) {
        agrees_with_size_one(10f64.powf(length), 10f64.powf(time), 10f64.powf(reading));
    }
}
