//! Training keeps to its budget, repeats exactly, and copes with awkward snapshots.

use tinyeki::snapshots::{Snapshots, design};
use tinyeki::training::{Kernel, train_on};

use crate::*;

fn source() -> Problem {
    Problem::parse(tinyeki::problem::built_in("source").unwrap(), "source.toml").unwrap()
}

#[test]
fn the_bytes_depend_on_the_seed_and_not_on_the_threads() {
    let bytes = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let change = |options: &mut Options| (options.solves, options.seed) = (Some(300), seed);
        pool.install(|| trained(&problem("bead"), change).unwrap().file)
    };
    let one = bytes(1, 0);
    assert!(one == bytes(3, 0) && one != bytes(3, 1));
}

#[test]
fn a_tight_budget_is_kept_with_a_warning_and_an_impossible_one_is_refused() {
    for budget in [2500, 4000] {
        let Trained { file, warnings, .. } =
            trained(&source(), |options| options.flash = Some(budget)).unwrap();
        assert!(
            (budget * 3 / 4..=budget).contains(&file.bytes().len()),
            "{}",
            file.bytes().len()
        );
        assert!(
            warnings[0].contains("reached an error of") && warnings[0].contains("--flash"),
            "{warnings:?}"
        );
    }
    let refusal = trained(&source(), |options| options.flash = Some(500))
        .unwrap_err()
        .to_string();
    assert!(refusal.contains("500 bytes is too small"), "{refusal}");
}

#[test]
fn too_few_solves_are_named_as_the_cause() {
    let warnings = trained(&source(), |options| options.solves = Some(40))
        .unwrap()
        .warnings;
    assert!(warnings[0].contains("--solves"), "{warnings:?}");
    let refusal = trained(&source(), |options| options.solves = Some(3))
        .unwrap_err()
        .to_string();
    assert!(refusal.contains("too few"), "{refusal}");
}

#[test]
fn each_kernel_reaches_the_tolerance() {
    for kernel in [
        Kernel::Multiquadric,
        Kernel::InverseMultiquadric,
        Kernel::Gaussian,
    ] {
        let change = |options: &mut Options| {
            (options.kernel, options.tolerance) = (Some(kernel), Some(3e-3))
        };
        let file = trained(&source(), change).unwrap().file;
        assert_eq!(file.model().payload().kernel, kernel);
        assert!(file.model().validation_error() < 3e-3);
    }
}

/// Trains on two sensors' readings at the times 1 and 2, for `a` from 1 to 2.
fn from_snapshots(
    points: impl Fn(&Problem) -> Vec<Vec<f64>>,
    readings: fn(f64) -> [f64; 4],
) -> tinyeki::Result<Trained> {
    let text = "[parameters]\na = { uniform = [1, 2] }\n[sensors]\none = {}\ntwo = {}\n[time]\nat = [1, 2]\n";
    let problem = Problem::parse(text, "line.toml").unwrap();
    let points = points(&problem);
    let readings = points
        .iter()
        .map(|point| readings(point[0]).to_vec())
        .collect();
    let times = vec![1.0, 2.0];
    train_on(
        &problem,
        Snapshots {
            points,
            times,
            readings,
        },
        &Options::default(),
        &|_| (),
    )
}

#[test]
fn repeated_points_a_constant_sensor_and_rank_one_give_a_sound_model() {
    let twice = |problem: &Problem| [(); 2].map(|()| design(problem, 40, 0).unwrap()).concat();
    let readings = |a: f64| [a * a, 7.0, 2.0 * a * a, 7.0];
    let Trained { file, warnings, .. } = from_snapshots(twice, readings).unwrap();
    assert_eq!(warnings, [""; 0]);
    let found = estimate(&file, &[1.0, 2.0], &readings(1.4), Some(1e-3));
    assert!(
        (found.parameters[0].mean - 1.4).abs() < 1e-3 && found.warnings.is_empty(),
        "{found:?}"
    );
}

#[test]
fn readings_that_no_parameter_changes_give_the_prior() {
    for readings in [|_| [3.0; 4], |_| [0.0; 4]] {
        let file = from_snapshots(|problem| design(problem, 40, 0).unwrap(), readings)
            .unwrap()
            .file;
        let found = estimate(&file, &[1.0, 2.0], &readings(0.0), Some(0.1));
        assert!(warns(&found, &["next to nothing about `a`"]), "{found:?}");
    }
}

#[test]
fn snapshots_of_half_the_prior_are_refused() {
    let half = |_: &Problem| {
        (0..100)
            .map(|step| vec![1.0 + f64::from(step) / 200.0])
            .collect()
    };
    let refusal = from_snapshots(half, |a| [a; 4]).unwrap_err().to_string();
    assert!(
        refusal.contains("cover `a` only from 1 to 1.495"),
        "{refusal}"
    );
}

#[test]
fn snapshots_at_too_few_times_give_a_warning_and_wide_intervals() {
    let problem =
        Problem::parse(tinyeki::problem::built_in("pumping-test").unwrap(), "well").unwrap();
    let solver = tinyeki::solver::Solver::new(&problem).unwrap();
    for times in [
        vec![0.003, 0.5, 1.0, 2.0],
        vec![0.003, 0.4, 0.8, 1.2, 1.6, 2.0],
    ] {
        let points = design(&problem, 200, 0).unwrap();
        let readings = points
            .iter()
            .map(|point| solver.readings(point, &times).unwrap())
            .collect();
        let snapshots = Snapshots {
            points,
            times,
            readings,
        };
        let Trained { file, warnings, .. } =
            train_on(&problem, snapshots, &Options::default(), &|_| ()).unwrap();
        assert!(warnings[0].contains("too far apart"), "{warnings:?}");
        assert!(file.model().validation_error() > 5e-3);
        let (truth, between) = ([283.0, 4.2e-3], [0.01, 0.03, 0.1, 0.3, 1.5]);
        let found = estimate(
            &file,
            &between,
            &solver.readings(&truth, &between).unwrap(),
            None,
        );
        assert!(
            holds(&found, &truth).all(|held| held) || !found.warnings.is_empty(),
            "{found:?}"
        );
    }
}

#[test]
fn sensors_that_cannot_fit_are_refused_before_any_solve() {
    let text = "parameters.k.uniform = [1, 2]\ndomain.interval = [0, 1]\nsensors.grid = [255]
        time.range = [0, 1]\nmodel.flash = '8KiB'";
    let problem = Problem::parse(text, "string").unwrap();
    let refusal = train(&problem, &Options::default(), &|_| {
        panic!("it began to solve")
    });
    let refusal = refusal.unwrap_err().to_string();
    assert!(refusal.contains("255 sensors alone take"), "{refusal}");
}

#[test]
fn switches_that_cannot_fit_are_refused_before_any_solve() {
    let text = tinyeki::problem::built_in("rod")
        .unwrap()
        .replace("[600, 0]], period = 1200", "[0.5, 0]], period = 1");
    let problem = Problem::parse(&text, "rod").unwrap();
    let refusal = train(&problem, &Options::default(), &|_| {
        panic!("it began to solve")
    })
    .unwrap_err();
    assert!(
        refusal.to_string().contains("switches alone take"),
        "{refusal}"
    );
}
