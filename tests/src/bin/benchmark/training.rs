//! What training costs.

use tinyeki::problem::built_in;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::{Figure, PaperProblem, Target, Unit};
use tinyeki_tests::models;

use crate::process::{self, Cost};

const MOST_MEMORY: Target = Target::AtMost((1 << 30) as f64);

/// Trains with default options, and keeps the model for the other sections.
pub fn costs(paper: &PaperProblem) -> Vec<Figure> {
    let folder = Folder::default();
    let cost = train(&folder, paper.name, "");
    std::fs::write(models::place_of(paper.name), folder.read("model.eki")).expect(paper.name);
    vec![
        Figure::new("Time", cost.wall_seconds, Unit::Seconds)
            .against(Target::AtMost(paper.training_seconds)),
        Figure::new("CPU time", cost.cpu_seconds, Unit::Seconds),
        Figure::new("Peak memory", cost.peak_bytes, Unit::Bytes).against(MOST_MEMORY),
    ]
}

/// Trains a built-in problem on two cores, into `model.eki`.
pub fn train(folder: &Folder, name: &str, options: &str) -> Cost {
    folder.write("problem.toml", built_in(name).expect(name));
    process::tinyeki(
        folder,
        2,
        &format!("train problem.toml -o model.eki {options}"),
    )
}
