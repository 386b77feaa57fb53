//! The paper's literal method and `reproduce`, end to end.

use tinyeki::problem::{Problem, built_in};
use tinyeki_tests::command::Folder;

/// A folder with a built-in problem, its literal model and readings of `truth` with 1% noise.
fn prepared(name: &str, truth: &[f64]) -> Folder {
    let (folder, text) = (Folder::default(), built_in(name).unwrap());
    let problem = Problem::parse(text, name).unwrap();
    let values = problem.parameters().iter().zip(truth);
    let at: Vec<_> = values
        .map(|(parameter, value)| format!("{}={value}", parameter.name))
        .collect();
    folder.write("problem.toml", text);
    folder.succeeds(&format!(
        "tinyeki solve problem.toml --at {} --noise 0.01 -o readings.csv",
        at.join(",")
    ));
    let trained = folder.succeeds("tinyeki train problem.toml --method paper --field -o model.eki");
    assert_eq!(trained.stderr, "");
    folder
}

/// Runs `estimate`, which must find the first parameters within `margin`.
fn finds(folder: &Folder, arguments: &str, truth: &[f64], margin: f64) -> serde_json::Value {
    let estimate = folder
        .succeeds(&format!("tinyeki estimate {arguments} readings.csv --json"))
        .json()
        .remove(0);
    for (index, truth) in truth.iter().enumerate() {
        let mean = estimate["parameters"][index]["mean"].as_f64().unwrap();
        assert!((mean - truth).abs() < margin, "{arguments}: {estimate}");
    }
    estimate
}

#[test]
fn the_literal_method_estimates_each_example_here_and_on_the_board() {
    Folder::default().succeeds(concat!(
        "'",
        env!("CARGO_MANIFEST_DIR"),
        "/../firmware-example/build'"
    ));
    // Each margin is well below the distance from the prior's mean to the truth.
    let field = [0.5, -2.0, 0.3, 0.8, -0.4, 1.2, 0.0, -0.7, 0.2];
    for (name, truth, centres, margin) in [
        ("source", &[0.2, 0.7][..], 100, 0.12),
        ("source-order", &[0.25, 0.75, 0.8], 200, 0.12),
        ("diffusivity", &field, 500, 1.3),
    ] {
        let folder = prepared(name, truth);
        assert_eq!(
            folder.succeeds("tinyeki inspect model.eki --json").json()[0]["centres"],
            centres
        );
        for method in ["default", "paper"] {
            let estimate = |place: &str| {
                let arguments = format!("model.eki --method {method} --report report.html {place}");
                let found = finds(&folder, &arguments, &truth[..truth.len().min(3)], margin);
                let page = String::from_utf8(folder.read("report.html")).unwrap();
                assert!(
                    page.contains("u at t = 0.75")
                        && page.contains("The field log_k") == (name == "diffusivity")
                );
                (
                    found["parameters"].clone(),
                    page.split_once("<h3>").unwrap().1.to_owned(),
                )
            };
            assert!(estimate("") == estimate("--device qemu"), "{name} {method}");
        }
    }
}

#[test]
fn direct_inversion_and_faults() {
    let folder = prepared("source", &[0.2, 0.7]);
    finds(
        &folder,
        "problem.toml --method paper --members 32",
        &[0.2, 0.7],
        0.12,
    );

    let run =
        folder.run("tinyeki estimate model.eki readings.csv --method paper --noise-sd 1e-5 --json");
    assert!(
        run.status == Some(1) && !run.stdout.contains("null"),
        "{run:?}"
    );
    assert!(
        run.stderr
            .contains("did not meet its stopping rule in 200 steps"),
        "{run:?}"
    );

    let train = "tinyeki train problem.toml -o other.eki";
    let run = folder.succeeds(&format!("{train} --method paper --flash 8KiB"));
    assert!(
        run.stderr.contains("past the flash budget of 8192"),
        "{run:?}"
    );
    folder.refuses(&format!("{train} --modes 6"), "add --method paper");
    folder.refuses(
        &format!("{train} --method paper --snapshots readings.csv"),
        "needs whole fields",
    );
    folder.refuses(
        &format!("{train} --method paper --shape nan"),
        "--shape must be",
    );
    folder.refuses(
        &format!("{train} --method paper --solves 4096"),
        "from 2 to 2000 solves",
    );
}

#[test]
fn reproduce_covers_each_table_and_figure() {
    let folder = Folder::default();
    assert_eq!(
        folder.succeeds("tinyeki reproduce --quick -o out").stdout,
        "out/index.html\n"
    );
    let read = |name: &str| String::from_utf8(folder.read(&format!("out/{name}"))).unwrap();
    let page = read("index.html");
    let figures = (1..=11).map(|number| {
        (
            format!("Figure {number}:"),
            format!("figure-{number:02}.csv"),
        )
    });
    let tables = (1..=2).map(|number| (format!("Table {number}:"), format!("table-{number}.csv")));
    for (heading, file) in figures
        .chain(tables)
        .chain([("speed-up</h3>".into(), "speed-up.csv".into())])
    {
        assert!(
            page.contains(&heading) && page.contains(&format!("href=\"./{file}\"")),
            "{heading}"
        );
        let data = read(&file);
        assert!(
            data.lines().count() > 3 && !data.contains("NaN") && !data.contains("inf"),
            "{file}"
        );
    }
    assert!(!page.contains("NaN"));
    // The nine largest eigenvalues of this covariance add up to 0.8140.
    assert!(page.contains("nine terms hold 81.4% of the variance"));

    // Running on past the stopping rule must not change the way there.
    let overrun = read("figure-11.csv");
    let stops: Vec<_> = overrun
        .lines()
        .filter_map(|row| row.split_once(",crosses,"))
        .collect();
    assert!(
        !stops.is_empty()
            && stops
                .iter()
                .all(|(_, place)| overrun.contains(&format!(",path,{place}")))
    );

    let table = read("table-1.csv");
    let errors = table
        .lines()
        .filter(|row| row.starts_with("\"1% noise\""))
        .map(|row| row.rsplit(',').nth(4).unwrap());
    let errors: Vec<f64> = errors.map(|error| error.parse().unwrap()).collect();
    // The prior's mean errs by 0.5.
    assert!(
        errors.len() > 10 && errors.iter().all(|&error| error < 0.25),
        "{errors:?}"
    );
}
