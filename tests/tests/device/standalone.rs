//! A board on its own follows a parameter that drifts.

use tinyeki_core::protocol::Reading;
use tinyeki_core::{Error, Settings};
use tinyeki_firmware::standalone::{Sensors, follow};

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
