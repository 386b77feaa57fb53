//! `velocity`, alone and with the other terms.

use super::*;

#[test]
fn a_front_follows_ogata_and_banks_up_to_a_peclet_number_of_500() {
    let text = r#"
        parameters.Pe = { log-uniform = [20, 500] }
        domain.interval = [-3, 0]
        equation = { conductivity = "1 / Pe", velocity = -1 }
        boundary.right.value = 1
        sensors = { near.at = -0.2, far.at = -1 }
        time.range = [0, END]"#;
    for (peclet, end) in [(20.0, "2"), (130.0, "1000"), (500.0, "1.1"), (500.0, "10")] {
        check_at(&text.replace("END", end), &[peclet], |[x, _], t| {
            let wave = |distance: f64| 0.5 * libm::erfc(distance / (4.0 * t / peclet).sqrt());
            wave(-x - t) + (-x * peclet).exp() * wave(-x + t)
        });
    }
}

#[test]
fn a_cloud_drifts_and_spreads() {
    let text = r#"
        domain.interval = [0, 2]
        equation = { conductivity = 0.002, velocity = 1, loss = 0.3, initial = "exp(-(x - 0.5)^2 / 1e-4)" }
        sensors = { near.at = 0.6, far.at = 1.5 }
        time.range = [0, 1.4]"#;
    check(text, |[x, _], t| {
        let spread = 1e-4 + 0.008 * t;
        (1e-4 / spread).sqrt() * (-(x - 0.5 - t).powi(2) / spread - 0.3 * t).exp()
    });
}

#[test]
fn a_flux_at_the_inlet_is_all_that_enters_at_any_order() {
    let text = r#"
        parameters = { Pe = { log-uniform = [0.1, 500] }, alpha = { uniform = [0.3, 1] } }
        domain.interval = [0, 1]
        equation = { alpha = "alpha", capacity = 2, conductivity = "3 / Pe", velocity = 3, initial = 5 }
        boundary.left.flux = "3 * 6"
        sensors = { outlet.at = 1, passing = { at = 0.4, reads = "flux" }, all.reads = "mean" }
        time.range = [0, 8]"#;
    for point @ [peclet, alpha] in [[0.1, 1.0], [500.0, 1.0], [500.0, 0.93], [200.0, 0.6]] {
        let k = 3.0 / peclet;
        check_each(text, &point, |sensor, t| {
            let rise = invert(t, |s| {
                let ends = [end(3.0, -k, 3.0 / s), end(0.0, 1.0, 0.0)];
                let layer = Layer::new([k, 3.0, 1.0], 2.0 * s.powf(alpha), ends);
                [layer.value(1.0), layer.flux(0.4), layer.mean()][sensor]
            });
            rise + [5.0, 15.0, 5.0][sensor]
        });
    }
}

#[test]
fn what_cannot_leave_piles_up_or_fills_a_store() {
    let text = r#"
        domain.interval = [0, 1]
        equation = { conductivity = 0.5, velocity = 1, initial = 1 }
        sensors.grid = [3]
        time.range = [0, 4]
        [boundary]"#;
    // The rise above 1, for which the flow's part at a closed edge is a source.
    let rise = |x: f64, t: f64, is_closed: bool, storage: f64| {
        invert(t, |s| {
            let inlet = if is_closed {
                end(1.0, -0.5, -1.0 / s)
            } else {
                end(0.0, 1.0, 0.0)
            };
            let outlet = end(1.0 - storage * s, -0.5, -1.0 / s);
            Layer::new([0.5, 1.0, 1.0], s, [inlet, outlet]).value(x)
        })
    };
    for (edges, is_closed, storage) in [
        ("left.flux = 0\nright.flux = 0", true, 0.0),
        ("left.flux = 0\nright.storage = 0.7", true, 0.7),
        ("right.storage = 3", false, 3.0),
    ] {
        check(&format!("{text}\n{edges}"), |[x, _], t| {
            1.0 + rise(x, t, is_closed, storage)
        });
    }
}

