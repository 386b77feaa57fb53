use faer::linalg::solvers::Solve;
use faer::{Col, Mat};
use tinyeki_core::{Estimator, Method, Model, Settings, Status};

use super::pod::GRID;
use super::*;
use crate::model::evaluate;
use crate::problem::built_in;
use crate::training::Kernel;

const TIMES: [f64; 3] = [0.25, 0.75, 1.0];

fn source() -> Problem {
    Problem::parse(built_in("source").unwrap(), "source.toml").unwrap()
}

/// Normal priors, so that no member is held at a bound, and an offset that depends on a parameter.
fn plate(time: &str) -> Problem {
    let text = format!(
        r#"
        parameters.power = {{ normal = [1, 0.3] }}
        parameters.tilt = {{ normal = [0, 0.5] }}
        domain.rectangle = [[0, 2], [0, 1]]
        equation = {{ alpha = 0.7, source = "power * exp(tilt * (x - 1)) + y" }}
        boundary.left.value = 0
        sensors.a = {{ at = [0.33, 0.1], offset = 20 }}
        sensors.b = {{ at = [1.07, 0.9], offset = "0.1 * power" }}
        sensors.c = {{ at = [2, 0.5] }}
        time.{time}"#
    );
    Problem::parse(&text, "plate.toml").unwrap()
}

fn trained(
    problem: &Problem,
    solves: usize,
    kernel: Option<Kernel>,
    choices: Choices,
) -> Result<Trained> {
    let options = Options {
        solves: Some(solves),
        kernel,
        ..Options::default()
    };
    train(problem, &options, &choices, &|_| ())
}

