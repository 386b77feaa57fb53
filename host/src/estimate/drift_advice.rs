//! Tells the user where a station's readings call for a `drift`, or contradict one, and suggests a figure.

use std::collections::VecDeque;

use tinyeki_core::Warning;

use super::drift_search::{Finding, called_for, contradicted, per_input};
use super::forecast::Stretch;
use super::rows::Row;
use super::{Estimate, Estimation, NamedParameter, WarningKind};
use crate::digits::significant;
use crate::problem::Prior;
use crate::time::seconds_in;

/// The rows that are kept, so that memory stays flat.
const KEPT_ROWS: usize = 8192;
/// A stretch has at least the first number of rows with readings, even if the window has fewer, and
/// at most the second. Those tell a drift to within about a factor of two.
const JUDGED_ROWS: (usize, usize) = (512, 2048);
/// A log with fewer such rows gets no advice.
const FEWEST_ROWS: usize = 100;
/// Two windows differ plainly at this many standard deviations.
const APART: f32 = 4.0;
/// A change within a window matters from this many of its estimate's standard deviations on.
const MATTERS: f32 = 1.0;

/// Follows one log.
#[derive(Default)]
pub(super) struct Adviser {
    rows: VecDeque<Row>,
    /// The rows so far, and how many there were at the last search of each kind.
    count: usize,
    checked_at: usize,
    sought_at: usize,
    /// What the last search for a further drift found.
    found: Option<Finding>,
    last_window: Vec<NamedParameter>,
}

impl Adviser {
    /// Takes a station's row. Its readings are judged only if they `count`.
    pub fn see(&mut self, row: &Row, count: bool) {
        if row.values.is_empty() {
            return;
        }
        let oldest = (self.rows.len() == KEPT_ROWS).then(|| self.rows.pop_front());
        let mut kept = oldest.flatten().unwrap_or_else(|| row.clone());
        kept.time = row.time;
        kept.values.clone_from(&row.values);
        kept.readings.clear();
        kept.readings.extend(row.readings.iter().filter(|_| count));
        self.rows.push_back(kept);
        self.count += 1;
    }

    /// Adds its warnings to the estimate from the latest rows.
    pub fn advise(&mut self, estimation: &Estimation, estimate: &mut Estimate) {
        let is_slow = |kind| matches!(kind, WarningKind::Fit(Warning::Correlated { .. }));
        let is_slow = estimate.warning_kinds().any(is_slow);
        let earlier = std::mem::replace(&mut self.last_window, estimate.parameters.clone());
        let has_moved = |index: usize| {
            let pair = earlier.get(index).zip(self.last_window.get(index));
            pair.is_some_and(|(a, b)| {
                (a.best - b.best).abs() > APART * a.repeatability.hypot(b.repeatability)
            })
        };
        let (model, is_divided) = (&estimation.model, estimation.windows.is_divided());
        let is_steady = |index| model.walks().nth(index).is_none_or(|walk| walk.sd == 0.0);
        let is_suspect = is_slow || (0..model.inputs()).any(|it| is_steady(it) && has_moved(it));
        // A series of estimates gets each search only once most of its rows are new.
        let is_due = |last: usize| {
            !is_divided || self.count - last >= last.clamp(FEWEST_ROWS, JUDGED_ROWS.0)
        };
        let seeks = is_suspect && is_due(self.sought_at);
        let checks = model.has_drift()
            && (!is_divided
                || self.count
                    >= (2 * self.checked_at).clamp(JUDGED_ROWS.0, self.checked_at + KEPT_ROWS));
        let from = estimate.window.as_ref().map_or(f64::MIN, |it| it.from);
        let is_whole = self.count <= KEPT_ROWS;
        let mut sentences = Vec::new();
        if seeks || checks {
            let Some(stretch) = stretch(estimation, self.rows.make_contiguous(), from, is_whole)
            else {
                return;
            };
            if checks {
                self.checked_at = self.count;
                sentences.extend(
                    contradicted(&stretch)
                        .iter()
                        .filter_map(|it| sentence(estimation, it)),
                );
            }
            if seeks {
                (self.sought_at, self.found) = (self.count, called_for(&stretch, estimate));
            }
        }
        let found = self
            .found
            .as_ref()
            .filter(|it| is_suspect && matters(estimation, it, estimate));
        sentences.extend(found.and_then(|it| sentence(estimation, it)));
        estimate.warnings.extend(sentences.iter().cloned());
        estimate.of_drift = sentences;
    }
}

