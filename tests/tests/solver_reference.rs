//! The solver against exact readings for the paper's three problems, which another program computed
//! from cosine or Legendre modes to about 3e-7.

use tinyeki::problem::{Problem, built_in};
use tinyeki::solver::Solver;

/// Each reading must be within 1e-5 of its own size, which is stricter than the solver's promise.
fn compare(name: &str, table: &str) {
    let problem = Problem::parse(built_in(name).unwrap(), name).unwrap();
    let solver = Solver::new(&problem).unwrap();
    assert!(solver.warnings().is_empty(), "{:?}", solver.warnings());

    let parameters = problem.parameters().iter().map(|it| it.name.as_str());
    let sensors = problem.sensors().iter().map(|it| it.name.as_str());
    let header: Vec<&str> = parameters.chain(["time"]).chain(sensors).collect();
    let mut lines = table.lines();
    assert_eq!(lines.next().unwrap(), header.join(","));

    let mut worst = 0.0_f64;
    for line in lines {
        let row: Vec<f64> = line.split(',').map(|it| it.parse().unwrap()).collect();
        let (point, rest) = row.split_at(problem.parameters().len());
        let readings = solver.readings(point, &rest[..1]).unwrap();
        for (reading, exact) in readings.iter().zip(&rest[1..]) {
            worst = worst.max((reading / exact - 1.0).abs());
        }
    }
    println!("{name}: worst relative error {worst:.1e}");
    assert!(worst > 0.0 && worst < 1e-5);
}

#[test]
fn source() {
    compare("source", include_str!("../data/reference/source.csv"));
}

#[test]
fn source_order() {
    compare(
        "source-order",
        include_str!("../data/reference/source-order.csv"),
    );
}

#[test]
fn diffusivity() {
    compare(
        "diffusivity",
        include_str!("../data/reference/diffusivity.csv"),
    );
}
