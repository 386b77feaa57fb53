//! `estimate --refine` and `train --around`.

use super::*;

/// A parameter's mean, and the ends of its interval.
fn figures(estimate: &Value, index: usize) -> [f64; 3] {
    ["mean", "lower", "upper"].map(|key| estimate["parameters"][index][key].as_f64().unwrap())
}

fn has_warning(estimate: &Value, kind: &str, words: &str) -> bool {
    let [kinds, said] = ["warning_kinds", "warnings"].map(|key| estimate[key].as_array().unwrap());
    (kinds.iter().zip(said)).any(|(it, said)| it == kind && said.as_str().unwrap().contains(words))
}

/// The refined estimate holds `truth`, in intervals that are many times narrower than the rough ones.
#[track_caller]
fn assert_refines(rough: &Value, refined: &Value, truth: &[f64]) {
    assert_eq!(refined["status"], "converged", "{refined}");
    assert!(!has_warning(refined, "refinement", ""), "{refined}");
    assert!(refined["solves"].as_u64() <= Some(30) && rough.get("solves").is_none());
    for (index, truth) in truth.iter().enumerate() {
        let ([mean, lower, upper], [_, least, most]) =
            (figures(refined, index), figures(rough, index));
        assert!((mean - truth).abs() < upper - lower, "{refined}");
        assert!(5.0 * (upper - lower) < most - least, "{rough}\n{refined}");
    }
}

#[test]
fn a_rough_model_with_switches_and_offsets_is_refined() {
    let folder = Folder::default();
    folder.succeeds(
        "cp $SRC/tests/data/cases/offset-at-time-zero/problem.toml p.toml
        tinyeki train p.toml --solves 128 --tolerance 0.05 -o m.eki
        tinyeki solve p.toml --at D=2e-15,slope=0.02,R=10 --times $(seq -s, 0 20 4200) --noise 1e-6 -o log.csv",
    );
    let estimates = folder.succeeds("for how in '' '--refine p.toml'; do tinyeki estimate m.eki - --json $how <log.csv || true; done");
    let [rough, refined] = &estimates.json()[..] else {
        panic!("{estimates:?}");
    };
    assert_refines(rough, refined, &[2e-15, 0.02, 10.0]);
}

#[test]
fn a_refined_model_may_have_unknown_offsets_and_relative_noise() {
    let folder = Folder::default();
    folder.write(
        "p.toml",
        format!("{PROBLEM}\n[noise]\nsd = 1e-4\nrelative = 1e-4\n"),
    );
    folder.succeeds(
        "tinyeki train p.toml --solves 128 --tolerance 0.05 -o m.eki
        tinyeki solve p.toml --at k=4e-5,peak=50,far.offset=6 --noise 1e-5 -o log.csv",
    );
    let run = |how: &str| {
        folder
            .run(&format!("tinyeki estimate m.eki log.csv --json {how}"))
            .json()
    };
    assert_refines(
        &run("")[0],
        &run("--refine p.toml --report page.html")[0],
        &TRUTH,
    );
}

/// Four days of `streambed` at a velocity of `v`, in `log.csv`.
fn streambed_log(folder: &Folder, v: f64, noise: f64) {
    let row = |row: u32| {
        let days = f64::from(row) / 144.0;
        let top = 14.0 + 4.0 * (2.0 * PI * days).sin() + 2.0 * (1.3 * days).sin();
        format!("{},{top},{}\n", 600 * row, 12.0 + 0.2 * days)
    };
    folder.write(
        "series.csv",
        format!(
            "time,top,bottom\n{}",
            (0..=576).map(row).collect::<String>()
        ),
    );
    folder.succeeds(&format!(
        "cp $SRC/tests/data/problems/streambed-exact.toml p.toml
        tinyeki solve p.toml --at D=7e-7,v={v} --measured series.csv --noise {noise} -o log.csv"
    ));
}

