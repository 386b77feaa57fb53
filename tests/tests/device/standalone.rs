//! A board on its own follows a parameter that drifts, in an experiment or as a station.

#[path = "../../../firmware-example/src/bin/standalone/process.rs"]
mod process;
#[path = "../../../firmware-example/src/bin/standalone/weather.rs"]
mod weather;

use tinyeki::radio::{decode, from_hex};
use tinyeki_core::protocol::Reading;
use tinyeki_core::{Error, Settings};
use tinyeki_firmware::standalone::{Sensors, follow, write_estimate};
use tinyeki_firmware::station::{Instruments, watch};
use tinyeki_tests::models;
use tinyeki_tests::streambed::{self, DAY, ROWS_A_DAY, Row, SPACING};

use crate::cases::{COOLING, cooling_readings, model};
use crate::tools::{emulate, printed_path, project, script};

const ROUNDS: usize = 60;

/// The rate of cooling holds, rises by half over thirty rounds, and holds again.
fn true_rate(round: usize) -> f32 {
    0.24 + 0.004 * (round.clamp(15, 45) - 15) as f32
}

#[derive(Default)]
struct CoolingBody {
    rounds: usize,
    readings: Vec<Reading>,
}

impl Sensors for CoolingBody {
    fn start_round(&mut self) -> bool {
        self.readings = cooling_readings(true_rate(self.rounds), 20 + self.rounds % 7);
        if self.rounds == 30 {
            self.readings[3].value = f32::NAN;
        }
        self.rounds += 1;
        self.rounds <= ROUNDS
    }

    fn read(&mut self) -> Option<Reading> {
        self.readings.pop()
    }
}

/// The error of the rate after each round.
fn errors(memory: f32) -> Vec<f32> {
    let (model, settings) = (model(COOLING), Settings::default());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let (mut errors, mut refused) = (Vec::new(), Vec::new());
    let body = &mut CoolingBody::default();
    let followed = follow(
        &model,
        workspace,
        settings,
        memory,
        body,
        |round| match round.map(|estimate| estimate.parameters().next().unwrap()) {
            Ok(rate) => errors.push((rate.mean - true_rate(errors.len())).abs()),
            Err(error) => refused.push(error),
        },
    );
    assert_eq!((followed, errors.len()), (Ok(()), ROUNDS));
    assert_eq!(refused, [Error::InvalidReading]);
    errors
}

#[test]
fn forgetting_follows_a_drift_that_remembering_everything_misses() {
    // With a memory of one half, the estimate lags by one round, which is 0.004.
    let following = errors(0.5);
    assert!(
        following.iter().all(|&error| error < 0.007),
        "{following:?}"
    );
    assert!(following[ROUNDS - 1] < 0.003);
    assert!(errors(1.0)[ROUNDS - 1] > 0.04);
}

#[test]
fn the_example_follows_its_drift_on_an_emulated_board() {
    let elf = printed_path(&mut script("build", &["netduinoplus2", "standalone"]));
    let mut board = emulate(&elf, Some(&project("core/tests/cooling.eki")));
    let lines: Vec<_> = board.lines().take(21).collect();
    assert_eq!(lines[20], "done");
    let prior = model(COOLING).parameters().next().unwrap().prior;
    let truth = |round: f32| prior.value(round / 20.0 - 0.5);
    for (round, line) in (1..=20_u8).map(f32::from).zip(&lines) {
        let (_, rest) = line.split_once(" rate = ").expect(line);
        let rate: f32 = rest.split(' ').next().unwrap().parse().unwrap();
        assert!(
            (truth(round - 1.5)..truth(round + 0.1)).contains(&rate),
            "{line}"
        );
    }
}

/// A streambed's log, as its instruments would give it.
struct Replay {
    rows: std::vec::IntoIter<Row>,
    row: Row,
}

impl Instruments for Replay {
    fn next_row(&mut self) -> Option<f32> {
        self.row = self.rows.next()?;
        Some(SPACING as f32)
    }

    fn measured(&mut self, series: usize) -> f32 {
        self.row[1 + series] as f32
    }

