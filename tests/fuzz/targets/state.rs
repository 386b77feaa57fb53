#![no_main]

// Only its last check is of use here.
#[allow(dead_code)]
#[path = "../checks/model.rs"]
mod model;
#[path = "../checks/state.rs"]
mod state;

libfuzzer_sys::fuzz_target!(|input: &[u8]| state::check(input));
