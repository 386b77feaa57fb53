//! Hands on a log's estimates in order, and says which rows and windows are in none.

use std::ops::ControlFlow;

use super::plan::Plan;
use super::{Estimate, Window};
use crate::readings::Remarks;
use crate::{Error, Result};

/// Takes an estimate, and says whether more are wanted.
pub(crate) type Emit<'e> = dyn FnMut(Estimate) -> ControlFlow<()> + 'e;

pub(super) struct Sequence<'s> {
    /// What the first estimate says of the whole log.
    remarks: Remarks,
    unit: &'s str,
    /// The latest window and its estimate, which waits in case it must speak of the log's end.
    held: Option<(u64, Estimate)>,
    emit: &'s mut Emit<'s>,
    is_stopped: bool,
}

impl<'s> Sequence<'s> {
    pub fn new(remarks: Remarks, unit: &'s str, emit: &'s mut Emit<'s>) -> Self {
        Self {
            remarks,
            unit,
            held: None,
            emit,
            is_stopped: false,
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    /// The times from one to another, with the log's dates and the model's unit.
    pub fn between(&self, plan: &Plan, from: f64, to: f64) -> Window {
        Window::new(from, to, plan.dates.as_ref(), self.unit)
    }

    /// Takes the estimate of a later window than any before.
    pub fn push(&mut self, plan: &Plan, window: u64, mut estimate: Estimate) {
        let next = self.held.as_ref().map_or(0, |(held, _)| held + 1);
        (estimate.warnings).splice(..0, self.empty_windows(plan, next..window));
        estimate.add_remarks(&std::mem::take(&mut self.remarks));
        self.flush();
        self.held = Some((window, estimate));
    }

    pub fn flush(&mut self) {
        if let Some((_, estimate)) = self.held.take().filter(|_| !self.is_stopped) {
            self.is_stopped = (self.emit)(estimate).is_break();
        }
    }

    /// Ends a log that fills `whole` windows, and whose rows run from `first` to `last`.
    pub fn conclude(mut self, plan: &Plan, whole: u64, [first, last]: [f64; 2]) -> Result<()> {
        let Some((window, mut estimate)) = self.held.take() else {
            let log = self.between(plan, first, last);
            let cause = match whole {
                0 => format!("the log holds no whole window: its rows run from {log}"),
                _ => format!(
                    "no reading lies in the times that were asked for: the rows run from {log}"
                ),
            };
            return Err(Error::new(cause).remedy("check ⟨from⟩, ⟨to⟩ and ⟨window⟩"));
        };
        (estimate.warnings).splice(..0, self.empty_windows(plan, window + 1..whole));
        if plan.pace.is_some() {
            let before = (plan.from.unwrap_or(first), plan.origin);
            let (_, covered) = plan.edges(whole.saturating_sub(1));
            let after = (
                covered.max(plan.edges(whole).0),
                last.min(plan.to.unwrap_or(last)),
            );
            for (article, (from, to)) in [("a", before), ("another", after)] {
                // A log often ends with one row on the edge itself.
                if plan.is_before(from, to) {
                    let rows = self.between(plan, from, to);
                    estimate.notes.push(format!(
                        "the rows from {rows} do not fill {article} window, so they are in no estimate; ⟨from⟩ and ⟨to⟩ give them one of their own"
                    ));
                }
            }
        }
        self.held = Some((window, estimate));
        self.flush();
        Ok(())
    }

    /// The warning for windows that have no readings.
    fn empty_windows(&self, plan: &Plan, windows: std::ops::Range<u64>) -> Option<String> {
        let which = match windows.end.saturating_sub(windows.start) {
            0 => return None,
            1 => "the window has".to_owned(),
            count => format!("{count} windows have"),
        };
        let (from, to) = (plan.edges(windows.start).0, plan.edges(windows.end - 1).1);
        let stretch = self.between(plan, from, to);
        Some(format!(
            "there are no readings from {stretch}, so {which} no estimate"
        ))
    }
}
