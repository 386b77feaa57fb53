//! `init`, `solve` and `predict`.

use super::*;

const SIMULATORS: [(&str, f64); 2] = [
    ("tinyeki solve slab.toml", 1e-5),
    ("tinyeki predict slab.eki", 3e-3),
];

#[test]
fn init_lists_problems_that_all_open() {
    let folder = Folder::default();
    let list = folder.succeeds("tinyeki init").stdout;
    assert_eq!(list.lines().count(), tinyeki::problem::built_ins().len());
    for name in list.lines().flat_map(|line| line.split(' ').next()) {
        let points = folder.succeeds(&format!(
            "tinyeki init {name} -o p.toml && tinyeki sample p.toml -n 5"
        ));
        assert_eq!(points.rows().len(), 5);
    }
    folder.refuses("tinyeki init sorce", "pumping-test");
}

#[test]
fn init_keeps_what_a_file_held() {
    let folder = Folder::default();
    for (edit, copy) in [("first", "p.toml.bak"), ("second", "p.toml.bak2")] {
        folder.write("p.toml", edit);
        let said = folder.succeeds("tinyeki init rod -o p.toml").stderr;
        assert!(said.contains(copy), "{said}");
        assert_eq!(folder.read(copy), edit.as_bytes());
    }
    assert_eq!(folder.succeeds("tinyeki init rod -o p.toml").stderr, "");
    assert_eq!(folder.names(), ["p.toml", "p.toml.bak", "p.toml.bak2"]);
}

#[test]
fn readings_match_the_closed_form() {
    let folder = slab();
    folder.write("points.csv", "peak;k\n30;2e-5\n80;1e-4\n");
    for (command, tolerance) in SIMULATORS {
        let check = |point: [f64; 3], row: &[f64]| {
            for (found, exact) in row[1..].iter().zip(exact(point, row[0])) {
                assert!(
                    (found - exact).abs() < tolerance * point[1],
                    "{command}: {point:?} {row:?}"
                );
            }
        };
        for (options, offset, count) in [
            ("", 5.0, 50),
            (",far.offset=-20 --times 700,0,3600", -20.0, 3),
        ] {
            let run = folder.succeeds(&format!("{command} --at peak=50,k=4e-5{options}"));
            assert!(run.stdout.starts_with("time,near,far\n") && run.rows().len() == count);
            run.rows()
                .iter()
                .for_each(|row| check([4e-5, 50.0, offset], row));
        }
        let run = folder.succeeds(&format!("{command} --points points.csv --times 100,200"));
        assert!(
            run.stdout
                .starts_with("k,peak,time,near,far\n0.00002,30,100,")
                && run.rows().len() == 4
        );
        run.rows()
            .iter()
            .for_each(|row| check([row[0], row[1], 0.0], &row[2..]));
    }
}

#[test]
fn noise_follows_its_share_and_its_seed() {
    let folder = slab();
    let solve = |options| {
        folder.succeeds(&format!(
            "tinyeki solve slab.toml --at k=4e-5,peak=50 --times $(seq -s, 0 4 3600) {options}"
        ))
    };
    let (clean, noisy) = (solve("").rows().concat(), solve("--noise 0.02 --seed 1"));
    let squares: f64 = clean
        .iter()
        .zip(noisy.rows().concat())
        .map(|(clean, noisy)| (clean - noisy).powi(2))
        .sum();
    let sd = (squares / (2.0 * 901.0)).sqrt();
    assert!(
        (sd - 1.0).abs() < 0.06 && noisy.stderr.contains("noise with sd"),
        "{sd}"
    );
    assert_eq!(solve("--noise 0.02 --seed 1").stdout, noisy.stdout);
    assert_ne!(solve("--noise 0.02 --seed 2").stdout, noisy.stdout);
}

#[test]
fn bad_requests_are_named() {
    let folder = slab();
    for (command, _) in SIMULATORS {
        for (options, cause) in [
            ("", "--at"),
            ("--at k=4e-5", "no value for `peak`"),
            ("--at k=4e-5,paek=50", "no parameter `paek`"),
            ("--at k=4e-5,peak=50,k=3e-5", "twice"),
            ("--at k=nan,peak=50", "not a finite number"),
            ("--at 4e-5,50", "NAME=VALUE"),
            ("--at k=4e-5,peak=50 --points log.csv", "--points"),
            ("--at k=4e-5,peak=50 --times -1,2", "--times"),
            ("--at k=4e-5,peak=50 --noise -0.1", "--noise"),
            ("--at k=4e-5,peak=50 --noise 1e308", "--noise"),
            ("--points log.csv", "no column for `k`, `peak`"),
        ] {
            folder.refuses(&format!("{command} {options}"), cause);
        }
    }
    for option in [
        "--flash -1",
        "--flash much",
        "--solves -1",
        "--solves 0",
        "--tolerance -1",
        "--kernel cubic",
    ] {
        folder.refuses(
            &format!("tinyeki train slab.toml -o new.eki {option}"),
            &option[2..7],
        );
    }
    folder.refuses("tinyeki sample slab.toml -n 0", "from 1 to 65536");
    folder.refuses("tinyeki sample slab.toml -n 4000000000", "from 1 to 65536");
}

#[test]
fn a_model_never_extrapolates() {
    let folder = slab();
    folder.refuses(
        "tinyeki predict slab.eki --at k=4e-5,peak=81",
        "`peak` = 81.0 is outside",
    );
    folder.refuses(
        "tinyeki predict slab.eki --at k=4e-5,peak=50 --times 3700",
        "3700.0 is outside",
    );
    let beyond = folder
        .succeeds("tinyeki solve slab.toml --at k=4e-5,peak=81 --times 60")
        .rows();
    assert!((beyond[0][1] - exact([4e-5, 81.0, 0.0], 60.0)[0]).abs() < 1e-3);
}
