//! The manual: its commands are run as they are written, and its links and lists are whole.

use serde_json::Value;
use tinyeki_tests::command::{Folder, project};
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
    page.assert_shows(&run.stdout);

    let columns = "tinyeki estimate ball.eki ball.csv --column centre=3 --column edge=4 --json";
    let on_host = folder.succeeds(&format!("{columns} --start 13:05")).json();
    assert_eq!(on_host[0]["parameters"], on_board["parameters"]);
    let early = folder.run(columns);
    assert!(early.stderr.contains("correlated"), "{early:?}");
    assert!((0.75..0.85).contains(&(number(&early.json()[0], 1, "mean") / 150.0)));
}

#[test]
fn the_recipe_for_a_pumping_test_finds_the_values_that_made_its_sheet() {
    let (page, folder) = (Page::open("docs/recipes.md"), Folder::default());
    page.assert_shows(&page.follow(&folder).stdout);
    let run = folder.succeeds("tinyeki estimate well.toml sheet.csv --json");
    assert_finds(&run.json()[0], [300.0, 4e-4], 0.02);
}

#[test]
fn a_trial_of_an_instrument_finds_the_values_that_it_was_given() {
    let folder = Folder::default();
    let plan = Page::open("docs/priors.md").follow(&folder).stdout;
    assert!(plan.contains("pumping-test: forecast for"), "{plan}");
    folder.succeeds("tinyeki solve aquifer.toml --at k=200,Ss=0.002 --noise 0.01 -o trial.csv");
    let run = folder.succeeds("tinyeki estimate aquifer.eki trial.csv --json");
    assert_finds(&run.json()[0], [200.0, 0.002], 0.05);
}

/// Other tests hold each walk-through to what its commands print.
#[test]
fn results_that_are_quoted_are_those_of_the_walk_throughs() {
    Page::open("README.md").assert_shows(Page::open("docs/station.md").text());
    Page::open("docs/results.md").assert_shows(Page::open("docs/tutorial.md").text());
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

#[test]
fn the_manual_names_each_built_in_problem() {
    let recipes = Page::open("docs/recipes.md");
    for problem in tinyeki::problem::built_ins() {
        let name = format!("`{}`", problem.name);
        assert!(recipes.text().contains(&name), "{name}");
    }
}

/// Another test holds the C header to the core's warnings.
#[test]
fn the_manual_explains_each_warning() {
    let header = std::fs::read_to_string(project("core/c/include/tinyeki.h")).unwrap();
    let (_, kinds) = header.split_once("The kinds of warning").unwrap();
    let (kinds, _) = kinds.split_once("TINYEKI_OTHER_WARNING").unwrap();
    let names: Vec<_> = (kinds.lines())
        .filter_map(|line| line.trim().strip_prefix("TINYEKI_")?.split(' ').next())
        .collect();
    assert!(names.contains(&"AT_LOWER_BOUND"), "{kinds}");
    let page = Page::open("docs/warnings.md").text().to_uppercase();
    for name in names {
        let in_rust = format!("`{}`", name.replace('_', ""));
        assert!(page.contains(&in_rust), "{name}");
    }
}

/// The pages in `docs`, from the top of the project.
fn pages() -> Vec<String> {
    let paths = ["docs", "docs/internals"].into_iter().flat_map(|folder| {
        let entries = std::fs::read_dir(project(folder)).unwrap().flatten();
        entries.map(move |entry| format!("{folder}/{}", entry.file_name().display()))
    });
    paths.filter(|path| path.ends_with(".md")).collect()
}

#[test]
fn the_readme_leads_to_each_page() {
    let readme = Page::open("README.md");
    for page in pages() {
        assert!(readme.links().any(|link| link == page), "{page}");
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for path in (pages().iter().map(String::as_str)).chain(["README.md", "CHANGELOG.md"]) {
        let page = Page::open(path);
        for link in page.links().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.into(),
                _ => std::path::Path::new(path).with_file_name(file),
            };
            let target = target.to_str().unwrap();
            let has_heading = || Page::open(target).anchors().any(|it| it == anchor);
            if !(project(target).exists() && (anchor.is_empty() || has_heading())) {
                broken.push(format!("{path}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
