//! Measured series, noise and units.

use super::*;

const STATION: &str = r#"
parameters.k = { uniform = [1, 2] }
measured.top = { range = [0, 35], unit = "°C" }
measured.power = { range = [0, 9], hold = true }
domain.interval = [0, 1]
equation.source = "0"
sensors.a = { at = [0.5] }
time = { step = 900, start = "unknown" }
"#;

fn station(old: &str, new: &str) -> Result<Problem> {
    assert!(STATION.contains(old));
    Problem::parse(&STATION.replacen(old, new, 1), "bar.toml")
}

#[test]
fn a_station_has_series_a_step_and_no_last_time() {
    let problem = station("", "").unwrap();
    let [top, power] = problem.measured() else {
        panic!("expected two series");
    };
    assert_eq!(
        (top.range, top.hold, &*top.unit),
        ([0.0, 35.0], false, "°C")
    );
    assert!(power.hold && problem.start_is_unknown());
    assert_eq!(problem.step(), Some(900.0));
    assert_eq!(problem.times().span(), (0.0, f64::INFINITY));
    assert_eq!(problem.switches(), [0.0]);
}

#[test]
fn an_expression_splits_into_a_known_part_and_coefficients() {
    let problem = station("\"0\"", "'7 - (top - 2 * power + 1) * x / k + -top'").unwrap();
    let source = &problem.equation().unwrap().source;
    let parts = [source.known(), source.coefficient(0), source.coefficient(1)];
    assert_eq!(parts.map(|it| it.at(&[2.0], [6.0; 3])), [4.0, -4.0, 6.0]);
}

#[test]
fn bad_stations_are_explained() {
    for (old, new, expected) in [
        ("\"0\"", "'top * power'", "linearly, but this multiplies"),
        ("\"0\"", "'k / top'", "divides by"),
        ("\"0\"", "'1 + top^2'", "a power or a function"),
        ("\"0\"", "'max(top, 0)'", "a power or a function"),
        ("\"0\"", "'top * t'", "changes with time"),
        ("\"0\"", "'top + sin(t)'", "add `range"),
        ("source = \"0\"", "loss = 'top'", "is a measured series"),
        ("step = 900,", "", "needs `step`"),
        ("step = 900", "at = [1]", "cannot go with `[measured]`"),
        ("\"unknown\"", "0", "expected \"unknown\""),
        ("range = [0, 9],", "", "needs `range`"),
        ("true", "1", "`true` or `false`"),
        ("sensors.a", "sensors.Top", "the measured series `top`"),
        ("measured.power", "measured.Time", "the column `time`"),
    ] {
        assert_refused(station(old, new), &[expected]);
    }
    assert_refused(edited("[time]", "[time]\nstep = 1"), &["`[measured]`"]);
}

#[test]
fn a_sensor_takes_from_the_common_noise_what_it_does_not_give() {
    let sensors = "grid = [1]\na = { at = 0, unit = 'm', noise = { sd = 0.5, resolution = 1 } }
        [noise]\nsd = 'c / 100'\nrelative = 0.02";
    let problem = edited("a = { at = [0.5] }", sensors).unwrap();
    let figures = |index: usize| {
        let noise = problem.sensors()[index].noise().unwrap();
        [noise.sd, noise.relative, noise.resolution]
    };
    assert_eq!([0, 1].map(figures), [[0.03, 0.02, 0.0], [0.5, 0.02, 1.0]]);
    assert_eq!(problem.sensors()[1].unit(), "m");
    assert_eq!(edited("", "").unwrap().sensors()[0].noise(), None);
    for (line, expected) in [
        ("sd = -1", "not negative"),
        ("sd = 0", "cannot be 0"),
        ("relative = 5", "0.02 for 2%"),
        ("sd = 'k'", "which is a parameter"),
    ] {
        let noise = format!("[noise]\n{line}\n[time]");
        assert_refused(edited("[time]", &noise), &[expected]);
    }
}
