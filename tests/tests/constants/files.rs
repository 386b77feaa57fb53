//! Constants and moving ends in a problem file, in snapshots and in a model file.

use tinyeki::problem::Problem;
use tinyeki::solver::Solver;
use tinyeki_core::format::{Section, header};
use tinyeki_core::{Error, Model};

use crate::{SLAB, assert_near, holds, slab, trained};

#[test]
fn a_mistake_points_at_its_place() {
    for (from, to, line, cause) in [
        ("sd = 0.001,", "sd = -0.001,", 6, "cannot be negative"),
        ("sd = 0.001,", "sd = 1e-12,", 6, "f32 cannot hold"),
        ("sd = 0.001,", "sigma = 0.001,", 6, "unknown key"),
        ("value = 100, ", "", 5, "needs `value`"),
        ("value = 100", "value = 10", 5, "outside its range"),
        ("[20, 200]", "[200, 20]", 5, "reversed"),
        (
            "capacity = 2e6",
            "noise = { value = 1, sd = 1 }",
            8,
            "cannot be called `noise`",
        ),
        (
            "sd = 0.0002",
            "sd = 0.002",
            17,
            "with `depth` = -0.001, the sensor is outside the domain",
        ),
        (
            "at = [\"thickness\"]",
            "at = [0.05]",
            18,
            "with `thickness` = 0.047, the sensor is outside",
        ),
        ("sd = 0.001,", "sd = 0.02,", 10, "the bounds are reversed"),
        (
            "[60, 3600]",
            "[60, \"36 * power\"]",
            20,
            "only where a parameter may",
        ),
    ] {
        let error = Problem::parse(&SLAB.replace(from, to), "slab.toml")
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(&format!("line {line},")) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn ends_that_use_parameters_give_the_readings_of_fixed_ones() {
    for (shape, edge, sensors) in [
        ("interval = ['a', 'b']", "left", "grid = [3]"),
        ("radial = ['a', 'b']", "inner", "grid = [3]"),
        ("sphere = ['a', 'b']", "outer", "mean = { reads = 'mean' }"),
        (
            "rectangle = [[0, 'b'], ['a', 'width']]",
            "top",
            "grid = [2, 3]",
        ),
    ] {
        let readings = |names: &str, point: &[f64]| {
            let text = format!(
                "[parameters]\nk = {{ uniform = [1, 2] }}\n{names}\nwidth = '2 * 1'\n[domain]\n{shape}\n[equation]\n\
                 conductivity = 'k'\n[boundary]\n{edge} = {{ flux = 1 }}\n[sensors]\n{sensors}\n[time]\nat = [0.05, 0.5]"
            );
            let solver = Solver::new(&Problem::parse(&text, "ends.toml").unwrap()).unwrap();
            solver.readings(point, &[0.5]).unwrap()
        };
        let moving = "a = { uniform = [0.1, 0.5] }\nb = { uniform = [0.8, 1.6] }\n[constants]";
        let fixed = readings("[constants]\na = 0.15\nb = 1.5", &[1.2]);
        for (found, expected) in readings(moving, &[1.2, 0.15, 1.5]).into_iter().zip(fixed) {
            assert_near(found, expected, 1e-4);
        }
    }
}

#[test]
fn a_thickness_can_be_an_unknown_unless_its_prior_reverses_the_ends() {
    let problem = "[parameters]\nL = { uniform = [0.5, 1.5] }\n[domain]\ninterval = [0.1, 'L']\n[boundary]\n\
        left = { value = 1 }\n[sensors]\nback = { at = ['L'] }\n[time]\nrange = [0.01, 2]";
    let folder = trained(problem, "--solves 256 --field");
    folder.succeeds("tinyeki solve problem.toml --at L=0.7 --noise 0.01 -o log.csv");
    let found = &folder
        .succeeds("tinyeki estimate model.eki log.csv --json --report page.html")
        .json()[0];
    assert!(holds(found, 0.7) && !holds(found, 0.72), "{found}");
    assert!(!String::from_utf8_lossy(&folder.read("page.html")).contains("cannot be drawn"));
    folder.write("wide.toml", problem.replace("0.5, 1.5", "0.05, 1.5"));
    folder.refuses("tinyeki solve wide.toml --at L=0.7", "with L = 0.05");
}

#[test]
fn a_constant_that_is_worked_out_from_an_uncertain_one_follows_it() {
    let text = SLAB.replace("capacity = 2e6", "capacity = 2e6\nhalf = 'power / 2'");
    let readings = |text: &str| {
        let problem = Problem::parse(text, "slab.toml")
            .unwrap()
            .with_constants_as_parameters()
            .unwrap();
        Solver::new(&problem)
            .unwrap()
            .readings(&[1.0, 60.0, 0.05, 0.01], &[600.0])
            .unwrap()[0]
    };
    assert_near(
        readings(&text.replace("flux = \"power\"", "flux = 'half'")),
        0.5 * readings(SLAB),
        1e-9,
    );
}

#[test]
fn another_solver_s_snapshots_hold_the_constants() {
    let folder = slab();
    folder.succeeds(
        "tinyeki sample slab.toml -n 256 -o points.csv && tinyeki solve slab.toml --points points.csv -o all.csv \
         && tinyeki train slab.toml --snapshots all.csv --tolerance 3e-3 -o given.eki \
         && tinyeki solve slab.toml --at k=2 --set power=150 --noise 0.01 -o log.csv",
    );
    assert!(
        folder
            .read("points.csv")
            .starts_with(b"k,power,thickness,depth\n")
    );
    let found = &folder
        .succeeds("tinyeki estimate given.eki log.csv --set power=150 --json")
        .json()[0];
    assert!(holds(found, 2.0), "{found}");
}

#[test]
fn a_model_whose_constants_are_unsound_is_refused() {
    let bytes = slab().read("slab.eki");
    let model = Model::from_bytes(&bytes).unwrap();
    let section = model.section(Section::Constants);
    let refusal = |section: &[u8]| {
        let mut payload = model.payload();
        payload.sections[Section::Constants as usize] = section;
        let payload = payload.encode(Vec::new()).unwrap();
        Model::from_bytes(&[&header(&payload), payload.as_slice()].concat()).err()
    };
    assert_eq!(refusal(section), None);
    for len in 0..section.len() {
        assert_eq!(refusal(&section[..len]), Some(Error::Inconsistent));
    }
    // The last constant's value, sd, range, centre and spread.
    for number in 1..=6 {
        for value in [f32::NAN, f32::INFINITY] {
            let (mut section, place) = (section.to_vec(), section.len() - 4 * number);
            section[place..place + 4].copy_from_slice(&value.to_le_bytes());
            assert_eq!(refusal(&section), Some(Error::Inconsistent));
        }
    }
}
