//! What an estimate costs on the emulated Cortex-M4F.

use std::path::Path;
use std::process::Command;
use std::sync::Once;

use tinyeki::device::{Board, Device};
use tinyeki::estimate::{Engine, Estimate};
use tinyeki::model::ModelFile;
use tinyeki_core::Model;
use tinyeki_core::format::{Payload, TILE, header};

use super::calibration::share_true;
use super::{Figure, NOISE_SHARES, NoiseLevel, PaperProblem, Subject, Target, Trial, Unit};

/// The most bytes of flash for the core's code.
const CORE_FLASH: f64 = 48.0 * 1024.0;
/// The centres that [`instructions_per_multiply_add`] adds: whole groups of the surrogate's loop.
const EXTRA_CENTRES: usize = 256;

/// What a board measured of one estimate.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    /// With the readings taken in.
    pub instructions: f64,
    /// The buffers and the peak stack.
    pub ram_bytes: f64,
}

/// An estimate by a board, without its figures on the device, and what it cost.
pub fn run(
    subject: &Subject,
    model: Model<'_>,
    trial: &Trial,
    level: NoiseLevel,
    board: &mut Board,
) -> (Estimate, Cost) {
    let mut estimate = subject.estimate(model, trial, level, Engine::Board(board));
    let usage = estimate.device.take().expect("a board reports its costs");
    let instructions = usage.instructions.expect("the emulator counts them") as f64;
    let ram_bytes = usage.ram_bytes as f64;
    (
        estimate,
        Cost {
            instructions,
            ram_bytes,
        },
    )
}

/// Instructions, RAM and agreement with the host on the first `count` truths, which take the
/// noise levels in turn.
pub fn costs(
    subject: &Subject,
    model: Model<'_>,
    paper: &PaperProblem,
    count: usize,
) -> Vec<Figure> {
    let mut board = connect(model, None);
    let (mut figures, mut agreements, mut ram_bytes) = (Vec::new(), Vec::new(), 0.0_f64);
    for (level, word) in NoiseLevel::BOTH {
        let mut counts = Vec::new();
        for (index, share) in (0..count).zip(NOISE_SHARES.into_iter().cycle()) {
            let trial = subject.trial(index, share);
            let on_host = subject.estimate(model, &trial, level, Engine::Surrogate);
            let (on_board, cost) = run(subject, model, &trial, level, &mut board);
            counts.push(cost.instructions);
            ram_bytes = ram_bytes.max(cost.ram_bytes);
            // The JSON has each number in full, and unlike `==` it tells 0 from -0.
            agreements.push(on_board.to_json() == on_host.to_json());
        }
        counts.sort_by(f64::total_cmp);
        let name = format!("Instructions per estimate, median, noise {word}");
        figures.push(
            Figure::new(name, counts[count / 2], Unit::Instructions)
                .against(Target::AtMost(paper.instructions)),
        );
        let name = format!("… the most, noise {word}");
        figures.push(
            Figure::new(name, counts[count - 1], Unit::Instructions)
                .against(Target::AtMost(paper.most_instructions)),
        );
    }
    let same = share_true(agreements.into_iter());
    figures.extend([
        Figure::new("RAM: buffers and peak stack", ram_bytes, Unit::Bytes).against(paper.ram_bytes),
        Figure::new("Estimates with the host's bits", same, Unit::Share)
            .against(Target::AtLeast(1.0)),
    ]);
    figures
}

