//! Stations that are not built in, against solutions that are written out here.

use std::f64::consts::TAU;
use std::fmt::Write;

use serde_json::Value;
use tinyeki_tests::command::Folder;

use crate::{figure, warns};

/// A house as one well-mixed body, which a switched heater warms and the outside air cools. Its
/// thermometer hangs near the heater, and reads high by `near` for each kilowatt.
const HOUSE: &str = "
    [parameters]
    UA = { log-uniform = [100, 400] }
    near = { uniform = [0, 1] }
    [measured]
    outside = { range = [-20, 40] }
    heater = { range = [0, 6000], hold = true }
    [equation]
    capacity = 1e7
    loss = 'UA'
    source = 'heater + UA * outside'
    [sensors]
    room = { offset = 'near * heater / 1000' }
    [time]
    step = 600
    start = 'unknown'
    unit = 's'";
const HOUSE_TRUTH: [f64; 2] = [180.0, 0.3];

/// Ten days of the house. `has_heater` says whether a row logs the heater, given whether it has switched.
fn house_log(has_heater: impl Fn(u32, bool) -> bool) -> String {
    let outside = |second: u32| 5.0 + 4.0 * (TAU * f64::from(second) / 86400.0).sin();
    let heater = |row: u32| {
        if (f64::from(row) / 25.0).powf(1.3) % 2.0 < 1.0 {
            4000.0
        } else {
            0.0
        }
    };
    let [loss, near] = HOUSE_TRUTH;
    let (mut log, mut room) = ("time,outside,heater,room\n".to_owned(), 17.0);
    for row in 1..=1440 {
        for second in 600 * (row - 1)..600 * row {
            room += (heater(row - 1) + loss * (outside(second) - room)) / 1e7;
        }
        let is_logged = has_heater(row, row == 1 || heater(row) != heater(row - 1));
        let cell = if is_logged {
            heater(row).to_string()
        } else {
            String::new()
        };
        let reading = room + near * heater(row - 1) / 1000.0 + 0.02 * f64::from(row * row).sin();
        writeln!(log, "{},{},{cell},{reading}", 600 * row, outside(600 * row)).unwrap();
    }
    log
}

#[track_caller]
fn assert_finds(found: &Value, truth: &[f64], share: f64) {
    for (index, truth) in truth.iter().enumerate() {
        assert!(
            (figure(found, index, "mean") / truth - 1.0).abs() < share,
            "{found}"
        );
    }
}

#[test]
fn a_held_series_may_be_logged_only_as_it_changes_but_one_that_fails_is_a_gap() {
    let folder = Folder::default();
    folder.write("house.toml", HOUSE);
    folder.write("whole.csv", house_log(|_, _| true));
    folder.write("changes.csv", house_log(|_, has_switched| has_switched));
    folder.write("failed.csv", house_log(|row, _| !(500..800).contains(&row)));
    let run = folder.succeeds(
        "tinyeki train house.toml -o house.eki --solves 256 >&2
         tinyeki estimate house.eki whole.csv changes.csv failed.csv --json",
    );
    let found = run.json();
    found
        .iter()
        .for_each(|it| assert_finds(it, &HOUSE_TRUTH, 0.01));
    assert_eq!(found[0]["parameters"], found[1]["parameters"]);
    let gaps: Vec<_> = found.iter().map(|it| warns(it, "gap")).collect();
    assert_eq!(gaps, [false, false, true]);
}

