//! Sensors that lag, that read the mean over a part of the domain, or that have a formula.

use super::*;

#[test]
fn a_lag_filters_values_fluxes_and_edges_that_are_held() {
    let text = r#"
        parameters.tau = { log-uniform = [1e-6, 10] }
        schedules.bath = { steps = [[0, 1], [0.4, 0]] }
        domain.interval = [0, 1]
        equation = { alpha = 0.8, initial = 20 }
        boundary.left.value = "20 + bath"
        time.range = [0, 1]
        [sensors]
        inside = { at = 0.3, lag = "tau", gain = 2 }
        face = { at = 0, lag = "2 * tau" }
        plate = { at = 0.1, reads = "flux", lag = "tau" }
        quick = { at = 0.3 }"#;
    for tau in [1e-6, 0.05, 10.0] {
        check_each(text, &[tau], |sensor, t| {
            let step = |t: f64| {
                invert(t, |s| {
                    let ends = [end(1.0, 0.0, 1.0 / s), end(0.0, 1.0, 0.0)];
                    let slab = Layer::new([1.0, 0.0, 1.0], s.powf(0.8), ends);
                    let (value, flux) = (slab.value(0.3), slab.flux(0.1));
                    let read = [2.0 * value, slab.value(0.0), flux, value][sensor];
                    read / (1.0 + s * [tau, 2.0 * tau, tau, 0.0][sensor])
                })
            };
            [40.0, 20.0, 0.0, 20.0][sensor] + step(t) - step(t - 0.4)
        });
    }
}

#[test]
fn a_lagging_sensor_starts_from_what_it_read_at_first() {
    let follow = |rate: f64, t: f64| {
        ((-rate * t).exp() - rate * 0.03 * (-t / 0.03).exp()) / (1.0 - rate * 0.03)
    };
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        equation.initial = "cos(pi * x) * cos(pi * y)"
        sensors.a = { at = [0.2, 0.1], lag = 0.03 }
        time.range = [0, 0.3]"#;
    check(text, |[x, y], t| {
        (PI * x).cos() * (PI * y).cos() * follow(2.0 * PI * PI, t)
    });
    let body = r#"
        equation = { initial = 5, loss = 7, source = "7 * sin(40 * t)" }
        sensors.a.lag = 0.03
        time.range = [0, 0.3]"#;
    check_each(body, &[0.5], |_, t| {
        let driven = |s: Complex| 280.0 / ((s * s + 1600.0) * (s + 7.0) * (1.0 + 0.03 * s));
        5.0 * follow(7.0, t) + invert(t, driven)
    });
}

/// Soumpasis's recovery of a bleached disc, `exp(−z) (I₀(z) + I₁(z))` for `z = w² / (2 D t)`.
#[test]
fn a_bleached_spot_recovers_as_soumpasis_says() {
    let text = r#"
        parameters.D = { log-uniform = [0.01, 10] }
        domain.radial = [0, 200]
        equation = { conductivity = "D", initial = "step(r - 2)" }
        sensors.spot = { reads = "mean", over = [0, 2] }
        time.range = [0.25, 60]"#;
    for diffusivity in [0.01, 0.2, 10.0] {
        check_each(text, &[diffusivity], |_, t| {
            let cosines = (0..2000).map(|it| (PI * (f64::from(it) + 0.5) / 2000.0).cos());
            let term = |cos: f64| (2.0 / (diffusivity * t) * (cos - 1.0)).exp() * (1.0 + cos);
            cosines.map(term).sum::<f64>() / 2000.0
        });
    }
}

#[test]
fn a_mean_may_be_over_an_unknown_part_of_a_plate_or_a_ball() {
    let mean = |a: f64, b: f64| ((PI * b).sin() - (PI * a).sin()) / (PI * (b - a));
    let plate = r#"
        parameters.b = { uniform = [0.2, 1] }
        domain.rectangle = [[0, 1], [0, 1]]
        equation.initial = "cos(pi * x) * cos(pi * y)"
        sensors.patch = { reads = "mean", over = [[0.1, "b"], [0.6, 1]] }
        time.range = [0, 0.3]"#;
    check_each(plate, &[0.37], |_, t| {
        mean(0.1, 0.37) * mean(0.6, 1.0) * (-2.0 * PI * PI * t).exp()
    });
    let ball = r#"
        domain.sphere = [0, 1]
        equation.initial = "sin(pi * r) / r"
        boundary.outer.value = 0
        sensors.shell = { reads = "mean", over = [0.5, 1] }
        time.range = [0, 0.3]"#;
    check_each(ball, &[0.5], |_, t| {
        24.0 / 7.0 * (PI - 1.0) / (PI * PI) * (-PI * PI * t).exp()
    });
}

