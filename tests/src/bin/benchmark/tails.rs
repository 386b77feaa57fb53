//! The stream and the fractional solid, trained by the command with default options.

use tinyeki::model::ModelFile;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::tails::Tail;
use tinyeki_tests::figures::{Figure, Target, Unit};

use crate::process;

const MOST_SECONDS: f64 = 300.0;

/// A column of figures for each problem.
pub fn columns(trials: usize) -> Vec<(&'static str, Vec<Figure>)> {
    let column = |tail: Tail| {
        let folder = Folder::default();
        folder.write("problem.toml", tail.text);
        let cost = process::tinyeki(&folder, 2, "train problem.toml -o model.eki");
        let file = ModelFile::from_bytes(folder.read("model.eki")).expect(tail.name);
        let mut figures = vec![
            Figure::new("Training", cost.wall_seconds, Unit::Seconds)
                .against(Target::AtMost(MOST_SECONDS)),
            Figure::new("Training's CPU time", cost.cpu_seconds, Unit::Seconds),
        ];
        figures.extend(tail.figures(&file, trials));
        (tail.name, figures)
    };
    [Tail::stream(), Tail::zener()].map(column).into()
}
