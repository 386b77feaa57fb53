//! Replays the fuzzers' seeds, and each input with which they once found a fault.

#[path = "../fuzz/checks/expression.rs"]
mod expression;
#[path = "../fuzz/checks/frames.rs"]
mod frames;
#[path = "../fuzz/checks/message.rs"]
mod message;
#[path = "../fuzz/checks/model.rs"]
mod model;
#[path = "../fuzz/checks/readings.rs"]
mod readings;
#[path = "../fuzz/checks/state.rs"]
mod state;

use tinyeki_tests::command::project;

fn replay(target: &str, check: fn(&[u8])) {
    let cases = std::fs::read_dir(project("tests/fuzz/cases").join(target)).unwrap();
    let paths: Vec<_> = cases.map(|case| case.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        println!("{}", path.display());
        check(&std::fs::read(path).unwrap());
    }
}

#[test]
fn models() {
    // A seed that is refused would never reach the estimator.
    let open = |seed| tinyeki_core::Model::from_slot(seed).unwrap();
    assert!(!open(include_bytes!("../fuzz/cases/model/switch")).is_station());
    assert!(open(include_bytes!("../fuzz/cases/model/station")).is_station());
    replay("model", model::check);
}

#[test]
fn states() {
    replay("state", state::check);
}

#[test]
fn frames() {
    replay("frames", frames::check);
}

#[test]
fn messages() {
    replay("message", message::check);
}

#[test]
fn problems() {
    replay("problem", expression::problem::check);
}

#[test]
fn expressions() {
    // A file that is refused with 1 in each place would hide the expression from the parser.
    for file in expression::files("1") {
        tinyeki::problem::Problem::parse(&file, "places.toml").unwrap();
    }
    replay("expression", expression::check);
}

#[test]
fn readings() {
    replay("readings", readings::check);
}
