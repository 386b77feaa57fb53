//! The C library on emulated chips: the stack of each call, and a state that goes from chip to chip.

use std::collections::BTreeMap;

use tinyeki_tests::models;

use crate::c_header::declared_functions;
use crate::cases::{example_readings, model, soil, source};
use crate::chips::{C3, Chip, M0, M4_HARD, c_array};
use crate::soil_log::{ROWS_A_DAY, celsius, estimator, saved, take_row};

/// What the manual tells users to allow.
const STACK_BYTES: u64 = 2048;

fn rows(values: impl Iterator<Item = f32>, count: usize) -> String {
    let values = values.map(|value| format!("{value:e}f"));
    c_array("float rows", values) + &format!("const unsigned row_count = {count};\n")
}

/// For each function: its deepest stack, and the instructions of a mean call on the Cortex-M0.
fn costs(chip: Chip, file: &[u8], rows: &str) -> BTreeMap<String, (u64, u64)> {
    let size = format!("const unsigned model_size = {};\n", file.len());
    let data = c_array("unsigned char model", file) + &size + rows;
    let cost = |line: &String| {
        let (name, figures) = line.split_once(' ').unwrap();
        let figures: Vec<u64> = figures
            .split(' ')
            .map(|it| it.parse().expect(line))
            .collect();
        // The timer runs at 16 MHz, and an instruction takes a nanosecond.
        (
            name.to_owned(),
            (figures[0], figures[2] * 125 / 2 / figures[1]),
        )
    };
    chip.run_program("costs.cpp", file, &data)
        .iter()
        .map(cost)
        .collect()
}

#[test]
fn each_call_keeps_within_its_stack() {
    let day = rows((0..ROWS_A_DAY).flat_map(celsius), ROWS_A_DAY);
    let readings = example_readings();
    let timed = readings
        .iter()
        .flat_map(|it| [it.sensor.into(), it.time, it.value]);
    let (timed, built_in) = (rows(timed, readings.len()), models::built_in("soil"));
    for chip in [M0, M4_HARD, C3] {
        let mut stacks = BTreeMap::new();
        for (file, rows) in [(soil(), &day), (built_in.bytes(), &day), (source(), &timed)] {
            let costs = costs(chip, file, rows);
            println!(
                "{}, {} bytes, on {}: {costs:?}",
                model(file).name(),
                file.len(),
                chip.0
            );
            for (name, (stack, _)) in costs {
                let deepest = stacks.entry(name).or_insert(0);
                *deepest = stack.max(*deepest);
            }
        }
        assert!(
            stacks.keys().eq(declared_functions()),
            "costs.cpp must make each call: {stacks:?}"
        );
        assert!(
            stacks.values().all(|&stack| stack <= STACK_BYTES),
            "{chip:?}: {stacks:?}"
        );
    }
}

#[test]
fn a_state_goes_on_with_the_bits_of_the_host_at_any_address_and_on_any_chip() {
    const ROWS: usize = 40;
    let mut host = estimator(model(soil()));
    (0..ROWS).for_each(|row| take_row(&mut host, 600.0, row));
    let mut state = saved(&host);
    // The second program for the M0 has other rows, so it is linked afresh and at other addresses.
    for (leg, chip) in (1..).zip([M0, C3, M4_HARD, M0]) {
        let numbers = leg * ROWS..(leg + 1) * ROWS - usize::from(leg == 4);
        let data = rows(numbers.clone().flat_map(celsius), numbers.len())
            + &c_array("unsigned char given", &state);
        let printed = chip.run_program("relay.cpp", soil(), &data);
        state = printed
            .iter()
            .map(|line| line.parse().expect(line))
            .collect();
        numbers.for_each(|row| take_row(&mut host, 600.0, row));
        assert!(state == saved(&host), "{chip:?}");
    }
}
