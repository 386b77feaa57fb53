//! Lets time pass for the unknowns that drift, which weakens what the readings have told of them.
//!
//! A reading is linear in an offset, so its random walk is a [time update](crate::time_update) of
//! the factor along the offset's own column. A parameter's goes along the model's tangent.

use crate::arithmetic::{larger, smaller, square, take};
use crate::elementary::{decay, sqrt};
use crate::evidence::{Evidence, Record, Tangent};
use crate::factor::Factor;
use crate::model::Model;
use crate::row::weight;
use crate::station::{History, decayed_powers};
use crate::time_update::Step;

/// An input with this variance has ten times its prior's spread, so nothing is known of it.
pub(crate) const FREE: f32 = 100.0;
/// Noise that is not stated is taken to have at least the variance of one row's drift over this.
/// Less would gain the fit a hundredth of its precision, and could not be told from none.
pub(crate) const MOST_DRIFT: f32 = 10.0;
/// A first guess at the noise counts as so many readings, which would tell its size to a third.
const GUESSED: f32 = 4.0;
/// About the rounding of a reading in `f32`.
const LEAST_NOISE: f32 = 1e-14;

/// The words of scratch that a drift needs after the evidence's carries: for the row of a step and that
/// of its start-up columns, or for a tangent's earlier slopes with its members or a copy of the belief.
pub(crate) fn scratch_len(model: &Model) -> usize {
    let (unknowns, columns) = (model.tracked(), model.columns());
    let rows = 2 * row_len(model) + model.station().start_columns;
    let members = (columns + model.input_rows()) * Tangent::members(unknowns);
    let belief = unknowns + Factor::len(model.arrears() + unknowns);
    usize::from(model.has_drift()) * rows.max(unknowns * columns + members.max(belief))
}

fn row_len(model: &Model) -> usize {
    1 + model.columns().max(model.arrears() + model.tracked())
}

/// The variance of an offset's column for a variance of 1 in its input.
#[inline(never)]
fn per_input(model: &Model, parameter: usize) -> f32 {
    let prior = model.prior(parameter);
    square((prior.value(0.5) - prior.value(-0.5)) / model.scale)
}

/// The variance of a reading of weight 1, as far as it is known. The factor's weights are relative
/// to that, and a drift is not, so it is needed at each step.
#[inline(never)]
pub(crate) fn noise(model: &Model, noise_sd: Option<f32>, evidence: &mut Evidence) -> f32 {
    let spacing = evidence
        .drifting
        .clocks()
        .map_or(0.0, |(it, _)| *it.spacing);
    let spacing = larger(spacing, model.step());
    // Before the readings have told the noise, it is guessed to be as large as one row's drift.
    let (mut guess, mut least) = (0.0, LEAST_NOISE);
    for (index, walk) in model.walks().enumerate() {
        // A change of 1 in a parameter's input moves the readings by about 1, but not at once.
        let mut variance = walk.rate() * spacing / MOST_DRIFT;
        if index >= model.inputs() {
            least = larger(variance * per_input(model, index), least);
            variance = MOST_DRIFT * least;
        }
        guess = larger(variance, guess);
    }
    if noise_sd.is_some() || !model.noise.is_empty() {
        least = larger(weight::reference(model, noise_sd), LEAST_NOISE);
    }
    let is_linear = evidence.drifting.tracker().is_some_and(|it| it.is_linear());
    let fitted = if is_linear {
        model.tracked()
    } else {
        model.columns()
    };
    let tally = &evidence.record.tally;
    let freedom = larger(tally.weight.value - fitted as f32, 0.0);
    larger(
        (tally.floor.value + GUESSED * guess) / (freedom + GUESSED),
        least,
    )
}

/// The variance that the fastest offset's column gains in a unit of time.
#[inline(never)]
pub(crate) fn offset_rate(model: &Model) -> f32 {
    let offsets = model.walks().enumerate().skip(model.inputs());
    offsets.fold(0.0, |most, (index, walk)| {
        larger(walk.rate() * per_input(model, index), most)
    })
}

/// The variance that it gains from one reading to the next on average, over the variance `noise`.
#[inline(never)]
pub(crate) fn offset_ratio(model: &Model, record: &Record, noise: f32) -> f32 {
    let [first, last] = record.times;
    larger(
        offset_rate(model) * (last - first) / (record.tally.weight.value * noise),
        0.0,
    )
}

/// The share of its weight that a reading keeps under that `ratio`, once the filter is steady.
pub(crate) fn kept_share(ratio: f32) -> f32 {
    1.0 / (1.0 + 0.5 * ratio + sqrt(ratio + square(0.5 * ratio)))
}

/// The time that passes.
#[derive(Clone, Copy)]
pub(crate) struct Elapsed {
    pub time: f32,
    /// An experiment's sensors need not take turns, so each offset follows its own sensor's clock.
    /// This is the only sensor whose clock moves, and by how much.
    pub of_sensor: Option<(u8, f32)>,
}

/// Moves each drifting unknown on. `history` is that of a station.
#[inline(never)]
pub(crate) fn pass(
    model: &Model,
    evidence: &mut Evidence,
    mut history: Option<History>,
    (elapsed, noise): (Elapsed, f32),
    mut scratch: &mut [f32],
) {
    let (row, mut tracker) = (
        take(&mut scratch, row_len(model)),
        evidence.drifting.tracker(),
    );
    // The share of a change that the readings have yet to show, if it came evenly over this time.
    let mut owed = 0.0;
    if let Some(tracker) = &mut tracker {
        let folds = elapsed.time / model.settling(tracker.tangent.point);
        tracker.belief.settle(decay(folds));
        [owed, ..] = decayed_powers(folds);
    }
    let mut fastest = 0.0;
    for (index, walk) in model.walks().enumerate() {
        let column = index.checked_sub(model.inputs());
        let time = match (
            column.and_then(|it| model.offsets.get(it)),
            elapsed.of_sensor,
        ) {
            (Some(&owner), Some((sensor, time))) if owner == sensor => time,
            (Some(_), Some(_)) => 0.0,
            _ => elapsed.time,
        };
        let gained = smaller(walk.rate() * time, FREE);
        if gained == 0.0 {
            continue;
        }
        if let Some(tracker) = &mut tracker {
            let owed = if walk.is_felt_late { owed } else { 0.0 };
            tracker.belief.wander(index, gained / noise, owed, row);
        }
        let step = &mut match (column, &tracker) {
            (_, Some(tracker)) if *tracker.phase.rows == 0.0 => continue,
            (Some(column), _) => Step::new(
                &[1.0],
                column,
                gained * per_input(model, index) / noise,
                row,
            ),
            (None, Some(tracker)) => {
                fastest = larger(gained, fastest);
                Step::new(tracker.tangent.direction(index), 0, gained / noise, row)
            }
            (None, None) => continue,
        };
        evidence.factor.loosen(step);
        if let Some(history) = &mut history {
            history.loosen_start_up(model, step, scratch);
        }
    }
    if let Some(tracker) = tracker {
        *tracker.phase.drifted += fastest;
    }
}
