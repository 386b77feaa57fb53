//! Any state is refused and changes nothing, or gives finite estimates in a bounded number of steps.
//!
//! The input's first byte chooses a stored model, and the rest changes that model's state after some
//! readings: each six bytes give a place and what goes there. The checksum is then written anew, since a
//! fuzzer would never get past it.

use tinyeki_core::{Estimator, Model, Settings};

use super::model::assert_ends_soundly;

const MODELS: [&[u8]; 6] = [
    include_bytes!("../../data/v1/rod.eki"),
    include_bytes!("../../data/v2/tail.eki"),
    include_bytes!("../../data/v2/layer.eki"),
    include_bytes!("../../data/v2/heater.eki"),
    include_bytes!("../../data/v3/flow.eki"),
    include_bytes!("../../data/v3/probe.eki"),
];
/// Where the checksum stands, and what it covers.
const CHECKSUM: std::ops::Range<usize> = 16..20;

pub fn check(input: &[u8]) {
    let Some((&choice, changes)) = input.split_first() else {
        return;
    };
    let model = Model::from_bytes(MODELS[usize::from(choice) % MODELS.len()]).unwrap();
    let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
    let estimator = &mut Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
    take_rows(estimator, 0..20);
    let saved = |estimator: &Estimator| {
        let mut state = vec![0; model.state_len()];
        estimator.save(&mut state).unwrap();
        state
    };
    let before = saved(estimator);
    assert!(estimator.restore(changes).is_err() || changes.starts_with(b"TEKS"));

    let mut state = before.clone();
    for &[low, high, ref bytes @ ..] in changes.as_chunks::<6>().0 {
        let place = usize::from(u16::from_le_bytes([low, high])) % (state.len() - 3);
        state[place..place + 4].copy_from_slice(bytes);
    }
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&state[CHECKSUM.end..]);
    state[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
    estimator.restore(&before).unwrap();
    if estimator.restore(&state).is_err() {
        return assert_eq!(saved(estimator), before);
    }
    take_rows(estimator, 20..20 + choice / 32);
    assert_ends_soundly(estimator, &Settings::default());
}

fn take_rows(estimator: &mut Estimator, rows: std::ops::Range<u8>) {
    let model = *estimator.model();
    for row in rows.map(f32::from) {
        let ((first, last), wave) = (model.time_span(), 0.5 + 0.3 * (0.4 * row).sin());
        let within = |[least, most]: [f32; 2]| least + wave * (most - least);
        let values: Vec<f32> = model.measured().map(|it| within(it.range)).collect();
        let _ = estimator.measure(model.step(), &values);
        for sensor in 0..model.sensors().count() {
            let value = if row == 9.0 {
                -127.0
            } else {
                10.0 + wave * model.scale()
            };
            let _ = estimator.observe(sensor, first + (last - first) * row / 30.0, value);
            let _ = estimator.observe_now(sensor, value);
        }
    }
}
