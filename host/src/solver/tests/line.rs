//! Intervals, cylinders and spheres.

use super::*;
use crate::problem::built_in;

#[test]
fn a_well_follows_theis_over_eight_decades() {
    let text = r#"
        parameters.k = { log-uniform = [1e-4, 1e-2] }
        domain.radial = [1e-4, 2e5]
        equation = { capacity = 1e-4, conductivity = "k" }
        boundary = { inner = { flux = "-0.01 / (2 * pi * 1e-4)" }, outer = { value = 0 } }
        sensors = { near = { at = [0.5] }, middle = { at = [30] }, far = { at = [400] } }
        time.range = [0.01, 1e6]"#;
    for k in [1e-4, 3e-3] {
        check_at(text, &[k], |[r, _], t| {
            -0.01 / (4.0 * PI * k) * exponential_integral(r * r * 1e-4 / (4.0 * k * t))
        });
    }
}

#[test]
fn the_built_in_wells_are_close_to_a_line_source() {
    let reading = |name, point: [f64; 2], time| {
        let solver = Solver::new(&problem(built_in(name).unwrap())).unwrap();
        assert!(solver.warnings().is_empty());
        solver.readings(&point, &[time]).unwrap()[0]
    };
    let line = |rate: f64, k: f64, storage: f64, r: f64, t: f64| {
        rate / (4.0 * PI * k) * exponential_integral(r * r * storage / (4.0 * k * t))
    };
    let theis = line(-6605.754 / 15.24, 283.0, 4.2e-3, 30.48, 1.0);
    assert!((reading("pumping-test", [283.0, 4.2e-3], 1.0) / theis - 1.0).abs() < 1e-5);
    let power = 7191.38 / 150.0;
    let fluid = 11.7 + power * 0.11 + line(power, 2.2, 2.3e6, 0.0665, 3e5);
    assert!((reading("borehole", [2.2, 0.11], 3e5) - fluid).abs() < 1e-3);
}

#[test]
fn a_mode_of_the_slab_decays_as_mittag_leffler() {
    let text = r#"
        parameters.alpha = { uniform = [0, 1] }
        domain.interval = [0, 1]
        equation = { alpha = "alpha", initial = "sin(pi * x)" }
        boundary = { left = { value = 0 }, right = { value = 0 } }
        sensors.grid = [6]
        time.range = [1e-6, 100]"#;
    for alpha in [0.0, 0.05, 0.5, 0.9, 1.0] {
        check_at(text, &[alpha], |[x, _], t| {
            (PI * x).sin() * mittag_leffler(alpha, PI * PI * t.powf(alpha))
        });
    }
}

#[test]
fn a_tracer_leaves_a_millimetre_bead() {
    let text = r#"
        parameters = { D = { log-uniform = [1e-12, 1e-9] }, alpha = { uniform = [0.4, 1] } }
        domain.sphere = [0, 1e-3]
        equation = { alpha = "alpha", conductivity = "D", initial = 1 }
        boundary.outer = { value = 0 }
        sensors = { inner = { at = [3e-4] }, outer = { at = [9e-4] } }
        time.at = [600, 1e4, 1e5, 1e7]"#;
    for alpha in [0.8, 1.0] {
        check_at(text, &[1e-11, alpha], |[r, _], t| {
            let (r, scaled) = (r / 1e-3, 1e-5 * t.powf(alpha));
            let term = |n: i32| {
                let k = f64::from(n) * PI;
                -2.0 * (-1_f64).powi(n) * (k * r).sin() / (k * r)
                    * mittag_leffler(alpha, k * k * scaled)
            };
            (1..1500).map(term).sum()
        });
    }
}

#[test]
fn the_centre_of_a_sphere_and_of_a_cylinder_can_be_read() {
    let text = r#"
        domain.SHAPE = [0, 1]
        equation.initial = "exp(-r^2 / 0.001)"
        sensors = { centre = { at = [0] }, near = { at = [0.05] } }
        time.range = [0, 0.01]"#;
    for (shape, dimensions) in [("radial", 2.0), ("sphere", 3.0)] {
        check(&text.replace("SHAPE", shape), |[r, _], t| {
            let spread = 0.001 + 4.0 * t;
            (0.001 / spread).powf(dimensions / 2.0) * (-r * r / spread).exp()
        });
    }
}

#[test]
fn a_quench_is_right_from_the_first_instant() {
    let text = r#"
        domain.interval = [0, 1]
        equation.initial = 293.5
        boundary = { left = { value = 293 }, right = { value = 293 } }
        sensors = { skin = { at = [0.001] }, near = { at = [0.1] }, middle = { at = [0.5] } }
        time.range = [0, 2]"#;
    check(text, |[x, _], t| 293.0 + 0.5 * quenched_slab(x, t));
}

#[test]
fn an_initial_step_spreads_as_the_error_function() {
    let text = r#"
        parameters.a = { uniform = [-0.2, 0.2] }
        domain.interval = [-2, 2]
        equation.initial = "300 + step(x - a)"
        sensors = { left = { at = [-0.1] }, close = { at = [0.031] }, right = { at = [0.2] } }
        time.range = [1e-9, 0.02]"#;
    check_at(text, &[0.03], |[x, _], t| {
        300.0 + 0.5 * libm::erfc((0.03 - x) / (2.0 * t.sqrt()))
    });
}

