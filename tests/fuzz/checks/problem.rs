//! Any problem file is refused by name, or gives a finite design, rising times, and figures for
//! its noise and its measured series that make sense.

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

    let is_size = |size: f64| (0.0..f64::INFINITY).contains(&size);
    for noise in problem.sensors().iter().filter_map(|it| it.noise()) {
        let sizes = [noise.sd, noise.relative, noise.resolution];
        assert!(sizes.into_iter().all(is_size), "{noise:?}");
    }
    for series in problem.measured() {
        let [least, most] = series.range;
        assert!(least < most && is_size(most - least), "{series:?}");
        assert!(problem.step().is_some_and(|it| it > 0.0 && is_size(it)));
    }
}
