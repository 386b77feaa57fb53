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
    assert!(error.to_string().contains("--snapshots"));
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
fn a_curved_interface_gets_a_warning() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        equation.source = "step(0.04 - (x - 0.4)^2 - (y - 0.5)^2)"
        sensors.grid = [2, 2]
        time.at = [1]"#;
    let solver = Solver::new(&problem(text)).unwrap();
    assert!(solver.warnings()[0].contains("did not reach its tolerance"));
}
