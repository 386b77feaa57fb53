//! Example 2, the diffusivity field: figures 9 to 11.

use super::comparison::{Comparison, NOISE, noise_name, progress};
use super::example::Example;
use super::results::Results;
use super::trial::{Contender, Forward, Trial, relative_error};
use crate::Result;
use crate::paper::Choices;
use crate::paper::pod::{GRID, count_by_energy, energy};
use crate::report::axis::{Axis, extremes};
use crate::report::chart::{GREY, Mark};
use crate::report::map::Map;
use crate::snapshots::draws;

const MEMBERS: u16 = 200;
/// The paper's `p`.
const MODES: usize = 10;
/// The paper draws its truth from the prior, and does not list it. Seeds 0 and 1 train and test.
const TRUTH_SEED: u64 = 2;
/// The paper's longest run in its tables takes 47 iterations.
const OVERRUN: usize = 60;
const FIELD: &str = "log_k";

pub(super) fn write(results: &mut Results, example: &Example) -> Result<()> {
    let truth = &draws(example.problem, 1, TRUTH_SEED)[0];
    let ten_modes = example.literal_with(Choices {
        modes: Some(MODES),
        ..Choices::default()
    })?;
    let literal = |name, file| Contender::literal(name, example, Forward::Surrogate(file), MEMBERS);
    let contenders = [
        literal("literal RB", &example.literal.file),
        literal("literal RB, p = 10", &ten_modes.file),
        Contender::mixed(example, MEMBERS),
        Contender::default(example),
    ];
    let mut table = Comparison::new(example);
    // The first draw of each contender at each noise level.
    let mut firsts: [Vec<Trial>; 4] = Default::default();
    for share in NOISE {
        for (contender, firsts) in contenders.iter().zip(&mut firsts) {
            let trials = contender.trials(truth, share)?;
            table.add(&noise_name(share), contender.name, truth, &trials);
            firsts.extend(trials.into_iter().next());
        }
    }
    let shown = [0, 3].map(|index| (&contenders[index], firsts[index].as_slice()));
    results
        .page
        .heading(2, "Example 2: how does the diffusivity vary?");
    fields(results, example, truth, shown)?;
    table.write(results, "figure-10-draws");
    semiconvergence(results, truth, shown)
}

fn fields(
    results: &mut Results,
    example: &Example,
    truth: &[f64],
    shown: [(&Contender, &[Trial]); 2],
) -> Result<()> {
    let (problem, grid) = (example.problem, example.problem.grid(GRID));
    let diffusivity = |point: &[f64]| -> Result<Vec<f64>> {
        Ok(problem
            .field_values(FIELD, point, &grid)?
            .into_iter()
            .map(f64::exp)
            .collect())
    };
    let [_, largest] = extremes(diffusivity(truth)?);
    let colours = Axis::new("diffusivity κ", "").between([0.0, 1.2 * largest]);
    let map = |title: String, point: &[f64]| -> Result<Map> {
        Ok(Map {
            title,
            colours: colours.clone(),
            grid: grid.clone(),
            values: diffusivity(point)?,
            sensors: Vec::new(),
        })
    };
    let values = &example.pod.singular_values;
    results.section(
        "Figure 9: the true field and the start",
        "nine terms hold 90% of the prior's variance, and ten POD modes 99.99% of the snapshots' energy. The true field is not listed.",
        &format!(
            "nine terms hold {:.1}% of the variance. Ten modes hold {:.3}% of the energy, and 99.99% takes {}. The truth is our own draw from the prior.",
            100.0 * variance_held(example)?,
            100.0 * energy(values, MODES),
            count_by_energy(values)
        ),
    );
    let start = &shown[0].1[0].path[0];
    results.pictures(
        "figure-09",
        [
            map("The truth".into(), truth)?,
            map("The first ensemble's mean".into(), start)?,
        ],
    )?;

    results.section(
        "Figure 10: the recovered field",
        "with 200 members and up to 5% noise, the ensemble's mean agrees well with the truth. No error is stated.",
        "the maps are of the first noise draw, on the truth's scale of colours, and the table has all draws. The prior's mean has e = 1.",
    );
    let maps = shown.iter().flat_map(|(contender, trials)| {
        let title = |share| format!("{}, {}", contender.name, noise_name(share));
        trials
            .iter()
            .zip(NOISE)
            .map(move |(trial, share)| map(title(share), trial.estimate()))
    });
    results.pictures("figure-10", maps.collect::<Result<Vec<_>>>()?)
}

/// The mean over the plate of the field's variance, which would be 1 with all terms.
fn variance_held(example: &Example) -> Result<f64> {
    const CELLS: usize = 50;
    let middle = |index: usize| (index as f64 + 0.5) / CELLS as f64;
    let places: Vec<[f64; 2]> = (0..CELLS * CELLS)
        .map(|cell| [cell / CELLS, cell % CELLS].map(middle))
        .collect();
    let terms = example.problem.parameters().len();
    let squares = (0..terms).map(|term| {
        let point: Vec<f64> = (0..terms).map(|other| f64::from(other == term)).collect();
        Ok(example
            .problem
            .field_values(FIELD, &point, &places)?
            .iter()
            .map(|value| value * value)
            .sum::<f64>())
    });
    Ok(squares.sum::<Result<f64>>()? / places.len() as f64)
}

fn semiconvergence(
    results: &mut Results,
    truth: &[f64],
    [(literal, stopped), (default, trials)]: [(&Contender, &[Trial]); 2],
) -> Result<()> {
    let overruns = NOISE
        .iter()
        .map(|&share| literal.overrun(truth, share, OVERRUN))
        .collect::<Result<Vec<_>>>()?;
    let findings = overruns.iter().zip(stopped).zip(NOISE).map(|((overrun, stopped), share)| {
        let errors = overrun.path.iter().map(|point| relative_error(point, truth)).enumerate();
        let (best, least) = errors.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let (last, stop) = (relative_error(overrun.estimate(), truth), stopped.iterations);
        format!("At {}, the run ends at iteration {stop}; e is least at {best} ({least:.2}), and {last:.2} at {OVERRUN}.", noise_name(share))
    });
    results.section(
        "Figure 11: error and misfit at each iteration",
        "the error falls and then rises again, while the misfit is flat, so the stopping rule matters.",
        &format!("the first noise draw, with the literal EKI run on past its rule. {} \
             A jump in the default method's line is a new search, and its last point is the estimate.", findings.collect::<Vec<_>>().join(" ")),
    );
    let mut charts = [
        progress(literal, truth, &overruns)?,
        progress(default, truth, trials)?,
    ]
    .concat();
    let stops = stopped
        .iter()
        .filter(|trial| usize::from(trial.iterations) <= OVERRUN);
    charts[0].add(
        "where the rule stops",
        Mark::Crosses,
        GREY,
        stops.map(|trial| {
            [
                trial.iterations.into(),
                relative_error(trial.estimate(), truth),
            ]
        }),
    );
    results.pictures("figure-11", charts)
}
