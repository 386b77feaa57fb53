//! The streambed station in degrees Celsius and in kelvin, trained by the command with default options.

use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::{Figure, Target, Unit, station};

use crate::process;

const MOST_SECONDS: f64 = 30.0;
/// Each of these truths runs the full-order solver along a log.
const MOST_SOLVES: usize = 100;

/// A column of figures for each unit of temperature.
pub fn columns(trials: usize) -> Vec<(&'static str, Vec<Figure>)> {
    let column = |scale: station::Scale| {
        let folder = Folder::default();
        folder.write("problem.toml", scale.problem());
        let cost = process::tinyeki(&folder, 2, "train problem.toml -o model.eki");
        let model = &folder.read("model.eki");
        let training = vec![
            Figure::new("Training", cost.wall_seconds, Unit::Seconds)
                .against(Target::AtMost(MOST_SECONDS)),
            Figure::new("Training's CPU time", cost.cpu_seconds, Unit::Seconds),
        ];
        let figures = [
            training,
            station::accuracy(model, scale, trials.min(MOST_SOLVES)),
            station::unknown_start(model, scale, trials),
            vec![station::seasons(model, scale)],
            station::on_the_board(model, scale),
        ];
        (scale.name, figures.concat())
    };
    [station::CELSIUS, station::KELVIN].map(column).into()
}
