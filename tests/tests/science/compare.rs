//! `compare`

use std::fmt::Write;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use tinyeki::compare::{Comparison, Verdict};
use tinyeki::job::{Comparing, Simulating, Subject};
use tinyeki::readings::Source;
use tinyeki::{ModelFile, Problem};
use tinyeki_tests::command::Folder;
use tinyeki_tests::models;
use tinyeki_tests::streambed::rows;

use super::{Dice, cooling, share, trained, trials};

const NAMES: [&str; 3] = ["uniform", "layered", "fractional"];
const NOISE: f64 = 0.03;
/// The fractional soil remembers for long, so all run for this many days before their logs begin.
const SPIN_UP: usize = 30;

/// `soil`, with rows half an hour apart, as one of [`NAMES`].
fn text(kind: usize) -> String {
    let (more, equation) = [
        ("", "conductivity = 'D'"),
        (
            "D2 = { log-uniform = [2e-7, 2e-6] }",
            "conductivity = 'D + (D2 - D) * step(x - 0.15)'",
        ),
        (
            "alpha = { uniform = [0.6, 1] }",
            "alpha = 'alpha'\nconductivity = 'D * 13750^(1 - alpha)'",
        ),
    ][kind];
    (models::text("soil-exact").replace("[measured]", &format!("{more}\n[measured]")))
        .replace("[1e-7, 2e-6]", "[2e-7, 2e-6]")
        .replace("conductivity = \"D\"", equation)
        .replace("step = 600", "step = 1800")
}

static MODELS: LazyLock<[ModelFile; 3]> = LazyLock::new(|| [0, 1, 2].map(|it| trained(&text(it))));

/// Ten days of one kind of soil by the solver. The sensors' noise is partly `slow`, with six hours' memory.
fn log(kind: usize, seed: u64, slow: f64) -> String {
    let (folder, dice) = (Folder::default(), &mut Dice::new(3 * seed + kind as u64));
    let mut weather = "time,T_1_1_1,T_1_4_1\n".to_owned();
    for [time, top, bottom, ..] in rows(SPIN_UP + 10, seed, |_| [1e-6, 0.0]).iter().step_by(3) {
        writeln!(weather, "{time},{top},{bottom}").unwrap();
    }
    folder.write("weather.csv", weather);
    let first = dice.log_between(4e-7, 9e-7);
    let ratio = dice.log_between(1.3, 2.0).powf(dice.normal().signum());
    let more = ["", &format!(",D2={:e}", first * ratio), ",alpha=0.85"][kind].to_owned();
    let mut job = Simulating::default();
    job.at = Some(format!("D={first:e}{more}"));
    job.measured = vec![Source::File(folder.path().join("weather.csv"))];

    let offsets = [0.2 * dice.normal(), 0.2 * dice.normal()];
    let mut wanders = [dice.normal(), dice.normal()];
    let mut log = "time,T_1_1_1,T_1_4_1,T_1_2_1,T_1_3_1\n".to_owned();
    let take = &mut |_: &[&str], row: &[f64]| {
        wanders = wanders.map(|it| 0.92 * it + 0.392 * dice.normal());
        let mut noisy = |column: usize| row[column] + NOISE * dice.normal();
        let [top, bottom] = [1, 2].map(&mut noisy);
        let [upper, lower] = [0, 1].map(|it| noisy(3 + it) + offsets[it] + slow * wanders[it]);
        let time = row[0] - 86400.0 * SPIN_UP as f64;
        if time >= 0.0 {
            writeln!(log, "{time},{top:.4},{bottom:.4},{upper:.4},{lower:.4}").unwrap();
        }
        ControlFlow::Continue(())
    };
    let problem = Problem::parse(&text(kind), "soil.toml").unwrap();
    job.run(Subject::Problem(&problem), &|_| (), take).unwrap();
    log
}

fn compare(log: &str, kinds: &[usize]) -> Comparison {
    let (folder, mut job) = (Folder::default(), Comparing::default());
    folder.write("log.csv", log);
    job.logs = vec![Source::File(folder.path().join("log.csv"))];
    let models = kinds
        .iter()
        .map(|&it| (NAMES[it], Subject::Model(&MODELS[it])));
    job.run(&Vec::from_iter(models), &|_| ()).unwrap()
}