#[test]
fn formulas_need_no_equation_and_may_stand_beside_one() {
    let text = r#"
        parameters.a = { uniform = [0.1, 3] }
        schedules.on = { steps = [[0, 1], [2, 0]] }
        time.range = [0, 4]
        [sensors]
        well = { formula = "expint(a / t)", gain = 2, offset = 1 }
        line.formula = "exp(-a / t) / t + erf(a / t) + erfc(a / t)"
        slow = { formula = "1 + on", lag = "a" }"#;
    let exact = |sensor: usize, t: f64| {
        let rise = |t: f64| 1.0 - (-t.max(0.0) / 0.7).exp();
        match sensor {
            0 => 1.0 + 2.0 * exponential_integral(0.7 / t),
            1 => 1.0 + (-0.7 / t).exp() / t.max(1e-300),
            _ => 1.0 + rise(t) - rise(t - 2.0),
        }
    };
    let solver = check_each(text, &[0.7], exact);
    assert_eq!(solver.problem.switches(), [0.0, 2.0]);
    let beside = format!("domain.interval = [3, 4]\nboundary.left.flux = 1\n{text}\nu.at = 3.5");
    check_each(&beside, &[0.7], |sensor, t| match sensor {
        3 => heated_slab(0.5, t),
        _ => exact(sensor, t),
    });
}

#[test]
fn at_time_0_and_at_a_switch_an_offset_is_that_of_the_instant_before() {
    let text = r#"
        schedules.on = { steps = [[0, 1], [5, 0]], period = 10 }
        equation = {}
        sensors.a.offset = "3 + on + 10 * step(t) + 100 * tanh(1e9 / t) + 0 * spare"
        time.range = [0, 20]"#;
    let solver = Solver::new(&problem(text)).unwrap();
    let readings = solver.readings(&[0.5], &[0.0, 1e-9, 5.0, 6.0, 10.0]);
    assert_eq!(readings.unwrap(), [103.0, 114.0, 114.0, 113.0, 113.0]);
}

#[test]
fn what_a_sensor_cannot_have_is_named() {
    for (sensor, cause) in [
        ("at = 0.5, lag = -1", "0 or more"),
        (
            "at = 0.5, lag = 'k - 1.5'",
            "`lag` must be finite and not negative",
        ),
        ("at = 0.5, lag = 't'", "`lag` cannot depend on `t`"),
        ("at = 0.5, over = [0, 1]", "needs `reads = \"mean\"`"),
        (
            "reads = 'mean', over = [0.6, 0.4]",
            "not a part of the domain",
        ),
        (
            "reads = 'mean', over = [0, 'k - 0.9']",
            "the `over` of the sensor `a`",
        ),
        ("at = 0.5, formula = 'k'", "`at` cannot go with a `formula`"),
        ("formula = 'x * k'", "no position"),
        ("formula = 'k', offset = 'x'", "no position"),
        ("formula = 'k / t'", "`formula` must be a finite number"),
    ] {
        let text = format!(
            "parameters.k = {{ uniform = [1, 2] }}\ndomain.interval = [0, 1]\n\
             sensors.a = {{ {sensor} }}\ntime.range = [0, 1]"
        );
        let solver = Problem::parse(&text, "test.toml").and_then(|it| Solver::new(&it));
        let message = solver.unwrap_err().to_string();
        assert!(message.contains(cause), "{sensor}: {message}");
    }
    let mixed =
        "parameters.k.uniform = [1, 2]\nsensors = { a.formula = 'k', b = {} }\ntime.at = [1]";
    let message = Problem::parse(mixed, "test.toml").unwrap_err().to_string();
    assert!(message.contains("`b` has no `formula`"), "{message}");
}
