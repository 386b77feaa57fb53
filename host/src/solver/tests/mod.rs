//! The solver against closed forms. The paper's problems are in `tests/tests/solver_reference.rs`.

mod flow;
mod instruments;
mod laplace;
mod line;
mod rectangle;
mod refusals;
mod sensors;
mod series;
mod signals;
mod terms;

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::Solver;
use crate::problem::{Problem, Times};
use laplace::{Complex, Layer, bessel_k, end, invert};

/// Reads a problem, giving it an unused parameter if it has none.
fn problem(text: &str) -> Problem {
    let spare = match text.contains("parameters") {
        true => "",
        false => "parameters.spare = { uniform = [0, 1] }\n",
    };
    Problem::parse(&format!("{spare}{text}"), "test.toml").unwrap_or_else(|error| panic!("{error}"))
}

/// The problem's times; for a range, times that crowd after each of the first switches.
fn times(problem: &Problem) -> Vec<f64> {
    match *problem.times() {
        Times::At(ref times) => times.clone(),
        Times::Range { start, end } => {
            let lags = (0..24).map(|step| end * 0.47_f64.powi(step));
            let after = |lag| problem.switches().iter().take(4).map(move |it| it + lag);
            let even = (0..=20).map(|step| start + (end - start) * f64::from(step) / 20.0);
            // Close enough to catch a front at a Péclet number of 500.
            let has_flow = problem.equation().unwrap().has_flow();
            let close = (0..if has_flow { 130 } else { 0 }).map(|step| end * 0.97_f64.powi(step));
            let times = lags.flat_map(after).chain(even).chain(close);
            times.filter(|time| (start..=end).contains(time)).collect()
        }
    }
}

/// Requires the readings at `point` to match `exact(sensor, time)` to 1e-5 of their range, which is
/// stricter than 1e-5 of the largest where there is a background. Fluxes have a range of their own.
#[track_caller]
fn check_each(text: &str, point: &[f64], exact: impl Fn(usize, f64) -> f64) -> Solver {
    let problem = problem(text);
    let solver = Solver::new(&problem).unwrap_or_else(|error| panic!("{error}"));
    let times = times(&problem);
    let readings = solver.readings(point, &times).unwrap();
    let mut kinds = BTreeMap::new();
    for (row, &time) in readings.chunks(problem.sensors().len()).zip(&times) {
        for (index, (reading, sensor)) in row.iter().zip(problem.sensors()).enumerate() {
            let exact = exact(index, time);
            assert!(exact.is_finite(), "at {time}");
            let (worst, lowest, highest) = kinds
                .entry(sensor.reads.kind)
                .or_insert((0.0, exact, exact));
            *worst = (reading - exact).abs().max(*worst);
            (*lowest, *highest) = (lowest.min(exact), highest.max(exact));
        }
    }
    for (worst, lowest, highest) in kinds.into_values() {
        let error = worst / (highest - lowest).min(highest.abs().max(lowest.abs()));
        let caller = std::panic::Location::caller();
        println!("{caller}: error {error:.1e} at level {}", solver.level);
        assert!(error < 1e-5, "error {error:e}");
    }
    assert!(solver.warnings().is_empty(), "{:?}", solver.warnings());
    solver
}

/// The same for `exact(position, time)`.
#[track_caller]
fn check_at(text: &str, point: &[f64], exact: impl Fn([f64; 2], f64) -> f64) {
    let problem = problem(text);
    let position = |sensor: usize| problem.sensors()[sensor].position.unwrap();
    check_each(text, point, |sensor, time| exact(position(sensor), time));
}

#[track_caller]
fn check(text: &str, exact: impl Fn([f64; 2], f64) -> f64) {
    check_at(text, &[0.5], exact);
}

/// `E_α(−x)`, from its integral over the positive real axis (Gorenflo and Mainardi, 1997).
fn mittag_leffler(alpha: f64, x: f64) -> f64 {
    const STEP: f64 = 0.025;
    match alpha {
        0.0 => 1.0 / (1.0 + x),
        1.0 => (-x).exp(),
        _ => {
            let (sin, cos) = (alpha * PI).sin_cos();
            let term =
                |r: f64| (-(x * r).powf(1.0 / alpha)).exp() * r / (r * r + 2.0 * r * cos + 1.0);
            let sum: f64 = (-1200..1000)
                .map(|it| term((f64::from(it) * STEP).exp()))
                .sum();
            sum * STEP * sin / (alpha * PI)
        }
    }
}

/// u in the unit slab that starts at 1 and is held at 0 on both faces, by images.
fn quenched_slab(x: f64, time: f64) -> f64 {
    if time == 0.0 {
        return 1.0;
    }
    let image = |distance: f64| libm::erfc(distance / (2.0 * time.sqrt()));
    let pair = |n: i32| (-1_f64).powi(n) * (image(f64::from(n) + x) + image(f64::from(n + 1) - x));
    1.0 - (0..60).map(pair).sum::<f64>()
}

/// u in the insulated unit slab that takes in a unit flux at x = 0 from time 0 on, by images.
fn heated_slab(x: f64, time: f64) -> f64 {
    if time <= 0.0 {
        return 0.0;
    }
    let width = 2.0 * time.sqrt();
    let image = |n: i32| {
        let z = (x + 2.0 * f64::from(n)).abs() / width;
        width * ((-z * z).exp() / PI.sqrt() - z * libm::erfc(z))
    };
    (-40..=40).map(image).sum()
}

/// The zero of `function` between two bounds.
fn root(mut lower: f64, mut upper: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (lower + upper);
        match (function(middle) > 0.0) == (function(lower) > 0.0) {
            true => lower = middle,
            false => upper = middle,
        }
    }
    lower
}

/// u in the unit slab that starts at 1, is insulated at x = 0 and has this Biot number at x = 1.
fn cooled_slab(biot: f64, x: f64, time: f64) -> f64 {
    let term = |n: i32| {
        let start = f64::from(n) * PI;
        let k = root(start, start + PI / 2.0, |k| k * k.sin() - biot * k.cos());
        4.0 * k.sin() / (2.0 * k + (2.0 * k).sin()) * (k * x).cos() * (-k * k * time).exp()
    };
    (0..60).map(term).sum()
}

/// The exponential integral E₁, by the trapezoid rule on `∫ exp(−x (1 + eˢ)) eˢ / (1 + eˢ) ds`.
fn exponential_integral(x: f64) -> f64 {
    let term = |e: f64| (-x * (1.0 + e)).exp() * e / (1.0 + e);
    0.2 * (-150..200)
        .map(|it| term((0.2 * f64::from(it)).exp()))
        .sum::<f64>()
}