#[test]
fn a_brief_pulse_in_a_stream_is_right_far_into_its_tail() {
    let text = r#"
        parameters = { Pe = { uniform = [80, 500] }, gamma = { uniform = [0.3, 0.9] } }
        schedules.pulse.steps = [[0, 1], [2, 0]]
        domain.interval = [0, 1.5]
        boundary.left.value = "pulse"
        sensors.station.at = 1
        time.range = [80, 4000]
        [equation]
        velocity = 0.01
        conductivity = "0.01 / Pe"
        second = { capacity = "0.1 * 100^(gamma - 1)", alpha = "gamma" }"#;
    for point @ [peclet, gamma] in [[80.0, 0.3], [500.0, 0.6], [300.0, 0.9]] {
        let exact = |t: f64| {
            invert(t, |s| {
                let z = s + 0.1 * 100_f64.powf(gamma - 1.0) * s.powf(gamma);
                let ends = [
                    end(1.0, 0.0, (1.0 - (-2.0 * s).exp()) / s),
                    end(0.0, 1.0, 0.0),
                ];
                Layer::new([0.01 / peclet, 0.01, 1.5], z, ends).value(1.0)
            })
        };
        let solver = check_each(text, &point, |_, t| exact(t));
        let tail = [300.0, 1000.0, 4000.0];
        for (reading, time) in solver.readings(&point, &tail).unwrap().iter().zip(tail) {
            assert!((reading / exact(time) - 1.0).abs() < 1e-3, "at {time}");
        }
    }
}

#[test]
fn a_wave_is_carried_downstream_late_and_damped() {
    let text = r#"
        domain.interval = [0, 1.2]
        equation = { conductivity = 0.002, velocity = 1 }
        boundary.left.value = "sin(9 * t)"
        sensors.far.at = 1
        time.range = [0, 4]"#;
    check(text, |[x, _], t| {
        invert(t, |s| {
            let ends = [end(1.0, 0.0, 9.0 / (s * s + 81.0)), end(0.0, 1.0, 0.0)];
            Layer::new([0.002, 1.0, 1.2], s, ends).value(x)
        })
    });
}

#[test]
fn a_front_crosses_into_a_second_layer() {
    let text = r#"
        domain.interval = [0, 1]
        boundary = { left.value = 1, right.value = 0 }
        sensors.behind.at = 0.9
        time.range = [0, 6]
        [equation]
        velocity = 1
        conductivity = "0.002 + 0.018 * step(x - 0.6)"
        capacity = "1 + 4 * step(x - 0.6)""#;
    check(text, |[x, _], t| {
        invert(t, |s| {
            let second = Layer::new(
                [0.02, 1.0, 0.4],
                5.0 * s,
                [end(1.0, 0.0, 1.0), end(1.0, 0.0, 0.0)],
            );
            let ends = [
                end(1.0, 0.0, 1.0 / s),
                end(1.0 - second.flux(0.0), -0.002, 0.0),
            ];
            Layer::new([0.002, 1.0, 0.6], s, ends).value(0.6) * second.value(x - 0.6)
        })
    });
}

#[test]
fn a_heat_pulse_drifts_across_a_rectangle() {
    let text = r#"
        domain.rectangle = [[-1.5, 2], [-1.7, 1.5]]
        equation = { conductivity = 0.1, velocity = [1, -0.3], initial = "exp(-(x^2 + y^2) / 0.05)" }
        sensors = { down.at = [0.4, 0], up.at = [-0.2, 0.1], on = { at = [0.3, 0], reads = "flux" } }
        time.range = [0, 0.5]"#;
    check_each(text, &[0.5], |sensor, t| {
        let ([x, y], spread) = (
            [[0.4, 0.0], [-0.2, 0.1], [0.3, 0.0]][sensor],
            0.05 + 0.4 * t,
        );
        let u = 0.05 / spread * (-((x - t).powi(2) + (y + 0.3 * t).powi(2)) / spread).exp();
        u * [1.0, 1.0, 1.0 + 0.2 * (x - t) / spread][sensor]
    });
}

#[test]
fn a_rectangle_with_an_even_inlet_is_a_column() {
    let text = r#"
        domain.rectangle = [[0, 0.3], [0, 1]]
        boundary.bottom.flux = 2
        sensors = { inside.at = [0.1, 0.6], all.reads = "mean" }
        time.range = [0.05, 2]
        [equation]
        alpha = 0.9
        second = { capacity = 0.3, alpha = 0.5 }
        conductivity = 0.1
        velocity = [0, 2]"#;
    check_each(text, &[0.5], |sensor, t| {
        invert(t, |s| {
            let ends = [end(2.0, -0.1, 2.0 / s), end(0.0, 1.0, 0.0)];
            let layer = Layer::new([0.1, 2.0, 1.0], s.powf(0.9) + 0.3 * s.sqrt(), ends);
            [layer.value(0.6), layer.mean()][sensor]
        })
    });
}