#[test]
fn the_right_soil_leads_and_a_wrong_one_is_seldom_sure() {
    for slow in [0.0, NOISE] {
        let mut leaders = Vec::new();
        for (kind, name) in NAMES.iter().enumerate() {
            for seed in 0..trials(4) {
                let found = compare(&log(kind, seed, slow), &[0, 1, 2]);
                let leader = &found.candidates[0];
                if leader.model != *name {
                    println!("{name}, seed {seed}: {found}");
                }
                leaders.push((leader.model == *name, leader.probability > 0.95));
            }
        }
        let right = share(leaders.iter().map(|it| it.0));
        let [sure, fooled] =
            [true, false].map(|it| share(leaders.iter().map(|&l| l == (it, true))));
        println!(
            "slow noise {slow}: right {right:.3}, and sure {sure:.3}; wrong and sure {fooled:.3}"
        );
        assert!(right >= 0.85 && fooled <= 0.03);
    }
}

#[test]
fn it_says_when_it_cannot_tell_and_when_nothing_fits() {
    let layered = log(1, 0, 0.0);
    assert_eq!(compare(&layered, &[0, 1, 2]).verdict, Verdict::Decided);
    let twins = compare(&layered, &[1, 1]);
    assert_eq!(twins.verdict, Verdict::CannotTell);
    assert_eq!(twins.candidates[0].probability, 0.5);
    let found = compare(&log(2, 0, 0.1), &[0, 1]);
    assert_eq!(found.verdict, Verdict::NoneFits, "{found}");
}

#[test]
fn only_the_common_readings_count() {
    let folder = Folder::default();
    folder.write("cooling.eki", cooling().bytes());
    let problem = "[parameters]\nlevel = { uniform = [0, 80] }\n[equation]\ninitial = 'level'\n\
                   [sensors]\nprobe = {}\nother = {}\n[time]\nrange = [0, 5]\nunit = 's'";
    folder.write("steady.toml", problem);
    folder.write("apart.toml", problem.replace("probe = {}\n", ""));
    let row = |time: u8| format!("{time},{:.1},40\n", 50.0 * (-0.1 * f64::from(time)).exp());
    folder.write(
        "log.csv",
        "time,probe,other\n".to_owned() + &String::from_iter((1..=9).map(row)),
    );
    let run = folder.succeeds("tinyeki compare steady.toml cooling.eki --readings log.csv --json");
    assert!(
        run.stderr.contains("only the 5 that they have in common"),
        "{}",
        run.stderr
    );
    let [first, second] = &run.json()[..] else {
        panic!("{}", run.stdout)
    };
    assert!(
        first["model"] == "cooling.eki" && first["probability"].as_f64().unwrap() > 0.95,
        "{first}"
    );
    assert!(first["readings"] == 5 && second["readings"] == 5);
    folder.refuses(
        "tinyeki compare apart.toml cooling.eki --readings log.csv",
        "no reading in common",
    );
    folder.refuses("tinyeki compare cooling.eki --readings log.csv", "2 values");
}

#[test]
fn a_spike_changes_nothing() {
    let clean = log(0, 1, 0.0);
    let mut lines = Vec::from_iter(clean.lines().map(str::to_owned));
    lines[200] = lines[200].rsplit_once(',').unwrap().0.to_owned() + ",-127";
    let [clean, spiked] = [clean, lines.join("\n")].map(|it| compare(&it, &[0, 1]).candidates);
    assert_eq!((&*spiked[0].model, spiked[0].readings), ("uniform", 959));
    assert!((spiked[0].probability - clean[0].probability).abs() < 0.05);
}

#[test]
#[ignore = "needs TINYEKI_FIELD_DATA"]
fn no_simple_soil_fits_the_real_log() {
    let folder = std::env::var("TINYEKI_FIELD_DATA").unwrap();
    let log = std::fs::read_to_string(folder + "/soil/soil.dat").unwrap();
    let found = compare(&log, &[0, 1, 2]);
    assert_eq!(found.verdict, Verdict::NoneFits, "{found}");
}
