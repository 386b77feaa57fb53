//! One pass over a log in order of time, with an estimate at the end of each window.
//!
//! Windows that overlap run in separate lanes. Each lane follows every row, so that a station's
//! state is there when its next window opens.

use std::ops::ControlFlow;

use super::drift_advice::Adviser;
use super::lane::Lane;
use super::plan::Plan;
use super::repeats::Repeats;
use super::rows::{Row, Rows};
use super::sequence::{Emit, Sequence};
use super::{Engine, Estimate, Estimation, Forward};
use crate::device::Board;
use crate::readings::{HashedInput, Reader, Remarks, Sorted, Source};
use crate::training::Progress;
use crate::{Error, Result};

/// Progress is told after so many values, which take about a millisecond in one lane.
const BETWEEN_PROGRESS: usize = 4096;

/// Hands each row to its argument.
type Feed<'f> = dyn FnMut(&mut dyn FnMut(Row) -> Result<()>) -> Result<()> + 'f;

/// What is known of a log before its first row is taken.
#[derive(Clone)]
struct Preface {
    name: String,
    plan: Plan,
    remarks: Remarks,
    /// Its time. What the series do after it bears on no estimate.
    last_reading: f64,
    inputs: Vec<HashedInput>,
}

/// What all lanes share.
struct Pass<'p> {
    estimation: &'p Estimation<'p>,
    name: String,
    plan: Plan,
    last_reading: f64,
    inputs: Vec<HashedInput>,
    forward: &'p mut Forward<'p>,
    has_surrogate: bool,
    /// The number and the estimate of each window that has closed and is not yet handed on.
    closed: Vec<(u64, Estimate)>,
    sequence: Sequence<'p>,
    clock: Option<Clock>,
    adviser: Adviser,
}

/// The times of the first row, of the last but one, and of the last.
#[derive(Clone, Copy)]
struct Clock {
    first: f64,
    before: f64,
    last: f64,
}

/// A lane, with its window while that is open, and whether the window has a reading.
struct Track<'t> {
    number: u64,
    lane: Lane<'t>,
    open: Option<(u64, bool)>,
    has_opened: bool,
    repeats: Repeats,
}

impl Estimation<'_> {
    /// Estimates for each window of `source`, and shows `watch` each row, with whether it lies in the
    /// stretch that was asked for.
    pub(crate) fn in_order(
        &self,
        source: &Source,
        watch: &mut dyn FnMut(&Row, bool),
        engine: Engine<'_>,
    ) -> Result<Vec<Estimate>> {
        let mut estimates = Vec::new();
        self.each_window(source, watch, engine, &mut |estimate| {
            estimates.push(estimate);
            ControlFlow::Continue(())
        })?;
        Ok(estimates)
    }

    /// As [`in_order`](Self::in_order), and gives `emit` each estimate as it comes.
    pub(crate) fn each_window(
        &self,
        source: &Source,
        watch: &mut dyn FnMut(&Row, bool),
        engine: Engine<'_>,
        emit: &mut Emit<'_>,
    ) -> Result<()> {
        let (preface, sorted) = self.open(source)?;
        let (plan, mut sorted) = (preface.plan.clone(), Some(sorted));
        let feed = &mut |take: &mut dyn FnMut(Row) -> Result<()>| {
            let mut take = |row: Row| {
                watch(&row, plan.admits(row.time));
                take(row)
            };
            (sorted.take()).map_or(Ok(()), |sorted| self.rows(sorted, &mut take))
        };
        self.pass(preface, feed, engine, emit)
    }

    fn open<'s>(&'s self, source: &'s Source) -> Result<(Preface, Sorted<'s>)> {
        let reader = Reader::open(source, &self.expected, &self.options)?;
        let (plan, mut inputs) = (self.windows.plan(&reader, &self.expected)?, Vec::new());
        reader.add_inputs(&mut inputs);
        let (sorted, remarks) = reader.sorted(&|time| plan.admits(time))?;
        let preface = Preface {
            name: source.to_string(),
            plan,
            remarks,
            last_reading: sorted.last_reading(),
            inputs,
        };
        Ok((preface, sorted))
    }

    /// Joins a log's values into rows.
    pub(super) fn rows(
        &self,
        sorted: Sorted<'_>,
        take: &mut impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let (mut rows, mut failure) = (Rows::new(&self.model), None);
        // A row is taken some lines after its own, so its errors must not be blamed on a line.
        let mut take = |row| take(row).inspect_err(|error| failure = Some(error.clone()));
        let (mut done, total) = (0, sorted.count);
        let drained = sorted.drain(&mut |reading| {
            done += 1;
            if done % BETWEEN_PROGRESS == 0 {
                (self.progress)(Progress::new("estimating", done, total));
            }
            rows.take(reading, &mut take)
        });
        let drained = drained.and_then(|()| rows.finish().try_for_each(take));
        failure.map_or(drained, Err)
    }

    /// Estimates from rows, wherever they come from.
    fn pass(
        &self,
        preface: Preface,
        feed: &mut Feed<'_>,
        engine: Engine<'_>,
        emit: &mut Emit<'_>,
    ) -> Result<()> {
        let has_surrogate = engine.has_surrogate();
        self.with_engine(engine, |forward, board| {
            let emit = &mut |estimate: Estimate| emit(estimate.spelled(self.spelling));
            let mut pass = Pass {
                estimation: self,
                name: preface.name,
                plan: preface.plan,
                last_reading: preface.last_reading,
                inputs: preface.inputs,
                forward: &mut |inputs, coefficients| forward(inputs, coefficients),
                has_surrogate,
                closed: Vec::new(),
                sequence: Sequence::new(preface.remarks, self.model.time_unit(), emit),
                clock: None,
                adviser: Adviser::default(),
            };
            match pass.run(feed, board) {
                _ if pass.sequence.is_stopped() => Ok(()),
                Ok(()) => pass.conclude(),
                Err(error) => {
                    pass.sequence.flush();
                    Err(error)
                }
            }
        })
    }
}