#[test]
fn real_jumps_of_a_series_that_does_not_hold_are_no_dropouts() {
    let folder = Folder::default();
    folder.write("house.toml", HOUSE.replace(", hold = true", ""));
    // The heater's meter is noisy while it is on, and reads exactly 0 while it is off.
    let mut log = "time,outside,heater\n".to_owned();
    for row in (0..1440).map(f64::from) {
        let outside = 5.0 + 4.0 * (TAU * row / 144.0).sin();
        let is_on = row % 100.0 < 70.0;
        let heater = f64::from(is_on) * (4000.0 + 10.0 * (row * row).sin());
        writeln!(log, "{},{outside},{heater}", 600.0 * row).unwrap();
    }
    folder.write("log.csv", log);
    let run = folder.succeeds(
        "tinyeki train house.toml -o house.eki --solves 256 >&2
         tinyeki solve house.toml --at UA=180,near=0.3 --measured log.csv --noise 0.002 -o all.csv
         tinyeki estimate house.eki all.csv --json",
    );
    let found = run.json().remove(0);
    assert_finds(&found, &HOUSE_TRUTH, 0.01);
    assert!(
        !warns(&found, "dropout") && !warns(&found, "frozen"),
        "{found}"
    );
}

/// A sphere whose surface follows `cos ωt` has `cos ωt · q / sinh q` at its centre, in complex
/// numbers, where `q = (1 + i) R √(ω / 2D)`.
#[test]
fn a_sphere_in_a_swinging_bath_gives_its_diffusivity() {
    let (radius, diffusivity, frequency) = (0.025, 1.4e-7, TAU / 2000.0);
    let q = radius * f64::sqrt(frequency / (2.0 * diffusivity));
    let (real, imaginary) = (q.sinh() * q.cos(), q.cosh() * q.sin());
    let (gain, lead) = (
        q.hypot(q) / real.hypot(imaginary),
        TAU / 8.0 - imaginary.atan2(real),
    );
    let mut log = "time,bath,centre\n".to_owned();
    for time in (0..1000).map(|row| 10.0 * f64::from(row)) {
        let [bath, centre] = [(1.0, 0.0), (gain, lead)]
            .map(|(gain, lead)| 320.0 + 8.0 * gain * (frequency * time + lead).cos());
        writeln!(log, "{time},{bath},{centre:.2}").unwrap();
    }
    let folder = Folder::default();
    folder.write("log.csv", log);
    folder.write(
        "ball.toml",
        "[parameters]\nD = { log-uniform = [5e-8, 5e-7] }\n[measured]\nbath = { range = [273, 373] }\n\
         [domain]\nsphere = [0, 0.025]\n[equation]\nconductivity = 'D'\n[boundary]\nouter = { value = 'bath' }\n\
         [sensors]\ncentre = { at = [0] }\n[time]\nstep = 10\nstart = 'unknown'",
    );
    let run = folder.succeeds(
        "tinyeki train ball.toml -o ball.eki --solves 128 >&2; tinyeki estimate ball.eki log.csv --json",
    );
    assert_finds(&run.json()[0], &[diffusivity], 0.002);
}

#[test]
fn showers_in_a_generous_range_are_no_jitter() {
    let folder = Folder::default();
    folder.write(
        "store.toml",
        "parameters.k.log-uniform = [0.05, 1]\nmeasured.rain = { range = [0, 1], between = 'mean' }\n\
         equation = { loss = 'k', source = 'rain' }\nsensors.level = {}\ntime = { step = 1, start = 'unknown' }",
    );
    let row = |day: u32| format!("{day},{}\n", 0.03 * f64::from(day * day).sin().max(0.0));
    folder.write(
        "rain.csv",
        "time,rain\n".to_owned() + &String::from_iter((0..300).map(row)),
    );
    let run = folder.succeeds(
        "tinyeki solve store.toml --at k=0.2 --measured rain.csv --noise 0.01 -o log.csv
         tinyeki train store.toml -o store.eki --solves 128 >&2; tinyeki estimate store.eki log.csv --json",
    );
    let found = run.json().remove(0);
    assert_finds(&found, &[0.2], 0.02);
    assert!(!warns(&found, "still"), "{found}");
}

#[test]
fn a_schedule_beside_measured_series_is_refused_with_a_way_out() {
    let folder = Folder::default();
    let problem = HOUSE.replace("'heater + ", "'100 * exp(-t / 3600) + heater + ");
    folder.write(
        "house.toml",
        problem.replace("start = 'unknown'", "range = [0, 1e6]"),
    );
    folder.refuses(
        "tinyeki train house.toml -o house.eki",
        "into the log as a column",
    );
}
