//! `estimate`: its results, options and exit statuses. And `inspect` and `demo`.

use super::*;

#[test]
fn the_json_has_the_promised_fields() {
    let found = slab()
        .succeeds("tinyeki estimate slab.eki log.csv --json --noise-sd 0.02")
        .json()
        .remove(0);
    let keys = |value: &Value| {
        value
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        keys(&found),
        "file status parameters derived readings noise_sd rms_residual scatter slow_residual swing \
         iterations evaluations warnings rejected widening correlation provenance warning_kinds"
    );
    assert_eq!(
        keys(&found["parameters"][0]),
        "name unit best mean sd lower upper repeatability budget"
    );
    assert_eq!(
        [
            &found["file"],
            &found["status"],
            &found["parameters"][2]["name"]
        ],
        ["log.csv", "converged", "far.offset"]
    );
    for (parameter, truth) in found["parameters"].as_array().unwrap().iter().zip(TRUTH) {
        assert!(
            (parameter["lower"].as_f64().unwrap()..parameter["upper"].as_f64().unwrap())
                .contains(&truth),
            "{found}"
        );
    }
}

#[test]
fn many_files_keep_their_order_and_a_bad_one_spares_the_rest() {
    let folder = slab();
    let names: Vec<String> = (0..1500)
        .rev()
        .map(|index| format!("{index}.csv"))
        .collect();
    names.iter().for_each(|name| folder.write(name, log()));
    folder.write("700.csv", "time,near\n1,oops\n");
    let script = format!("tinyeki estimate slab.eki --json {}", names.join(" "));
    let run = folder.run(&format!("RAYON_NUM_THREADS=2 {script}"));
    assert!(
        run.status == Some(2) && run.stderr.contains("700.csv: line 2"),
        "{}",
        run.stderr
    );
    let files: Vec<Value> = run
        .json()
        .iter()
        .map(|found| found["file"].clone())
        .collect();
    assert!(
        files
            .iter()
            .eq(names.iter().filter(|name| *name != "700.csv"))
    );
    assert_eq!(
        folder.run(&format!("RAYON_NUM_THREADS=1 {script}")).stdout,
        run.stdout
    );
}

#[test]
fn a_spike_is_left_out_but_a_poor_fit_exits_with_1_and_says_why() {
    let folder = slab();
    folder.write("spike.csv", log() + "1000,-127,\n");
    let run = folder.succeeds("tinyeki estimate slab.eki spike.csv --noise-sd 0.02");
    let said = "warning: the sensor `near` has a spike: -127.0 at time 1000.0 s was left out";
    assert!(run.stdout.contains(said), "{}", run.stdout);

    folder.succeeds("awk -F, -v OFS=, 'NR > 1 { $2 += NR % 2 } 1' log.csv > rough.csv");
    let run = folder.run("tinyeki estimate slab.eki log.csv rough.csv --noise-sd 0.02");
    assert_eq!(run.status, Some(1), "{run:?}");
    for words in [
        "log.csv: converged",
        "rough.csv: poor-fit",
        "times the noise level, so the intervals were widened",
    ] {
        assert!(run.stdout.contains(words), "{}", run.stdout);
    }
}

#[test]
fn bad_options_are_named() {
    let folder = slab();
    for option in [
        "--noise-sd 0",
        "--noise-sd -1",
        "--noise-sd -1e-3",
        "--noise-sd nan",
        "--noise-sd inf",
        "--noise-sd 1e99",
        "--members 1",
        "--members -3",
        "--members 5000",
        "--seed -1",
        "--method best",
        "--column near",
        "--column naer=2",
        "--time-column when",
        "--time-unit moons",
        "--start noon",
        "--date-order ydm",
        "--decimal-mark x",
        "--device qemu:none",
    ] {
        let name = option.split(' ').next().unwrap();
        folder.refuses(&format!("tinyeki estimate slab.eki log.csv {option}"), name);
    }
    folder.refuses("tinyeki estimate slab.eki", "READINGS");
    folder.refuses("tinyeki estimate log.csv slab.eki", "not a tinyeki model");
    folder.refuses(
        "head -c 100 slab.eki > cut.eki; tinyeki estimate cut.eki log.csv",
        "cut short",
    );
    let few = folder.succeeds("tinyeki estimate slab.eki log.csv --members 2 --json");
    assert!(few.stderr.contains("raised from 2 to 8"), "{few:?}");
    assert_finds_truth(&few.json()[0], 3);
}

