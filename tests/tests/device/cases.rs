//! Models and readings, and their estimates on the host and on a board.

use std::sync::LazyLock;

use tinyeki::device::{Board, Outcome};
use tinyeki::model::ModelFile;
use tinyeki_core::format::{self, Payload};
use tinyeki_core::protocol::Reading;
use tinyeki_core::{Estimator, Model, ParameterEstimate, Settings, Summary, Warning};
use tinyeki_tests::models;

/// One probe on a body that cools as `start * exp(-rate * t)`.
pub static COOLING: &[u8] = include_bytes!("../../../core/tests/cooling.eki");

/// A station of release 0.2: `D` and `v`, two series, two sensors and an offset.
pub static LAYER: &[u8] = include_bytes!("../../data/v2/layer.eki");

pub fn model(bytes: &[u8]) -> Model<'_> {
    Model::from_bytes(bytes).unwrap()
}

/// The file of a model with these fields.
pub fn encode(payload: &Payload) -> Vec<u8> {
    let payload = payload.encode(Vec::new()).unwrap();
    [&format::header(&payload), payload.as_slice()].concat()
}

/// The cooling model under another name, with `padding` more bytes.
pub fn cooling_as(name: &str, padding: usize) -> Vec<u8> {
    let attachment: Vec<u8> = (0..padding).map(|index| (index % 251) as u8).collect();
    encode(&Payload {
        name: name.as_bytes(),
        attachment: &attachment,
        ..model(COOLING).payload()
    })
}

/// Readings of the cooling body, with an error of up to ±0.2 that depends on `count`.
pub fn cooling_readings(rate: f32, count: usize) -> Vec<Reading> {
    let reading = |index: usize| {
        let time = 1.0 + 8.0 * index as f32 / count as f32;
        let error = ((index + count).pow(2) * 7919 % 401) as f32 / 1000.0 - 0.2;
        Reading {
            sensor: 0,
            time,
            value: 60.0 * (-rate * time).exp() + error,
        }
    };
    (0..count).map(reading).collect()
}

pub type Estimate = (Summary, Vec<ParameterEstimate>, Vec<Warning>);

fn fed<'a>(
    model: &Model<'a>,
    workspace: &'a mut [f32],
    settings: Settings,
    readings: &[Reading],
) -> Estimator<'a> {
    let mut estimator = Estimator::new(model, workspace, settings).unwrap();
    for reading in readings {
        let sensor = reading.sensor.into();
        estimator
            .observe(sensor, reading.time, reading.value)
            .unwrap();
    }
    estimator
}

pub fn on_host(model: &Model, settings: Settings, readings: &[Reading]) -> Estimate {
    let mut workspace = vec![0.0; model.workspace_len(&settings)];
    let mut estimator = fed(model, &mut workspace, settings, readings);
    let estimate = estimator.run().unwrap();
    let (parameters, warnings) = (estimate.parameters(), estimate.warnings());
    (estimate.summary(), parameters.collect(), warnings.collect())
}

pub fn on_board(
    board: &mut Board,
    settings: Settings,
    readings: &[Reading],
) -> tinyeki::Result<Outcome> {
    board.begin(settings)?;
    for reading in readings {
        board.observe(reading.sensor.into(), reading.time, reading.value)?;
    }
    board.finish()
}

/// Estimates on the board and on the host, and asserts that every bit is the same.
#[track_caller]
pub fn assert_same_bits(
    board: &mut Board,
    model: &Model,
    settings: Settings,
    readings: &[Reading],
) -> Outcome {
    let host = on_host(model, settings, readings);
    let outcome = on_board(board, settings, readings).unwrap();
    let board = (outcome.summary, &outcome.parameters, &outcome.warnings);
    // Floats are printed with all the digits that tell them apart, and with the sign of a zero.
    assert_eq!(format!("{board:?}"), format!("{host:?}"));
    let mut workspace = vec![0.0; model.workspace_len(&settings)];
    let mut estimator = fed(model, &mut workspace, settings, readings);
    let (host, places) = (estimator.run().unwrap(), 0..=outcome.parameters.len());
    for pair in places
        .clone()
        .flat_map(|first| places.clone().map(move |second| (first, second)))
    {
        assert_eq!(
            outcome.correlation(pair.0, pair.1),
            host.correlation(pair.0, pair.1)
        );
    }
    outcome
}

/// The model of the built-in problem `source`.
pub fn source() -> &'static [u8] {
    static FILE: LazyLock<ModelFile> = LazyLock::new(|| models::built_in("source"));
    FILE.bytes()
}

/// The model of the built-in station `soil`, with exact depths.
pub fn soil() -> &'static [u8] {
    static FILE: LazyLock<ModelFile> = LazyLock::new(|| models::built_in("soil-exact"));
    FILE.bytes()
}

/// `soil` with a constant that is set on site: the depth of its upper sensor, which starts as 0.11 m.
pub fn soil_set_on_site() -> &'static [u8] {
    static FILE: LazyLock<ModelFile> = LazyLock::new(|| models::built_in("soil-on-site"));
    FILE.bytes()
}

/// The readings of the C example, which are of `source`.
pub fn example_readings() -> Vec<Reading> {
    let reading = |line: &str| {
        let cells: Vec<_> = line
            .trim_matches(['{', 'f', '}', ','])
            .split(", ")
            .collect();
        Reading {
            sensor: cells[0].parse().unwrap(),
            time: cells[1].trim_end_matches('f').parse().unwrap(),
            value: cells[2].parse().unwrap(),
        }
    };
    let text = include_str!("../../../core/c/example/readings.inc");
    text.lines().skip(1).map(reading).collect()
}

/// A model whose name and sensors' names try to leave a string, a comment or a folder.
pub fn with_hostile_names() -> (Vec<u8>, [&'static str; 9]) {
    let names = [
        "*/ x",
        "a\"b\\",
        "a b",
        "A_B",
        "a-b_2",
        "??/",
        "=1\n#error",
        "\u{202e}µ7",
        "",
    ];
    let sensors = names.map(|name| postcard::to_stdvec(name).unwrap());
    let file = encode(&Payload {
        name: b"../1 */\n<script>\"",
        sensors: &sensors.concat(),
        ..model(source()).payload()
    });
    (file, names)
}
