//! The core's warnings in words: what was found, and what to do about it.

use tinyeki_core::{Model, Prior, Summary, Warning};

use super::text::significant;
use crate::model::describe_prior;

pub(super) fn sentence(warning: Warning, model: &Model<'_>, summary: &Summary) -> String {
    // A board may run another release, whose indices this model need not have.
    let name = |index: u8| {
        model
            .parameters()
            .nth(index.into())
            .map_or("?", |parameter| parameter.name)
    };
    let sensor_name = |index: u8| model.sensors().nth(index.into()).unwrap_or("?");
    let at_bound = |index: u8, bound: &str, side: &str| {
        let prior = model
            .parameters()
            .nth(index.into())
            .map(|parameter| parameter.prior);
        let place = match prior {
            Some(Prior::Normal { .. }) => format!("far {side} the mean"),
            _ => format!("at the {bound} bound"),
        };
        let prior = prior.map_or_else(String::new, describe_prior);
        format!(
            "`{}` is {place} of its prior, {prior}; if the truth may lie beyond, widen the prior and train again",
            name(index)
        )
    };
    match warning {
        Warning::AtLowerBound { parameter } => at_bound(parameter, "lower", "below"),
        Warning::AtUpperBound { parameter } => at_bound(parameter, "upper", "above"),
        Warning::Uninformed { parameter } => format!("the readings say next to nothing about `{}`, so its estimate is its prior", name(parameter)),
        Warning::Ambiguous { parameter } => format!(
            "separate values of `{}` fit about equally, and its interval covers them all; another sensor, a narrower prior or fixing a parameter that it trades off against would tell them apart",
            name(parameter)
        ),
        Warning::Stuck { sensor } => format!(
            "the sensor `{}` seems stuck: it stays at or near one value where the fit does not; check it, or remove its column",
            sensor_name(sensor)
        ),
        Warning::Spike { sensor, time, value } => format!(
            "the sensor `{}` has a spike: {value:?} at time {} lies far from the fit; check it, or empty that cell and any like it",
            sensor_name(sensor),
            format!("{time:?} {}", model.time_unit()).trim_end()
        ),
        Warning::Correlated { correlation } => format!(
            "the residuals are correlated in time ({correlation:.2} between neighbours), so the intervals are too narrow, by a factor of about {} or more; if the residual is large, check time zero and which column is which sensor, or start the range after readings that the model misses",
            // That of the mean of a first-order autoregression.
            significant(((1.0 + correlation) / (1.0 - correlation).max(1e-4)).sqrt(), 2)
        ),
        Warning::AboveNoise { ratio } => format!(
            "the residual is {} times the noise level, so the intervals are too narrow; check --noise-sd, the readings' unit and the problem",
            significant(ratio, 2)
        ),
        Warning::Unexplained => "the model explains next to nothing of the readings; check their unit and sign, time zero, which column is which sensor, and the priors".to_owned(),
        Warning::NoiseAssumed => format!(
            "there are too few readings to estimate the noise, so a level of {} is assumed; state it with --noise-sd",
            significant(summary.noise_sd, 2)
        ),
        Warning::Unsettled => format!(
            "the iteration did not meet its stopping rule in {} steps; try more --members, another --seed, a larger --noise-sd, narrower priors or a more accurate model",
            summary.iterations
        ),
        Warning::Gap => "a measured series has a gap that is too long to bridge; the state after it was taken as unknown, so the readings that follow count for less until it is known again".to_owned(),
        Warning::OutOfRange { series } => {
            let series = model.measured().nth(series.into());
            let (name, [lower, upper]) = series.map_or(("?", [0.0; 2]), |it| (it.name, it.range));
            format!("the measured series `{name}` leaves its range of {lower:?} to {upper:?}; those values were taken as missing; if they are real, check their unit, or widen `range` and train again")
        }
        Warning::Still => "the measured series hardly move, by no more than their own noise, so the intervals were widened as if there were only a few readings; use a stretch with more weather in it".to_owned(),
        Warning::StartingUp => "the log is too short for its unknown start: most readings came just after the start or a gap, or without their measured values, and could not be used; use a longer stretch".to_owned(),
        other => format!("{other:?}"),
    }
}
