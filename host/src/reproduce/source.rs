//! Example 1, the inversion: figures 6 and 7, tables 1 and 2, and the speed-up.

use super::comparison::{Comparison, NOISE, Published, median_seconds, noise_name, progress};
use super::example::Example;
use super::results::Results;
use super::trial::{Contender, Forward, Trial};
use crate::Result;
use crate::estimate::Direct;
use crate::paper::{self, Choices};
use crate::report::axis::{Axis, brief};
use crate::report::chart::{Chart, GREY, Mark};

const TRUTH: [f64; 2] = [0.2, 0.7];
pub(super) const MEMBERS: u16 = 100;
/// The paper's `p`.
const MODES: usize = 6;

/// Table 1: direct EKI and RB-EKI at each noise level.
#[expect(clippy::approx_constant, reason = "0.6931 is a published estimate")]
const TABLE_1: [[Published; 2]; 3] = [
    [
        row(0.2034, 0.7017, 37, 305.11),
        row(0.2003, 0.7004, 42, 4.03),
    ],
    [
        row(0.2082, 0.6931, 32, 267.74),
        row(0.2130, 0.6959, 31, 2.98),
    ],
    [row(0.2426, 0.7005, 9, 76.13), row(0.2484, 0.6985, 9, 0.87)],
];
/// Table 2: RB-EKI for other true places, at 3% noise.
const TABLE_2: [([f64; 2], Published); 4] = [
    ([0.8, 0.4], row(0.7969, 0.4101, 30, 2.89)),
    ([0.8, 0.2], row(0.7572, 0.1736, 30, 2.88)),
    ([0.9, 0.2], row(0.7691, 0.1032, 47, 4.53)),
    ([0.9, 0.1], row(0.7765, 0.0483, 46, 4.43)),
];

const fn row(x: f64, y: f64, iterations: u16, seconds: f64) -> Published {
    Published {
        point: [x, y],
        iterations,
        seconds,
    }
}

/// A contender, with its trials at each noise level.
struct Runs<'c> {
    contender: Contender<'c>,
    levels: Vec<Vec<Trial>>,
}

impl<'c> Runs<'c> {
    fn new(contender: Contender<'c>) -> Result<Self> {
        let levels = NOISE.iter().map(|&share| contender.trials(&TRUTH, share));
        Ok(Self {
            levels: levels.collect::<Result<_>>()?,
            contender,
        })
    }
}

pub(super) fn write(results: &mut Results, example: &Example) -> Result<()> {
    let (stepped, accurate) = (
        paper::direct(example.problem)?,
        Direct::new(example.problem)?,
    );
    let six_modes = example.literal_with(Choices {
        modes: Some(MODES),
        ..Choices::default()
    })?;
    let literal = |name, forward| Runs::new(Contender::literal(name, example, forward, MEMBERS));
    let default = Contender::default(example);
    let direct = literal("literal direct", Forward::Direct(&stepped))?;
    let reduced = literal("literal RB", Forward::Surrogate(&example.literal.file))?;
    let others = [
        literal("literal RB, p = 6", Forward::Surrogate(&six_modes.file))?,
        Runs::new(Contender::mixed(example, MEMBERS))?,
        Runs::new(Contender {
            name: "default, direct",
            forward: Forward::Direct(&accurate),
            ..default
        })?,
        Runs::new(default)?,
    ];

    results.page.heading(2, "Example 1: where is the source?");
    figures(results, [&direct, &reduced, &others[3]])?;

    results.section(
        "Table 1: direct EKI and RB-EKI",
        "both find the source at (0.2, 0.7) about equally well, and less noise takes more iterations.",
        "\"literal RB\" cuts the modes at the paper's 99.99% of the energy, and \"p = 6\" at the paper's count. \
         The published seconds are from another machine and language.",
    );
    let mut table = Comparison::new(example);
    for (level, share) in NOISE.into_iter().enumerate() {
        let case = noise_name(share);
        table.add_pair(
            &case,
            "direct",
            &TRUTH,
            TABLE_1[level][0],
            &direct.levels[level],
        );
        table.add_pair(
            &case,
            "RB",
            &TRUTH,
            TABLE_1[level][1],
            &reduced.levels[level],
        );
        others
            .iter()
            .for_each(|runs| table.add(&case, runs.contender.name, &TRUTH, &runs.levels[level]));
    }
    table.write(results, "table-1");
    speed_up(results, [[&direct, &reduced], [&others[2], &others[3]]]);

    results.section(
        "Table 2: four other sources",
        "one surrogate serves any source. The noise is 3%.",
        "the models are those of table 1.",
    );
    let mut table = Comparison::new(example);
    for (truth, published) in TABLE_2 {
        let case = format!("({}, {})", truth[0], truth[1]);
        table.add_pair(
            &case,
            "RB",
            &truth,
            published,
            &reduced.contender.trials(&truth, NOISE[1])?,
        );
        for contender in [others[0].contender, default] {
            table.add(
                &case,
                contender.name,
                &truth,
                &contender.trials(&truth, NOISE[1])?,
            );
        }
    }
    table.write(results, "table-2");
    Ok(())
}

