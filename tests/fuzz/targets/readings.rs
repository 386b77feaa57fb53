#![no_main]

#[path = "../checks/readings.rs"]
mod readings;

libfuzzer_sys::fuzz_target!(|input: &[u8]| readings::check(input));