#[test]
fn a_slab_cools_through_a_transfer_boundary() {
    let text = r#"
        parameters.h = { log-uniform = [1e-2, 1e4] }
        domain.interval = [0, 1]
        equation.initial = 80
        boundary.right = { transfer = "h", ambient = 20 }
        sensors.grid = [3]
        time.range = [0.001, 10]"#;
    for biot in [0.01, 2.0, 1e4] {
        check_at(text, &[biot], |[x, _], t| {
            20.0 + 60.0 * cooled_slab(biot, x, t)
        });
    }
}

#[test]
fn a_heated_layer_passes_heat_to_another_as_its_images_say() {
    let text = r#"
        parameters.a = { uniform = [0.05, 0.3] }
        domain.interval = [0, 5]
        equation = { conductivity = "1 - 0.99 * step(x - a)", capacity = "1 + 3 * step(x - a)" }
        boundary.left = { value = 1 }
        sensors = { first = { at = [0.07] }, interface = { at = [0.123] }, second = { at = [0.15] } }
        time.range = [1e-6, 1]"#;
    // Carslaw and Jaeger, Conduction of Heat in Solids, 12.8.
    let (a, slowness, effusivity) = (0.123, 20.0, 0.2_f64);
    let reflection = (effusivity - 1.0) / (effusivity + 1.0);
    check_at(text, &[a], |[x, _], t| {
        let wave = |distance: f64| libm::erfc(distance / (2.0 * t.sqrt()));
        let term = |n: i32| {
            let far = f64::from(2 * n + 1) * a;
            reflection.powi(n)
                * match x < a {
                    true => wave(far - a + x) - reflection * wave(far + a - x),
                    false => (1.0 - reflection) * wave(far + slowness * (x - a)),
                }
        };
        (0..100).map(term).sum()
    });
}

#[test]
fn a_film_too_thin_for_any_sample_still_resists() {
    let text = r#"
        domain.interval = [0, 1]
        equation.conductivity = "1 - 0.99999 * step(25e-12 - (x - 0.4321)^2)"
        boundary = { left = { value = 0 }, right = { value = 1 } }
        sensors.grid = [5]
        time.at = [100]"#;
    check(text, |[x, _], _| {
        (x + f64::from(x > 0.4321) * (1.0 - 1e-5)) / (2.0 - 1e-5)
    });
}

#[test]
fn a_narrow_source_on_a_background_is_found_wherever_it_is() {
    let text = r#"
        parameters.x0 = { uniform = [-0.3, 0.3] }
        constants.w = 1e-5
        domain.interval = [-3, 3]
        equation.source = "1 + exp(-(x - x0)^2 / (2 * w^2)) / (w * sqrt(2 * pi))"
        sensors = { left = { at = [-0.2] }, right = { at = [0.13] } }
        time.range = [0, 0.1]"#;
    check_at(text, &[0.1234], |[x, _], t| {
        t + 0.5 * 10.0 * heated_slab((x - 0.1234).abs() / 10.0, t / 100.0)
    });
}

#[test]
fn a_manufactured_solution_with_varying_coefficients() {
    // u = (1 + t²) cos x, and D^α t² = 2 t^(2 − α) / Γ(3 − α).
    let text = format!(
        r#"
        domain.interval = [0.5, 2]
        sensors.grid = [7]
        time.range = [0, 2]
        [equation]
        alpha = 0.6
        capacity = "1 + x^2"
        conductivity = "exp(x)"
        loss = "x"
        initial = "cos(x)"
        source = "(1 + x^2) * cos(x) * 2 * t^1.4 / {} + (1 + t^2) * (exp(x) * (sin(x) + cos(x)) + x * cos(x))"
        [boundary]
        left = {{ flux = "exp(x) * sin(x) * (1 + t^2)" }}
        right = {{ value = "(1 + t^2) * cos(x)" }}"#,
        libm::tgamma(2.4)
    );
    check(&text, |[x, _], t| (1.0 + t * t) * x.cos());
}

#[test]
fn a_negative_loss_makes_u_grow() {
    let text = r#"
        parameters.loss = { uniform = [-14, 0] }
        domain.interval = [0, 1]
        equation = { loss = "loss", initial = "sin(pi * x)" }
        boundary = { left = { value = 0 }, right = { value = 0 } }
        sensors.grid = [4]
        time.range = [0, 5]"#;
    for loss in [-14.0, -10.5, -9.0] {
        check_at(text, &[loss], |[x, _], t| {
            (PI * x).sin() * (-(loss + PI * PI) * t).exp()
        });
    }
}

#[test]
fn units_do_not_matter() {
    for (length, duration, size, capacity) in [(1e-6, 1e9, 1e-12, 1e-9), (2e4, 1e-6, 1e12, 1e9)] {
        let conductivity: f64 = capacity * length * length / duration;
        let text = format!(
            "domain.interval = [{length:e}, {:e}]
            equation = {{ capacity = {capacity:e}, conductivity = {conductivity:e} }}
            boundary.left = {{ flux = {:e} }}
            sensors.grid = [3]
            time.range = [0, {duration:e}]",
            2.0 * length,
            size * conductivity / length,
        );
        check(&text, |[x, _], t| {
            size * heated_slab(x / length - 1.0, t / duration)
        });
    }
}