fn figures(results: &mut Results, shown: [&Runs; 3]) -> Result<()> {
    results.section(
        "Figure 6: the way to the source",
        "the ensemble's mean moves from the middle to the truth, alike with the full and the reduced model.",
        "lines follow the mean in the first noise draw, and points are the estimates of all draws. \
         The default method starts from the best of the draws that its model stores, and may search again from others.",
    );
    results.pictures(
        "figure-06",
        shown.map(|runs| {
            let axis = |name, ends| Axis::new(name, "plate widths").between(ends);
            let mut chart = Chart::new(
                runs.contender.name,
                axis("x0", [0.0, 0.6]),
                axis("y0", [0.4, 1.0]),
            );
            let place = |point: &[f64]| [point[0], point[1]];
            for (colour, (trials, share)) in runs.levels.iter().zip(NOISE).enumerate().rev() {
                chart.add(
                    &noise_name(share),
                    Mark::Line,
                    colour,
                    trials[0].path.iter().map(|point| place(point)),
                );
                chart.add(
                    &noise_name(share),
                    Mark::Points,
                    colour,
                    trials.iter().map(|trial| place(trial.estimate())),
                );
            }
            chart.add("truth", Mark::Crosses, GREY, [TRUTH]);
            chart
        }),
    )?;

    results.section(
        "Figure 7: error and misfit at each iteration",
        "both fall as the iteration goes on, until the misfit meets the stopping level.",
        "the first noise draw. The misfit is that of the full-order solver at the ensemble's mean, as the paper defines it; \
         its rule tests the mean of the members' predictions, so a run may end on either side of the line. \
         A jump in the default method's line is a new search, and its last point is the estimate.",
    );
    let pairs = shown.iter().map(|runs| {
        progress(
            &runs.contender,
            &TRUTH,
            runs.levels.iter().map(|trials| &trials[0]),
        )
    });
    let (errors, misfits): (Vec<_>, Vec<_>) = pairs
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .map(Into::into)
        .unzip();
    results.pictures("figure-07", errors.into_iter().chain::<Vec<Chart>>(misfits))
}

/// Each pair is a direct inversion and the same on a surrogate.
fn speed_up(results: &mut Results, [literal, default]: [[&Runs; 2]; 2]) {
    let header = [
        "case",
        "published",
        "literal",
        "default",
        "literal direct over default",
    ];
    let rows = |show: fn(f64) -> String| {
        let row = |(level, [direct, reduced]): (usize, &[Published; 2])| {
            // The slower may have fewer draws, and both are timed on the same ones.
            let ratio = |[slow, fast]: [&Runs; 2]| {
                let (slow, fast) = (&slow.levels[level], &fast.levels[level]);
                median_seconds(slow) / median_seconds(&fast[..slow.len()])
            };
            let ratios = [
                direct.seconds / reduced.seconds,
                ratio(literal),
                ratio(default),
                ratio([literal[0], default[1]]),
            ];
            [noise_name(NOISE[level])]
                .into_iter()
                .chain(ratios.map(show))
                .collect()
        };
        TABLE_1
            .iter()
            .enumerate()
            .map(row)
            .collect::<Vec<Vec<String>>>()
    };
    results.section(
        "The surrogate's speed-up",
        "RB-EKI is 75 to 90 times as fast as direct EKI.",
        "the median seconds of direct EKI over those on the surrogate, measured in this run, without training. \
         The ratio says as much about the solver as about the surrogate.",
    );
    results.page.table(&header, &rows(|ratio| brief(ratio, 2)));
    results.data("speed-up", &header, &rows(|ratio| ratio.to_string()));
}
