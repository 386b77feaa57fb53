//! Any problem file is refused by name, or gives a finite design and rising times.

use tinyeki::problem::Problem;
use tinyeki::snapshots::{design, training_times};

pub fn check(input: &[u8]) {
    let problem = match Problem::parse(&String::from_utf8_lossy(input), "fuzzed.toml") {
        Ok(problem) => problem,
        Err(error) => return assert!(error.to_string().contains("fuzzed.toml"), "{error}"),
    };
    let points = design(&problem, 4, 0).expect("four points are allowed");
    let (times, grid) = (training_times(&problem), problem.grid(3));
    for numbers in [&points.concat(), &times, problem.switches(), &grid.concat()] {
        assert!(numbers.iter().all(|n| n.is_finite()), "{numbers:?}");
    }
    assert!(!times.is_empty() && times.is_sorted(), "{times:?}");
    assert!(problem.switches().is_sorted());
}
