//! What sensors read: fluxes and means, with gains, at unknown places and on a late clock.

use super::*;

#[test]
fn a_bead_takes_up_moisture_as_crank_says() {
    let text = r#"
        parameters.full = { uniform = [1, 5] }
        domain.sphere = [0, 1]
        boundary.outer.value = 1
        sensors.mass = { reads = "mean", gain = "full", offset = 10 }
        time.range = [0, 1]"#;
    check_each(text, &[3.0], |_, t| {
        let uptake = invert(t, |s| {
            let decay = (-2.0 * s.sqrt()).exp();
            3.0 * (s.sqrt() * (1.0 + decay) / (1.0 - decay) - 1.0) / (s * s)
        });
        10.0 + 3.0 * uptake
    });
}

#[test]
fn a_flux_is_the_same_on_both_sides_of_an_interface() {
    let text = r#"
        domain.radial = [1, 3]
        equation.conductivity = "1 + 99 * step(r - 2)"
        boundary = { inner.value = 1, outer.value = 0 }
        time.at = [1e3]
        [sensors]
        face = { at = 1, reads = "flux" }
        joint = { at = 2, reads = "flux" }
        beyond = { at = 2.5, reads = "flux" }"#;
    check(text, |[r, _], _| {
        1.0 / (r * (2_f64.ln() + 1.5_f64.ln() / 100.0))
    });
}

#[test]
fn at_time_0_fluxes_and_means_are_those_of_the_initial_state() {
    let text = r#"
        domain.interval = [0, 1]
        equation = { conductivity = 2, initial = "sin(pi * x)" }
        boundary = { left.value = 0, right.value = 0 }
        sensors = { face = { at = 0, reads = "flux" }, all.reads = "mean" }
        time.range = [0, 0.3]"#;
    check_each(text, &[0.5], |sensor, t| {
        [-2.0 * PI, 2.0 / PI][sensor] * (-2.0 * PI * PI * t).exp()
    });
}

#[test]
fn a_position_and_a_delay_may_be_unknown() {
    let text = r#"
        parameters = { x1 = { uniform = [0, 0.4] }, lag = { uniform = [-0.1, 0.3] } }
        schedules.heater = { steps = [[0, 1], [0.5, 0]], period = 5 }
        domain.interval = [0, 1]
        equation.initial = 20
        boundary.left.flux = "heater"
        sensors.probe = { at = ["x1"], offset = "x * heater" }
        time = { range = [0, 1], delay = "lag" }"#;
    for point @ [x, lag] in [[0.0, 0.21], [0.33, -0.07], [0.1, 0.29]] {
        let solver = check_each(text, &point, |_, t| {
            let is_on = (0.0..0.5).contains(&(t - lag));
            20.0 + heated_slab(x, t - lag) - heated_slab(x, t - lag - 0.5) + x * f64::from(is_on)
        });
        assert_eq!(solver.problem.sensors()[0].position, Some([0.2, 0.0]));
        assert_eq!(solver.problem.switches(), [0.0]);
    }
    let known = problem(&text.replace("delay = \"lag\"", "delay = 0.25"));
    assert_eq!(known.switches(), [0.0, 0.25, 0.75]);
}