    fn reading(&mut self, sensor: usize) -> Option<f32> {
        Some(self.row[3 + sensor] as f32).filter(|value| !value.is_nan())
    }
}

#[test]
fn a_station_reports_each_day_and_keeps_its_state_through_one_without_readings() {
    let diffusivity = |time: f64| if time < 3.0 * DAY { 7e-7 } else { 1e-6 };
    let mut rows = streambed::rows(6, 1, |time| [diffusivity(time), 2e-6]);
    streambed::add_noise(&mut rows, 0.01, 1);
    (rows[3 * ROWS_A_DAY..4 * ROWS_A_DAY].iter_mut()).for_each(|row| row[3..].fill(f64::NAN));
    let (rows, row) = (rows.into_iter(), Row::default());

    let file = models::built_in("streambed-exact");
    let (model, settings, mut days) = (file.model(), Settings::default(), Vec::new());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let replay = &mut Replay { rows, row };
    let watched = watch(&model, workspace, settings, DAY as f32, replay, |day| {
        days.push(day.map(|it| (it.summary().readings, it.parameters().next().unwrap().mean)));
    });
    assert_eq!((watched, days.len()), (Ok(()), 6));
    assert_eq!(days[3], Err(Error::NoReadings));
    for day in [1, 2, 4, 5] {
        let (readings, mean) = days[day].unwrap();
        let ratio = f64::from(mean) / diffusivity(day as f64 * DAY);
        assert!(readings == 288 && (ratio - 1.0).abs() < 0.01, "{days:?}");
    }
}

#[test]
fn the_example_is_a_station_on_an_emulated_board() {
    let elf = printed_path(&mut script("build", &["netduinoplus2", "standalone"]));
    let mut board = emulate(&elf, Some(&models::built_in_path("streambed-exact")));
    let lines: Vec<_> = board.lines().take(21).collect();
    assert_eq!(lines[20], "done");
    let file = models::built_in("streambed-exact");
    let prior = file.model().parameters().next().unwrap().prior;
    for (day, line) in (1..=20_u8).map(f32::from).zip(&lines) {
        let rest = line.strip_prefix("Converged: D = ").expect(line);
        let mean: f32 = rest.split(' ').next().unwrap().parse().unwrap();
        // It rises by 5% a day, so this tells each day from its neighbours.
        assert!(
            (mean / prior.value(day / 20.0 - 0.5) - 1.0).abs() < 0.01,
            "{line}"
        );
    }
}

/// The host runs the example's own weather through an estimator that never loses its RAM.
#[test]
fn the_example_loses_its_ram_after_every_row_of_soil_and_prints_the_bits_of_the_host() {
    let file = models::built_in("soil");
    let (model, settings) = (file.model(), Settings::default());
    let [workspace, outside] = &mut [(); 2].map(|()| vec![0.0; model.workspace_len(&settings)]);
    let (weather, mut due) = (
        &mut weather::Weather::new(model, outside).unwrap(),
        Vec::new(),
    );
    let watched = watch(&model, workspace, settings, DAY as f32, weather, |day| {
        let mut line = [0; 1024];
        let mut rest = &mut line[..];
        write_estimate(&mut rest, &model, &day.unwrap()).unwrap();
        let len = 1024 - rest.len();
        let d = day.unwrap().parameters().next().unwrap();
        due.push((String::from_utf8_lossy(&line[..len]).into_owned(), d));
    });
    assert_eq!((watched, due.len()), (Ok(()), 20));

    let elf = printed_path(&mut script("build", &["netduinoplus2", "standalone"]));
    let mut board = emulate(&elf, Some(&models::built_in_path("soil")));
    let lines: Vec<_> = board.lines().collect();
    assert_eq!(lines[20..], ["done"], "{lines:?}");
    for (line, (text, d)) in lines.iter().zip(due) {
        // Floats are printed with all the digits that tell them apart.
        let (estimate, hex) = line.split_once(" sent ").expect(line);
        assert_eq!(estimate, text);
        let sent = &decode(&model, &from_hex(hex).unwrap()).unwrap().parameters[0];
        assert!(sent.lower <= d.lower.into() && f64::from(d.upper) <= sent.upper);
    }
}
