//! The convolution against the closed-form transform of a layer, inverted on Talbot's contour and
//! summed over every pair of rows.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{Convolution, Log, Series};
use crate::problem::{Between, Problem};
use crate::solver::Solver;

const THICKNESS: f64 = 0.3;

fn layer(alpha: f64, time: &str, hold: bool) -> Problem {
    let text = format!(
        "[parameters]\nD = {{ log-uniform = [3e-7, 2e-4] }}\nv = {{ uniform = [-1e-5, 1e-5] }}\n\
         [measured]\ntop = {{ range = [270, 310], hold = {hold} }}\nbottom = {{ range = [270, 310] }}\n\
         [domain]\ninterval = [0, {THICKNESS}]\n\
         [equation]\nconductivity = 'D'\nvelocity = 'v'\nalpha = {alpha}\ninitial = 285\n\
         [boundary]\nleft = {{ value = 'top' }}\nright = {{ value = 'bottom' }}\n\
         [sensors]\ninside = {{ at = [0.1] }}\nface = {{ at = [0], reads = 'flux' }}\n\
         [time]\nstep = 600\n{time}"
    );
    Problem::parse(&text, "layer.toml").unwrap()
}

/// What the two sensors read of each series, in the transform.
fn transfer([diffusivity, velocity, alpha]: [f64; 3], s: Complex64) -> [[Complex64; 2]; 2] {
    let drift = velocity / (2.0 * diffusivity);
    let q = (drift * drift + s.powf(alpha) / diffusivity).sqrt();
    let fall = |distance: f64| (-q * distance).exp();
    let whole = 1.0 - fall(2.0 * THICKNESS);
    // sinh(q x) / sinh(q L), without overflow.
    let ratio = |x: f64| (fall(THICKNESS - x) - fall(THICKNESS + x)) / whole;
    let inside = [
        (drift * 0.1).exp() * ratio(THICKNESS - 0.1),
        (drift * (0.1 - THICKNESS)).exp() * ratio(0.1),
    ];
    let face = [
        velocity - diffusivity * (drift - q * (1.0 + fall(2.0 * THICKNESS)) / whole),
        -diffusivity * (-drift * THICKNESS).exp() * 2.0 * q * fall(THICKNESS) / whole,
    ];
    [inside, face]
}

/// The inverse of `transform / s^power`, by Abate and Valkó's fixed Talbot rule.
fn invert(transform: &dyn Fn(Complex64) -> Complex64, power: i32, time: f64) -> f64 {
    const NODES: u32 = 24;
    let radius = 0.4 * f64::from(NODES) / time;
    let term = |s: Complex64| (s * time).exp() * transform(s) / s.powi(power);
    let others = (1..NODES).map(|node| {
        let angle = PI * f64::from(node) / f64::from(NODES);
        let cotangent = 1.0 / angle.tan();
        let slope = angle + (angle * cotangent - 1.0) * cotangent;
        (term(radius * angle * Complex64::new(cotangent, 1.0)) * Complex64::new(1.0, slope)).re
    });
    radius / f64::from(NODES) * (0.5 * term(radius.into()).re + others.sum::<f64>())
}

fn exact(physics: [f64; 3], log: &Log, start_is_known: bool, row: usize, sensor: usize) -> f64 {
    let now = log.times[row];
    let of_series = |series: usize| {
        let transform = &|s| transfer(physics, s)[sensor][series];
        let response = |power, since: f64| {
            if since < now {
                invert(transform, power, now - since)
            } else {
                0.0
            }
        };
        let (first, steady) = (log.row(0)[series], transform(1e-300.into()).re);
        let start = match start_is_known {
            true => 285.0 * steady + (first - 285.0) * response(1, 0.0),
            false => first * steady,
        };
        let changes = (1..=row).map(|later| {
            let (start, end) = (log.times[later - 1], log.times[later]);
            let change = log.row(later)[series] - log.row(later - 1)[series];
            match log.series[series].between == Between::Hold {
                true => change * response(1, end),
                false => change / (end - start) * (response(2, start) - response(2, end)),
            }
        });
        start + changes.sum::<f64>()
    };
    of_series(0) + of_series(1)
}

/// The worst error of each sensor, over its swing.
fn errors(physics: [f64; 3], time: &str, hold: bool) -> [f64; 2] {
    let problem = layer(physics[2], time, hold);
    // Rows from a tenth of `step` to ten times it apart.
    let spacings = (0..60).map(|row| 600.0 * 10f64.powf((1.7 * f64::from(row)).sin()));
    let times: Vec<f64> = spacings
        .scan(0.0, |time, spacing| {
            Some(*time + spacing).inspect(|&next| *time = next)
        })
        .collect();
    let weather = |&time: &f64| {
        [
            288.0 + 5.0 * (time / 9e3).sin() + 0.1 * time.sin(),
            283.0 + (time / 3e4).cos(),
        ]
    };
    let log = Log {
        series: problem.measured().iter().map(Series::from).collect(),
        values: times.iter().flat_map(weather).collect(),
        times,
    };
    let solver = Solver::new(&problem).unwrap();
    let found = Convolution::new(&problem, &solver, &log)
        .readings(&physics[..2])
        .unwrap();
    [0, 1].map(|sensor| {
        let exact = |row| exact(physics, &log, !problem.start_is_unknown(), row, sensor);
        let exact: Vec<f64> = (0..log.times.len()).map(exact).collect();
        let mean = exact.iter().sum::<f64>() / exact.len() as f64;
        let swing = crate::statistics::rms(exact.iter().map(|value| value - mean));
        let found = found.readings[sensor..].iter().step_by(2);
        found
            .zip(&exact)
            .map(|(a, b)| (a - b).abs() / swing)
            .fold(0.0, f64::max)
    })
}

#[test]
fn a_layer_is_solved_to_its_promise_at_uneven_times() {
    let unknown = "start = 'unknown'";
    let cases = [
        ([7e-7, 0.0, 1.0], unknown, false),
        ([3e-7, 1e-5, 1.0], unknown, false),
        ([3e-7, -1e-5, 1.0], unknown, true),
        ([2e-6, 4e-6, 1.0], "", true),
        ([1e-5, 5e-6, 0.7], unknown, false),
        ([1e-4, 0.0, 0.3], "range = [0, 1e6]", false),
        ([2e-4, 0.0, 0.05], unknown, false),
    ];
    for (physics, time, hold) in cases {
        let errors = errors(physics, time, hold);
        println!(
            "{physics:?} {time}: {:.1e} and {:.1e}",
            errors[0], errors[1]
        );
        assert!(
            errors.iter().all(|&error| error < 1e-4),
            "{physics:?}: {errors:?}"
        );
    }
}

#[test]
fn series_at_their_own_times_are_joined_and_bridged() {
    let series = |name: &str, between| Series {
        name: name.to_owned(),
        range: [0.0, 10.0],
        between,
    };
    let pairs = vec![
        vec![[-2.0, 0.0], [1.0, -127.0], [2.0, 8.0]],
        vec![[0.5, 3.0], [2.0, 5.0]],
    ];
    let mut warnings = Vec::new();
    let mut log = Log::join(
        vec![
            series("line", Between::Linear),
            series("held", Between::Hold),
        ],
        pairs,
        &mut warnings,
    )
    .unwrap();
    log.start_at_zero().unwrap();
    assert_eq!(log.times, [0.0, 0.5, 1.0, 2.0]);
    assert_eq!(log.values, [4.0, 3.0, 5.0, 3.0, 6.0, 3.0, 8.0, 5.0]);
    assert!(warnings.len() == 1 && warnings[0].contains("`line`"));
}
