//! A saved state gives the bits of an estimator that ran on, and a bad one changes nothing.

use tinyeki_core::{Error, Estimator, Model, Settings, Status, Warning};

use crate::models::*;

/// A stored model of the end-to-end tests, and its rows: the time, the series and the readings.
fn stored(name: &str) -> (Vec<u8>, Vec<Vec<f32>>) {
    let path = format!("{}/../tests/data/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(format!("{path}.csv")).unwrap();
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    (
        std::fs::read(format!("{path}.eki")).unwrap(),
        text.lines().skip(1).map(row).collect(),
    )
}

fn take_row(estimator: &mut Estimator, elapsed: f32, row: &[f32]) {
    let (values, readings) = row[1..].split_at(estimator.model().measured().count());
    if !values.is_empty() {
        estimator.measure(elapsed, values).unwrap();
    }
    for (sensor, &value) in readings.iter().enumerate() {
        match values {
            [] => estimator.observe(sensor, row[0], value).unwrap(),
            _ => estimator.observe_now(sensor, value).unwrap(),
        }
    }
}

/// Takes the rows after the first.
fn take_rows(estimator: &mut Estimator, rows: &[Vec<f32>]) {
    (rows.windows(2)).for_each(|pair| take_row(estimator, pair[1][0] - pair[0][0], &pair[1]));
}

fn with_estimator<T>(model: &Model, work: impl FnOnce(&mut Estimator) -> T) -> T {
    let mut workspace = vec![f32::NAN; model.workspace_len(&Settings::default())];
    work(&mut Estimator::new(model, &mut workspace, Settings::default()).unwrap())
}

fn saved(estimator: &Estimator) -> Vec<u8> {
    let mut state = vec![0xA5; estimator.model().state_len()];
    assert_eq!(estimator.save(&mut state), Ok(state.len()));
    state
}

/// Takes the rows twice: once running on, and once losing all but the state after each. Every so many
/// rows there is an estimate, after which half is forgotten.
fn assert_resets_change_nothing(model: &Model, rows: &[Vec<f32>], every: usize) {
    with_estimator(model, |steady| {
        let (mut state, mut before) = (saved(steady), 0.0);
        for (index, row) in rows.iter().enumerate() {
            let elapsed = row[0] - std::mem::replace(&mut before, row[0]);
            let step = |estimator: &mut Estimator| {
                take_row(estimator, elapsed, row);
                let is_due = index % every == every - 1 || index == rows.len() - 1;
                let found = is_due.then(|| Found::of(estimator));
                if is_due {
                    estimator.forget(0.5).unwrap();
                }
                (found, saved(estimator))
            };
            let after_a_reset = with_estimator(model, |fresh| {
                fresh.restore(&state).unwrap();
                step(fresh)
            });
            assert_eq!(after_a_reset, step(steady), "{}: row {index}", model.name());
            state = after_a_reset.1;
        }
    });
}

#[test]
fn a_reset_after_every_row_changes_no_bit() {
    for name in [
        "v1/source",
        "v1/rod",
        "v1/pumping-test",
        "v1/field",
        "v2/layer",
        "v2/heater",
        "v2/tail",
    ] {
        let (file, mut rows) = stored(name);
        let middle = rows.len() / 2;
        *rows[middle].last_mut().unwrap() = -127.0;
        for every in [7, 40] {
            assert_resets_change_nothing(&Model::from_bytes(&file).unwrap(), &rows, every);
        }
    }
}

#[test]
fn a_reset_keeps_the_digits_of_a_long_stream() {
    let readings = cooling_readings(12_000, 0.1, 3).into_iter();
    let rows: Vec<_> = readings.map(|(_, time, value)| vec![time, value]).collect();
    assert_resets_change_nothing(&cooling(), &rows, usize::MAX);
}

/// The state of the stored station after its first `count` rows.
fn layer_after(count: usize) -> Vec<u8> {
    let (file, rows) = stored("v2/layer");
    with_estimator(&Model::from_bytes(&file).unwrap(), |estimator| {
        take_row(estimator, 0.0, &rows[0]);
        take_rows(estimator, &rows[..count]);
        saved(estimator)
    })
}

#[test]
fn a_bad_state_says_what_is_wrong_and_changes_nothing() {
    let (file, _) = stored("v2/layer");
    let (state, own) = (layer_after(30), layer_after(50));
    with_estimator(&Model::from_bytes(&file).unwrap(), |estimator| {
        estimator.restore(&own).unwrap();
        let mut refuses = |bytes: &[u8], error| assert_eq!(estimator.restore(bytes), Err(error));
        for bit in 0..8 * state.len() {
            let mut flipped = state.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            refuses(&flipped, Error::StateDamaged);
        }
        (1..state.len()).for_each(|len| refuses(&state[..len], Error::StateCutShort));
        for blank in [&[][..], &[0xFF; 4096], &[0; 4096], &file] {
            refuses(blank, Error::NotAState);
        }
        refuses(
            &with_estimator(&cooling(), |other| saved(other)),
            Error::StateOfOtherModel,
        );
        let newer = [&state[..4], &[2, 0, 0xFD, 0xFF], &state[8..]].concat();
        refuses(&newer, Error::NewerState { found: 2 });
        assert_eq!(saved(estimator), own);

        let needed = state.len() as u32;
        assert_eq!(
            estimator.save(&mut vec![0; state.len() - 1]),
            Err(Error::BufferTooSmall { needed })
        );
        let slot = [&[0], &state[..], &[0xFF; 100]].concat();
        estimator.restore(&slot[1..]).unwrap();
        assert_eq!(saved(estimator), state);
    });
}

#[test]
fn readings_that_were_weighed_by_another_noise_are_refused() {
    for (name, result) in [
        ("v2/tail", Err(Error::StateOfOtherNoise)),
        ("v1/rod", Ok(())),
    ] {
        let (file, _) = stored(name);
        let (model, workspace) = (Model::from_bytes(&file).unwrap(), &mut [0.0; 1024]);
        let state = with_estimator(&model, |estimator| saved(estimator));
        let mut estimator = Estimator::new(&model, workspace, noise(Some(0.3))).unwrap();
        assert_eq!(estimator.restore(&state), result);
    }
}

#[test]
fn a_restore_after_an_unknown_time_is_a_gap() {
    let (file, rows) = stored("v2/layer");
    let [unaware, told, timed] = [(false, 49), (true, 49), (false, 29)].map(|(is_told, last)| {
        with_estimator(&Model::from_bytes(&file).unwrap(), |estimator| {
            estimator.restore(&layer_after(30)).unwrap();
            if is_told {
                estimator.note_gap();
            }
            take_row(estimator, rows[50][0] - rows[last][0], &rows[50]);
            take_rows(estimator, &rows[50..]);
            Found::of(estimator)
        })
    });
    assert!(told.warnings.contains(&Warning::Gap), "{told:?}");
    assert_eq!(told.summary.status, Status::Converged);
    let error = |found: &Found| (found.parameters[0].mean / 7e-7 - 1.0).abs();
    assert!(
        (error(&told) - error(&timed)).abs() < 2e-4 && error(&told) < 0.5 * error(&unaware),
        "{:?}",
        [told, timed, unaware].map(|found| error(&found))
    );
}
