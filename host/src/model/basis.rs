//! A model's mean and basis at the moments of its readings, by the core's own code.

use tinyeki_core::{Estimator, Model, Settings};

use crate::measured::Log;
use crate::{Error, Result};

/// When readings are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Moments<'m> {
    /// For an experiment.
    Times(&'m [f64]),
    /// For a station: at each row of a log.
    Rows(&'m Log),
}

impl Moments<'_> {
    /// Shows `take` the mean and the basis in each slot `moment * sensors + sensor`, in order.
    pub fn for_each(self, model: &Model<'_>, mut take: impl FnMut(usize, &[f32])) -> Result<()> {
        let (sensors, mut basis) = (model.sensors().count(), vec![0.0; 1 + model.rank()]);
        let log = match self {
            Self::Rows(log) => log,
            Self::Times(_) if model.is_station() => {
                let error =
                    Error::new("this is a station's model, so its readings need measured series");
                return Err(error.remedy("give a log of them with ⟨measured⟩"));
            }
            Self::Times(times) => {
                for slot in 0..times.len() * sensors {
                    let time = times[slot / sensors];
                    let found = model.basis(slot % sensors, time as f32, &mut basis);
                    found.map_err(|_| not_covered(model, time))?;
                    take(slot, &basis);
                }
                return Ok(());
            }
        };
        let settings = Settings::default();
        let mut workspace = vec![0.0; model.workspace_len(&settings)];
        let mut estimator = Estimator::new(model, &mut workspace, settings).map_err(Error::new)?;
        let (mut values, mut last) = (Vec::new(), log.times[0].min(0.0));
        for (row, &time) in log.times.iter().enumerate() {
            if time as f32 > model.time_span().1 {
                return Err(not_covered(model, time));
            }
            values.clear();
            values.extend(log.row(row).iter().map(|&value| value as f32));
            (estimator.follow((time - last) as f32, &values)).map_err(Error::new)?;
            last = time;
            for sensor in 0..sensors {
                (estimator.basis_now(sensor, &mut basis)).map_err(Error::new)?;
                take(row * sensors + sensor, &basis);
            }
        }
        Ok(())
    }
}

fn not_covered(model: &Model<'_>, time: f64) -> Error {
    Error::new(format!(
        "the time {time:?} is outside the model's times, {}",
        super::describe_times(model)
    ))
    .remedy("a model never extrapolates: change [time] and train again, or use `solve`")
}
