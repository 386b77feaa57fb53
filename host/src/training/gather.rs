//! The examples to fit and those held out, from a solver that training may call.

use super::examples::{Examples, Solve};
use super::progress::Progress;
use super::times::{fresh_times, resolved_times};
use crate::problem::{Problem, Times};
use crate::snapshots::design::MAX_SOLVES;
use crate::snapshots::{design, draws};
use crate::{Error, Result};

/// The most solves that are held out. Their mean error is then known to about 5%.
pub(super) const MOST_HELD_OUT: usize = 256;
/// The readings that training keeps in memory: 400 MB.
const MOST_READINGS: usize = 50_000_000;
/// By default it keeps no more than these, 64 MB, while that leaves [`FEWEST`] solves.
const USUAL_READINGS: usize = 8_000_000;
/// Twice this many solves fit one parameter to its default tolerance, and each further one doubles it.
const FEWEST: usize = 128;

/// The examples to fit, and those to judge by.
pub(super) type Split = (Examples, Examples);

/// Solves on the design, and on fresh draws at fresh times.
pub(super) fn solved(
    problem: &Problem,
    solve: &Solve,
    solves: Option<usize>,
    seed: u32,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Split> {
    let times = resolved_times(problem, solve)?;
    let (slots, inputs) = (
        times.len() * problem.sensors().len(),
        problem.bent_directions(),
    );
    let (most, usual) = (MOST_READINGS / slots, if inputs <= 2 { 2048 } else { 4096 });
    let affordable = (USUAL_READINGS / slots).max(FEWEST << inputs.min(5));
    let count = solves.unwrap_or(affordable.min(usual).min(most));
    check_count(problem, count)?;
    if count > most {
        return Err(Error::new(format!(
            "{count} solves are past the limit of {MOST_READINGS} readings in training"
        ))
        .remedy(format!("use at most {} solves", most.min(MAX_SOLVES))));
    }
    let examples = Examples::solve(
        problem,
        solve,
        design(problem, count, seed)?,
        &times,
        progress,
    )?;

    let fresh = draws(problem, (count / 4).clamp(16, MOST_HELD_OUT), seed.into());
    let times = match problem.times() {
        Times::At(_) => times,
        Times::Range { .. } => fresh_times(problem, &times),
    };
    Ok((
        examples,
        Examples::solve(problem, solve, fresh, &times, &|_| ())?,
    ))
}

pub(super) fn check_count(problem: &Problem, count: usize) -> Result<()> {
    let least = (2 * problem.parameters().len() + 4).max(8);
    if count < least {
        return Err(Error::new(format!(
            "{count} solves are too few: training needs at least {least}"
        ))
        .remedy("some hundreds give a fair model, and some thousands an accurate one"));
    }
    Ok(())
}
