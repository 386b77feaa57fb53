//! Training drops solves that went wrong, and refuses snapshots from which nothing can be learnt.

use tinyeki::snapshots::{Snapshots, design, draws};
use tinyeki::training::train_on;

use crate::*;

const TIMES: [f64; 4] = [1.0, 2.0, 3.0, 4.0];

/// A problem whose parameters `a`, `b`, … all run from 1 to 2.
fn cube(parameters: u8) -> Problem {
    let names = ('a'..='z').filter(|name| !['s', 't', 'u'].contains(name));
    let prior = |name| format!("{name} = {{ uniform = [1, 2] }}\n");
    let priors: String = names.take(parameters.into()).map(prior).collect();
    let text =
        format!("[parameters]\n{priors}[sensors]\ns = {{}}\nu = {{}}\n[time]\nat = {TIMES:?}");
    Problem::parse(&text, "cube.toml").unwrap()
}

fn exact(point: &[f64]) -> Vec<f64> {
    let (a, b) = (point[0], point[1..].iter().sum::<f64>());
    let row = |time: &f64| [a * (-b * time / 4.0).exp(), a + b * time];
    TIMES.iter().flat_map(row).collect()
}

/// Trains on the readings as `spoil` leaves them. It gets each solve's index and point.
fn spoilt(
    problem: &Problem,
    tolerance: f64,
    points: Vec<Vec<f64>>,
    spoil: impl Fn(usize, &[f64], &mut Vec<f64>),
) -> tinyeki::Result<Trained> {
    let mut readings: Vec<_> = points.iter().map(|point| exact(point)).collect();
    for (index, (point, readings)) in points.iter().zip(&mut readings).enumerate() {
        spoil(index, point, readings);
    }
    let snapshots = Snapshots {
        points,
        times: TIMES.into(),
        readings,
    };
    let mut options = Options::default();
    options.tolerance = Some(tolerance);
    train_on(problem, snapshots, &options, &|_| ())
}

#[test]
fn solves_that_diverged_or_gave_up_are_dropped_and_named() {
    type Spoil = fn(usize, &[f64], &mut Vec<f64>);
    let cases: [(Spoil, &str); 6] = [
        (
            |i, _, r| r[6] = if i == 5 { 1e19 } else { r[6] },
            "`s` = 1e19 at the time 4",
        ),
        (
            |i, _, r| r[1] = if i == 9 { 85.0 } else { r[1] },
            "`u` = 8.5e1 at the time 1",
        ),
        (
            |i, _, r| r[2] = if i == 9 { -r[2] } else { r[2] },
            "1 of the 128",
        ),
        (
            |i, _, r| r.iter_mut().filter(|_| i % 16 == 3).for_each(|r| *r = 0.0),
            "8 of the 128",
        ),
        (
            |i, _, r| {
                r.iter_mut()
                    .filter(|_| i % 5 == 0)
                    .for_each(|r| *r = -9999.0)
            },
            "26 of the 128",
        ),
        // An explicit scheme is unstable in a whole corner.
        (
            |_, p, r| {
                r[7] *= if p[0] + p[1] > 3.7 {
                    (20.0 * p[0]).exp()
                } else {
                    1.0
                }
            },
            "diverged",
        ),
    ];
    let problem = cube(2);
    for (spoil, named) in cases {
        let trained = spoilt(&problem, 3e-3, design(&problem, 128, 0).unwrap(), spoil).unwrap();
        assert!(
            matches!(&trained.warnings[..], [only] if only.contains(named)),
            "{named}: {:?}",
            trained.warnings
        );
        let found = estimate(&trained.file, &TIMES, &exact(&[1.3, 1.7]), Some(0.01));
        assert!(holds(&found, &[1.3, 1.7]).all(|held| held), "{found:?}");
        assert!(found.parameters.iter().all(|p| p.sd < 0.02), "{found:?}");
    }
}

#[test]
fn sound_solves_are_kept_however_steep_or_uneven() {
    type Shape = fn(&[f64]) -> f64;
    let shapes: [Shape; 5] = [
        |p| (20.0 * p[0] - 10.0 * p[1]).exp(),
        |p| (-(8.0 * (2.0 - p[0]) * p[1]).powi(2)).exp(),
        |p| (-(20.0 * (p[0] - p[1])).powi(2)).exp(),
        |p| 1.0 / (p[0] + p[1] - 1.98),
        |p| f64::from(p[0] * p[1] > 2.5),
    ];
    let problem = cube(2);
    for (index, shape) in shapes.into_iter().enumerate() {
        let scaled = |_, point: &[f64], readings: &mut Vec<f64>| {
            (readings.iter_mut().step_by(2)).for_each(|reading| *reading *= shape(point));
        };
        let said = match spoilt(&problem, 0.3, draws(&problem, 100, index as u64), scaled) {
            Ok(trained) => trained.warnings.concat(),
            Err(error) => error.to_string(),
        };
        assert!(!said.contains("dropped"), "{index}: {said}");
    }
}