#[test]
fn the_pod_is_the_svd_of_the_snapshots_on_the_grid() {
    let problem = source();
    let stepper = Stepper::new(&problem, DEGREE).unwrap();
    let pod = Pod::new(&stepper, draws(&problem, 4, 0), &|_| ()).unwrap();
    let on_grid = stepper.galerkin.basis_at(&problem.grid(GRID));
    let solves: Vec<_> = pod
        .points
        .iter()
        .map(|point| &on_grid * stepper.coefficients(point, &pod.times).unwrap())
        .collect();
    let snapshots = Mat::from_fn(441, 200, |place, column| {
        solves[column / 50][(place, column % 50)]
    });
    let svd = snapshots.thin_svd().unwrap();
    let modes = on_grid * &pod.modes;
    for mode in 0..8 {
        assert!((pod.singular_values[mode] / svd.S()[mode] - 1.0).abs() < 1e-9);
        assert!(((modes.col(mode).transpose() * svd.U().col(mode)).abs() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_model_file_is_the_papers_surrogate_at_the_sensors() {
    let problem = source();
    let stepper = Stepper::new(&problem, DEGREE).unwrap();
    let pod = Pod::new(&stepper, draws(&problem, 40, 0), &|_| ()).unwrap();
    let surrogate =
        Surrogate::new(&stepper, &pod, &Options::default(), &Choices::default()).unwrap();
    let points = draws(&problem, 4, 1);
    let held_out =
        fold::held_out(&problem, &Solver::new(&problem).unwrap(), points.clone()).unwrap();
    let file = fold::fold(&surrogate, &held_out, false).unwrap().file;
    let modes = &stepper.at_sensors * pod.modes.subcols(0, surrogate.factors.modes());
    for (coefficients, time) in surrogate
        .coefficients(&points, &TIMES)
        .unwrap()
        .iter()
        .zip(TIMES)
    {
        for (expected, point) in (&modes * coefficients).col_iter().zip(&points) {
            let found: Col<f64> = file.predict(point, &[time]).unwrap().into_iter().collect();
            assert!((found - expected).norm_l2() < 1e-3 * expected.norm_l2());
        }
    }
}

/// At a solve and at the snapshots' times, only the cut of the modes is left as an error.
#[test]
fn each_kernel_and_rule_interpolates_the_solver() {
    let times = [0.24, 0.76, 1.0];
    let text = source()
        .text()
        .replace("[0.25, 0.75, 1]", &format!("{times:?}"));
    let problem = Problem::parse(&text, "source.toml").unwrap();
    let point = &draws(&problem, 1, 0)[0];
    let solved = [Stepper::new(&problem, DEGREE)
        .unwrap()
        .readings(point, &times)
        .unwrap()];
    for kernel in [
        Kernel::Multiquadric,
        Kernel::InverseMultiquadric,
        Kernel::Gaussian,
    ] {
        for shapes in [Shapes::Stochastic, Shapes::Constant] {
            let choices = Choices {
                shapes,
                modes: Some(30),
                time_modes: Some(10),
                ..Choices::default()
            };
            let file = trained(&problem, 20, Some(kernel), choices).unwrap().file;
            let error = fold::relative_error([file.predict(point, &times).unwrap()], &solved);
            assert!(error < 5e-3, "{kernel:?} {shapes:?}: {error}");
        }
    }
}

#[test]
fn a_range_of_times_and_offsets_are_kept() {
    let problem = plate("range = [0, 30]");
    let file = trained(&problem, 60, None, Choices::default())
        .unwrap()
        .file;
    let (point, times) = ([1.1, 0.2], [0.0, 7.7, 19.1, 30.0]);
    let exact = Solver::new(&problem)
        .unwrap()
        .readings(&point, &times)
        .unwrap();
    for (found, exact) in file.predict(&point, &times).unwrap().into_iter().zip(exact) {
        assert!((found - exact).abs() < 0.1, "{found} {exact}");
    }
}

#[test]
fn faults_say_what_to_change() {
    let problem = source();
    let refusal = |choices| {
        trained(&problem, 30, None, choices)
            .unwrap_err()
            .to_string()
    };
    let choices = Choices::default();
    assert!(
        refusal(Choices {
            modes: Some(50),
            ..choices
        })
        .contains("50 POD modes are asked for, but the snapshots have only")
    );
    assert!(
        refusal(Choices {
            time_modes: Some(31),
            ..choices
        })
        .contains("use `time_modes` 30 or fewer")
    );
    for shapes in [Shapes::Stochastic, Shapes::Constant] {
        assert!(
            refusal(Choices {
                shapes,
                shape: Some(1e-3),
                ..choices
            })
            .contains("30 solves is singular")
        );
    }
    let flat = Choices {
        shapes: Shapes::Constant,
        shape: Some(0.5),
        ..choices
    };
    let warnings = trained(&problem, 30, None, flat).unwrap().warnings;
    assert!(
        warnings[0].contains("loses its accuracy in f32"),
        "{warnings:?}"
    );
    let rod = Problem::parse(built_in("rod").unwrap(), "rod.toml").unwrap();
    assert!(
        trained(&rod, 30, None, choices)
            .unwrap_err()
            .to_string()
            .contains("needs a `rectangle`")
    );
}

/// The members' inputs at each evaluation of the core's inversion, and how it ended.
fn ensembles(
    model: &Model,
    readings: &[f64],
    noise_sd: f32,
    members: usize,
) -> (Vec<Mat<f64>>, Status) {
    let mut settings = Settings::default();
    (settings.method, settings.noise_sd, settings.members) =
        (Method::Paper, Some(noise_sd), Some(members as u16));
    let mut workspace = vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(model, &mut workspace, settings).unwrap();
    for (slot, &value) in readings.iter().enumerate() {
        estimator
            .observe(slot % 3, TIMES[slot / 3] as f32, value as f32)
            .unwrap();
    }
    let mut ensembles = Vec::new();
    let mut record = |model: &Model, inputs: &[f32], coefficients: &mut [f32]| {
        evaluate(model, inputs, coefficients);
        if inputs.len() == 2 * members {
            ensembles.push(Mat::from_fn(2, members, |axis, member| {
                inputs[axis * members + member].into()
            }));
        }
    };
    while estimator.step_with(&mut record).unwrap() == tinyeki_core::Progress::Running {}
    (ensembles, estimator.run().unwrap().summary().status)
}

/// Each of the core's updates, less the paper's formula in plain `f64` on all readings, must leave
/// just the perturbations `K ξ`. The core must also stop where the discrepancy principle does.
#[test]
fn the_cores_inversion_follows_the_papers_formulas() {
    let (problem, members, sd) = (plate("at = [0.25, 0.75, 1]"), 1000, 0.01);
    let file = trained(&problem, 60, None, Choices::default())
        .unwrap()
        .file;
    let exact = file.predict(&[1.3, -0.4], &TIMES).unwrap();
    let noise = [0.3, -1.2, 0.8, 1.5, -0.4, -0.9, 0.1, 1.1, -1.3];
    let readings: Vec<f64> = exact
        .iter()
        .zip(noise)
        .map(|(exact, noise)| exact + sd * noise)
        .collect();
    let (ensembles, status) = ensembles(&file.model(), &readings, sd as f32, members);
    assert!(
        status == Status::Converged && ensembles.len() > 4,
        "{status:?} {}",
        ensembles.len()
    );

    let centred = |rows: &Mat<f64>| {
        let mean: Col<f64> = rows
            .row_iter()
            .map(|row| row.sum() / members as f64)
            .collect();
        (
            Mat::from_fn(rows.nrows(), members, |row, member| {
                rows[(row, member)] - mean[row]
            }),
            mean,
        )
    };
    for (iteration, inputs) in ensembles.iter().enumerate() {
        let predict = |member| {
            file.predict(
                &[1.0 + 0.3 * inputs[(0, member)], 0.5 * inputs[(1, member)]],
                &TIMES,
            )
            .unwrap()
        };
        let outputs: Vec<_> = (0..members).map(predict).collect();
        // In units of the noise, Γ is the identity.
        let residuals = Mat::from_fn(9, members, |slot, member| {
            (readings[slot] - outputs[member][slot]) / sd
        });
        let (deviations, mean) = centred(&residuals);
        assert_eq!(
            mean.norm_l2() <= 3.0 / 0.7,
            iteration + 1 == ensembles.len()
        );
        let Some(next) = ensembles.get(iteration + 1) else {
            break;
        };

        let covariance = &deviations * deviations.transpose() / (members - 1) as f64;
        let cross = -(&deviations * centred(inputs).0.transpose()) / (members - 1) as f64;
        let factors =
            |gamma: f64| (&covariance + Mat::<f64>::identity(9, 9) * gamma).partial_piv_lu();
        let mut gammas = (0..60).map(|power| 2f64.powi(power));
        let gamma = gammas
            .find(|&gamma| gamma * factors(gamma).solve(&mean).norm_l2() >= 0.7 * mean.norm_l2());
        let gain = factors(gamma.unwrap()).solve(cross).transpose().to_owned();
        let left = next - inputs - &gain * residuals;
        for axis in 0..2 {
            let ratio =
                left.row(axis).norm_l2() / (members as f64).sqrt() / gain.row(axis).norm_l2();
            assert!((ratio - 1.0).abs() < 0.1, "iteration {iteration}: {ratio}");
        }
    }
}
