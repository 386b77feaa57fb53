//! The responses to measured series.

use super::*;

const STREAMBED: &str = r#"
    parameters = { alpha = { uniform = [0, 1] }, v = { uniform = [-1e-5, 1e-5] } }
    measured = { top.range = [0, 35], air.range = [0, 35] }
    domain.interval = [0, 0.3]
    equation = { alpha = "alpha", conductivity = 5e-7, velocity = "v" }
    boundary = { left.value = "2 * top + 1", right = { transfer = 2e-5, ambient = "air" } }
    sensors.inside = { at = 0.1, gain = 3, offset = "0.5 * air - 7" }
    sensors.face = { at = 0, reads = "flux" }
    time.step = 900"#;

/// The transfer function of [`STREAMBED`] at column `sensor * 2 + series`.
fn transfer(v: f64, z: Complex, column: usize) -> Complex {
    let [top, air] = [[2.0, 0.0], [0.0, 1.0]][column % 2];
    let ends = [end(1.0, 0.0, top), end(2e-5 - v, 5e-7, 2e-5 * air)];
    let layer = Layer::new([5e-7, v, 0.3], z, ends);
    [3.0 * layer.value(0.1) + 0.5 * air, layer.flux(0.0)][column / 2]
}

#[test]
fn steps_and_ramps_are_right_over_twelve_decades() {
    let solver = Solver::new(&problem(STREAMBED)).unwrap();
    assert!(solver.warnings().is_empty());
    let times: Vec<f64> = (0..=48)
        .map(|it| 9.0 * 10_f64.powf(f64::from(it) / 4.0))
        .collect();
    for point @ [alpha, v] in [[1.0, 0.0], [1.0, 1e-5], [0.8, -4e-6], [0.3, 2e-6]] {
        let steps = solver.step_responses(&point, &times).unwrap();
        let ramps = solver.ramp_responses(&point, &times).unwrap();
        for column in 0..4 {
            let exact =
                |t, power| invert(t, |s| transfer(v, s.powf(alpha), column) / s.powi(power));
            let size = (times.iter()).fold(0.0, |most, &t| exact(t, 1).abs().max(most));
            for (row, &time) in times.iter().enumerate() {
                let errors = [
                    steps[4 * row + column] - exact(time, 1),
                    (ramps[4 * row + column] - exact(time, 2)) / time,
                ];
                let errors = errors.map(|error| error.abs() / size);
                assert!(
                    errors.iter().all(|&it| it < 1e-6),
                    "{errors:?} at {point:?}, {column}, {time}"
                );
            }
        }
    }
}

#[test]
fn the_known_part_leaves_the_series_at_0() {
    check_each(
        &STREAMBED.replace("step = 900", "range = [900, 1e5]"),
        &[1.0, 3e-6],
        |sensor, t| invert(t, |s| 0.5 * transfer(3e-6, s, 2 * sensor) / s) - [7.0, 0.0][sensor],
    );
}

#[test]
fn the_steady_state_does_not_depend_on_the_order() {
    let solver = Solver::new(&problem(STREAMBED)).unwrap();
    for alpha in [0.0, 1.0] {
        let (known, series) = solver.steady_responses(&[alpha, 3e-6]).unwrap().unwrap();
        let exact = |column| transfer(3e-6, 1e-30.into(), column).re;
        let expected = [0.5 * exact(0) - 7.0, 0.5 * exact(2)]
            .into_iter()
            .chain((0..4).map(exact));
        for (found, expected) in known.iter().chain(&series).zip(expected) {
            assert!((found / expected - 1.0).abs() < 1e-7, "{found} {expected}");
        }
    }
}

#[test]
fn only_what_leaks_has_a_steady_state() {
    let (line, plate) = (
        "domain.interval = [0, 1]",
        "domain.rectangle = [[0, 1], [0, 1]]",
    );
    for (domain, physics, expected) in [
        ("", "equation.loss = 4", Some(0.25)),
        ("", "", None),
        (line, "", None),
        (line, "equation.loss = -0.01", None),
        (line, "equation.velocity = 1", None),
        (
            line,
            "equation.velocity = 1\nboundary = { left.flux = 0, right.flux = 0 }",
            None,
        ),
        (
            line,
            "equation.velocity = 1\nboundary.left.flux = 0",
            Some(0.5 + (-1_f64).exp()),
        ),
        (plate, "", None),
        (plate, "boundary.left.value = 0", Some(1.0 / 3.0)),
        (
            plate,
            "equation.capacity = '1 + x'\nequation.loss = 4",
            Some(0.25),
        ),
    ] {
        let text = format!(
            "{domain}\n{physics}\nequation.source = 'power'\nmeasured.power.range = [0, 1]
            sensors.all.reads = 'mean'\ntime = {{ step = 1, range = [0, 2] }}"
        );
        let steady = Solver::new(&problem(&text))
            .unwrap()
            .steady_responses(&[0.5]);
        match (steady.unwrap(), expected) {
            (Some((_, found)), Some(expected)) => {
                assert!((found[0] - expected).abs() < 1e-6, "{text}")
            }
            (found, _) => assert!(found.is_none() && expected.is_none(), "{text}"),
        }
    }
}
