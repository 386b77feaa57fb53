//! One pass over a log in order of time, with an estimate at the end of each window.
//!
//! Windows that overlap run in separate lanes. Each lane follows every row, so that a station's
//! state is there when its next window opens.

use super::lane::Lane;
use super::repeats::Repeats;
use super::rows::{Row, Rows};
use super::windows::{Plan, Window};
use super::{Engine, Estimate, Estimation, Forward};
use crate::device::Board;
use crate::readings::{Reader, Reading, Remarks, Source, TimeZero};
use crate::{Error, Result};

/// Hands each row to its argument.
type Feed<'f> = dyn FnMut(&mut dyn FnMut(Row) -> Result<()>) -> Result<()> + 'f;

/// What all lanes share.
struct Pass<'p> {
    estimation: &'p Estimation<'p>,
    name: String,
    plan: Plan,
    time_zero: Option<TimeZero>,
    forward: &'p mut Forward<'p>,
    /// Each window's number and estimate.
    estimates: Vec<(u64, Estimate)>,
    clock: Option<Clock>,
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
        let reader = Reader::open(source, &self.expected, &self.options)?;
        let (plan, time_zero) = (
            self.windows.plan(&reader, &self.expected)?,
            reader.time_zero(),
        );
        let (mut reader, mut remarks) = (Some(reader), Remarks::default());
        let read = &mut |take: &mut dyn FnMut(Row) -> Result<()>| {
            let mut take = |row: Row| {
                watch(&row, plan.admits(row.time));
                take(row)
            };
            if let Some(reader) = reader.take() {
                remarks = self.rows(reader, &mut take)?;
            }
            Ok(())
        };
        let mut estimates = self.with_engine(engine, |forward, board| {
            let mut pass = Pass {
                estimation: self,
                name: source.to_string(),
                plan,
                time_zero,
                forward: &mut |inputs, coefficients| forward(inputs, coefficients),
                estimates: Vec::new(),
                clock: None,
            };
            pass.run(read, board)?;
            pass.conclude()
        })?;
        estimates[0].add_remarks(&remarks);
        Ok(estimates
            .into_iter()
            .map(|it| it.spelled(self.spelling))
            .collect())
    }

    fn rows(
        &self,
        reader: Reader<'_>,
        take: &mut impl FnMut(Row) -> Result<()>,
    ) -> Result<Remarks> {
        let (mut rows, mut failure) = (Rows::new(&self.model), None);
        // A row is taken some lines after its own, so its errors must not be blamed on a line.
        let mut take = |row| take(row).inspect_err(|error| failure = Some(error.clone()));
        let remarks = if self.model.is_station() {
            reader.read(&mut |reading| rows.take(reading, &mut take))
        } else {
            // An experiment's readings come in the order of its file.
            let mut all: Vec<Reading> = Vec::new();
            let remarks = reader.read(&mut |reading| {
                all.push(reading);
                Ok(())
            })?;
            all.sort_by(|a, b| a.time.total_cmp(&b.time));
            (all.into_iter()
                .try_for_each(|reading| rows.take(reading, &mut take)))
            .map(|()| remarks)
        };
        let remarks =
            remarks.and_then(|remarks| rows.finish().try_for_each(take).map(|()| remarks));
        failure.map_or(remarks, Err)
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
        let mut workspaces = vec![vec![0.0; estimation.workspace_len]; lanes.clone().count()];
        let mut tracks = Vec::new();
        for (number, workspace) in lanes.zip(&mut workspaces) {
            let lane = Lane::new(estimation, workspace, board.take(), self.time_zero)?;
            tracks.push(Track {
                number,
                lane,
                open: None,
                repeats: Repeats::new(&estimation.model),
            });
        }
        self.clock = None;
        let taken = feed(&mut |row| {
            self.take(&row, &mut tracks)
                .map_err(|error| error.in_file(&self.name))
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
        let (plan, time) = (self.plan, row.time);
        let is_too_early = time < 0.0 && self.estimation.model.start_is_known();
        let is_too_late = self
            .clock
            .is_some_and(|clock| plan.to.is_some_and(|to| clock.last > to));
        if is_too_early || is_too_late {
            return Ok(());
        }
        let (first, before) = self
            .clock
            .map_or((time, time), |clock| (clock.first, clock.last));
        let elapsed = if self.clock.is_some() {
            time - before
        } else {
            time.max(0.0)
        };
        self.clock = Some(Clock {
            first,
            before,
            last: time,
        });
        let (started, ended) = plan.count_by(first, time.min(plan.to.unwrap_or(time)));
        for track in tracks {
            if track.open.is_some_and(|(window, _)| window < ended) {
                self.close(track)?;
            }
            // The lane's latest window that has started.
            let window = (started.checked_sub(track.number + 1))
                .map(|later| started - 1 - later % plan.lanes() as u64);
            if let (None, Some(window)) = (track.open, window.filter(|&window| window >= ended)) {
                track.lane.forget()?;
                track.open = Some((window, false));
                track.repeats = Repeats::new(&self.estimation.model);
            }
            if plan.to.is_none() || plan.admits(time) || plan.from.is_some_and(|from| time < from) {
                track.lane.measure(elapsed as f32, row)?;
            }
            if let (Some((_, has_reading)), true) = (&mut track.open, plan.admits(time)) {
                *has_reading |= !row.readings.is_empty();
                track.repeats.see(row);
                track.lane.observe_row(row)?;
            }
        }
        Ok(())
    }

    /// The number of windows that the log fills. Its last row stands for one more interval.
    fn whole_windows(&self) -> u64 {
        match (self.clock, self.plan.pace) {
            (
                Some(Clock {
                    first,
                    before,
                    last,
                }),
                Some((length, _)),
            ) => {
                let end = last + (last - before).min(0.5 * length);
                self.plan
                    .count_by(first, end.min(self.plan.to.unwrap_or(end)))
                    .1
            }
            _ => 1,
        }
    }

    fn close(&mut self, track: &mut Track<'_>) -> Result<()> {
        if let Some((window, true)) = track.open.take() {
            let mut estimate =
                track
                    .lane
                    .finish(self.name.clone(), Remarks::default(), self.forward)?;
            let Plan { from, to, pace } = self.plan;
            let is_part = from.is_some() || to.is_some() || pace.is_some();
            estimate.window = is_part.then(|| self.stretch(window, window));
            let model = &self.estimation.model;
            let stretch = |[from, to]: [f64; 2]| self.between(from, to);
            let frozen = track.repeats.warnings(model, &estimate, stretch);
            estimate.warnings.splice(..0, frozen);
            self.estimates.push((window, estimate));
        }
        Ok(())
    }

    /// The times from the start of one window to the end of another.
    fn stretch(&self, first: u64, last: u64) -> Window {
        let (start, end) = self
            .clock
            .map_or((0.0, 0.0), |clock| (clock.first, clock.last));
        let (from, to) = (
            self.plan.edges(start, first).0,
            self.plan.edges(start, last).1,
        );
        let to = if to.is_finite() {
            to
        } else {
            self.plan.to.unwrap_or(end)
        };
        self.between(from, to)
    }

    /// The times from one to another, with the log's dates and the model's unit.
    fn between(&self, from: f64, to: f64) -> Window {
        Window::new(from, to, self.time_zero, self.estimation.model.time_unit())
    }

    /// Names the rows after the last of the `whole` windows, if a further one has begun among them.
    fn note_on_the_rest(&self, whole: u64) -> Option<String> {
        let (Clock { first, last, .. }, _) = self.clock.zip(self.plan.pace)?;
        let last = last.min(self.plan.to.unwrap_or(last));
        let (_, covered) = self.plan.edges(first, whole.checked_sub(1)?);
        let from = covered.max(self.plan.edges(first, whole).0);
        // A log often ends with one row on the edge itself.
        self.plan.is_before(from, last).then(|| {
            let rest = self.between(from, last);
            format!("the rows from {rest} do not fill another window, so they are in no estimate")
        })
    }

    /// The estimates in order, at least one, with a warning for the windows that have none.
    fn conclude(mut self) -> Result<Vec<Estimate>> {
        self.estimates.sort_by_key(|(window, _)| *window);
        let whole = self.whole_windows();
        if self.estimates.is_empty() {
            let (first, last) = self
                .clock
                .map_or((0.0, 0.0), |clock| (clock.first, clock.last));
            let log = self.between(first, last);
            let cause = match whole {
                0 => format!("the log holds no whole window: its rows run from {log}"),
                _ => format!(
                    "no reading lies in the times that were asked for: the rows run from {log}"
                ),
            };
            return Err(Error::new(cause)
                .remedy("check ⟨from⟩, ⟨to⟩ and ⟨window⟩")
                .in_file(&self.name));
        }
        let numbers: Vec<u64> = self.estimates.iter().map(|(window, _)| *window).collect();
        let starts = [0]
            .into_iter()
            .chain(numbers.iter().map(|window| window + 1));
        for (index, (first, next)) in starts.zip(numbers.iter().chain([&whole])).enumerate() {
            if first < *next {
                let (count, stretch) = (next - first, self.stretch(first, next - 1));
                let windows = if count == 1 {
                    "the window has".to_owned()
                } else {
                    format!("{count} windows have")
                };
                let warning =
                    format!("there are no readings from {stretch}, so {windows} no estimate");
                self.estimates[index.min(numbers.len() - 1)]
                    .1
                    .warnings
                    .insert(0, warning);
            }
        }
        let note = self.note_on_the_rest(whole);
        if let Some((_, last)) = self.estimates.last_mut() {
            last.notes.extend(note);
        }
        Ok(self
            .estimates
            .into_iter()
            .map(|(_, estimate)| estimate)
            .collect())
    }
}
