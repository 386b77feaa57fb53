//! Example 1, the surrogate: figures 1 to 5.
//!
//! With the paper's solver `u`, the POD basis `U`, `a = Uᵀ u` and the learnt `ã`, the errors are the
//! means of `|u − U ã|`, `|u − U a|` and `|a − ã|`, each over `|u|`: `ε_a`, `ε_p` and `ε_c`.

use faer::Mat;
use rayon::prelude::*;

use super::example::{Example, default_model};
use super::results::Results;
use crate::Result;
use crate::model::predict;
use crate::paper::fold::fold;
use crate::paper::pod::{GRID, Pod, count_by_energy, energy};
use crate::paper::surrogate::Surrogate;
use crate::paper::{Choices, Shapes};
use crate::report::axis::{Axis, brief, extremes};
use crate::report::chart::{Chart, GREY, Mark};
use crate::report::map::Map;
use crate::snapshots::draws;
use crate::statistics::quantile;
use crate::training::Options;

const RULES: [(&str, Shapes); 2] = [
    ("DSRBF", Shapes::Stochastic),
    ("baseline RBF", Shapes::Constant),
];
/// The paper's `p` in figure 4.
const MODES: usize = 20;
/// The paper states no `q` here. This is the one of its second experiment, and leaves the errors to
/// the POD and the kernels.
const TIME_MODES: usize = 10;

/// What is measured of a surrogate, as an index into its errors.
const APPROXIMATION: usize = 0;
const PROJECTION: usize = 1;
const COEFFICIENTS: usize = 2;
const READINGS: usize = 3;

/// For each value along a chart, the errors of each draw of shapes that was not singular.
type Sweep = Vec<(usize, Vec<[f64; 4]>)>;

struct Study<'s> {
    example: &'s Example<'s>,
    on_grid: Mat<f64>,
    /// For each time, the field at each test point, as columns.
    fields: Vec<Mat<f64>>,
}

pub(super) fn write(results: &mut Results, example: &Example) -> Result<()> {
    let study = Study::new(example)?;
    let sizes: &[usize] = example.effort.pick(&[50, 100, 200, 300, 400], &[25, 50]);
    let pod = |&size: &usize| Pod::new(&example.stepper, draws(example.problem, size, 0), &|_| ());
    let pods = sizes.iter().map(pod).collect::<Result<Vec<_>>>()?;
    results.page.heading(2, "Example 1: the surrogate");
    study.modes(results)?;
    study.errors_by_modes(results, &pods[pods.len() / 2])?;
    study.errors_by_solves(results, &pods)?;
    super::loocv::write(results, example, &pods)
}

impl<'s> Study<'s> {
    fn new(example: &'s Example<'s>) -> Result<Self> {
        let on_grid = example
            .stepper
            .galerkin
            .basis_at(&example.problem.grid(GRID));
        let solve =
            |point: &Vec<f64>| Ok(&on_grid * example.stepper.coefficients(point, &example.times)?);
        let solves = example
            .test_points
            .par_iter()
            .map(solve)
            .collect::<Result<Vec<Mat<f64>>>>()?;
        let at_time = |time| {
            Mat::from_fn(on_grid.nrows(), solves.len(), |place, point| {
                solves[point][(place, time)]
            })
        };
        Ok(Self {
            fields: (0..example.times.len()).map(at_time).collect(),
            example,
            on_grid,
        })
    }

