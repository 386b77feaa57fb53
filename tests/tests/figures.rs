//! The benchmark's untimed figures, on fewer trials, for the built-in problems with default options.
//!
//! The command trains the models, and `cargo test --test figures` alone does not rebuild it.

use tinyeki::training::{Options, train};
use tinyeki_tests::figures::tails::Tail;
use tinyeki_tests::figures::{
    Figure, PAPER_PROBLEMS, Subject, accuracy, board, calibration, real_noise, refinement,
    workloads,
};
use tinyeki_tests::models;

/// Enough that chance moves a coverage by less than 1%.
const TRUTHS: usize = 400;
/// Each is estimated under up to seven kinds of noise.
const NOISY_TRUTHS: usize = 200;
/// Fifteen at each noise level.
const BOARD_TRUTHS: usize = 45;

#[track_caller]
fn assert_all_met(figures: &[Figure]) {
    for figure in figures {
        println!("{}: {figure}", figure.name);
    }
    let missed = figures.iter().filter(|figure| figure.fails());
    let missed: Vec<_> = missed
        .map(|figure| format!("{}: {figure}", figure.name))
        .collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

/// The exact posterior is found for the first `exact_truths`.
fn meets_all_targets(name: &str, exact_truths: usize) {
    let paper = PAPER_PROBLEMS.iter().find(|it| it.name == name).unwrap();
    let (subject, file) = (Subject::new(name, TRUTHS), models::built_in(name));
    let model = file.model();
    let figures = [
        accuracy::model(&subject, &file, paper),
        calibration::rmse_ratios(&subject, model, paper, exact_truths),
        calibration::intervals(&subject, model),
        board::costs(&subject, model, paper, BOARD_TRUTHS),
    ];
    assert_all_met(&figures.concat());
}

fn has_honest_intervals(name: &str) {
    let (subject, file) = (Subject::new(name, TRUTHS), models::built_in(name));
    assert_all_met(&calibration::intervals(&subject, file.model()));
}

#[test]
fn source() {
    meets_all_targets("source", TRUTHS);
}

#[test]
fn source_order() {
    meets_all_targets("source-order", TRUTHS / 2);
}

#[test]
fn diffusivity() {
    // Each truth takes some seventy solves, and gives nine errors at each noise level.
    meets_all_targets("diffusivity", 40);
}

#[test]
fn rod() {
    has_honest_intervals("rod");
}

#[test]
fn pumping_test() {
    has_honest_intervals("pumping-test");
}

#[test]
fn borehole() {
    has_honest_intervals("borehole");
}

#[test]
fn intervals_hold_the_truth_on_real_noise() {
    let mut figures = Vec::new();
    for setting in &real_noise::SETTINGS {
        figures.extend(setting.figures(NOISY_TRUTHS).into_iter().map(|it| Figure {
            name: format!("`{}`, {}", setting.name, it.name),
            ..it
        }));
    }
    assert_all_met(&figures);
}

#[test]
fn the_order_shows_in_a_stream_s_tail() {
    // The benchmark trains with default options, which takes several times as long.
    let (stream, mut options) = (Tail::stream(), Options::default());
    (options.solves, options.tolerance) = (Some(1024), Some(5e-4));
    let trained = train(&stream.problem(), &options, &|_| ()).unwrap();
    assert_eq!(trained.warnings, [""; 0]);
    assert_all_met(&stream.figures(&trained.file, TRUTHS / 4));
}

#[test]
fn the_intervals_hold_a_zener_solid_s_order() {
    assert_all_met(&Tail::zener().figures(&models::built_in("relaxation"), TRUTHS / 2));
}

#[test]
fn problems_that_users_bring_keep_to_their_instructions() {
    let columns = workloads::simulated(15).into_iter();
    assert_all_met(&columns.flat_map(|(_, it)| it).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs the field data"]
fn published_logs_keep_to_their_instructions() {
    let figures: Vec<_> = (workloads::published().into_iter())
        .flat_map(|(_, it)| it)
        .collect();
    assert!(!figures.is_empty(), "TINYEKI_FIELD_DATA is not set");
    assert_all_met(&figures);
}

#[test]
fn a_day_of_soil_keeps_to_its_instructions_without_an_fpu() {
    assert_all_met(&workloads::without_an_fpu());
}

#[test]
fn the_core_s_flash_does_not_grow() {
    assert_all_met(&board::core_flash());
}

#[test]
fn a_small_model_that_is_refined_does_as_well_as_the_exact_posterior() {
    let columns = refinement::columns(24, Some(512), false);
    let [(_, alone), (_, refined)] = &columns[..] else {
        panic!("there are two ways");
    };
    assert_all_met(refined);
    assert!(alone[0].value > 2.0, "{}", alone[0]);
}
