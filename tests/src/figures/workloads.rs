//! What the problems that users bring cost on emulated boards, with the noise estimated.

use tinyeki::problem::Problem;

use super::{Figure, NoiseLevel, Subject, Target, Unit, board};
use crate::command::{Folder, project};
use crate::{models, streambed};

/// The noise of a good logger, as a share of the largest reading.
pub const NOISE_SHARE: f64 = 0.003;

/// A pumping test like that of Sioux Flats: three wells, each read at 26 times.
pub fn pumping_test(truths: usize) -> Subject {
    let times = (0..26).map(|index| 0.0035 * 400_f64.powf(f64::from(index) / 25.0));
    let problem = Problem::built_in("pumping-test").expect("it is built in");
    Subject::of_problem(problem, Some(times.collect()), truths)
}

/// A column of figures for each simulated problem, over so many truths.
pub fn simulated(truths: usize) -> Vec<(&'static str, Vec<Figure>)> {
    let evenly = |count: u32, end: f64| {
        (1..=count)
            .map(|it| end * f64::from(it) / f64::from(count))
            .collect()
    };
    let ball = Problem::open(project("tests/data/problems/ball.toml")).expect("the ball is sound");
    let rod = Problem::built_in("rod").expect("it is built in");
    let ball_model = tinyeki::training::train(&ball, &Default::default(), &|_| ());
    let cases = [
        (
            "Pumping test, 78 readings",
            pumping_test(truths),
            models::built_in("pumping-test"),
            Target::Unmet(0.4e6, 0.44e6),
        ),
        (
            "Ball, 60 readings",
            Subject::of_problem(ball, Some(evenly(30, 1800.0)), truths),
            ball_model.expect("the ball can be trained").file,
            Target::AtMost(0.5e6),
        ),
        (
            "`rod`, 180 readings",
            Subject::of_problem(rod, Some(evenly(60, 2400.0)), truths),
            models::built_in("rod"),
            Target::AtMost(1.3e6),
        ),
    ];
    let column = |(name, subject, file, target): (_, Subject, tinyeki::model::ModelFile, _)| {
        let (model, mut board) = (file.model(), board::connect(file.model(), None));
        let costs = (0..truths).map(|index| {
            let trial = subject.trial(index, NOISE_SHARE);
            board::run(&subject, model, &trial, NoiseLevel::Estimated, &mut board).1
        });
        (name, summary(costs.collect(), Some(target)))
    };
    cases.into_iter().map(column).collect()
}

/// The same for the published files, if `TINYEKI_FIELD_DATA` names their folder.
pub fn published() -> Vec<(&'static str, Vec<Figure>)> {
    let wells = [100, 200, 400]
        .map(|well| format!(r#"p{well}="$TINYEKI_FIELD_DATA"/sioux-flats/sioux{well}.txt"#));
    let log = r#""$TINYEKI_FIELD_DATA"/linz/Linz.csv"#.to_owned();
    let cases = [
        (
            "Sioux Flats, 77 readings",
            "pumping-test",
            wells.join(" "),
            Target::Unmet(0.3e6, 0.4e6),
        ),
        (
            "Linz, 4658 readings",
            "borehole",
            log,
            Target::Unmet(4e6, 6e6),
        ),
    ];
    let column = |(name, problem, files, target)| {
        board::build();
        let model = models::built_in_path(problem);
        let command = format!(
            "tinyeki estimate '{}' {files} --json --device qemu",
            model.display()
        );
        let device = &Folder::default().succeeds(&command).json()[0]["device"];
        let [instructions, ram_bytes] =
            ["instructions", "ram_bytes"].map(|key| device[key].as_f64().expect(key));
        let cost = board::Cost {
            instructions,
            ram_bytes,
        };
        (name, summary(vec![cost], Some(target)))
    };
    let has_data = std::env::var_os("TINYEKI_FIELD_DATA").is_some();
    cases.into_iter().filter(|_| has_data).map(column).collect()
}

/// Six days of `soil` with exact depths on the Cortex-M0. The first ones also find the unknown start.
pub fn without_an_fpu() -> Vec<Figure> {
    let folder = Folder::default();
    folder.write("problem.toml", models::text("soil-exact"));
    folder.write(
        "weather.csv",
        streambed::csv(&streambed::rows(6, 1, |_| [7e-7, 0.0])),
    );
    folder.succeeds(
        "tinyeki solve problem.toml --at D=7e-7 --noise-sd 0.06 -o log.csv \
        --measured weather.csv --column T_1_1_1=top --column T_1_4_1=bottom",
    );
    board::run_script("../firmware-example/build", &["microbit"]);
    let command = format!(
        "tinyeki estimate '{}' log.csv --window 1d --json --device qemu:microbit",
        models::built_in_path("soil-exact").display()
    );
    let days = folder.succeeds(&command).json();
    let of_day = |day: &serde_json::Value| day["device"]["instructions"].as_f64();
    let mut counts: Vec<f64> = days.iter().filter_map(of_day).collect();
    let first = counts[0];
    counts.sort_by(f64::total_cmp);
    vec![
        Figure::new(
            "Instructions, median",
            counts[counts.len() / 2],
            Unit::Instructions,
        )
        .against(Target::AtMost(20e6)),
        Figure::new("… on the first day", first, Unit::Instructions),
    ]
}

/// The median and the most of the instructions, and the most RAM.
pub fn summary(mut costs: Vec<board::Cost>, target: Option<Target>) -> Vec<Figure> {
    costs.sort_by(|a, b| a.instructions.total_cmp(&b.instructions));
    let [median, most] = [costs.len() / 2, costs.len() - 1].map(|rank| costs[rank].instructions);
    let ram_bytes = costs.iter().map(|it| it.ram_bytes).fold(0.0, f64::max);
    vec![
        Figure {
            target,
            ..Figure::new("Instructions, median", median, Unit::Instructions)
        },
        Figure::new("… the most", most, Unit::Instructions),
        Figure::new("RAM: buffers and peak stack", ram_bytes, Unit::Bytes),
    ]
}