#[test]
fn snapshots_that_leave_part_of_the_prior_out_are_refused() {
    type Move = fn(usize, &mut [f64]);
    let cases: [(u8, Move, &str); 8] = [
        (2, |_, p| p[1] = p[0], "there is none near"),
        (
            2,
            |_, p| p[1] = 1.5 + 0.5 * (6.0 * p[0]).sin(),
            "there is none near",
        ),
        (2, |i, p| p[i % 2] = 1.5, "there is none near"),
        (2, |_, p| p.sort_by(f64::total_cmp), "there is none near"),
        (
            2,
            |_, p| p[0] = 0.7 * p[0].round() + 0.3 * p[0],
            "there is none near `a`",
        ),
        (2, |_, p| p[1] = p[1].round(), "only 2 values of `b`"),
        (6, |_, p| p[4] = 0.95 * p[2] + 0.05 * p[4], "`c`"),
        (
            4,
            |_, p| p[3] = 1.5 + (p[0] - 1.5) * 0.6 - (p[1] - 1.5) * 0.6 + (p[2] - 1.5) * 0.3,
            "the snapshots cover",
        ),
    ];
    for (parameters, shift, cause) in cases {
        let problem = cube(parameters);
        let mut points = design(&problem, 128, 0).unwrap();
        (points.iter_mut().enumerate()).for_each(|(index, point)| shift(index, point));
        let refusal = spoilt(&problem, 3e-3, points, |_, _, _| ())
            .unwrap_err()
            .to_string();
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
}

#[test]
fn random_points_and_grids_cover_the_prior() {
    for (parameters, count) in [
        (2, 12),
        (2, 40),
        (3, 30),
        (3, 200),
        (9, 60),
        (9, 250),
        (19, 64),
    ] {
        let problem = cube(parameters);
        for seed in 0..3 {
            for points in [
                draws(&problem, count, seed.into()),
                design(&problem, count, seed).unwrap(),
            ] {
                let constant = |_, _: &[f64], readings: &mut Vec<f64>| readings.fill(1.0);
                spoilt(&problem, 3e-3, points, constant).unwrap();
            }
        }
    }
    let grid = |levels: u32| {
        let value = |step: u32| 1.0 + f64::from(step % levels) / f64::from(levels - 1);
        let point = |i| vec![value(i), value(i / levels), value(i / levels / levels)];
        let points = (0..levels.pow(3)).map(point).collect();
        spoilt(&cube(3), 3e-3, points, |_, _, _| ())
            .unwrap()
            .warnings
            .concat()
    };
    assert_eq!(grid(6), "");
    assert!(grid(4).contains("only 4 values of `a`"));
}

#[test]
fn readings_that_do_not_follow_the_parameters_are_found_out() {
    let problem = cube(2);
    let (points, others) = (design(&problem, 128, 0).unwrap(), draws(&problem, 128, 1));
    let shuffled = spoilt(&problem, 3e-3, points.clone(), |i, _, r| {
        *r = exact(&others[i])
    });
    let refusal = shuffled.unwrap_err().to_string();
    assert!(
        refusal.contains("do not follow their parameters"),
        "{refusal}"
    );

    let fixed = spoilt(&problem, 3e-3, points, |_, p, r| *r = exact(&[p[0], 1.5])).unwrap();
    assert!(
        fixed.warnings[0].contains("hardly change with `b`,"),
        "{:?}",
        fixed.warnings
    );
}

#[test]
fn a_wrong_number_of_ordinary_size_is_traced_to_its_solve() {
    let problem = cube(2);
    let points = design(&problem, 512, 0).unwrap();
    let named = format!("a={:?}", points[7][0] as f32);
    let spoil = |i, _: &[f64], r: &mut Vec<f64>| r[5] = if i == 7 { r[3] } else { r[5] };
    let warnings = spoilt(&problem, 3e-3, points, spoil).unwrap().warnings;
    assert!(warnings[0].contains(&named), "{warnings:?}");
}

/// Trains on a pulse at a Péclet number near `peclet`, at the times that `sample` writes.
fn front(peclet: f64) -> tinyeki_tests::command::Run {
    let folder = tinyeki_tests::command::Folder::default();
    let text = "[parameters]\ntravel = { uniform = [0.97, 1.03] }\n[sensors]\nc = { unit = 'mg/L' }\n\
                [time]\nrange = [0, 10]";
    folder.write("front.toml", text);
    let points = folder.succeeds("tinyeki sample front.toml -n 100 --times-to times.csv");
    let times = folder.succeeds("cat times.csv").rows().concat();
    let mut text = String::from("travel,time,c\n");
    for travel in points.rows().concat() {
        for time in &times {
            let reading = (-peclet * (time - travel).powi(2) / (4.0 * travel * time)).exp();
            text += &format!("{travel},{time},{reading:e}\n");
        }
    }
    folder.write("snapshots.csv", text);
    folder.succeeds("tinyeki train front.toml --snapshots snapshots.csv -o front.eki")
}

#[test]
fn the_times_of_sample_suit_a_front_and_are_not_advised_where_they_fail() {
    let run = front(500.0);
    assert!(
        run.stderr.is_empty() && run.stdout.contains(" mg/L."),
        "{run:?}"
    );
    let warning = front(20_000.0).stderr;
    // The pulse passes at a time of about 1.
    let (_, times) = warning.split_once("between the times ").expect(&warning);
    let times = times.split(' ').take(3).map(|it| it.trim_end_matches('.'));
    let times: Vec<f64> = times.filter_map(|it| it.parse().ok()).collect();
    assert!(matches!(times[..], [0.85..1.0, 1.0..1.15]), "{warning}");
    assert!(!warning.contains("--times-to"), "{warning}");
}