    fn modes(&self, results: &mut Results) -> Result<()> {
        let (pod, values) = (&self.example.pod, &self.example.pod.singular_values);
        results.section(
            "Figure 1: the singular values of the snapshots",
            "they decay exponentially, and six modes hold 99.99% of the energy.",
            &format!(
                "six modes hold {:.3}%, and 99.99% takes {}. The default method takes its POD of the readings alone, and keeps {} modes.",
                100.0 * energy(values, 6),
                count_by_energy(values),
                self.example.default.model().rank()
            ),
        );
        let chart = |title, up| {
            Chart::new(
                title,
                Axis::count("mode"),
                Axis::new(up, "").logarithmic(true),
            )
        };
        let [mut singular, mut left] = [
            chart("Singular values", "singular value"),
            chart("What the modes leave out", "share of the energy"),
        ];
        singular.add(
            "literal",
            Mark::Path,
            0,
            (1..=30).map(|mode| [mode as f64, values[mode - 1]]),
        );
        left.add(
            "literal",
            Mark::Path,
            0,
            (1..=30).map(|mode| [mode as f64, 1.0 - energy(values, mode)]),
        );
        left.add("published", Mark::Crosses, GREY, [[6.0, 1e-4]]);
        results.pictures("figure-01", [singular, left])?;

        results.section(
            "Figure 2: the first six POD modes",
            "pictures only.",
            "a mode's sign is arbitrary. The default method has no modes of the field.",
        );
        let modes = &self.on_grid * &pod.modes;
        results.pictures(
            "figure-02",
            (0..6).map(|mode| Map {
                title: format!("Mode {}", mode + 1),
                colours: Axis::new("mode, of unit norm", ""),
                grid: self.example.problem.grid(GRID),
                values: modes.col(mode).iter().copied().collect(),
                sensors: Vec::new(),
            }),
        )
    }

    fn errors_by_modes(&self, results: &mut Results, pod: &Pod) -> Result<()> {
        let counts: &[usize] = self
            .example
            .effort
            .pick(&[2, 4, 6, 10, 15, 20, 25, 30], &[6, 20]);
        let cases: Vec<_> = counts.iter().map(|&modes| (modes, pod, modes)).collect();
        let sweeps = RULES.map(|(_, shapes)| self.sweep(shapes, &cases));
        results.section(
            "Figure 3: the error against the number of modes",
            "with 200 solves, both follow the projection error at first. Then the RBF levels off, and the DSRBF does so lower down.",
            &format!("{} Lines are medians over draws of the shapes, and bands their range.", verdict(&sweeps, "modes")),
        );
        let mut chart = errors_chart("Approximation error", "POD modes p", &sweeps, APPROXIMATION);
        chart.add(
            "projection error",
            Mark::Dashes,
            GREY,
            medians(&sweeps[0], PROJECTION),
        );
        results.pictures(
            "figure-03",
            [
                chart,
                errors_chart("Coefficient error", "POD modes p", &sweeps, COEFFICIENTS),
            ],
        )
    }

    fn errors_by_solves(&self, results: &mut Results, pods: &[Pod]) -> Result<()> {
        let cases: Vec<_> = pods
            .iter()
            .map(|pod| (pod.points.len(), pod, MODES))
            .collect();
        let sweeps = RULES.map(|(_, shapes)| self.sweep(shapes, &cases));
        results.section(
            "Figure 4: the error against the number of solves",
            "with 20 modes, both gain from more solves, and the DSRBF is ahead of the RBF.",
            &format!(
                "{} The third chart adds the default method, by what both methods have: the readings of their model files in f32, \
                 against the accurate solver.",
                verdict(&sweeps, "solves")
            ),
        );
        let measures = [
            ("Approximation error", APPROXIMATION),
            ("Coefficient error", COEFFICIENTS),
            ("Error of the readings in f32", READINGS),
        ];
        let mut charts =
            measures.map(|(title, measure)| errors_chart(title, "solves N", &sweeps, measure));
        let default = cases.iter().map(|&(solves, ..)| {
            let file = default_model(self.example.problem, self.example.effort, Some(solves))?;
            let model = file.model();
            Ok([
                solves as f64,
                self.example
                    .error_of(|point, times| predict(&model, point, times))?,
            ])
        });
        charts[2].add(
            "default",
            Mark::Path,
            2,
            default.collect::<Result<Vec<_>>>()?,
        );
        results.pictures("figure-04", charts)
    }

