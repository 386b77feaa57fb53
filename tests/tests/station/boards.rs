//! A station over the serial line: the host's bits, within its budgets.

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::station;
use tinyeki_tests::streambed::csv;

use crate::{assert_met, folder, log, model};

/// The board's results, once they are found to be the host's.
pub fn on_board(folder: &Folder, board: &str, options: &str) -> Vec<Value> {
    folder.succeeds(&format!("\"$SRC\"/firmware-example/build {board}"));
    let command = format!("tinyeki estimate model.eki log.csv --json {options}");
    let results = folder
        .succeeds(&format!("{command} --device qemu:{board}"))
        .json();
    let mut without_cost = results.clone();
    for result in &mut without_cost {
        result
            .as_object_mut()
            .unwrap()
            .shift_remove("device")
            .unwrap();
    }
    assert_eq!(without_cost, folder.succeeds(&command).json());
    results
}

#[test]
fn each_board_gives_the_bits_of_the_host_through_gaps_and_overlapping_windows() {
    let (folder, mut rows) = (folder(), log(3));
    rows[100][1] = -127.0;
    rows[150][0] += 77.0;
    rows.drain(200..215);
    folder.write("log.csv", csv(&rows));
    for board in ["netduinoplus2", "microbit", "riscv32"] {
        assert_eq!(on_board(&folder, board, "--window 2d --every 1d").len(), 2);
    }
}

#[test]
fn a_station_keeps_within_its_budgets() {
    assert_met(&station::on_the_board(&model(), station::CELSIUS));
}
