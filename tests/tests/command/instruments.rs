//! Instruments whose sensors lag, read a part of the domain, or have a formula.

use std::fmt::Write;

use super::*;

/// The first parameters of the one estimate that `script` prints are within `share` of `truth`.
#[track_caller]
fn assert_finds(folder: &Folder, script: &str, truth: &[f64], share: f64) {
    let estimate = &folder.succeeds(&format!("{script} --json")).json()[0];
    assert_eq!(estimate["status"], "converged", "{estimate}");
    for (index, truth) in truth.iter().enumerate() {
        let mean = estimate["parameters"][index]["mean"].as_f64().unwrap();
        assert!((mean / truth - 1.0).abs() < share, "{estimate}");
    }
}

#[test]
fn a_reading_at_time_0_does_not_have_the_offset_that_comes_on_then() {
    let folder = Folder::default();
    folder.succeeds("cp $SRC/tests/data/cases/offset-at-time-zero/* . && tinyeki train problem.toml --solves 512 -o m.eki");
    for simulator in ["solve problem.toml", "predict m.eki"] {
        let at = "--at D=2e-15,slope=0.02,R=10 --times 0,0.001,600,600.001";
        let rows = folder.succeeds(&format!("tinyeki {simulator} {at}")).rows();
        let jumps = [rows[1][1] - rows[0][1], rows[3][1] - rows[2][1]];
        assert!((rows[0][1] - 3.9).abs() < 1e-4, "{rows:?}");
        assert!(
            (jumps[0] + 0.01).abs() < 5e-4 && (jumps[1] - 0.01).abs() < 5e-4,
            "{rows:?}"
        );
    }
    assert_finds(
        &folder,
        "tinyeki estimate m.eki readings.csv",
        &[2e-15],
        0.1,
    );
}

#[test]
fn the_mean_over_a_bleached_spot_gives_its_diffusivity() {
    let folder = Folder::default();
    folder.succeeds("cp $SRC/tests/data/cases/frap-region-mean/* .");
    let script = "tinyeki estimate problem.toml readings.csv";
    assert_finds(&folder, script, &[0.2, 0.8], 0.03);
}

/// The log is of a steady wave in a deep soil, which a lag damps and delays.
#[test]
fn a_station_finds_the_lag_of_its_sensor() {
    let folder = Folder::default();
    folder.write(
        "p.toml",
        r#"parameters.tau = { log-uniform = [600, 6000] }
        measured.top.range = [0, 30]
        domain.interval = [0, 1.2]
        equation.conductivity = 5e-7
        boundary = { left.value = "top", right.value = 15 }
        sensors.T = { at = 0.05, lag = "tau" }
        time = { step = 300, start = "unknown" }"#,
    );
    let (frequency, mut log) = (2.0 * PI / 86400.0, "time,top,T\n".to_owned());
    let (depth, slowness) = (0.05 * (frequency / 1e-6).sqrt(), frequency * 2000.0);
    for time in (0..12 * 86400).step_by(300).map(f64::from) {
        let wave = (frequency * time - depth - slowness.atan()).sin() / slowness.hypot(1.0);
        let [top, inside] =
            [(frequency * time).sin(), (-depth).exp() * wave].map(|it| 15.0 + 8.0 * it);
        writeln!(log, "{time},{top:.3},{inside:.3}").unwrap();
    }
    folder.write("log.csv", log);
    folder.succeeds("tinyeki train p.toml --solves 128 -o m.eki");
    assert_finds(&folder, "tinyeki estimate m.eki log.csv", &[2000.0], 0.01);
}

/// The log sums two seconds of Marshall's instant pulses, where the problem has one.
#[test]
fn sap_flow_finds_the_velocity() {
    let (velocity, diffusivity, capacity) = (12.0 / 360_000.0, 2.5e-7, 2.6e6);
    let rise = |x: f64, time: f64| {
        let ages = (0..40).map(|part| time - (f64::from(part) + 0.5) / 20.0);
        let pulse = |age: f64| {
            let spread = 4.0 * diffusivity * age;
            15.0 / (PI * capacity * spread) * (-(x - velocity * age).powi(2) / spread).exp()
        };
        ages.filter(|&age| age > 0.0).map(pulse).sum::<f64>()
    };
    let (folder, mut log) = (Folder::default(), "time,upper,lower\n".to_owned());
    for time in (0..=120).map(f64::from) {
        let [upper, lower] = [6e-3, -6e-3].map(|x| 17.0 + rise(x, time));
        writeln!(log, "{time},{upper:.3},{lower:.3}").unwrap();
    }
    folder.write("log.csv", log);
    let model = tinyeki_tests::models::built_in_path("sap-flow");
    let script = format!("tinyeki estimate '{}' log.csv", model.display());
    assert_finds(&folder, &script, &[12.0, diffusivity, capacity], 0.02);
}

/// The current rises and falls within one row, and a ramp's response is `t^(1 + α) / (Q Γ(2 + α))`.
#[test]
fn cell_finds_the_order_and_the_resistance() {
    const GAMMA_OF_2_6: f64 = 1.429_624_558_860_304;
    let pulse = |response: &dyn Fn(f64) -> f64, time: f64| {
        let since = |start: f64| response((time - start).max(0.0));
        -30.0 * (since(9.9) - since(10.0) - since(39.9) + since(40.0))
    };
    let (folder, mut log) = (Folder::default(), "time,current,voltage\n".to_owned());
    for time in (0..=1000).map(|row| f64::from(row) / 10.0) {
        let current = pulse(&|time| time, time);
        let charged = pulse(&|time| time.powf(1.6) / (400.0 * GAMMA_OF_2_6), time);
        let voltage = 3.7 + 0.011 * current + charged;
        writeln!(log, "{time},{current:.4},{voltage:.4}").unwrap();
    }
    folder.write("log.csv", log);
    let model = tinyeki_tests::models::built_in_path("cell");
    let script = format!("tinyeki estimate '{}' log.csv", model.display());
    assert_finds(&folder, &script, &[0.6, 400.0, 0.011, 3.7], 0.02);
}
