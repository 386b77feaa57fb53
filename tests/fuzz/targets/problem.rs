#![no_main]

#[path = "../checks/problem.rs"]
mod problem;

libfuzzer_sys::fuzz_target!(|input: &[u8]| problem::check(input));
