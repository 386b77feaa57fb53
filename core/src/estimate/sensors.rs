//! Checks on each sensor, from the few readings that its watch kept.

use super::fit::{SURROGATE_MARGIN, Verdict};
use super::{Warning, Warnings};
use crate::Model;
use crate::arithmetic::{dot, larger, smaller, square, take};
use crate::eki::{Data, Outcome, student_factor};
use crate::readings::row_of;
use crate::readings::watch::{Reading, WITNESSES, Watch};

/// Spikes make a poor fit once they raise the residual to this many times that of the rest,
const DOMINANT: f32 = 1.3;
/// and the worst is this many times as large.
const GROSS: f32 = 7.0;
/// The fewest innovations whose mean size stands for the noise.
const FEWEST_INNOVATIONS: f32 = 50.0;
/// The fewest readings whose range is surely wider than their noise.
const FEWEST_IN_RANGE: f32 = 8.0;
/// A sensor's resolution can hide this many of its steps of change, with the model's error.
const HIDDEN_STEPS: f32 = 4.0;

/// The fit, for looking up residuals.
struct Fitted<'f> {
    model: &'f Model<'f>,
    coefficients: &'f [f32],
    row: &'f mut [f32],
}

impl Fitted<'_> {
    /// A reading less the fit, in units of the scale; NaN at a time that the model does not list.
    #[inline(never)]
    fn residual(&mut self, sensor: usize, reading: Reading) -> f32 {
        match row_of(self.model, sensor, reading, self.row) {
            Ok([row @ .., target]) => *target - dot(row, self.coefficients),
            _ => f32::NAN,
        }
    }

    /// The least and the greatest residual of some readings.
    #[inline(never)]
    fn extremes(&mut self, sensor: usize, readings: &[Reading]) -> (f32, f32) {
        let (mut least, mut greatest) = (f32::MAX, f32::MIN);
        for &reading in readings {
            let residual = self.residual(sensor, reading);
            (least, greatest) = (smaller(residual, least), larger(residual, greatest));
        }
        (least, greatest)
    }
}

/// Warns of stuck and spiking sensors. Returns whether they spoil the estimate.
///
/// `squares` is the sum of squared residuals that `coefficients` leave.
pub(super) fn judge(
    data: &mut Data,
    outcome: &Outcome,
    verdict: &Verdict,
    (coefficients, squares): (&[f32], f32),
    mut scratch: &mut [f32],
    warnings: &mut Warnings,
) -> bool {
    let model = data.model;
    let row = take(&mut scratch, model.columns() + 2);
    let fitted = &mut Fitted {
        model,
        coefficients,
        row,
    };
    let sizes = take(&mut scratch, WITNESSES * model.sensor_count());
    let mut finest = 0.0;
    let per_sensor = sizes.as_chunks_mut::<WITNESSES>().0;
    for (sensor, (words, sizes)) in data.readings.watches.iter_mut().zip(per_sensor).enumerate() {
        let watch = Watch::new(words);
        if finest == 0.0 || (0.0 < *watch.resolution && *watch.resolution < finest) {
            finest = *watch.resolution;
        }
        let mut later = watch.witnesses.as_slice();
        for size in sizes {
            *size = match later.split_off_first() {
                // A reading that is kept twice counts once.
                Some(&witness) if *watch.count > 0.0 && !later.contains(&witness) => {
                    fitted.residual(sensor, witness).abs()
                }
                _ => 0.0,
            };
        }
    }

    let noise = &outcome.noise;
    // No sensor is to blame for the surrogate's error, or for a mean that lies beside a ridge.
    let least = SURROGATE_MARGIN * libm::sqrtf(larger(0.5 * verdict.beside, noise.surrogate));
    let sd = libm::sqrtf(squares / noise.freedom(&outcome.fit));
    let (clean_sd, limit) = spike_limit(data, outcome, verdict, sizes, squares);
    // Rounding to the sensors' resolution makes no spike.
    let limit = larger(larger(limit, 4.0 * least), finest / model.payload().scale);

    let mut spoilt = false;
    let per_sensor = sizes.as_chunks::<WITNESSES>().0;
    for (index, (words, sizes)) in data.readings.watches.iter_mut().zip(per_sensor).enumerate() {
        let (watch, sensor) = (Watch::new(words), index as u8);
        let hidden = HIDDEN_STEPS * larger(*watch.resolution, finest) / model.payload().scale;
        let (mut worst, mut warning) = (limit, None);
        for (&size, &[time, value]) in sizes.iter().zip(&*watch.witnesses) {
            if size > worst {
                (worst, warning) = (
                    size,
                    Some(Warning::Spike {
                        sensor,
                        time,
                        value,
                    }),
                );
            }
        }
        let hidden = larger(hidden, least);
        let is_loose = !verdict.poor && is_loose(fitted, index, &watch, larger(hidden, sd));
        if is_loose || is_stuck(fitted, index, &watch, hidden, sd) {
            spoilt |= is_loose || 4.0 * *watch.longest_len >= *watch.count;
            warning = Some(Warning::Stuck { sensor });
        } else if warning.is_some() {
            spoilt |= sd > DOMINANT * clean_sd && worst > GROSS * clean_sd;
        }
        if let Some(warning) = warning {
            let _ = warnings.push(warning);
        }
    }
    spoilt
}