#[test]
fn each_window_of_a_station_is_refined() {
    let folder = Folder::default();
    streambed_log(&folder, 3e-6, 1e-4);
    folder.succeeds("tinyeki train p.toml --solves 128 --flash 5KiB -o m.eki");
    let run = |how: &str| {
        folder
            .run(&format!(
                "tinyeki estimate m.eki log.csv --window 2d --json {how}"
            ))
            .json()
    };
    let (rough, refined) = (run(""), run("--refine p.toml"));
    assert_eq!(refined.len(), 2);
    for (rough, refined) in rough.iter().zip(&refined) {
        assert_eq!(
            (&rough["to"], &rough["readings"]),
            (&refined["to"], &refined["readings"])
        );
        assert_refines(rough, refined, &[7e-7, 3e-6]);
    }
}

#[test]
fn another_problem_than_the_model_s_is_named() {
    let folder = slab();
    let refine = "tinyeki estimate slab.eki log.csv --refine";
    folder.write("renamed.toml", PROBLEM.replace("near", "close"));
    folder.refuses(
        &format!("{refine} renamed.toml"),
        "not the model's problem: its sensors are `close`",
    );
    folder.write("moved.toml", PROBLEM.replace("0.5", "0.4"));
    let estimate = &folder.run(&format!("{refine} moved.toml --json")).json()[0];
    assert!(
        has_warning(estimate, "refinement", "not trained on this problem"),
        "{estimate}"
    );
    folder.refuses(&format!("{refine} slab.toml --device qemu"), "--device");
    folder.refuses(&format!("{refine} slab.toml -o slab.toml"), "slab.toml");
    folder.refuses(
        "tinyeki estimate slab.toml log.csv --refine slab.toml",
        "needs a model",
    );
}

#[test]
fn of_two_answers_neither_is_refined_away() {
    let folder = Folder::default();
    folder.write(
        "p.toml",
        r#"parameters.a.uniform = [-1, 1.5]
        sensors.y.formula = "exp(-a^2 * t)"
        time.range = [0, 5]"#,
    );
    let script = "tinyeki train p.toml --solves 64 --tolerance 0.02 -o m.eki >&2
        tinyeki solve p.toml --at a=0.7 --noise 1e-4 | tinyeki estimate m.eki - --refine p.toml --json";
    let estimate = &folder.run(script).json()[0];
    let [_, lower, upper] = figures(estimate, 0);
    assert!(lower < -0.69 && upper > 0.69, "{estimate}");
    assert!(
        has_warning(estimate, "refinement", "separate answers"),
        "{estimate}"
    );
}

#[test]
fn a_model_for_one_site_is_half_the_size_and_says_when_it_is_left() {
    let folder = Folder::default();
    streambed_log(&folder, 3e-6, 1e-3);
    folder.succeeds(
        "tinyeki train p.toml --solves 512 -o wide.eki && tinyeki estimate wide.eki log.csv --json -o first.json",
    );
    let said = folder.succeeds("tinyeki train p.toml --solves 256 --around first.json -o site.eki");
    assert!(said.stderr.contains("margin of 0.05"), "{said:?}");
    assert!(2 * folder.read("site.eki").len() <= folder.read("wide.eki").len());
    let readings = |simulator: &str| {
        let at = "--at D=7.2e-7,v=3.3e-6 --measured series.csv";
        folder
            .succeeds(&format!("tinyeki {simulator} {at}"))
            .rows()
            .concat()
    };
    let exact = readings("solve p.toml");
    let [wide, site] = ["predict wide.eki", "predict site.eki"].map(|simulator| {
        let errors = readings(simulator)
            .into_iter()
            .zip(&exact)
            .map(|(a, b)| (a - b).powi(2));
        errors.sum::<f64>().sqrt()
    });
    assert!(site <= wide, "{site} {wide}");

    streambed_log(&folder, 5.5e-6, 1e-3);
    let later = &folder
        .run("tinyeki estimate site.eki log.csv --json")
        .json()[0];
    assert!(has_warning(later, "at-upper-bound", "`v`"), "{later}");

    let train = "tinyeki train p.toml -o other.eki";
    folder.refuses(
        &format!("{train} --around log.csv"),
        "not the JSON of an estimate",
    );
    folder.refuses(
        &format!("{train} --around first.json --margin -1"),
        "--margin",
    );
    folder.refuses(&format!("{train} --margin 0.1"), "--margin needs --around");
    folder.write("p.toml", PROBLEM);
    folder.refuses(
        &format!("{train} --around first.json"),
        "no interval for `k`",
    );
}