#[test]
fn inspect_tells_what_the_problem_said() {
    let folder = slab();
    let facts = folder
        .succeeds("tinyeki inspect slab.eki --json")
        .json()
        .remove(0);
    assert_eq!(facts["name"], "slab");
    assert_eq!(facts["bytes"], folder.read("slab.eki").len());
    assert_eq!(
        facts["parameters"][0]["prior"]["log-uniform"],
        serde_json::json!([1e-5, 1e-4])
    );
    for key in [
        "format_version",
        "ram_bytes",
        "rank",
        "centres",
        "validation_error",
    ] {
        assert!(facts[key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert!(
        folder
            .succeeds("tinyeki inspect slab.eki")
            .stdout
            .contains("near, far")
    );
}

#[test]
fn inspect_tells_the_units_and_the_stated_noise() {
    let folder = Folder::default();
    folder.write(
        "body.toml",
        "parameters.k = { uniform = [1, 2] }
        equation = { loss = 'k', initial = 1 }
        sensors.a = { unit = 'm', offset = { normal = [0, 1] } }
        sensors.b = { noise = { relative = 0.02 } }
        noise.sd = 0.5
        time.at = [1, 2]",
    );
    let text = folder
        .succeeds("tinyeki train body.toml --solves 64 -o body.eki && tinyeki inspect body.eki")
        .stdout;
    for part in [
        "a (m), b\n",
        "a: sd 0.5\n",
        "b: sd 0.5, relative 0.02\n",
        "a.offset  normal [0.0, 1.0] m\n",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn a_problem_file_estimates_with_the_solver() {
    let folder = slab();
    let run =
        folder.succeeds("cp slab.toml problem.txt; tinyeki estimate problem.txt log.csv --json");
    assert_finds_truth(&run.json()[0], 3);
    folder.refuses(
        "tinyeki estimate slab.toml log.csv --device qemu",
        "needs a model",
    );
    folder.write("slab.toml", PROBLEM.replace("interval", "intervall"));
    folder.refuses("tinyeki estimate slab.toml log.csv", "intervall");
}

#[test]
fn without_an_emulator_the_demo_finds_the_source_and_says_what_to_set_up() {
    let run = Folder::default().succeeds("PATH=$(dirname $(type -p tinyeki)) tinyeki demo");
    for (name, truth) in [("x0", 0.2), ("y0", 0.7)] {
        let row = run
            .stdout
            .lines()
            .find_map(|line| line.trim().strip_prefix(name))
            .unwrap();
        let numbers: Vec<f64> = row.split_whitespace().flat_map(str::parse).collect();
        assert!(
            numbers[0] == truth && (numbers[1] - truth).abs() < 0.05,
            "{row}"
        );
    }
    assert!(
        run.stdout
            .contains("To add one, run `firmware-example/build`")
            && !run.stdout.contains("cannot"),
        "{}",
        run.stdout
    );
}

#[test]
fn a_board_keeps_to_a_limit_on_its_work_and_inspect_states_it() {
    tinyeki_tests::figures::board::build();
    let folder = Folder::default();
    let model = r#""$SRC"/tests/data/v1/pumping-test.eki"#;
    let facts = &folder
        .succeeds(&format!("tinyeki inspect {model} --json"))
        .json()[0];
    let number = |value: &serde_json::Value| value.as_u64().unwrap();
    let (members, bound) = (
        number(&facts["step_evaluations"]),
        number(&facts["step_instructions"]),
    );

    let command =
        format!(r#"tinyeki estimate {model} "$SRC"/tests/data/v1/pumping-test.csv --json"#);
    let whole = &folder.succeeds(&command).json()[0];
    assert!(number(&whole["evaluations"]) < number(&facts["max_evaluations"]));
    folder.refuses(
        &format!("{command} --max-evaluations {members}"),
        "--max-evaluations: an estimate needs at least 9",
    );
    let [one, two] = [1, 2].map(|steps| {
        let most = steps * members + 1;
        let run = folder.run(&format!("{command} --max-evaluations {most} --device qemu"));
        let found = &run.json()[0];
        assert_eq!(
            (run.status, found["status"].as_str()),
            (Some(1), Some("not-converged"))
        );
        assert_eq!(number(&found["evaluations"]), most);
        assert!(run.stdout.contains("raise --max-evaluations"), "{found}");
        number(&found["device"]["instructions"])
    });
    assert!(
        (bound / 4..bound).contains(&(two - one)),
        "{one} {two} {bound}"
    );
}
