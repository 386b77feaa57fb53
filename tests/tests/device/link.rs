//! The host's link against the firmware's application, over a line that misbehaves.

use embedded_io::ErrorKind;
use tinyeki_core::Settings;
use tinyeki_core::protocol::{BATCH, CHUNK};

use crate::cases::{COOLING, assert_same_bits, cooling_as, cooling_readings, model, on_board};
use crate::nor_flash::cells_with;
use crate::simulated::{Mishap, SimulatedBoard, server};
use crate::tools::assert_error;

const AMPLE: usize = 4096;

#[test]
fn a_noisy_line_changes_neither_an_update_nor_an_estimate() {
    let mishaps = [Mishap::LostByte, Mishap::FlippedBit, Mishap::Noise];
    // A lost request moves the pattern on by one frame, so answers are hit too.
    let plan = move |frame| {
        [0, 5]
            .contains(&(frame % 9))
            .then(|| mishaps[frame / 9 % 3])
    };
    let simulated = SimulatedBoard::start(AMPLE, plan);
    let new = cooling_as("new", 100);
    simulated.flash(&new).unwrap();
    let before = simulated.mishaps();
    let mut board = simulated.connect(&new).unwrap();
    let readings = cooling_readings(0.3, 500);
    let outcome = assert_same_bits(&mut board, &model(&new), Settings::default(), &readings);
    assert_eq!(outcome.summary.readings, 500);
    assert!(before >= 6 && simulated.mishaps() >= before + 12);
}

#[test]
fn overruns_change_neither_an_update_nor_an_estimate() {
    // The frames come in threes: a request that overruns, its repeat, and the answer.
    let simulated =
        SimulatedBoard::start(AMPLE, |frame| (frame % 3 == 1).then_some(Mishap::Overrun));
    let new = cooling_as("new", 0);
    simulated.flash(&new).unwrap();
    assert!(simulated.mishaps() > new.len() / CHUNK);
    let (mut board, readings) = (simulated.connect(&new).unwrap(), cooling_readings(0.3, 40));
    assert_same_bits(&mut board, &model(&new), Settings::default(), &readings);
}

/// A port whose every read has the same outcome.
struct Stuck(Result<usize, ErrorKind>);

impl embedded_io::ErrorType for Stuck {
    type Error = ErrorKind;
}

impl embedded_io::Read for Stuck {
    fn read(&mut self, _: &mut [u8]) -> Result<usize, ErrorKind> {
        self.0
    }
}

impl embedded_io::Write for Stuck {
    fn write(&mut self, _: &[u8]) -> Result<usize, ErrorKind> {
        panic!("there was no request to answer")
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

#[test]
fn a_closed_or_broken_port_ends_the_serving() {
    let mut cells = cells_with(COOLING, COOLING.len());
    let mut server = server(&mut cells, &mut []);
    for read in [Ok(0), Err(ErrorKind::NotConnected), Err(ErrorKind::Other)] {
        assert_eq!(server.serve_until_closed(Stuck(read)), read.map(drop));
    }
}

#[test]
fn an_estimate_survives_a_reset_at_any_frame() {
    let readings = cooling_readings(0.3, 2 * BATCH + 3);
    for reset in 1.. {
        let plan = move |frame| (frame == reset).then_some(Mishap::Reset);
        let simulated = SimulatedBoard::start(AMPLE, plan);
        let mut board = simulated.connect(COOLING).unwrap();
        assert_same_bits(&mut board, &model(COOLING), Settings::default(), &readings);
        if simulated.mishaps() == 0 {
            assert!(reset > 16);
            break;
        }
    }
}

#[test]
fn an_update_survives_a_reset_at_its_start_or_its_end() {
    let new = cooling_as("new", 0);
    // A request and an answer each for the greeting, the erase, the chunks and the commit.
    let frames = 2 * (3 + new.len().div_ceil(CHUNK));
    for reset in (1..8).chain(frames - 4..=frames) {
        let plan = move |frame| (frame == reset).then_some(Mishap::Reset);
        let simulated = SimulatedBoard::start(AMPLE, plan);
        simulated.flash(&new).unwrap();
        simulated.connect(&new).unwrap();
        assert_eq!(simulated.mishaps(), 1);
    }
}

#[test]
fn resets_that_cannot_be_made_good_are_an_error() {
    let again_and_again =
        SimulatedBoard::start(AMPLE, |frame| (frame % 9 == 0).then_some(Mishap::Reset));
    let mut board = again_and_again.connect(COOLING).unwrap();
    let result = on_board(&mut board, Settings::default(), &cooling_readings(0.3, 200));
    assert_error(result, &["was reset"]);
    assert_error(board.finish(), &["no estimate is under way"]);

    // The host keeps 65536 readings, which take about 8200 frames.
    let late = SimulatedBoard::start(AMPLE, |frame| (frame == 9000).then_some(Mishap::Reset));
    let mut board = late.connect(COOLING).unwrap();
    let readings = cooling_readings(0.3, 80_000);
    assert_error(
        on_board(&mut board, Settings::default(), &readings),
        &["was reset"],
    );
    assert_same_bits(&mut board, &model(COOLING), Settings::default(), &readings);
}

#[test]
fn what_does_not_fit_is_refused_with_both_sizes() {
    let words = model(COOLING).workspace_len(&Settings::default());
    let simulated = SimulatedBoard::start(words - 1, |_| None);
    let sizes = [4 * words, 4 * (words - 1)].map(|bytes| bytes.to_string());
    let parts = ["workspace", &sizes[0], &sizes[1]];
    let begun = simulated
        .connect(COOLING)
        .unwrap()
        .begin(Settings::default());
    assert_error(begun, &parts);
    assert_error(simulated.flash(&cooling_as("new", 0)), &parts);

    let long = cooling_as("long", 2000);
    let sizes =
        [long.len(), cells_with(&[], COOLING.len() + 1024).len() / 2].map(|n| n.to_string());
    let refused = SimulatedBoard::start(words, |_| None).flash(&long);
    assert_error(refused, &["slot", &sizes[0], &sizes[1]]);
}

#[test]
fn a_refused_reading_ends_the_estimate_but_not_the_link() {
    let simulated = SimulatedBoard::start(AMPLE, |_| None);
    assert_error(
        simulated.connect(&cooling_as("other", 0)),
        &["another model", "tinyeki flash"],
    );
    let mut board = simulated.connect(COOLING).unwrap();
    let mut readings = cooling_readings(0.3, 40);
    readings[20].time = 1e6;
    assert_error(
        on_board(&mut board, Settings::default(), &readings),
        &["does not cover"],
    );
    assert_error(
        on_board(&mut board, Settings::default(), &[]),
        &["no readings"],
    );
    assert_same_bits(
        &mut board,
        &model(COOLING),
        Settings::default(),
        &readings[..20],
    );
}

#[test]
fn a_board_that_never_answers_is_an_error() {
    let simulated = SimulatedBoard::start(AMPLE, |_| Some(Mishap::Reset));
    assert_error(
        simulated.connect(COOLING),
        &["no answer", &simulated.device.to_string()],
    );
}
