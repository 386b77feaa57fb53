//! Example 1 with the fractional order unknown too: figure 8.

use super::comparison::{Comparison, median_seconds, noise_name};
use super::example::Example;
use super::results::Results;
use super::source::MEMBERS;
use super::trial::{Contender, Forward, Trial};
use crate::Result;
use crate::paper::{self, Choices};
use crate::report::axis::{Axis, brief};
use crate::report::chart::{Chart, Mark};

const TRUTH: [f64; 3] = [0.25, 0.75, 0.8];
const NOISE: f64 = 0.05;
/// The paper's `p`, and its `q` of each mode.
const MODES: usize = 10;

pub(super) fn write(results: &mut Results, example: &Example) -> Result<()> {
    let direct = paper::direct(example.problem)?;
    let ten_modes = example.literal_with(Choices {
        modes: Some(MODES),
        time_modes: Some(MODES),
        ..Choices::default()
    })?;
    let literal = |name, forward| Contender::literal(name, example, forward, MEMBERS);
    let contenders = [
        literal("literal direct", Forward::Direct(&direct)),
        literal(
            "literal RB, p = q = 10",
            Forward::Surrogate(&ten_modes.file),
        ),
        literal("literal RB", Forward::Surrogate(&example.literal.file)),
        Contender::mixed(example, MEMBERS),
        Contender::default(example),
    ];
    let trials = contenders
        .iter()
        .map(|contender| contender.trials(&TRUTH, NOISE))
        .collect::<Result<Vec<_>>>()?;

    results
        .page
        .heading(2, "Example 1 again: what is the order α?");
    results.section(
        "Figure 8: the source and the order together",
        "at 5% noise, both methods end in excellent agreement with (0.25, 0.75, 0.8). Direct EKI takes 256.86 s and \
         RB-EKI with p = q = 10 takes 2.82 s, which is 91 times as fast.",
        &format!(
            "the charts follow the first noise draw, with the truth dashed, and the table has all draws. \
             A jump in the default method's lines is a new search. The literal speed-up is {} times.",
            brief(median_seconds(&trials[0]) / median_seconds(&trials[1][..trials[0].len()]), 2)
        ),
    );
    results.pictures(
        "figure-08",
        [0, 1, 4].map(|index| course(&contenders[index], &trials[index][0])),
    )?;
    let mut table = Comparison::new(example);
    for (contender, trials) in contenders.iter().zip(&trials) {
        table.add(&noise_name(NOISE), contender.name, &TRUTH, trials);
    }
    table.write(results, "figure-08-draws");
    Ok(())
}

fn course(contender: &Contender, trial: &Trial) -> Chart {
    let mut chart = Chart::new(
        contender.name,
        Axis::count("iteration"),
        Axis::new("ensemble's mean", "").between([0.0, 1.0]),
    );
    for (axis, parameter) in contender.example.problem.parameters().iter().enumerate() {
        chart.add(
            &parameter.name,
            Mark::Path,
            axis,
            trial
                .path
                .iter()
                .zip(0..)
                .map(|(point, step)| [step.into(), point[axis]]),
        );
        chart.add(
            &parameter.name,
            Mark::Dashes,
            axis,
            [0, trial.path.len() - 1].map(|step| [step as f64, TRUTH[axis]]),
        );
    }
    chart
}
