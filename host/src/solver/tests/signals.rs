//! Forcing that changes with time.

use super::*;

#[test]
fn a_periodic_heater_is_right_just_after_each_switch() {
    let text = r#"
        schedules.heater = { steps = [[0, 1], [0.1, 0]], period = 0.3 }
        domain.interval = [0, 1]
        boundary.left = { flux = "heater" }
        sensors = { end = { at = [0] }, near = { at = [0.02] }, far = { at = [1] } }
        time.range = [0, 3]"#;
    check(text, |[x, _], t| {
        let lags = (0..10).map(|period| t - 0.3 * f64::from(period));
        // Where the lag is only rounding, its square root is far below the tolerance.
        lags.map(|lag| heated_slab(x, lag) - heated_slab(x, lag - 0.1))
            .sum()
    });
}

#[test]
fn a_switch_may_depend_on_a_parameter() {
    let text = r#"
        parameters.t0 = { uniform = [0, 2] }
        domain.interval = [0, 1]
        boundary.left = { flux = "1 + 2 * step(t - t0)" }
        sensors.grid = [3]
        time.range = [0, 1]"#;
    for start in [0.0, 0.25 - 1e-7, 0.25, 1.5] {
        check_at(text, &[start], |[x, _], t| {
            heated_slab(x, t) + 2.0 * heated_slab(x, t - start)
        });
    }
}

#[test]
fn a_thermal_wave_keeps_its_phase_over_two_hundred_periods() {
    let text = r#"
        constants.k = "sqrt(pi)"
        domain.interval = [0, 30]
        equation.initial = "exp(-k * x) * sin(-k * x)"
        boundary.left = { value = "sin(2 * pi * t)" }
        sensors = { surface = { at = [0] }, shallow = { at = [0.1] }, deep = { at = [1] } }
        time.range = [0, 200.3]"#;
    let k = PI.sqrt();
    check(text, |[x, _], t| {
        (-k * x).exp() * (2.0 * PI * t - k * x).sin()
    });
}

/// With no flow in space, u is the fractional integral of the source.
#[track_caller]
fn check_integral(alpha: f64, source: &str, exact: impl Fn(f64) -> f64) {
    let text = format!(
        "domain.interval = [0, 1]
        equation = {{ alpha = {alpha}, source = '{source}' }}
        sensors.grid = [1]
        time.range = [0, 10]"
    );
    check(&text, |_, t| exact(t));
}

#[test]
fn powers_of_time_have_their_fractional_integrals() {
    for alpha in [0.0, 0.3, 1.0] {
        for power in [0.1, 0.5, 2.0] {
            let factor = libm::tgamma(power + 1.0) / libm::tgamma(power + 1.0 + alpha);
            check_integral(alpha, &format!("t^{power}"), |t| {
                factor * t.powf(power + alpha)
            });
        }
    }
    check_integral(1.0, "1 / sqrt(t)", |t| 2.0 * t.sqrt());
}

#[test]
fn pulses_ramps_and_gates_are_integrated() {
    check_integral(1.0, "exp(-(t - 3.21)^2 / 1e-8)", |t| {
        1e-4 * PI.sqrt() * f64::from(t > 3.21)
    });
    check_integral(1.0, "1e-6 + exp(-1e6 * t)", |t| {
        1e-6 * (t + 1.0 - (-1e6 * t).exp())
    });
    check_integral(1.0, "min(t, 2)", |t| {
        t.min(2.0).powi(2) / 2.0 + 2.0 * (t - 2.0).max(0.0)
    });
    check_integral(1.0, "step(t - 4) * sqrt(t - 4)", |t| {
        (t - 4.0).max(0.0).powf(1.5) / 1.5
    });
    check_integral(1.0, "step(sin(20 * pi * t))", |t| {
        0.05 * (10.0 * t).floor() + (t - 0.1 * (10.0 * t).floor()).min(0.05)
    });
}

#[test]
fn a_moving_source_carries_its_peak_along() {
    // u = exp(−s² / w) for s = x − 0.2 − v t.
    let text = r#"
        parameters.v = { uniform = [0.3, 0.6] }
        constants.w = 0.002
        domain.interval = [-0.5, 1.5]
        sensors.grid = [21]
        time.range = [0, 1]
        [equation]
        initial = "exp(-(x - 0.2)^2 / w)"
        conductivity = 0.01
        source = """exp(-(x - 0.2 - v*t)^2 / w) / w
            * (2 * v * (x - 0.2 - v*t) + 0.01 * (2 - 4 * (x - 0.2 - v*t)^2 / w))""""#;
    check_at(text, &[0.5], |[x, _], t| {
        (-(x - 0.2 - 0.5 * t).powi(2) / 0.002).exp()
    });
}

#[test]
fn offsets_are_added_and_times_may_come_in_any_order() {
    let text = r#"
        parameters.R = { uniform = [1, 3] }
        schedules.power = { steps = [[0, 2], [1, 0]] }
        domain.interval = [0, 1]
        equation.source = "power"
        sensors.known = { at = [0.5], offset = "10 + power * R" }
        sensors.unknown = { at = [0.5], offset = { normal = [25, 2] } }
        time.range = [0, 2]"#;
    let readings = Solver::new(&problem(text))
        .unwrap()
        .readings(&[2.0], &[2.0, 0.5, 1.0, 0.5])
        .unwrap();
    for (reading, exact) in readings
        .iter()
        .zip([12.0, 2.0, 15.0, 1.0, 16.0, 2.0, 15.0, 1.0])
    {
        assert!((reading - exact).abs() < 1e-6, "{readings:?}");
    }
}
