//! `storage`, `second`, `space-order`, and one body with no domain.

use super::*;

#[test]
fn a_slug_test_follows_cooper_bredehoeft_and_papadopulos() {
    let text = r#"
        parameters = { Ss = { log-uniform = [1e-6, 1e-1] }, alpha = { uniform = [0.5, 1] } }
        domain.radial = [1, 1e5]
        equation = { alpha = "alpha", capacity = "Ss", initial = 2 }
        boundary.inner = { storage = 0.5, initial = 3 }
        sensors = { well.at = 1, beside.at = 3 }
        time.range = [0, 30]"#;
    for point @ [storage, alpha] in [[1e-5, 1.0], [1e-2, 0.7]] {
        check_at(text, &point, |[r, _], t| {
            let rise = invert(t, |s| {
                let q = (storage * s.powf(alpha)).sqrt();
                0.5 * bessel_k(0.0, q * r) / (0.5 * s * bessel_k(0.0, q) + q * bessel_k(1.0, q))
            });
            2.0 + if t == 0.0 { f64::from(r == 1.0) } else { rise }
        });
    }
}

#[test]
fn a_chamber_that_is_filled_leaks_through_a_membrane() {
    let text = r#"
        domain.interval = [0, 1]
        equation.second = { capacity = 2, alpha = 0.4 }
        boundary = { left = { storage = 0.3, flux = 1, transfer = 0.5 }, right.storage = 4 }
        sensors = { first.at = 0, second.at = 1, through = { at = 0, reads = "flux" } }
        time.range = [0, 20]"#;
    check_each(text, &[0.5], |sensor, t| {
        invert(t, |s| {
            let ends = [end(0.3 * s + 0.5, -1.0, 1.0 / s), end(4.0 * s, 1.0, 0.0)];
            let layer = Layer::new([1.0, 0.0, 1.0], s + 2.0 * s.powf(0.4), ends);
            [layer.value(0.0), layer.value(1.0), layer.flux(0.0)][sensor]
        })
    });
}

#[test]
fn a_second_term_may_fill_only_part_of_the_domain() {
    let text = r#"
        domain.interval = [0, 1]
        equation.second = { capacity = "5 * step(x - 0.3)", alpha = 0.5 }
        boundary.left.value = 1
        sensors.far.at = 0.8
        time.range = [0, 5]"#;
    check(text, |[x, _], t| {
        invert(t, |s| {
            let ends = [end(1.0, 0.0, 1.0), end(0.0, 1.0, 0.0)];
            let second = Layer::new([1.0, 0.0, 0.7], s + 5.0 * s.sqrt(), ends);
            let ends = [end(1.0, 0.0, 1.0 / s), end(second.flux(0.0), 1.0, 0.0)];
            Layer::new([1.0, 0.0, 0.3], s, ends).value(0.3) * second.value(x - 0.3)
        })
    });
}

#[test]
fn a_second_term_goes_with_a_rectangle_that_is_not_uniform() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        sensors.one.at = [0.3, 0.6]
        time.at = [0.1, 1]
        [equation]
        capacity = "1 + x"
        second = { capacity = "2 + 2 * x", alpha = 0.5 }
        source = "1 + x""#;
    check(text, |_, t| invert(t, |s| 1.0 / (s * (s + 2.0 * s.sqrt()))));
}

#[test]
fn a_fractional_laplacian_raises_each_rate_to_its_power() {
    let text = r#"
        parameters.beta = { uniform = [0.3, 1] }
        domain.interval = [0, 2]
        equation = { space-order = "beta", conductivity = 3, loss = 0.5, initial = 1 }
        boundary.left.value = 0
        sensors = { near.at = 0.1, end.at = 2, all.reads = "mean" }
        time.at = [0.05, 0.2, 1]"#;
    for beta in [0.3, 0.5, 0.85, 1.0] {
        check_each(text, &[beta], |sensor, t| {
            let term = |n: i32| {
                let k = (f64::from(n) + 0.5) * PI / 2.0;
                let shape = [(0.1 * k).sin(), (2.0 * k).sin(), 0.5 / k][sensor];
                shape / k * (-(3.0 * k.powf(2.0 * beta) + 0.5) * t).exp()
            };
            (0..10_000).map(term).sum()
        });
    }
}

#[test]
fn time_and_space_may_both_be_fractional_on_a_rectangle() {
    let text = r#"
        parameters.beta = { uniform = [0.05, 1] }
        domain.rectangle = [[0, 1], [0, 2]]
        equation = { alpha = 0.6, space-order = "beta", initial = 4, source = "1 + cos(pi * x) * cos(pi * y)" }
        sensors = { corner.at = [0, 0], inside.at = [0.3, 0.8] }
        time.at = [0.01, 0.3, 5]"#;
    for beta in [0.05, 0.7] {
        let rate = (2.0 * PI * PI).powf(beta);
        check_at(text, &[beta], |[x, y], t| {
            let mode = (1.0 - mittag_leffler(0.6, rate * t.powf(0.6))) / rate;
            4.0 + t.powf(0.6) / libm::tgamma(1.6) + mode * (PI * x).cos() * (PI * y).cos()
        });
    }
}

#[test]
fn one_body_relaxes_as_mittag_leffler_over_seven_decades() {
    let text = r#"
        parameters.alpha = { uniform = [0, 1] }
        equation = { alpha = "alpha", capacity = 2, loss = 1, source = 1, initial = 100 }
        sensors.stress = {}
        time.range = [1e-3, 1e4]"#;
    for alpha in [0.05, 0.2, 0.7, 1.0] {
        check_each(text, &[alpha], |_, t| {
            1.0 + 99.0 * mittag_leffler(alpha, t.powf(alpha) / 2.0)
        });
    }
}

#[test]
fn a_supercapacitor_remembers_its_charging() {
    let text = r#"
        schedules.current.steps = [[0, 2], [10, 0]]
        equation = { alpha = 0.9, capacity = 5, source = "current" }
        sensors.voltage.offset = "0.1 * current"
        time.range = [1, 60]"#;
    check_each(text, &[0.5], |_, t| {
        let charged = |t: f64| 0.4 * t.max(0.0).powf(0.9) / libm::tgamma(1.9);
        charged(t) - charged(t - 10.0) + 0.2 * f64::from(t <= 10.0)
    });
}

#[test]
fn a_conductivity_that_spans_twenty_decades_costs_no_accuracy() {
    let text = r#"
        domain.interval = [0, 1]
        equation.conductivity = "exp(50 * x)"
        boundary = { left.value = 0, right.flux = 50 }
        sensors = { near.at = 0.025, far.at = 0.9 }
        time.at = [10]"#;
    check(text, |[x, _], _| 1.0 - (-50.0 * x).exp());
}