/// The latest rows, back to the time `from` if that gives enough. They are the log's first if `is_whole`.
fn stretch<'s>(
    estimation: &'s Estimation,
    rows: &'s [Row],
    from: f64,
    is_whole: bool,
) -> Option<Stretch<'s>> {
    let is_known = estimation.model.start_is_known();
    let read = (0..rows.len())
        .rev()
        .filter(|&index| !rows[index].readings.is_empty());
    let (count, first) = (1..=JUDGED_ROWS.1)
        .zip(read)
        .take_while(|&(count, index)| count <= JUDGED_ROWS.0 || rows[index].time >= from)
        .last()?;
    // An unknown start fades over some rows before those.
    let start = if is_known {
        0
    } else {
        first.saturating_sub(rows.len() - first)
    };
    (count >= FEWEST_ROWS && (is_whole || !is_known)).then(|| Stretch {
        model: &estimation.model,
        settings: estimation.settings,
        set: &estimation.set,
        rows: &rows[start..],
        first: first - start,
    })
}

/// Whether a parameter's walk moves it noticeably within this estimate's window.
fn matters(
    estimation: &Estimation,
    Finding { unknowns, walk, .. }: &Finding,
    estimate: &Estimate,
) -> bool {
    let (Some(window), Some((prior, unit))) =
        (&estimate.window, per_input(&estimation.model, unknowns[0]))
    else {
        return true;
    };
    let found = &estimate.parameters[unknowns[0]];
    let share = if matches!(prior, Prior::LogUniform { .. }) {
        found.best
    } else {
        1.0
    };
    let moved = (walk.rate() * (window.to - window.from) as f32).sqrt() * unit * share;
    moved > MATTERS * found.repeatability / estimate.widening
}

fn sentence(
    estimation: &Estimation,
    Finding {
        unknowns,
        walk,
        ratio,
    }: &Finding,
) -> Option<String> {
    let model = &estimation.model;
    let names = unknowns
        .iter()
        .filter_map(|&index| model.parameters().nth(index));
    let names = names
        .map(|it| format!("`{}`", it.name))
        .collect::<Vec<_>>()
        .join(" and ");
    let (per, written) = match seconds_in(model.time_unit()) {
        Some(unit) => (86_400.0 / unit, "\"1d\"".to_owned()),
        None => (f64::from(model.step()), significant(model.step(), 3)),
    };
    let sd = (walk.rate() * per as f32).sqrt() * per_input(model, unknowns[0])?.1;
    let drift = format!(
        "`drift = {{ sd = {}, per = {written} }}`",
        significant(sd, 1)
    );
    Some(match *ratio {
        Some(ratio) if ratio > 1.0 => format!(
            "{names} changes about {ratio:.0} times as much as its `drift` says, so the estimates lag and their intervals may be too narrow; try {drift}, and train again"
        ),
        Some(ratio) => format!(
            "{names} changes about {:.0} times less than its `drift` says, so the estimates are noisier than they need be; try {drift}, and train again",
            1.0 / ratio
        ),
        None if unknowns[0] < model.inputs() => format!(
            "{names} has changed while these readings were taken, but the fit takes it to be constant, which can bias all the parameters; give it about {drift} in the problem file, and train again"
        ),
        None => format!(
            "the residual wanders as a drifting offset would, and the fit is not weighted for that; give {names} about {drift} in the problem file, and train again"
        ),
    })
}