impl Pass<'_> {
    fn run(&mut self, feed: &mut Feed<'_>, board: Option<&mut Board>) -> Result<()> {
        let lanes = self.plan.lanes() as u64;
        match board {
            // A board has one estimator, so it hears the log once for each lane.
            Some(board) if lanes > 1 => {
                let mut rows = Vec::new();
                feed(&mut |row| {
                    rows.push(row);
                    Ok(())
                })?;
                (0..lanes).try_for_each(|lane| {
                    let again = &mut |take: &mut dyn FnMut(Row) -> Result<()>| {
                        rows.iter().cloned().try_for_each(take)
                    };
                    self.follow(lane..lane + 1, again, Some(board))
                })
            }
            board => self.follow(0..lanes, feed, board),
        }
    }

    fn follow(
        &mut self,
        lanes: std::ops::Range<u64>,
        feed: &mut Feed<'_>,
        mut board: Option<&mut Board>,
    ) -> Result<()> {
        let estimation = self.estimation;
        let has_all_lanes = lanes.clone().count() == self.plan.lanes();
        let mut workspaces = vec![vec![0.0; estimation.workspace_len]; lanes.clone().count()];
        let mut tracks = Vec::new();
        for (number, workspace) in lanes.zip(&mut workspaces) {
            let mut lane = Lane::new(
                estimation,
                workspace,
                board.take(),
                self.plan.dates.as_ref(),
            )?;
            lane.has_surrogate = self.has_surrogate;
            tracks.push(Track {
                number,
                lane,
                open: None,
                has_opened: false,
                repeats: Repeats::new(&estimation.model),
            });
        }
        (self.clock, self.adviser) = (None, Adviser::default());
        let taken = feed(&mut |row| {
            self.take(&row, &mut tracks)
                .map_err(|error| error.in_file(&self.name))?;
            match has_all_lanes {
                true => self.hand_on(),
                false => Ok(()),
            }
        });
        tracks[0].lane.failure.take().map_or(taken, Err)?;
        let whole = self.whole_windows();
        for track in &mut tracks {
            if track.open.is_some_and(|(window, _)| window < whole) {
                self.close(track)?;
            }
        }
        Ok(())
    }

    fn take(&mut self, row: &Row, tracks: &mut [Track<'_>]) -> Result<()> {
        let time = row.time;
        let is_too_early = time < 0.0 && self.estimation.model.start_is_known();
        let is_too_late = self
            .clock
            .is_some_and(|clock| self.plan.to.is_some_and(|to| clock.last > to));
        if is_too_early || is_too_late {
            return Ok(());
        }
        let (first, before) = self
            .clock
            .map_or((time, time), |clock| (clock.first, clock.last));
        let elapsed = if self.clock.is_some() {
            time - before
        } else {
            self.plan.begin(time);
            time.max(0.0)
        };
        self.clock = Some(Clock {
            first,
            before,
            last: time,
        });
        let (started, ended) = self.plan.count_for_row(time);
        let lanes = self.plan.lanes() as u64;
        for track in tracks {
            if track.open.is_some_and(|(window, _)| window < ended) {
                self.close(track)?;
            }
            // The lane's latest window that has started.
            let window =
                (started.checked_sub(track.number + 1)).map(|later| started - 1 - later % lanes);
            let plan = &self.plan;
            if let (None, Some(window)) = (track.open, window.filter(|&window| window >= ended)) {
                if !plan.is_tracking || !std::mem::replace(&mut track.has_opened, true) {
                    track.lane.forget()?;
                }
                track.open = Some((window, false));
                track.repeats = Repeats::new(&self.estimation.model);
            }
            let is_before = plan.from.is_some_and(|from| time < from);
            if time <= self.last_reading && (plan.to.is_none() || plan.admits(time) || is_before) {
                track.lane.measure(elapsed as f32, row)?;
            }
            if let (Some((_, has_reading)), true) = (&mut track.open, plan.admits(time)) {
                *has_reading |= !row.readings.is_empty();
                track.repeats.see(row);
                track.lane.observe_row(row)?;
            }
        }
        self.adviser.see(row, self.plan.admits(time));
        Ok(())
    }

    /// The number of windows that the log fills. Its last row stands for one more interval.
    fn whole_windows(&self) -> u64 {
        let Some((Clock { before, last, .. }, (length, _))) = self.clock.zip(self.plan.pace) else {
            return 1;
        };
        let end = last + (last - before).min(0.5 * length.time);
        self.plan.count_by(end.min(self.plan.to.unwrap_or(end))).1
    }

    fn close(&mut self, track: &mut Track<'_>) -> Result<()> {
        if let Some((window, true)) = track.open.take() {
            let name = self.name.clone();
            let mut estimate = track.lane.finish(name, Remarks::default(), self.forward)?;
            let (plan, model) = (&self.plan, &self.estimation.model);
            let stretch = |[from, to]: [f64; 2]| self.sequence.between(plan, from, to);
            if plan.from.is_some() || plan.to.is_some() || plan.pace.is_some() {
                let (from, to) = plan.edges(window);
                let end = plan.to.or(self.clock.map(|clock| clock.last));
                estimate.window = Some(stretch([
                    if plan.is_tracking { plan.origin } else { from },
                    end.filter(|_| to.is_infinite()).unwrap_or(to),
                ]));
            }
            let frozen = track.repeats.warnings(model, &estimate, stretch);
            estimate.warnings.splice(..0, frozen);
            // A board hears overlapping windows in another order, and must get the same advice.
            if track.number == 0 {
                self.adviser.advise(self.estimation, &mut estimate);
            }
            estimate.dates = plan.dates.clone();
            estimate.provenance = self.estimation.provenance(&self.inputs);
            self.closed.push((window, estimate));
            if self.plan.is_tracking {
                track.lane.forget_warnings()?;
            }
        }
        Ok(())
    }

    /// Hands on the closed windows in their order. It fails, to end the pass, when no more are wanted.
    fn hand_on(&mut self) -> Result<()> {
        self.closed.sort_by_key(|(window, _)| *window);
        for (window, estimate) in self.closed.drain(..) {
            self.sequence.push(&self.plan, window, estimate);
        }
        match self.sequence.is_stopped() {
            true => Err(Error::new("no more estimates are wanted")),
            false => Ok(()),
        }
    }

    fn conclude(mut self) -> Result<()> {
        if self.hand_on().is_err() {
            return Ok(());
        }
        let whole = self.whole_windows();
        let rows = self.clock.map_or([0.0; 2], |it| [it.first, it.last]);
        (self.sequence.conclude(&self.plan, whole, rows)).map_err(|error| error.in_file(&self.name))
    }
}
