//! The Raspberry Pi Pico, on its real HAL, under rp2040js.

use tinyeki::device::{Board, Device, flash};
use tinyeki_core::Settings;

use crate::cases::{
    COOLING, assert_same_bits, cooling_as, cooling_readings, example_readings, model, on_board,
    source,
};
use crate::tools::firmware;

fn pico() -> Device {
    firmware("pico");
    "rp2040js:pico".parse().unwrap()
}

fn connect(device: &Device, file: &[u8]) -> Board {
    Board::connect(device, None, &model(file)).unwrap()
}

#[test]
fn it_gives_the_bits_of_the_host_in_a_plausible_number_of_cycles() {
    let (settings, readings) = (Settings::default(), example_readings());
    let mut board = connect(&pico(), source());
    let usage = assert_same_bits(&mut board, &model(source()), settings, &readings).usage;
    assert_eq!((usage.board.as_str(), usage.instructions), ("pico", None));

    // The micro:bit runs the same instructions, and on a Cortex-M0+ most take one cycle or two.
    firmware("microbit");
    let mut microbit = connect(&"qemu:microbit".parse().unwrap(), source());
    let counted = on_board(&mut microbit, settings, &readings).unwrap().usage;
    let ratio = usage.cycles.unwrap() as f64 / counted.instructions.unwrap() as f64;
    assert!((1.0..2.0).contains(&ratio), "{usage:?} {counted:?}");
}

#[test]
fn its_cycles_repeat_and_it_names_a_spike_as_the_host_does() {
    let mut readings = cooling_readings(0.3, 40);
    readings[25].value = -127.0;
    let mut board = connect(&pico(), COOLING);
    let [first, second] = [Settings::default(); 2]
        .map(|settings| assert_same_bits(&mut board, &model(COOLING), settings, &readings));
    assert!(!first.warnings.is_empty());
    // rp2040js may lose a cycle where SysTick wraps.
    assert!(first.usage.ticks.abs_diff(second.usage.ticks) <= 2);
}

/// The emulator stops if code runs from the flash meanwhile, and the board reads back what it wrote.
#[test]
fn it_takes_an_update_through_the_boot_rom() {
    let (file, mut sent) = (cooling_as("two sectors", 4096), 0);
    flash(&pico(), None, &model(&file), |bytes| sent = bytes).unwrap();
    assert_eq!(sent, file.len());
}
