//! One model for a batch of instruments, each with its own constants.

use tinyeki::model::ModelFile;
use tinyeki_core::{Error, Estimator, Settings};
use tinyeki_tests::figures::board;
use tinyeki_tests::figures::tolerances::Instrument;
use tinyeki_tests::models;

use crate::{assert_near, figure, holds, slab, trained};

const SET: &str = "--set power=35 --set depth=0.014";

#[test]
fn four_depths_that_are_set_give_the_diffusivity_to_a_hundredth() {
    let depths = [("z1", 0.05), ("z2", 0.1), ("z3", 0.2), ("z4", 0.3)];
    let problem = depths
        .iter()
        .fold(models::text("soil"), |text, (_, depth)| {
            let range = format!("range = [{}, {}]", depth - 0.015, depth + 0.015);
            text.replacen("sd = 0.003", &range, 1)
        });
    let file = ModelFile::from_bytes(trained(&problem, "--solves 1024").read("model.eki")).unwrap();
    let soil = Instrument::named("soil");
    // Each corner of the ranges, with a diffusivity of its own.
    for corner in 0..16 {
        let (mut truth, mut values) = (soil.truth(corner), Vec::new());
        for (bit, (name, depth)) in depths.into_iter().enumerate() {
            let depth = depth
                + if corner >> bit & 1 == 1 {
                    0.0149
                } else {
                    -0.0149
                };
            truth.insert(name.to_owned(), depth);
            values.push(depth as f32);
        }
        let log = (soil.log)(&truth, corner);
        let best = soil.estimate((&file.model(), &values), (&log, corner), |it| {
            it.best().next()
        });
        assert_near(best.unwrap().into(), truth["D"], 0.01);
    }
}

#[test]
fn solve_predict_and_estimate_take_the_values_that_are_set() {
    let folder = slab();
    let exact = crate::SLAB
        .replace("value = 100", "value = 35")
        .replace("value = 0.01,", "value = 0.014,");
    folder.write("exact.toml", exact);
    let rows = |command: &str| {
        folder
            .succeeds(&format!("tinyeki {command} --at k=0.8 --times 900,3600"))
            .rows()
    };
    let solved = rows(&format!("solve slab.toml {SET}"));
    assert_eq!(solved, rows("solve exact.toml"));
    assert_near(
        rows(&format!("predict slab.eki {SET}"))[1][1],
        solved[1][1],
        0.005,
    );

    folder.succeeds("tinyeki solve exact.toml --at k=0.8 --noise 0.003 -o log.csv");
    for subject in ["slab.eki", "slab.toml"] {
        let found = &folder
            .succeeds(&format!("tinyeki estimate {subject} log.csv {SET} --json"))
            .json()[0];
        assert!(holds(found, 0.8) && figure(found, "sd") < 0.05, "{found}");
        assert_eq!(found["provenance"]["constants"]["power"], 35.0);
        let sources: Vec<_> = found["parameters"][0]["budget"]
            .as_object()
            .unwrap()
            .keys()
            .collect();
        assert_eq!(sources, ["noise", "model", "thickness", "depth"]);
    }
}

#[test]
fn a_board_gives_the_bits_of_the_host() {
    let folder = slab();
    board::build();
    folder.succeeds(&format!(
        "tinyeki solve slab.toml --at k=2 {SET} --noise 0.01 -o log.csv"
    ));
    let [host, mut board] = ["", "--device qemu"].map(|device| {
        let command = format!("tinyeki estimate slab.eki log.csv {SET} --json {device}");
        folder.succeeds(&command).json().remove(0)
    });
    board.as_object_mut().unwrap().remove("device").unwrap();
    assert_eq!(host, board);
}

#[test]
fn a_bad_setting_is_refused_by_name() {
    let folder = slab();
    folder.succeeds("tinyeki solve slab.toml --at k=1 -o log.csv");
    for command in [
        "estimate slab.eki log.csv",
        "solve slab.toml --at k=1",
        "predict slab.eki --at k=1",
    ] {
        for (set, cause) in [
            (
                "power=201",
                "`power` = 201.0 is outside its range, 20.0 to 200.0",
            ),
            ("power=NaN", "`power` = NaN is outside its range"),
            ("thickness=0.05", "no constant `thickness` with a `range`"),
            ("capacity=1e6", "those that have one are `power`, `depth`"),
            ("power=30,power=40", "`power` is given twice"),
            ("power", "z2=0.207"),
        ] {
            folder.refuses(&format!("tinyeki {command} --set {set}"), cause);
        }
    }
}

#[test]
fn the_core_sets_a_constant_at_any_time_refuses_without_harm_and_saves_it() {
    let folder = slab();
    let rows = folder
        .succeeds("tinyeki solve slab.toml --at k=1.5 --set power=170 --noise 0.01")
        .rows();
    let file = ModelFile::from_bytes(folder.read("slab.eki")).unwrap();
    let (model, settings) = (file.model(), Settings::default());
    let mut workspaces = [(); 3].map(|()| vec![0.0; model.workspace_len(&settings)]);
    let [mut first, mut later, mut restored] = (workspaces.each_mut())
        .map(|workspace| Estimator::new(&model, workspace, settings).unwrap());
    let answer = |estimator: &mut Estimator| estimator.run().unwrap().parameters().next().unwrap();

    first.set_constant(0, 170.0).unwrap();
    for (row, sensor) in rows.iter().flat_map(|row| [(row, 0), (row, 1)]) {
        for estimator in [&mut first, &mut later] {
            estimator
                .observe(sensor, row[0] as f32, row[1 + sensor] as f32)
                .unwrap();
        }
    }
    let right = answer(&mut first);
    assert!(right.lower < 1.5 && 1.5 < right.upper);
    assert_ne!(answer(&mut later), right);
    later.set_constant(0, 170.0).unwrap();
    for (index, value, error) in [
        (0, 19.0, Error::OutsideRange),
        (0, f32::NAN, Error::OutsideRange),
        (1, 0.05, Error::NotSettable),
        (3, 0.0, Error::NotSettable),
    ] {
        assert_eq!(later.set_constant(index, value), Err(error));
    }
    assert_eq!(answer(&mut later), right);

    let mut state = vec![0; model.state_len()];
    first.save(&mut state).unwrap();
    restored.restore(&state).unwrap();
    assert_eq!(answer(&mut restored), right);
    restored.forget(0.0).unwrap();
    assert_eq!(
        [0, 2, 3].map(|index| restored.constant(index)),
        [Some(170.0), Some(0.01), None]
    );
}
