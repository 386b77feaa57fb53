//! `plan`, and a noise in the readings' unit.

use tinyeki::job::{Planning, Subject};
use tinyeki::readings::Source;
use tinyeki_tests::command::Folder;
use tinyeki_tests::models;
use tinyeki_tests::streambed::{add_noise, csv, rows};

use super::{Dice, cooling, rms, trials};

#[track_caller]
fn assert_near_scatter(what: &str, sd: f32, misses: impl IntoIterator<Item = f64>) {
    let ratio = f64::from(sd) / rms(misses);
    println!("{what}: the forecast is {ratio:.2} times the scatter");
    assert!((0.7..=1.6).contains(&ratio));
}

#[test]
fn a_station_s_forecast_is_near_the_scatter() {
    let (model, folder) = (models::built_in("streambed-exact"), Folder::default());
    let (path, truth) = (folder.path().join("log.csv"), [8e-7, 3e-6]);
    let exact = rows(3, 1, |_| truth);
    folder.write("log.csv", csv(&exact));
    let mut job = Planning::default();
    (job.at, job.noise_sd) = (Some("D=8e-7,v=3e-6".into()), Some(0.05));
    job.measured = vec![Source::File(path.clone())];
    let plan = job.run(Subject::Model(&model), &|_| ()).unwrap();
    let estimate = |seed| {
        let mut logged = exact.clone();
        add_noise(&mut logged, 0.05, seed);
        folder.write("log.csv", csv(&logged));
        model.estimate_file(&path).unwrap()
    };
    let estimates = Vec::from_iter((0..trials(60)).map(estimate));
    for (index, forecast) in plan.parameters.iter().enumerate() {
        let misses =
            (estimates.iter()).map(|it| f64::from(it.parameters[index].mean) - truth[index]);
        assert_near_scatter(&forecast.name, forecast.sd, misses);
    }
    assert!(plan.to_string().contains("real residuals"), "{plan}");
}

/// A body that cools, read once. The gain is known to 0.5%, and the time may be chosen.
const ONE_READING: &str = "[parameters]\nrate = { uniform = [0.2, 0.3] }\n\
    [constants]\nwhen = { value = 1, range = [0.5, 10] }\ngain = { value = 1, sd = 0.005 }\n\
    [sensors]\nprobe = { formula = 'gain * 50 * exp(-rate * when)' }\n[time]\nat = [1]";

#[test]
fn the_budget_and_the_best_place_have_their_closed_forms() {
    let folder = Folder::default();
    folder.write("one.toml", ONE_READING);
    folder.succeeds("tinyeki train one.toml --tolerance 1e-4 -o one.eki");
    let plan = |options: &str| {
        let command = format!("tinyeki plan one.eki --at rate=0.25 --json {options}");
        folder.succeeds(&command).json().remove(0)
    };
    let is_near = |found: &serde_json::Value, exact: f64, share: f64| {
        (found.as_f64().unwrap() / exact - 1.0).abs() < share
    };
    // The reading changes with the rate by 50 · when · exp(−rate · when), most where `when` is 1 / rate.
    let found = plan("--noise-sd 0.1 --set when=2");
    let (noise, gain) = (0.1 / (100.0 * (-0.5_f64).exp()), 0.005 / 2.0);
    let rate = &found["parameters"][0];
    assert!(is_near(&rate["sd"], noise.hypot(gain), 0.1), "{found}");
    assert!(is_near(&rate["budget"]["gain"], gain, 0.1), "{found}");
    assert!(is_near(&rate["repeatability"], noise, 0.1), "{found}");
    let found = plan("--noise-sd 0.4 --vary when");
    assert!(
        is_near(&found["constants"][0]["value"], 4.0, 0.25),
        "{found}"
    );

    folder.refuses("tinyeki plan one.eki", "--noise-sd is needed");
    folder.refuses("tinyeki plan one.eki --noise-sd 0", "--noise-sd");
    folder.refuses(
        "tinyeki plan one.eki --noise-sd 1 --vary gain",
        "those that have one are `when`",
    );
    folder.refuses(
        "tinyeki plan one.eki --noise-sd 1 --at rate=9",
        "outside the model's prior",
    );
}

#[test]
fn an_experiment_s_forecast_is_near_the_scatter() {
    let mut job = Planning::default();
    (job.at, job.noise_sd) = (Some("rate=0.2,start=50".into()), Some(0.5));
    job.times = Vec::from_iter((1..=10).map(f64::from));
    let plan = job.run(Subject::Model(cooling()), &|_| ()).unwrap();
    let estimate = |seed| {
        let dice = &mut Dice::new(seed);
        let noisy = |time: &f64| 50.0 * (-0.2 * time).exp() + 0.5 * dice.normal();
        let values = Vec::from_iter(job.times.iter().map(noisy));
        (cooling().estimate([("time", &job.times), ("probe", &values)])).unwrap()
    };
    let estimates = Vec::from_iter((0..trials(60)).map(estimate));
    let rates = || estimates.iter().map(|it| f64::from(it.parameters[0].mean));
    assert_near_scatter("rate", plan.parameters[0].sd, rates().map(|it| it - 0.2));
    assert_near_scatter("tau", plan.derived[0].sd, rates().map(|it| 1.0 / it - 5.0));
}

#[test]
fn a_noise_may_be_given_in_the_readings_unit() {
    let folder = Folder::default();
    folder.write("cooling.eki", cooling().bytes());
    let command =
        "tinyeki predict cooling.eki --at rate=0.2,start=50 --times $(seq -s, 0.02 0.02 10)";
    let [exact, noisy] =
        ["", "--noise-sd 0.25"].map(|it| folder.succeeds(&format!("{command} {it}")).rows());
    let sd = rms(exact.iter().zip(&noisy).map(|(a, b)| a[1] - b[1]));
    assert!((sd - 0.25).abs() < 0.025, "{sd}");
    folder.refuses(&format!("{command} --noise-sd -1"), "--noise-sd must be");
    folder.refuses(
        &format!("{command} --noise-sd 1 --noise 0.1"),
        "cannot be used with",
    );
}
