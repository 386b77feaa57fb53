//! Any model is refused, or gives finite estimates in a bounded number of steps.
//!
//! The input is a model file and then a script of settings and calls. The header is written anew,
//! since a fuzzer would never get past its CRC.

use tinyeki_core::format::{Payload, header};
use tinyeki_core::{Estimator, Measured, Method, Model, Progress, Settings};

/// The number of iterations is a `u16`, and a sound search takes some tens.
const MOST_STEPS: usize = 1 << 16;
/// A larger ensemble takes the same branches, more slowly.
const MOST_MEMBERS: u8 = 48;

pub fn check(input: &[u8]) {
    let _ = (Model::from_bytes(input), Model::from_slot(input));
    let body = input.get(header(&[]).len()..).unwrap_or_default();
    let script = postcard::take_from_bytes::<Payload>(body).map_or(&[][..], |(_, rest)| rest);
    let payload = &body[..body.len() - script.len()];
    let file = [&header(payload), payload].concat();
    if let Ok(model) = Model::from_bytes(&file) {
        follow(&model, Script(script));
    }
}

fn follow(model: &Model, mut script: Script) {
    let settings = script.settings();
    let mut workspace = vec![f32::NAN; model.workspace_len(&settings)];
    let Ok(mut estimator) = Estimator::new(model, &mut workspace, settings) else {
        return;
    };
    let (first, last) = model.time_span();
    let _ = estimator.observe(0, last, model.payload().scale);
    let _ = estimator.observe_now(0, model.payload().scale);
    while !script.0.is_empty() {
        let [call, sensor] = script.bytes();
        let _ = match call % 8 {
            0 => estimator.observe(sensor.into(), script.number(), script.number()),
            1 => estimator.forget(script.number()),
            2 => estimator.step().map(drop),
            3 if model.is_station() => {
                let values: Vec<f32> = (0..sensor % 4).map(|_| script.number()).collect();
                estimator.measure(script.number(), &values)
            }
            // Most rows come a few steps apart, with values in their ranges or just outside.
            _ if model.is_station() => {
                let within = |series: Measured| {
                    let ([least, most], [share]) = (series.range, script.bytes());
                    least + f32::from(share) / 250.0 * (most - least)
                };
                let values: Vec<f32> = model.measured().map(within).collect();
                let _ = estimator.measure(f32::from(call / 8) * model.step(), &values);
                let sensor = usize::from(sensor) % model.sensors().count();
                estimator.observe_now(sensor, script.number())
            }
            // Most readings are ones that the model may take.
            _ => {
                let share = f32::from(script.bytes::<1>()[0]) / 255.0;
                let listed = model.listed_times().nth((call / 8).into());
                let time = listed.unwrap_or(first + share * (last - first));
                let sensor = usize::from(sensor) % model.sensors().count();
                estimator.observe(sensor, time, script.number())
            }
        };
    }
    assert_ends_soundly(&mut estimator, &settings);
}

pub fn assert_ends_soundly(estimator: &mut Estimator, settings: &Settings) {
    let model = *estimator.model();
    let ends = (0..MOST_STEPS).any(|_| estimator.step() != Ok(Progress::Running));
    assert!(ends, "the estimate does not end");
    let Ok(estimate) = estimator.run() else {
        return;
    };
    let summary = estimate.summary();
    assert!(
        summary.noise_sd.is_finite() && summary.rms_residual.is_finite(),
        "{summary:?}"
    );
    assert_eq!(estimate.parameters().count(), model.parameters().count());
    for found in estimate.parameters() {
        let numbers = [found.mean, found.sd, found.lower, found.upper];
        assert!(
            numbers.into_iter().all(f32::is_finite)
                && found.sd >= 0.0
                && found.lower <= found.upper,
            "{found:?} in {summary:?}"
        );
    }
    let count = model.parameters().count();
    for (one, other) in (0..count).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let correlation = estimate.correlation(one, other);
        assert!(
            correlation.is_some_and(|it| it.abs() <= 1.0),
            "{correlation:?}"
        );
    }
    let figures = [summary.widening, summary.scatter, summary.swing];
    assert!(
        figures
            .into_iter()
            .chain(estimate.best())
            .all(f32::is_finite),
        "{summary:?}"
    );
    assert!(
        (settings.max_evaluations).is_none_or(|most| summary.evaluations <= most),
        "{summary:?} with {settings:?}"
    );
    for warning in estimate.warnings().map(|warning| format!("{warning:?}")) {
        assert!(
            !warning.contains("NaN") && !warning.contains("inf "),
            "{warning}"
        );
    }
}

/// Bytes that go on as zeros after their end.
struct Script<'a>(&'a [u8]);

impl Script<'_> {
    fn bytes<const N: usize>(&mut self) -> [u8; N] {
        [(); N].map(|()| self.0.split_off_first().copied().unwrap_or(0))
    }

    fn number(&mut self) -> f32 {
        f32::from_le_bytes(self.bytes())
    }

    fn settings(&mut self) -> Settings {
        let [flags, members, seed] = self.bytes();
        let mut settings = Settings::default();
        settings.noise_sd = Some(self.number()).filter(|_| flags & 1 != 0);
        settings.members = (flags & 2 != 0).then_some((members % MOST_MEMBERS).into());
        settings.seed = seed.into();
        settings.max_evaluations = (flags & 8 != 0).then_some(8 * u32::from(seed));
        if flags & 4 != 0 {
            settings.method = Method::Paper;
        }
        settings
    }
}