    /// Each case is a value along the chart, its snapshots and its number of modes.
    fn sweep(&self, shapes: Shapes, cases: &[(usize, &Pod, usize)]) -> Sweep {
        let seeds = if shapes == Shapes::Stochastic {
            self.example.effort.pick(5, 2)
        } else {
            1
        };
        let measure = |&(along, pod, modes): &(usize, &Pod, usize)| {
            let choices = Choices {
                shapes,
                modes: Some(modes),
                time_modes: Some(TIME_MODES),
                shape: None,
            };
            (
                along,
                (0..seeds)
                    .filter_map(|seed| self.errors(pod, seed, &choices).ok())
                    .collect(),
            )
        };
        cases.par_iter().map(measure).collect()
    }

    fn errors(&self, pod: &Pod, seed: u32, choices: &Choices) -> Result<[f64; 4]> {
        let example = self.example;
        let surrogate = Surrogate::new(
            &example.stepper,
            pod,
            &Options {
                seed,
                ..Options::default()
            },
            choices,
        )?;
        let basis = &self.on_grid * pod.modes.subcols(0, surrogate.factors.modes());
        let mut errors = [0.0; 4];
        for (learnt, fields) in surrogate
            .coefficients(&example.test_points, &example.times)?
            .iter()
            .zip(&self.fields)
        {
            let projected = basis.transpose() * fields;
            let misses = [
                fields - &basis * learnt,
                fields - &basis * &projected,
                &projected - learnt,
            ];
            for (error, misses) in errors.iter_mut().zip(misses) {
                let shares = misses
                    .col_iter()
                    .zip(fields.col_iter())
                    .map(|(miss, field)| miss.norm_l2() / field.norm_l2());
                *error += shares.sum::<f64>() / (fields.ncols() * self.fields.len()) as f64;
            }
        }
        errors[READINGS] = fold(&surrogate, &example.tests, false)?.error_in_f32;
        Ok(errors)
    }
}

fn medians(sweep: &Sweep, measure: usize) -> Vec<[f64; 2]> {
    let solved = sweep.iter().filter(|(_, draws)| !draws.is_empty());
    solved
        .map(|(along, draws)| {
            [
                *along as f64,
                quantile(draws.iter().map(|errors| errors[measure]), 0.5),
            ]
        })
        .collect()
}

fn errors_chart(title: &str, across: &str, sweeps: &[Sweep; 2], measure: usize) -> Chart {
    let mut chart = Chart::new(
        title,
        Axis::count(across),
        Axis::new("mean relative error", "").logarithmic(true),
    );
    for (colour, (sweep, (name, _))) in sweeps.iter().zip(RULES).enumerate() {
        chart.add(name, Mark::Path, colour, medians(sweep, measure));
        let edge = |end: usize| {
            let spread = sweep.iter().filter(|(_, draws)| draws.len() > 1);
            spread.map(move |(along, draws)| {
                [
                    *along as f64,
                    extremes(draws.iter().map(|errors| errors[measure]))[end],
                ]
            })
        };
        chart.add(name, Mark::Band, colour, edge(0).chain(edge(1).rev()));
    }
    chart
}

/// How the two rules compare, as far along their sweeps as both have a solution.
fn verdict(sweeps: &[Sweep; 2], unit: &str) -> String {
    let [stochastic, constant] = sweeps.each_ref().map(|sweep| medians(sweep, APPROXIMATION));
    let last = stochastic.iter().rev().find_map(|&[along, error]| {
        let other = constant.iter().find(|point| point[0] == along)?;
        Some([along, error, other[1]])
    });
    let Some([along, stochastic, constant]) = last else {
        return "at each point, one rule's kernel system is singular.".to_owned();
    };
    let outcome = if stochastic < constant {
        "as in the paper, the DSRBF is ahead"
    } else {
        "unlike in the paper, the DSRBF is not ahead"
    };
    let has_gaps = sweeps.iter().flatten().any(|(_, draws)| draws.is_empty());
    let gaps = if has_gaps {
        " Where a point is missing, its kernel system is singular."
    } else {
        ""
    };
    format!(
        "at {along} {unit}, the DSRBF errs by {} and the RBF by {}: {outcome}.{gaps}",
        brief(stochastic, 2),
        brief(constant, 2)
    )
}
