//! The C programs, the firmware and the frames of release 0.2, with today's library, command and firmware.

use std::fs;
use std::path::PathBuf;

use tinyeki::device::{Board, flash};
use tinyeki_core::protocol::{Detail, Response};
use tinyeki_core::{Estimator, Settings, Warning};
use tinyeki_tests::command::Folder;

use crate::c_header::variants;
use crate::c_interface::{compile_and_run, export};
use crate::cases::{LAYER, model};
use crate::port::on_a_port;
use crate::released::install_qemu;
use crate::tools::project;

fn released(name: &str) -> PathBuf {
    project("tests/data/release-0.2").join(name)
}

#[test]
fn its_header_and_the_buffer_that_it_exported_run_a_station_with_the_bits_of_the_host() {
    let folder = export(LAYER);
    for name in ["station.c", "tinyeki.h", "layer_model.h"] {
        fs::copy(released(name), folder.path().join(name)).unwrap();
    }
    let (model, settings) = (model(LAYER), Settings::default());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(&model, workspace, settings).unwrap();
    let log = fs::read_to_string(project("tests/data/v2/layer.csv")).unwrap();
    let (mut rows, mut last) = (String::new(), 0.0);
    for line in log.lines().skip(1) {
        let cells: Vec<f32> = line.split(',').filter_map(|it| it.parse().ok()).collect();
        if let [time, top, bottom, upper, lower] = cells[..] {
            estimator.measure(time - last, &[top, bottom]).unwrap();
            estimator.observe_now(0, upper).unwrap();
            estimator.observe_now(1, lower).unwrap();
            rows += &format!("{} {top} {bottom} {upper} {lower}\n", time - last);
            last = time;
        }
    }
    fs::write(folder.path().join("rows.txt"), rows).unwrap();

    let printed = compile_and_run(&folder, &folder.path().join("station.c"));
    let printed: Vec<f32> = printed
        .split_whitespace()
        .map(|it| it.parse().unwrap())
        .collect();
    let parameters = estimator.run().unwrap().parameters();
    let due: Vec<_> = parameters
        .flat_map(|it| [it.mean, it.lower, it.upper])
        .collect();
    assert!(
        printed == due && (due[0] / 7e-7 - 1.0).abs() < 0.01,
        "{printed:?}"
    );
}

#[test]
fn its_firmware_gives_the_command_the_estimate_that_it_gave() {
    install_qemu();
    let folder = Folder::default();
    let (stem, elf) = ("$SRC/tests/data/v2/layer", released("microbit.elf"));
    let options = format!(
        "--noise-sd 0.05 --device qemu:microbit --firmware {}",
        elf.display()
    );
    let command =
        format!("tinyeki estimate {stem}.eki {stem}.csv {options} --json --report page.html");
    let found = &folder.succeeds(&command).json()[0];
    let then = &folder
        .succeeds("cat $SRC/tests/data/release-0.2/layer.json")
        .json()[0];
    for key in [
        "status",
        "readings",
        "rms_residual",
        "iterations",
        "widening",
        "correlation",
    ] {
        assert_eq!(found[key], then[key], "{key}");
    }
    for (index, parameter) in then["parameters"].as_array().unwrap().iter().enumerate() {
        for key in ["name", "mean", "sd", "lower", "upper"] {
            assert_eq!(found["parameters"][index][key], parameter[key], "{key}");
        }
    }
}

#[test]
fn its_firmware_takes_a_model_that_uses_nothing_new() {
    install_qemu();
    let (_qemu, device) = on_a_port("qemu-system-arm -M microbit", &released("microbit.elf"));
    let file = tinyeki_tests::models::built_in("soil-exact");
    flash(&device, None, &file.model(), |_| ()).unwrap();
    Board::connect(&device, None, &file.model()).unwrap();
}

/// The firmware sends a part only if the host has asked for its `detail`.
#[test]
fn its_hosts_are_sent_no_response_or_warning_that_came_later() {
    for (number, warning) in variants::<Warning>().into_iter().enumerate() {
        assert_eq!(
            Response::Warning(warning).detail() <= Detail::Details,
            number < 18
        );
    }
    for (number, response) in variants::<Response>().into_iter().enumerate() {
        assert_eq!(
            response.detail() <= Detail::Details,
            number < 10,
            "{response:?}"
        );
    }
}
