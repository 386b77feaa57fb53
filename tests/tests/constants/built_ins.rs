//! The built-in instruments are honest when they are off by the tolerances that they state.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use tinyeki_core::Warning;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::Figure;
use tinyeki_tests::figures::tolerances::{self, Instrument};
use tinyeki_tests::instruments::{self, Log, Truth};
use tinyeki_tests::models;

use crate::{assert_near, figure, holds};

const TRUTHS: usize = 200;

#[track_caller]
fn assert_met(figures: &[Figure]) {
    (figures.iter()).for_each(|figure| println!("{}: {figure}", figure.name));
    assert!(!figures.iter().any(Figure::fails));
}

macro_rules! honest {
    ($($test:ident $name:literal,)*) => {$(
        #[test]
        fn $test() {
            assert_met(&Instrument::named($name).figures(&models::built_in($name).model(), TRUTHS));
        }
    )*};
}

honest! {
    soil "soil",
    streambed "streambed",
    wall "wall",
    heat_pulse "heat-pulse",
    slug_test "slug-test",
    sap_flow "sap-flow",
    tracer "tracer",
}

/// A log of `wall` whose thermometers scatter by so many millikelvin.
fn scattered<const SD: u32>(truth: &Truth, seed: u64) -> Log {
    let mut log = instruments::wall(truth, 4.0, seed);
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    for value in log.iter_mut().flat_map(|row| &mut row[1..3]) {
        *value += 1e-3 * f64::from(SD) * generator.sample::<f64, _>(StandardNormal);
    }
    log
}

/// A flux at a face feels a curve's whole course between two rows, and so the noise that bends it.
#[test]
fn a_wall_has_an_accurate_model_and_allows_for_thermometers_that_scatter() {
    let (wall, file) = (Instrument::named("wall"), models::built_in("wall"));
    assert!(file.model().validation_error() < 1e-3);
    let log = scattered::<20>;
    assert_met(&Instrument { log, ..*wall }.figures(&file.model(), TRUTHS / 2));

    // So much scatter can press `C` against its bound, and the warning must then name the cause.
    for seed in 0..20 {
        let log = scattered::<100>(&wall.truth(seed), seed);
        let is_named = wall.estimate((&file.model(), &[]), (&log, seed), |found| {
            (found.warnings()).any(|it| matches!(it, Warning::NoisySeries { .. }))
        });
        assert!(is_named, "{seed}");
    }
}

#[test]
fn four_uncertain_depths_keep_to_their_flash_ram_and_instructions() {
    assert_met(&tolerances::soil_on_the_board());
}

fn estimate(name: &str, readings: &str) -> Value {
    let model = models::built_in_path(name);
    let log = format!("\"$SRC\"/tests/data/readings/{readings}.csv");
    let command = format!("tinyeki estimate '{}' {log} --json", model.display());
    Folder::default().succeeds(&command).json().remove(0)
}

/// With only the inner two depths unknown, this log gave 6.13 to 6.18e-7. Its probe is stretched as a
/// whole by over two standard deviations, which no readings can tell, so the truth is at the interval's edge.
#[test]
fn a_probe_whose_outer_depths_are_off_too_is_as_uncertain_as_they_make_it() {
    let found = estimate("soil", "outer-depth");
    // D goes as the square of the stretch, whose sd is 3 mm over the root of Σ (z − mean z)².
    let sd = figure(&found, "sd");
    assert_near(sd / figure(&found, "mean"), 2.0 * 0.003 / 0.192, 0.1);
    assert!(
        (figure(&found, "mean") - 5.71e-7).abs() < 2.3 * sd,
        "{found}"
    );
}

/// With exact thermometers assumed, this log gave 0.232 to 0.239.
#[test]
fn a_wall_whose_thermometers_are_off_holds_the_truth() {
    let found = estimate("wall", "wall-offset");
    assert!(
        holds(&found, 0.221) && figure(&found, "sd") < 0.075 * 0.221,
        "{found}"
    );
}

#[test]
fn a_thermometer_far_from_its_depth_is_named() {
    let (soil, file) = (Instrument::named("soil"), models::built_in("soil"));
    let mut truth = soil.truth(1);
    truth.extend(
        [("z1", 0.05), ("z2", 0.1), ("z3", 0.22), ("z4", 0.3)]
            .map(|(name, z)| (name.to_owned(), z)),
    );
    let log = (soil.log)(&truth, 1);
    let warnings: Vec<_> = soil.estimate((&file.model(), &[]), (&log, 1), |it| {
        it.warnings().collect()
    });
    let names_it = |it: &Warning| matches!(it, Warning::OutOfTolerance { constant: 2, value } if *value > 0.21);
    assert!(warnings.iter().any(names_it), "{warnings:?}");
}
