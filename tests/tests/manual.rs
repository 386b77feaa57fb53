//! The manual's commands, run as they are written.

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::manual::Page;

/// The estimate has converged, and each mean is within `share` of the truth and three sd of it.
#[track_caller]
fn assert_finds(estimate: &Value, truth: [f64; 2], share: f64) {
    assert_eq!(estimate["status"], "converged", "{estimate}");
    for (index, truth) in truth.into_iter().enumerate() {
        let [mean, sd] = ["mean", "sd"].map(|key| number(estimate, index, key));
        let error = (mean - truth).abs();
        assert!(error < share * truth && error < 3.0 * sd, "{estimate}");
    }
}

fn number(estimate: &Value, parameter: usize, key: &str) -> f64 {
    estimate["parameters"][parameter][key].as_f64().unwrap()
}

#[test]
fn the_tutorial_finds_the_values_that_made_its_log() {
    let (page, folder) = (Page::open("docs/tutorial.md"), Folder::default());
    let run = page.follow(&folder);
    let on_board: Value = serde_json::from_slice(&folder.read("board.json")).unwrap();
    assert_finds(&on_board, [0.55, 150.0], 0.01);
    assert!(on_board["device"]["instructions"].as_u64() > Some(0));

    // What the page shows is what the commands print, but for the last digits.
    for shown in page.blocks("text") {
        let start = run.stdout.find(shown.lines().next().unwrap()).expect(shown);
        let printed = run.stdout[start..].split_whitespace();
        for (shown, printed) in shown.split_whitespace().zip(printed) {
            match (shown.parse::<f64>(), printed.parse::<f64>()) {
                (Ok(shown), Ok(printed)) => assert!((shown / printed - 1.0).abs() < 0.1),
                _ => assert_eq!(shown, printed),
            }
        }
    }

    let columns = "tinyeki estimate ball.eki ball.csv --column centre=3 --column edge=4 --json";
    let on_host = folder.succeeds(&format!("{columns} --start 13:05")).json();
    assert_eq!(on_host[0]["parameters"], on_board["parameters"]);
    let early = folder.run(columns);
    assert!(early.stderr.contains("correlated"), "{early:?}");
    assert!((0.75..0.85).contains(&(number(&early.json()[0], 1, "mean") / 150.0)));
}

/// Advection and dispersion by finite differences, which share nothing with the example's closed
/// form. Rounding to two decimals is the only noise.
fn column_log(velocity: f64, dispersivity: f64) -> String {
    const CELL: f64 = 0.1;
    const STEP: f64 = 1.0 / 4000.0;
    let mut tracer = vec![0.0; 1000];
    tracer[0] = 1.0;
    let mut log = String::from("time (min),upper,lower\n");
    for quarter_hour in 1..=60 {
        for _ in 0..1000 {
            let before = tracer.clone();
            for (now, near) in tracer[1..].iter_mut().zip(before.windows(3)) {
                let spread = dispersivity * (near[0] - 2.0 * near[1] + near[2]) / (CELL * CELL);
                *now += STEP * velocity * (spread - (near[2] - near[0]) / (2.0 * CELL));
            }
        }
        let [upper, lower] = [tracer[100], tracer[300]];
        log += &format!("{},{upper:.2},{lower:.2}\n", 15 * quarter_hour);
    }
    log
}

#[test]
fn another_solver_s_physics_gives_its_parameters() {
    let folder = Folder::default();
    let page = Page::open("docs/other-solvers.md");
    folder.succeeds("$SRC/firmware-example/install python3 python3");
    page.section("Other physics").follow(&folder);
    folder.write("log.csv", column_log(3.1, 1.7));
    let run = folder.succeeds("tinyeki estimate column.eki log.csv --json");
    assert_finds(&run.json()[0], [3.1, 1.7], 0.01);
}

#[test]
fn a_design_split_over_jobs_is_as_good_as_a_single_run() {
    let folder = Folder::default();
    let page = Page::open("docs/other-solvers.md");
    folder.succeeds("$SRC/firmware-example/install parallel parallel");
    page.section("Many jobs").follow(&folder);
    folder.succeeds(
        "set -e
        test -s part-4.csv
        for task in 0 1 2 3; do
            SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=4 bash solve.sbatch
        done
        tinyeki train rod.toml --snapshots task-*.csv -o array.eki
        cmp rod.eki array.eki
        tinyeki train rod.toml --solves 1024 -o single.eki
        tinyeki sample rod.toml -n 100 --seed 9 -o fresh.csv",
    );
    let at_fresh_points = |command: &str| {
        let script = format!("tinyeki {command} --points fresh.csv --times 7,333,611,1500,2222");
        folder.succeeds(&script).rows().concat()
    };
    let exact = at_fresh_points("solve rod.toml");
    let [split, single] = ["predict rod.eki", "predict single.eki"].map(|command| {
        let pairs = at_fresh_points(command).into_iter().zip(&exact);
        let squares = pairs.map(|(found, exact)| (found - exact).powi(2));
        squares.sum::<f64>().sqrt()
    });
    assert!(split < 1.5 * single, "errors of {split} and {single}");
}

#[test]
fn the_manual_names_each_command_and_option() {
    let folder = Folder::default();
    let pages = ["docs/commands.md", "docs/data-files.md"].map(Page::open);
    let is_named = |name: &str| pages.iter().any(|page| page.text().contains(name));
    let help = folder.succeeds("tinyeki --help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|&command| command != "help")
        .collect();
    assert!(commands.contains(&"estimate"), "{help}");
    for command in commands {
        assert!(is_named(&format!("| `{command}")), "{command}");
        let help = folder.succeeds(&format!("tinyeki {command} -h")).stdout;
        // An option that has a short form may go by that.
        let first_words = help
            .lines()
            .filter_map(|line| line.split_whitespace().next());
        for option in first_words.filter(|word| word.starts_with("--")) {
            assert!(is_named(option), "{command} {option}");
        }
    }
}
