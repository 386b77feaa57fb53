//! `[derived]`

use tinyeki::estimate::{Engine, Estimation};
use tinyeki::readings::Reading;
use tinyeki::{Estimate, Problem, Settings};
use tinyeki_tests::command::Folder;

use super::{COOLING, Dice, cooling, share, trials};

/// From three readings of the closed form.
fn estimate([rate, start]: [f64; 2], noise: f64, dice: &mut Dice) -> Estimate {
    let readings = [1.0, 2.0, 4.0].map(|time: f64| Reading {
        sensor: 0,
        time,
        value: start * (-rate * time).exp() + noise * dice.normal(),
    });
    let mut settings = Settings::default();
    settings.noise_sd = Some(noise as f32);
    let estimation = Estimation::new(cooling().model(), settings, Default::default()).unwrap();
    (estimation.of_readings("log", &readings, Engine::Surrogate)).unwrap()
}

#[test]
fn intervals_hold_the_truth_whether_narrow_or_wide_and_skewed() {
    for noise in [0.2, 8.0] {
        let (mut held, mut skews) = ([const { Vec::new() }; 3], Vec::new());
        for seed in 0..trials(100) {
            let dice = &mut Dice::new(seed);
            let (rate, start) = (dice.log_between(0.02, 2.0), dice.between(20.0, 80.0));
            let mass = 2.0 + 0.1 * dice.normal();
            let found = estimate([rate, start], noise, dice).derived;
            let truths = [1.0 / rate, start * rate, 0.5 * mass * start];
            for ((held, found), truth) in held.iter_mut().zip(&found).zip(truths) {
                held.push((found.lower..=found.upper).contains(&(truth as f32)));
            }
            skews.push(found[1].upper - found[1].best > 1.5 * (found[1].best - found[1].lower));
        }
        let (held, skewed) = (held.map(share), share(skews));
        println!("noise {noise}: {held:?} hold, and {skewed} are skewed");
        assert!(held.iter().all(|&share| share >= 0.88));
        assert!(held.iter().any(|&share| share < 1.0));
        assert!(noise < 1.0 || skewed > 0.25);
    }
}

#[test]
fn a_quantity_of_one_parameter_has_the_image_of_its_interval() {
    let found = estimate([0.1, 50.0], 4.0, &mut Dice::new(1));
    let (rate, tau) = (&found.parameters[0], &found.derived[0]);
    assert_eq!((&*tau.name, &*tau.unit), ("tau", "s"));
    for product in [
        tau.lower * rate.upper,
        tau.upper * rate.lower,
        tau.best * rate.best,
    ] {
        assert!((product - 1.0).abs() < 1e-5, "{found}");
    }
    // The mass is known to 5%, and the readings say nothing of it.
    let sharp = estimate([0.1, 50.0], 0.01, &mut Dice::new(1));
    assert!((sharp.derived[2].sd / 2.5 - 1.0).abs() < 0.1, "{sharp}");
}

#[test]
fn the_command_gives_them_in_each_form_and_no_nan() {
    let folder = Folder::default();
    let odd = "root = 'sqrt(rate - 0.1)'\nnever = 'ln(-start)'\n";
    folder.write("cooling.toml", COOLING.to_owned() + odd);
    folder.write("log.csv", "time,probe\n1,45.24\n2,40.94\n4,33.52\n");
    let command = "tinyeki estimate cooling.toml log.csv --noise-sd 0.1 --set share=0.8";
    let run = folder.succeeds(&format!("{command} --json"));
    let derived = &run.json()[0]["derived"];
    assert_eq!(derived.as_array().unwrap().len(), 4, "{derived}");
    assert!((derived[2]["mean"].as_f64().unwrap() - 80.0).abs() < 0.5);
    assert!(derived[3]["upper"].as_f64().unwrap() < 0.06, "{derived}");
    assert!(run.stderr.contains("`root` is not a finite number in"));
    assert!(
        run.stderr
            .contains("`never` is not a finite number anywhere")
    );
    let csv = folder.succeeds(&format!("{command} --csv")).stdout;
    let text = folder.succeeds(command).stdout;
    assert!(csv.contains(",tau_lower,") && text.contains("\n  pace "));
    assert!(![csv, text, run.stdout].concat().contains("NaN"));
}

#[test]
fn bad_lines_are_pointed_at() {
    let doubling: String = (0..40)
        .map(|it| format!("d{} = 'd{it} + d{it}'\n", it + 1))
        .collect();
    for (old, new, cause) in [
        ("1 / rate", "1 / rat", "did you mean `rate`"),
        ("1 / rate", "t / rate", "cannot depend on `t`"),
        ("heat =", "mass =", "it is already a constant"),
        (
            "heat =",
            &format!("d0 = 'rate'\n{doubling}heat ="),
            "limit of 2000",
        ),
        (
            "virtual = true",
            "virtual = true, noise = { sd = 1 }",
            "never read",
        ),
        (
            "probe = {",
            "probe = { virtual = true,",
            "all sensors are virtual",
        ),
    ] {
        let error = Problem::parse(&COOLING.replace(old, new), "a.toml").unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_streambed_gives_its_darcy_flux_and_the_wall_its_u_value() {
    let problem = |name: &str| {
        let text = tinyeki::problem::built_in(name).unwrap();
        text[text.find("[derived]").unwrap()..].to_owned()
    };
    let folder = Folder::default();
    let sensors = "[parameters]\nv = { uniform = [0, 1e-5] }\nR = { uniform = [0.1, 1] }\n[time]\nat = [1]\n\
                   [sensors]\na = { formula = '1e5 * v' }\nb = { formula = 'R' }\n";
    folder.write("log.csv", "time,a,b\n1,0.5,0.33\n");
    for (name, exact) in [("streambed", 0.7 * 0.432), ("wall", 2.0)] {
        folder.write("a.toml", sensors.to_owned() + &problem(name));
        let found = folder
            .succeeds("tinyeki estimate a.toml log.csv --noise-sd 1e-3 --json")
            .json();
        let best = found[0]["derived"][0]["best"].as_f64().unwrap();
        assert!((best / exact - 1.0).abs() < 0.01, "{name}: {best}");
    }
}
