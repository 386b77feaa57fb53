//! The core's warnings in words: what was found, what was done about it, and what to try.
//!
//! Where there are several causes, the likeliest comes first.

use tinyeki_core::{Between, Model, Prior, Status, Summary, Warning};

use super::fault_times::FaultTimes;
use crate::digits::significant;
use crate::model::{describe_prior, stated_noise};

/// Below this correlation between neighbours, residuals look white but for a pattern under the noise.
const PLAIN_CORRELATION: f32 = 0.4;
/// On sound field logs the slow residual is a few percent of the readings' swing. Above this share, the
/// model misses over 1% of their variance, and that is worth a look.
const USUAL_SHARE: f32 = 0.1;
/// Intervals that were widened by less than this factor count as unchanged.
pub(super) const NOTICEABLE_WIDENING: f32 = 1.05;

/// The part of the residual that is not the sensors' scatter. It is 0 if older firmware has sent neither.
pub(super) fn slow_residual(summary: &Summary) -> f32 {
    match summary.swing > 0.0 {
        true => {
            summary.rms_residual
                * (1.0 - (summary.scatter / summary.rms_residual).powi(2))
                    .max(0.0)
                    .sqrt()
        }
        false => 0.0,
    }
}

/// Each warning with its sentence.
pub(super) fn sentences(
    warnings: &[Warning],
    model: &Model<'_>,
    summary: &Summary,
    times: &FaultTimes,
) -> Vec<(Warning, String)> {
    let is_spike = |warning: &&Warning| matches!(warning, Warning::Spike { .. });
    let named = warnings.iter().filter(is_spike).count();
    let mut spikes = 0;
    let mut say = |(index, &warning): (usize, &Warning)| {
        spikes += usize::from(is_spike(&&warning));
        let context = Context {
            model,
            summary,
            warnings,
            times,
            next: warnings.get(index + 1).copied(),
            is_left_out: spikes <= summary.rejected as usize,
            unnamed: if spikes == named {
                (summary.rejected as usize).saturating_sub(named)
            } else {
                0
            },
        };
        (warning, context.sentence(warning))
    };
    // An onset is part of the sentence before it.
    let all = warnings.iter().enumerate();
    (all.filter(|(_, it)| !matches!(it, Warning::Onset { .. }))
        .map(&mut say))
    .collect()
}

struct Context<'c> {
    model: &'c Model<'c>,
    summary: &'c Summary,
    warnings: &'c [Warning],
    times: &'c FaultTimes,
    next: Option<Warning>,
    /// Whether the latest spike is among the rejected readings, which are named first.
    is_left_out: bool,
    /// At the last spike, the rejected readings that no warning names.
    unnamed: usize,
}