/// The surrogate's instructions for each multiply-add, its loads, loops and kernel included.
///
/// More centres with zero weights leave an estimate's course unchanged. So all of the added
/// instructions are the surrogate's, which does `2 + inputs + rank` multiply-adds a centre.
pub fn instructions_per_multiply_add(subject: &Subject, model: Model<'_>) -> Figure {
    let trial = subject.trial(0, NOISE_SHARES[1]);
    let padded = with_idle_centres(model);
    let [(plain, before), (same, after)] = [model, padded.model()].map(|model| {
        run(
            subject,
            model,
            &trial,
            NoiseLevel::Given,
            &mut connect(model, None),
        )
    });
    assert_eq!(
        (&plain.parameters, plain.evaluations),
        (&same.parameters, same.evaluations),
        "idle centres changed the estimate"
    );

    // The summary's count of evaluations leaves out members that only fill a tile.
    let mut members = 0;
    let mut counting = |inputs: &[f32], coefficients: &mut [f32]| {
        members += inputs.len() / model.inputs();
        model
            .evaluate::<TILE>(inputs, coefficients)
            .map_err(tinyeki::Error::new)
    };
    subject.estimate(
        model,
        &trial,
        NoiseLevel::Given,
        Engine::Forward(&mut counting),
    );
    let multiply_adds = members * EXTRA_CENTRES * (2 + model.inputs() + model.rank());
    let name = "Surrogate's instructions over its multiply-adds";
    Figure::new(
        name,
        (after.instructions - before.instructions) / multiply_adds as f64,
        Unit::Ratio,
    )
}

/// The flash that it takes to check a model and estimate. A firmware holds only the calls that it
/// makes. The first two figures are for one with a model of its own, which is an experiment or a station.
pub fn core_flash() -> Vec<Figure> {
    let held_to = |kib: f64| Some(Target::Unmet(CORE_FLASH, kib * 1024.0));
    let kinds = [
        ("An experiment's calls", "experiment", held_to(56.0)),
        ("A station's calls", "station", held_to(67.0)),
        (
            "A station with all that it can do",
            "station,node",
            held_to(81.0),
        ),
        (
            "An experiment's and a station's calls",
            "experiment,station",
            held_to(68.0),
        ),
        (
            "… and the serial protocol",
            "experiment,station,protocol",
            None,
        ),
        (
            "… and the paper's method",
            "experiment,station,protocol,paper",
            None,
        ),
    ];
    let figure = |(name, features, target)| {
        let printed = run_script("no-panic/flash-size", &["--features", features]);
        let bytes = printed.trim().parse().expect(&printed);
        Figure {
            target,
            ..Figure::new(name, bytes, Unit::Bytes)
        }
    };
    kinds.map(figure).into()
}

fn with_idle_centres(model: Model<'_>) -> ModelFile {
    const WORD: usize = size_of::<f32>();
    let payload = model.payload();
    let centres: Vec<u8> = payload
        .centres
        .chunks(WORD * model.centres())
        .flat_map(|row| {
            row.iter()
                .cycle()
                .take(row.len() + WORD * EXTRA_CENTRES)
                .copied()
        })
        .collect();
    let weights = [
        payload.weights,
        &vec![0; WORD * EXTRA_CENTRES * model.rank()],
    ]
    .concat();
    let padded = Payload {
        centres: &centres,
        weights: &weights,
        ..payload
    };
    let bytes = padded.encode(Vec::new()).expect("a payload can be encoded");
    ModelFile::from_bytes([&header(&bytes)[..], &bytes].concat())
        .expect("the padded model is sound")
}

/// Builds the example firmware for the Cortex-M4F, once.
pub fn build() {
    static BUILD: Once = Once::new();
    BUILD.call_once(|| drop(run_script("../firmware-example/build", &[])));
}

/// An emulated Cortex-M4F that holds the model, with the example firmware or another.
pub fn connect(model: Model<'_>, firmware: Option<&Path>) -> Board {
    build();
    let device: Device = "qemu:netduinoplus2".parse().expect("the board exists");
    Board::connect(&device, firmware, &model).expect("the emulated board starts")
}

/// What a script prints. Its path starts from `tests/`.
pub fn run_script(path: &str, arguments: &[&str]) -> String {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let output = Command::new(script).args(arguments).output().expect(path);
    assert!(
        output.status.success(),
        "{path}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}
