//! How well a station's model forecasts each reading from those before it, under a drift on trial.
//!
//! The drift that forecasts best is the likeliest, so this is how a drift is judged and how a figure
//! for one is found.

use tinyeki_core::format::{self, Section};
use tinyeki_core::{Estimator, Model, Settings, Walk};

use super::rows::Row;

/// The share of a stretch's readings that go into learning the unknowns, and are not judged.
const LEARNING: f64 = 0.25;

/// Some of a log's rows, on which drifts are tried.
pub(super) struct Stretch<'s> {
    pub model: &'s Model<'s>,
    pub settings: Settings,
    /// The constants that are set on site.
    pub set: &'s [(usize, f32)],
    pub rows: &'s [Row],
    /// The rows before this one only drive the model.
    pub first: usize,
}

/// The errors of the forecasts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Errors {
    pub count: f64,
    pub mean_square: f64,
    /// What is left of that, once each error is forecast from its sensor's last one.
    pub beyond_the_last: f64,
}

impl Stretch<'_> {
    /// The time from its first reading to its last.
    pub fn duration(&self) -> f64 {
        self.rows[self.rows.len() - 1].time - self.rows[self.first].time
    }

    /// The errors with these `walks`, one for each parameter, unless too few readings can be used.
    pub fn errors(&self, walks: &[Walk]) -> Option<Errors> {
        let bytes = with_walks(self.model, walks);
        let model = Model::from_bytes(&bytes).ok()?;
        let mut settings = Settings::default();
        settings.noise_sd = self.settings.noise_sd;
        let mut workspace = vec![0.0; model.workspace_len(&settings)];
        let mut estimator = Estimator::new(&model, &mut workspace, settings).ok()?;
        for &(index, value) in self.set {
            estimator.set_constant(index, value).ok()?;
        }
        let judged = self.rows[self.first].time + LEARNING * self.duration();
        let mut last = vec![0.0; model.sensors().count()];
        let mut clock = if model.start_is_known() {
            0.0
        } else {
            self.rows[0].time
        };
        let (mut count, mut squares, mut products) = (0.0, 0.0, 0.0);
        for (index, row) in self.rows.iter().enumerate() {
            let elapsed = row.time - std::mem::replace(&mut clock, row.time);
            estimator.measure(elapsed as f32, &row.values).ok()?;
            for &(sensor, value) in row.readings.iter().filter(|_| index >= self.first) {
                let error = estimator.observe_and_forecast(sensor, value).map(f64::from);
                if let Some(error) = error.filter(|_| row.time >= judged) {
                    count += 1.0;
                    squares += error * error;
                    products += error * std::mem::replace(&mut last[sensor], error);
                }
            }
        }
        (squares > 0.0).then(|| Errors {
            count,
            mean_square: squares / count,
            beyond_the_last: (squares - products * products / squares) / count,
        })
    }
}

/// The model's file with other walks.
fn with_walks(model: &Model, walks: &[Walk]) -> Vec<u8> {
    let numbers = walks
        .iter()
        .flat_map(|it| [it.sd, it.per, it.is_felt_late.into()]);
    let mut section: Vec<u8> = numbers.flat_map(f32::to_le_bytes).collect();
    let len = section.len();
    // The time in which the process settles follows. A model with no drift has no use for one.
    section.extend(model.section(Section::Drift).iter().skip(len));
    section.resize(len + size_of::<f32>() * (1 + model.inputs()), 0);
    let mut payload = model.payload();
    payload.sections[Section::Drift as usize] = &section;
    let payload = payload.encode(Vec::new()).expect("a vector has room");
    [&format::header(&payload), payload.as_slice()].concat()
}
