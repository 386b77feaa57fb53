//! Equations that make no sense, and those that the solver cannot resolve.

use super::*;

fn rod(line: &str) -> Problem {
    problem(&format!(
        "parameters = {{ a = {{ uniform = [-1, 2] }}, b = {{ normal = [1, 0.1] }} }}
        domain.interval = [0, 1]
        sensors.grid = [2]
        time.range = [0, 1]
        {line}"
    ))
}

#[test]
fn a_bad_corner_of_the_prior_is_named_with_its_values() {
    for (line, expected) in [
        (
            "equation.conductivity = 'a * b'",
            "`conductivity` must be finite and above 0, but is -0.7, with a = -1, b = 0.7",
        ),
        (
            "equation.capacity = 'b - x'",
            "`capacity` must be finite and above 0, but is -0.163 at x = 0.863",
        ),
        (
            "equation.alpha = 'b'",
            "`alpha` must be between 0 and 1, but is 1.3, with a = -1, b = 1.3",
        ),
        (
            "equation.source = 'ln(a)'",
            "`source` must be a finite number, but is NaN, with a = -1",
        ),
        (
            "boundary.left.transfer = 'a'",
            "`transfer` must be finite and not negative",
        ),
        (
            "equation = { source = 1, loss = '-100 * b' }",
            "grow by more than the limit of exp(30)",
        ),
        ("equation.source = 'sin(1e7 * t)'", "limit of 10000"),
        ("equation.source = 'step(sin(1e4 * x))'", "limit of 500"),
    ] {
        let message = Solver::new(&rod(line)).unwrap_err().to_string();
        assert!(
            message.starts_with("test.toml: ") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn the_further_terms_are_checked_across_the_prior_too() {
    for (line, expected) in [
        (
            "equation.second = { capacity = 'a', alpha = 1 }",
            "`second.capacity` must be finite and not negative",
        ),
        (
            "equation.second = { capacity = 1, alpha = 'b' }",
            "`second.alpha` must be between 0 and 1",
        ),
        (
            "equation.space-order = '(a + 1) / 3'",
            "`space-order` must be above 0",
        ),
        ("equation.velocity = '1e6 * b'", "past the limit of 20000"),
        (
            "boundary.left.storage = 'a'",
            "`storage` must be finite and not negative",
        ),
        (
            "sensors.loose.at = 'a'",
            "the sensor `loose` is outside the domain, at -1",
        ),
        (
            "sensors.odd = { at = 0, gain = 'ln(a)' }",
            "`gain` must be a finite number",
        ),
        ("time.delay = 'sqrt(a)'", "`delay` must be a finite number"),
    ] {
        let message = Solver::new(&rod(line)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn what_a_rectangle_cannot_take_is_named() {
    for (line, expected) in [
        (
            "equation.second = { capacity = 'x', alpha = 0.5 }",
            "a fixed multiple of `capacity`",
        ),
        (
            "equation.velocity = [1, 0]\nboundary.right.flux = 0",
            "held back at `right`",
        ),
        ("equation.velocity = [0, 300]", "past the limit of 200"),
    ] {
        let text = "domain.rectangle = [[0, 1], [0, 1]]\nsensors.grid = [1, 1]\ntime.at = [1]";
        let error = Solver::new(&problem(&format!("{text}\n{line}"))).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_problem_that_cannot_be_resolved_is_refused() {
    let error = Solver::new(&rod("equation.source = '1 / (x - 0.4321)^2'")).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("cannot reach an accuracy of 1e-2"),
        "{error}"
    );
}

#[test]
fn each_solve_checks_what_it_is_given() {
    let solver = Solver::new(&rod("equation = { conductivity = 'b', source = 'x' }")).unwrap();
    let refusal = |point: &[f64], time| solver.readings(point, &[time]).unwrap_err().to_string();
    assert!(refusal(&[0.0, -2.0], 1.0).contains("but is -2, with a = 0, b = -2"));
    assert!(refusal(&[0.0], 1.0).contains("2 parameters"));
    assert!(refusal(&[0.0, f64::NAN], 1.0).contains("`b`"));
    assert!(refusal(&[0.0, 1.0], -1.0).contains("time -1"));
    assert!(solver.state(&[0.0, 1.0], &[1.0], &[[1.5, 0.0]]).is_err());
    assert!(solver.readings(&[0.0, 1.0], &[]).unwrap().is_empty());
    assert_eq!(solver.readings(&[0.0, 1.0], &[0.0]).unwrap(), [0.0; 2]);
}

#[test]
fn a_file_for_snapshots_has_nothing_to_solve() {
    let error = Solver::new(&problem("sensors.p100 = {}\ntime.at = [1]")).unwrap_err();
    assert!(error.to_string().contains("`snapshots`"));
}

#[test]
fn a_sensor_that_the_heat_seldom_reaches_is_no_cause_for_a_warning() {
    let text = r#"
        parameters.D = { log-uniform = [1e-9, 1] }
        domain.interval = [0, 1]
        equation.conductivity = "D"
        boundary.left.value = 1
        sensors.far.at = 0.9
        time.range = [0, 1]"#;
    assert!(Solver::new(&problem(text)).unwrap().warnings().is_empty());
}

#[test]
fn a_kind_of_reading_that_is_always_0_is_no_cause_for_a_warning() {
    for lines in [
        "sensors.end = { at = 1, reads = 'flux' }\ntime.range = [0, 1]",
        "equation.velocity = 100\nmeasured.far.range = [0, 1]\nboundary.right.value = 'far'\ntime.step = 1e-3",
    ] {
        let text = format!(
            "domain.interval = [0, 1]\nboundary.left.value = 1\nsensors.near.at = 0.2\n{lines}"
        );
        assert!(Solver::new(&problem(&text)).unwrap().warnings().is_empty());
    }
}

#[test]
fn a_curved_interface_gets_a_warning() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        equation.source = "step(0.04 - (x - 0.4)^2 - (y - 0.5)^2)"
        sensors.grid = [2, 2]
        time.at = [1]"#;
    let solver = Solver::new(&problem(text)).unwrap();
    assert!(solver.warnings()[0].contains("did not reach its tolerance"));
}