impl Context<'_> {
    fn sentence(&self, warning: Warning) -> String {
        let (model, summary, widened) = (self.model, self.summary, self.widened());
        match warning {
            Warning::AtLowerBound { parameter } => self.at_bound(parameter, false),
            Warning::AtUpperBound { parameter } => self.at_bound(parameter, true),
            Warning::Uninformed { parameter } => format!(
                "the readings say next to nothing about `{}`, so its interval is about that of its prior; fix it at a known value, or add a sensor or a stretch of time that depends on it",
                self.name(parameter)
            ),
            Warning::Ambiguous { parameter } => format!(
                "separate values of `{}` fit about equally, and its interval covers them all; fix a parameter that it trades off against, add a sensor, or narrow its prior to tell them apart",
                self.name(parameter)
            ),
            Warning::Stuck { sensor } => format!(
                "the sensor `{}` seems stuck: it stays at or near one value where the fit does not; check its wiring and its contact, or remove its column",
                self.sensor(sensor)
            ),
            Warning::Spike { sensor, time, value } => self.spike(sensor, time, value),
            Warning::Correlated { correlation } => self.correlated(correlation),
            Warning::NothingLearnt => self.nothing_learnt(),
            Warning::UnevenNoise { ratio } => format!(
                "the largest readings are {} times as noisy as the rest, {widened}; if the noise grows with the reading, state it as `relative` under [noise] and train again",
                significant(ratio, 2)
            ),
            Warning::AboveNoise { ratio } => format!(
                "the residual is {} times the noise level, {widened}; {}",
                significant(ratio, 2),
                if ratio < 10.0 {
                    "raise ⟨noise_sd⟩ or leave it out, and if the sensors really are that good, check time zero and the problem"
                } else {
                    "check the readings' unit, time zero, the problem and ⟨noise_sd⟩"
                }
            ),
            Warning::Rounded { sensor, step } => format!(
                "the sensor `{}` rounds to steps of {}, and on a plateau that error does not average out, {widened}; a finer sensor, or more readings while it is changing, would narrow them",
                self.sensor(sensor),
                significant(step, 3)
            ),
            Warning::Noisier { sensor, ratio } => format!(
                "the sensor `{}` is at least {} times as noisy as the others, {widened}; give each sensor its own `noise` in the problem file and train again, so that the quiet ones count for more",
                self.sensor(sensor),
                significant(ratio, 2)
            ),
            Warning::Unexplained => format!(
                "the model explains next to nothing of the readings, so do not use this estimate; {}check their unit and sign, time zero, which column is which sensor, and the priors",
                if stated_noise(model).any(|it| it.relative > 0.0 && it.sd == 0.0) {
                    "with only `relative` noise, a reading near 0 counts as exact, so give `sd` under [noise] too and train again; otherwise "
                } else {
                    ""
                }
            ),
            Warning::NoiseAssumed => format!(
                "there are too few readings to estimate the noise, so a level of {} is assumed; state it with ⟨noise_sd⟩",
                significant(summary.noise_sd, 2)
            ),
            Warning::OutOfBudget => format!(
                "the estimate was stopped after {} evaluations, so it may be unfinished or have missed a second answer; raise ⟨max_evaluations⟩",
                summary.evaluations
            ),
            Warning::Unsettled => format!(
                "the iteration did not meet its stopping rule in {} steps, and this is the best that it found; try more ⟨members⟩, another ⟨seed⟩, a larger ⟨noise_sd⟩, narrower priors or a more accurate model",
                summary.iterations
            ),
            Warning::Gap => format!(
                "{} that is too long to bridge; the state after it was taken as unknown, so the readings that follow count for less until it is known again",
                match self.next {
                    Some(Warning::Onset { series, time }) => format!("the measured series `{}` has a gap after {}", self.series(series), self.times.name(time.into())),
                    // Older firmware says no more.
                    _ => "a measured series has a gap".to_owned(),
                }
            ),
            Warning::Dropout { series, time } => format!(
                "the measured series `{}` drops out, first at {}: it jumps to a value that no sensor feels, which was taken as missing; check its wiring and power, or if such jumps are real, give it `between = \"hold\"` or `\"mean\"` and train again",
                self.series(series),
                self.times.name(time.into())
            ),
            Warning::Frozen { series, time } => format!(
                "the measured series `{}` stays at one value from {} on, for far longer than it did before; if it was stuck and not just steady, this estimate is biased, so check its sensor and empty those cells",
                self.series(series),
                self.times.name(time.into())
            ),
            Warning::Coarse { series } => format!(
                "the rows are too far apart to follow the measured series `{}`, {widened}; {}log more often",
                self.series(series),
                match model.measured().nth(series.into()).map(|it| it.between) {
                    Some(Between::Linear) => "give it `between = \"smooth\"` and train again, or ",
                    _ => "",
                }
            ),
            Warning::NoisySeries { series } => format!(
                "the noise of the measured series `{}` is large against its changes, {widened}; use a stretch with more weather in it, or average several values for each row; if a sensor reads the flux at its face, use `between = \"linear\"`",
                self.series(series)
            ),
            Warning::Reversed => format!(
                "the measured series `{1}` swings more than `{0}`, so the probe may be wired in reverse, which fits just as well but turns the sign of the flow; check which column is which, and list the series that the weather drives first",
                self.series(0),
                self.series(1)
            ),
            Warning::OutOfRange { series } => self.out_of_range(series),
            Warning::Still => "the measured series hardly move, by no more than their own noise, so the intervals were widened as if there were only a few readings; use a stretch with more weather in it".to_owned(),
            Warning::StartingUp => "the log is too short for its unknown start: most readings came just after the start or a gap, or without their measured values, and could not be used; use a longer stretch".to_owned(),
            Warning::OutOfTolerance { constant, value } => format!(
                "the readings put `{}` at {}, which is far more than its `sd` from its value, so the intervals may be too narrow; measure it again, or raise its `sd` and train again",
                model.constants().nth(constant.into()).map_or("?", |it| it.name),
                significant(value, 3)
            ),
            other => format!("{other:?}"),
        }
    }

    fn correlated(&self, correlation: f32) -> String {
        let (summary, widened, slow) = (self.summary, self.widened(), slow_residual(self.summary));
        let share = slow / summary.swing;
        let size = match slow > 0.0 && summary.scatter > 0.0 {
            true => format!(
                "their slow part of {} is {} times the sensors' scatter and {}% of the readings' swing",
                significant(slow, 2),
                significant(slow / summary.scatter, 2),
                significant(100.0 * share, 2)
            ),
            false => format!("neighbours correlate by {correlation:.2}"),
        };
        if correlation < PLAIN_CORRELATION {
            return format!(
                "the residuals are correlated in time, as a slow pattern under the noise, {widened}: {size}; an error that the parameters absorb stays hidden, so check each sensor's position and time zero, or make them unknowns, and look for a drift in the surroundings"
            );
        }
        let advice = if summary.status == Status::PoorFit {
            "the model lacks something that the readings show"
        } else if share <= USUAL_SHARE || summary.swing == 0.0 {
            "that is usual on real logs"
        } else if self.model.is_station() {
            "that is unusually large: check which column is which sensor or series, and the sensors' positions, and give each an unknown offset"
        } else {
            "that is unusually large: check time zero, the sensors' positions and which column is which sensor, or start the range after readings that the model misses"
        };
        format!("the residuals are correlated in time, {widened}: {size}; {advice}")
    }

    fn nothing_learnt(&self) -> String {
        let (summary, has) = (self.summary, |warning| self.warnings.contains(&warning));
        let cause = if has(Warning::StartingUp) {
            "the log is too short for its unknown start, so use a longer stretch, and check the unit of time"
        } else if has(Warning::Still) {
            "the measured series hardly move, so use a stretch with more weather in it"
        } else if summary.status == Status::PoorFit || summary.widening > 3.0 {
            "the model does not follow the readings, so check their unit, the unit of time, and which column is which"
        } else if summary.readings as usize <= 2 * self.model.parameters().count() {
            "there are too few readings"
        } else if summary.swing < 2.0 * summary.noise_sd {
            "the readings move by little more than their noise, so check that the log spans the process, and the unit of time"
        } else {
            "the parameters hardly change the readings at these times, so check the unit of time, and time zero"
        };
        format!(
            "nothing was learnt: each parameter's interval is about that of its prior; most likely {cause}"
        )
    }

    /// What was done to the intervals.
    fn widened(&self) -> String {
        match self.summary.widening {
            factor if factor >= NOTICEABLE_WIDENING => {
                format!(
                    "so the intervals were widened {} times",
                    significant(factor, 2)
                )
            }
            // So it is with the paper's method, with firmware of release 0.1, and where the stated noise is generous.
            _ => "and the intervals were left as they are, so they may be too narrow".to_owned(),
        }
    }

    fn spike(&self, sensor: u8, time: f32, value: f32) -> String {
        let found = format!(
            "the sensor `{}` has a spike: {value:?} at {}",
            self.sensor(sensor),
            self.times.name(time.into())
        );
        match (self.is_left_out, self.unnamed) {
            (false, _) => format!(
                "{found} lies far from the fit, and is still part of it; check it, or empty that cell and any like it"
            ),
            (true, 0) => format!("{found} was left out"),
            (true, 1) => format!("{found} was left out, as was one more reading"),
            (true, more) => format!(
                "{found} was left out, as were {more} more readings; check the sensors' wiring and power"
            ),
        }
    }

    fn out_of_range(&self, index: u8) -> String {
        let series = self.model.measured().nth(index.into());
        let (name, [lower, upper]) = series.map_or(("?", [0.0; 2]), |it| (it.name, it.range));
        let place = self.times.outside(index).map_or_else(String::new, |found| {
            let (value, time) = (found.first_value, self.times.name(found.first_time));
            match found.rows {
                1 => format!(" once, with {value:?} at {time}"),
                rows => format!(" in {rows} rows, first with {value:?} at {time}"),
            }
        });
        format!(
            "the measured series `{name}` leaves its range of {lower:?} to {upper:?}{place}; such values were taken as missing; if they are real, check their unit, or widen `range` and train again"
        )
    }

    fn at_bound(&self, index: u8, is_upper: bool) -> String {
        let Some(parameter) = self.model.parameters().nth(index.into()) else {
            return "a parameter is at a bound of its prior".to_owned();
        };
        let place = match (parameter.prior, is_upper) {
            (Prior::Normal { .. }, false) => "far below the mean",
            (Prior::Normal { .. }, true) => "far above the mean",
            (_, false) => "at the lower bound",
            (_, true) => "at the upper bound",
        };
        // A model does not say what its parameters stand for, but an order has no unit and ends at 1.
        let may_be_order = parameter.unit.is_empty()
            && matches!(
                parameter.prior,
                Prior::Uniform {
                    lower: 0.0..,
                    upper: 1.0
                } | Prior::LogUniform { upper: 1.0, .. }
            );
        let advice = match is_upper && may_be_order {
            true => {
                "for a fractional order that means ordinary diffusion, and nothing is wrong; for anything else the truth may lie beyond the bound"
            }
            false => "if the truth may lie beyond, widen the prior and train again",
        };
        format!(
            "`{}` is {place} of its prior, {}; {advice}",
            parameter.name,
            describe_prior(parameter.prior)
        )
    }

    // A board may run another release, whose indices this model need not have.
    fn name(&self, index: u8) -> &str {
        (self.model.parameters().nth(index.into())).map_or("?", |parameter| parameter.name)
    }

    fn series(&self, index: u8) -> &str {
        (self.model.measured().nth(index.into())).map_or("?", |series| series.name)
    }

    fn sensor(&self, index: u8) -> &str {
        self.model.sensors().nth(index.into()).unwrap_or("?")
    }
}