/// The noise without the suspects, and the residual above which a reading is a spike.
fn spike_limit(
    data: &Data,
    outcome: &Outcome,
    verdict: &Verdict,
    sizes: &[f32],
    squares: f32,
) -> (f32, f32) {
    let (noise, totals) = (&outcome.noise, &data.readings.totals);
    // Spikes inflate the residual that they are judged by, so the largest are left out of it.
    let suspect = 0.5
        * sizes
            .iter()
            .fold(0.0, |largest, &size| larger(size, largest));
    let (mut rest, mut freedom) = (squares, noise.freedom(&outcome.fit));
    for &size in sizes.iter().filter(|&&size| size > suspect) {
        rest -= square(size);
        freedom -= 1.0;
    }
    if freedom < 0.5 * noise.count {
        (rest, freedom) = (squares, noise.freedom(&outcome.fit));
    }
    let mut sd = libm::sqrtf(larger(rest, 1e-5 * squares) / freedom);
    if totals.innovations >= FEWEST_INNOVATIONS && !verdict.correlated {
        // Many spikes raise a mean size less than a root mean square. For a normal, 1.25 would do.
        sd = smaller(sd, 1.5 * totals.innovation_sizes / totals.innovations);
    }
    if let (Some(variance), false) = (noise.fixed, verdict.poor) {
        sd = larger(sd, libm::sqrtf(variance));
    }
    // The largest of n normal draws is about √(2 ln n). Where the fit is poor anyway, the worst
    // reading is worth naming on less evidence.
    let by_chance = libm::sqrtf(2.0 * libm::logf(larger(noise.count, 1.0))) + 2.0;
    let factor = if verdict.poor {
        3.5
    } else {
        by_chance * square(student_factor(freedom))
    };
    (sd, larger(factor * sd, suspect))
}

/// Whether the fit moves by far more than all the readings do, as with a sensor that has come off.
fn is_loose(fitted: &mut Fitted, sensor: usize, watch: &Watch, hidden: f32) -> bool {
    if *watch.count < FEWEST_IN_RANGE {
        return false;
    }
    let [[_, low], [_, high], ..] = *watch.witnesses;
    let (least, greatest) = fitted.extremes(sensor, watch.witnesses);
    greatest - least > larger(hidden, 3.0 * (high - low) / fitted.model.payload().scale)
}

/// Whether the fit moves away from a run of equal readings by more than `hidden`.
fn is_stuck(fitted: &mut Fitted, sensor: usize, watch: &Watch, hidden: f32, sd: f32) -> bool {
    let (len, [start, end]) = (*watch.longest_len, *watch.longest_span);
    let is_whole = len == *watch.count;
    if len < if is_whole { 3.0 } else { 5.0 } {
        return false;
    }
    let [[_, value], ..] = *watch.witnesses;
    // Uneven shares, so that a periodic heater cannot look steady.
    let mut readings = [[end, value]; 5];
    for ([time, _], share) in readings.iter_mut().zip(&[0.0, 0.23, 0.52, 0.71]) {
        *time = start + share * (end - start);
    }
    let (least, greatest) = fitted.extremes(sensor, &readings);
    // A stuck sensor drags the fit and the residual along, so a long run needs less evidence.
    let noise = if is_whole || len >= 20.0 {
        0.5 * sd
    } else {
        2.0 * sd
    };
    let is_off = is_whole && larger(greatest, -least) > larger(hidden, sd);
    is_off || greatest - least > larger(hidden, noise)
}
