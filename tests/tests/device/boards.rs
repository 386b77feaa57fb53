//! The three emulated boards against the host.

use tinyeki::device::{Board, Device, flash};
use tinyeki::problem::{Problem, built_ins};
use tinyeki::solver::Solver;
use tinyeki_core::protocol::Reading;
use tinyeki_core::{Method, Settings};
use tinyeki_tests::models;

use crate::cases::{COOLING, assert_same_bits, cooling_as, cooling_readings, model, on_board};
use crate::tools::{BOARDS, assert_error, firmware, printed_path, project, script};

fn emulated(board: &str) -> Device {
    format!("qemu:{board}").parse().unwrap()
}

fn connect(board: &str, file: &[u8]) -> tinyeki::Result<Board> {
    firmware(board);
    Board::connect(&emulated(board), None, &model(file))
}

#[test]
fn each_board_gives_the_bits_of_the_host() {
    let mut settings = [Settings::default(); 4];
    (settings[1].noise_sd, settings[1].seed) = (Some(0.12), 7);
    settings[2].members = Some(40);
    (settings[3].method, settings[3].members) = (Method::Paper, Some(24));
    let readings = cooling_readings(0.3, 40);
    let mut spiked = readings.clone();
    spiked[25].value = -127.0;
    for name in BOARDS {
        let mut board = connect(name, COOLING).unwrap();
        for settings in settings {
            let outcome = assert_same_bits(&mut board, &model(COOLING), settings, &readings);
            assert!((outcome.parameters[0].mean - 0.3).abs() < 0.01);
            assert_eq!(outcome.usage.board, name);
        }
        let outcome = assert_same_bits(&mut board, &model(COOLING), settings[0], &spiked);
        assert!(!outcome.warnings.is_empty());
    }
}

#[test]
fn each_board_gives_the_bits_of_the_host_on_the_built_in_problems() {
    for built_in in built_ins() {
        let problem = Problem::parse(built_in.text, built_in.name).unwrap();
        // Stations take their readings another way, and have tests of their own.
        if !problem.measured().is_empty() {
            continue;
        }
        let file = models::built_in(built_in.name);
        let model = file.model();
        let mut times: Vec<_> = model.listed_times().map(f64::from).collect();
        if times.is_empty() {
            let (start, end) = problem.times().span();
            times.extend((1..=12).map(|step| start + (end - start) * f64::from(step) / 12.0));
        }
        let point: Vec<_> = problem
            .parameters()
            .iter()
            .map(|p| p.prior.quantile(0.4))
            .collect();
        let values = Solver::new(&problem)
            .unwrap()
            .readings(&point, &times)
            .unwrap();
        let sensors = problem.sensors().len();
        let reading = |(index, value): (usize, &f64)| Reading {
            sensor: (index % sensors) as u8,
            time: times[index / sensors] as f32,
            value: *value as f32 * (0.995 + 0.001 * (index * index % 11) as f32),
        };
        let readings: Vec<_> = values.iter().enumerate().map(reading).collect();
        for name in BOARDS {
            let (mut board, settings) = (connect(name, file.bytes()).unwrap(), Settings::default());
            assert_same_bits(&mut board, &model, settings, &readings);
        }
    }
}

#[test]
fn measured_costs_repeat_exactly_and_grow_with_the_work() {
    let settings = Settings::default();
    let workspace = 4 * model(COOLING).workspace_len(&settings);
    for name in BOARDS {
        let usage = |board: &mut Board, count| {
            let outcome = on_board(board, settings, &cooling_readings(0.3, count));
            outcome.unwrap().usage
        };
        let mut board = connect(name, COOLING).unwrap();
        let (short, long) = (usage(&mut board, 20), usage(&mut board, 400));
        assert_eq!(usage(&mut board, 20), short);
        assert_eq!(usage(&mut connect(name, COOLING).unwrap(), 20), short);
        assert!(long.instructions > short.instructions && short.instructions > Some(10_000));
        assert!((workspace + 200..workspace + 3000).contains(&short.ram_bytes));
    }
}

#[test]
fn a_model_may_fill_the_flash_but_no_more() {
    // The micro:bit had 192 KiB for models until release 0.3, whose core takes more of its flash.
    for (name, kib) in BOARDS.into_iter().zip([768, 144, 1024]) {
        let padding = kib * 1024 - COOLING.len();
        let fits = cooling_as("cooling", padding - 2);
        assert_eq!(fits.len(), kib * 1024);
        let (mut board, readings) = (connect(name, &fits).unwrap(), cooling_readings(0.3, 5));
        assert_same_bits(&mut board, &model(&fits), Settings::default(), &readings);

        let too_long = cooling_as("cooling", padding - 1);
        let sizes = [&too_long, &fits].map(|file| file.len().to_string());
        assert_error(connect(name, &too_long), &[&sizes[0], &sizes[1]]);
    }
}

#[test]
fn read_only_flash_refuses_an_update() {
    let elf = firmware("netduinoplus2");
    let result = flash(
        &emulated("netduinoplus2"),
        Some(&elf),
        &model(COOLING),
        |_| (),
    );
    assert_error(result, &["cannot be written", "qemu:microbit"]);
}

#[test]
fn a_wrong_firmware_is_an_error() {
    let cases = [
        (project("no-such.elf"), "no-such.elf"),
        (project("Cargo.toml"), "not a firmware"),
        (project("docs"), "not a firmware"),
        (firmware("riscv32"), "another processor"),
        (firmware("netduinoplus2"), "as on qemu:netduinoplus2"),
        (firmware("pico"), "another chip"),
    ];
    for (elf, cause) in cases {
        let result = Board::connect(&emulated("microbit"), Some(&elf), &model(COOLING));
        assert_error(result, &[cause]);
    }
    let elf = firmware("microbit");
    let result = Board::connect(&emulated("netduinoplus2"), Some(&elf), &model(COOLING));
    assert_error(result, &["another chip", "as on qemu:microbit"]);
    let unknown = script("build", &["esp32"]).output().unwrap();
    assert_eq!(unknown.status.code(), Some(2));
}

#[test]
fn a_firmware_that_does_not_serve_is_quoted() {
    let elf = printed_path(&mut script("build", &["netduinoplus2", "standalone"]));
    let result = Board::connect(&emulated("netduinoplus2"), Some(&elf), &model(COOLING));
    assert_error(result, &["no answer", "it sent \"Converged", "`server`"]);
}
