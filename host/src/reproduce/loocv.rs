//! Example 1, the time that each kind of cross-validation takes: figure 5.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::clock::timed;
use super::example::Example;
use super::results::Results;
use crate::Result;
use crate::paper::loocv::{OBSERVATIONS, exact, stochastic};
use crate::paper::nodes::Nodes;
use crate::paper::pod::Pod;
use crate::paper::surrogate::places;
use crate::report::axis::{Axis, brief};
use crate::report::chart::{Chart, Mark};
use crate::training::Kernel;

pub(super) fn write(results: &mut Results, example: &Example, pods: &[Pod]) -> Result<()> {
    // For each set of snapshots and each rule: the solves, the seconds and the shape.
    let mut found: [Vec<[f64; 3]>; 2] = Default::default();
    for pod in pods {
        let nodes = Nodes::new(Kernel::Multiquadric, places(example.problem, &pod.points));
        let modes = pod.split(Some(2), Some(1))?.parameter_modes;
        // The first mode is nearly constant, so the second is the one that is learnt.
        let values = modes.subcols(1, 1);
        let rules: [&dyn Fn() -> f64; 2] = [
            &|| stochastic(&nodes, values, &mut Xoshiro256PlusPlus::seed_from_u64(0)),
            &|| exact(&nodes, values),
        ];
        for (found, rule) in found.iter_mut().zip(rules) {
            let (shape, seconds) = timed(rule);
            found.push([nodes.len() as f64, seconds, shape]);
        }
    }
    let [[solves, seconds, shape], [_, exact_seconds, exact_shape]] =
        found.each_ref().map(|found| found[pods.len() - 1]);
    results.section(
        "Figure 5: the time of each kind of LOOCV",
        "the stochastic one takes less than a tenth of the exact one's time.",
        &format!(
            "at {solves} solves, its {OBSERVATIONS} searches take {} times the exact one's time, and one of them {} times. \
             It chooses a shape of {shape:.1}, where the exact one chooses {exact_shape:.1}. The default method uses neither: \
             it tunes its shapes with its centres.",
            brief(seconds / exact_seconds, 2),
            brief(seconds / exact_seconds / OBSERVATIONS as f64, 2),
        ),
    );
    let chart = |title, up: Axis, column: usize| {
        let mut chart = Chart::new(title, Axis::count("solves N"), up.logarithmic(true));
        for (colour, (found, name)) in found.iter().zip(["stochastic", "exact"]).enumerate() {
            chart.add(
                name,
                Mark::Path,
                colour,
                found.iter().map(|row| [row[0], row[column]]),
            );
        }
        chart
    };
    results.pictures(
        "figure-05",
        [
            chart(
                "Time for one parameter mode",
                Axis::new("processor time", "s"),
                1,
            ),
            chart("The shape that is chosen", Axis::new("shape ε", ""), 2),
        ],
    )
}
