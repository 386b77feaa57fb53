//! How far each solver and surrogate is from the accurate solver. The paper has no such table.

use super::example::Example;
use super::results::Results;
use crate::Result;
use crate::model::ModelFile;
use crate::paper::fold::Folded;
use crate::paper::{Choices, Shapes};
use crate::report::axis::brief;

const HEADER: [&str; 8] = [
    "problem",
    "forward model",
    "error in f64",
    "error in f32",
    "shape",
    "rank",
    "centres",
    "bytes",
];

pub(super) fn write(results: &mut Results, examples: &[Example]) -> Result<()> {
    let (mut shown, mut exact, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for example in examples {
        let mut add = |name: &str, numbers: [Option<f64>; 3], file: Option<&ModelFile>| {
            let sizes = file.map(|file| {
                [
                    file.model().rank(),
                    file.model().centres(),
                    file.bytes().len(),
                ]
            });
            let row = |show: fn(f64) -> String| {
                let names = [example.problem.name(), name]
                    .map(str::to_owned)
                    .into_iter();
                let numbers = numbers.map(|number| number.map(show).unwrap_or_default());
                names
                    .chain(numbers)
                    .chain(
                        sizes
                            .map(|sizes| sizes.map(|size| size.to_string()))
                            .unwrap_or_default(),
                    )
                    .collect()
            };
            shown.push(row(|number| brief(number, 2)));
            exact.push(row(|number| format!("{number:?}")));
        };
        let stepped = example.error_of(|point, times| example.stepper.readings(point, times))?;
        add(
            "literal solver: L1, degree 6",
            [Some(stepped), None, None],
            None,
        );
        let numbers = |folded: &Folded| {
            [folded.error_in_f64, folded.error_in_f32, folded.mean_shape].map(Some)
        };
        add(
            "literal DSRBF",
            numbers(&example.literal),
            Some(&example.literal.file),
        );
        match example.literal_with(Choices {
            shapes: Shapes::Constant,
            ..Choices::default()
        }) {
            Ok(baseline) => add(
                "literal baseline RBF",
                numbers(&baseline),
                Some(&baseline.file),
            ),
            Err(error) => faults.push(format!(
                "The baseline RBF fails on {}: {error}",
                example.problem.name()
            )),
        }
        let model = example.default.model();
        let error = example.error_of(|point, times| crate::model::predict(&model, point, times))?;
        add(
            "default surrogate",
            [None, Some(error), None],
            Some(&example.default),
        );
    }
    results.page.heading(2, "The forward models");
    results.page.paragraph(&format!(
        "The mean relative error of the readings against the accurate solver, on {} fresh draws from the prior. \
         The paper gives no such figures. A literal surrogate's error includes that of its solver and of cutting the modes by energy.",
        examples[0].tests.len()
    ));
    results.page.table(&HEADER, &shown);
    faults.iter().for_each(|fault| results.page.warning(fault));
    results.data("forward-models", &HEADER, &exact);
    Ok(())
}
