//! How time moves from row to row: a clock that is set back, a logger that starts again, a log
//! that runs backward, and stamps that have lost their seconds.

use super::Remarks;
use crate::table::Tally;
use crate::{Error, Result};

/// Rows that fall back more often than one in this many are merely out of order.
const ROWS_PER_RESTART: u64 = 10;
/// Shuffled rows fall about as often as they rise. A clock that was set back falls far less often.
const RISES_PER_FALL: u64 = 3;
/// A logger now and then writes two rows for one stamp. More than one in this many is a habit.
const ROWS_PER_SHARED_STAMP: u64 = 10;
/// So many rows on times that have been passed before are no stray rows, but another run.
const ROWS_OF_ANOTHER_RUN: u64 = 3;

/// Whether time falls from `last` more than half way back to the `first` of its run.
pub(super) fn starts_again(first: f64, last: f64, time: f64) -> bool {
    time < last && time - first < 0.5 * (last - first)
}

/// Follows one sensor's times.
#[derive(Clone, Default)]
pub(super) struct Steps {
    /// The last row's time and value.
    last: Option<(f64, f64)>,
    least: f64,
    rises: Tally,
    falls: Tally,
    /// The longest rise and the longest fall.
    longest: [f64; 2],
    /// Rows with the time of the one before, and another value.
    shared: Tally,
    /// The first line on which time starts again, and the times before it.
    restart: Option<(u64, std::ops::Range<f64>)>,
    /// The later rows that fall among those times.
    overlap: u64,
}

/// What the reader does with a file's times.
#[derive(Clone, Copy)]
pub(super) struct Use {
    /// They come from dates or clock times.
    pub(super) are_stamps: bool,
    /// Their heading, such as `hour`, may stand over only a part of the time.
    pub(super) may_be_part: bool,
    /// The rows are put in order of time, for a model with measured series.
    pub(super) are_sorted: bool,
    /// An hour, in their unit.
    pub(super) hour: f64,
}

impl Steps {
    pub(super) fn see(&mut self, time: f64, value: f64, line: u64) {
        let Some((last, last_value)) = self.last.replace((time, value)) else {
            self.least = time;
            return;
        };
        if time > last {
            self.rises.add(line);
            self.longest[0] = self.longest[0].max(time - last);
        } else if time < last {
            self.falls.add(line);
            self.longest[1] = self.longest[1].max(last - time);
            if starts_again(self.least, last, time) {
                self.restart.get_or_insert((line, self.least..last));
            }
            self.least = self.least.min(time);
        } else if value != last_value {
            self.shared.add(line);
        }
        if let Some((_, before)) = &self.restart {
            self.overlap += u64::from(before.contains(&time));
        }
    }

    /// Says what is amiss in one file, once for all its `sensors`.
    ///
    /// # Errors
    /// Two runs lie over each other, and sorting them would mix their rows.
    pub(super) fn remark(sensors: &[Self], times: Use, remarks: &mut Remarks) -> Result<()> {
        let restart = sensors
            .iter()
            .find_map(|steps| Some((steps.restart_line()?, steps.overlap)));
        match restart.filter(|_| !times.are_stamps) {
            Some((line, ROWS_OF_ANOTHER_RUN..)) if times.are_sorted => {
                return Err(Error::new(format!("the time starts again on line {line}"))
                    .remedy("correct the times from there on, or pass ⟨each_run⟩ for one estimate from each run"));
            }
            Some((line, _)) if !times.are_sorted => remarks.notes.push(format!(
                "the time starts again on line {line}; unless the experiment did too, correct or remove the rows from there on; ⟨each_run⟩ makes one estimate from each run"
            )),
            _ => {}
        }
        if times.are_sorted
            && sensors
                .iter()
                .any(|steps| steps.falls.count > steps.rises.count)
        {
            remarks
                .notes
                .push("the log runs backward in time, and is read from its end".to_owned());
        }
        remarks
            .warnings
            .extend(sensors.iter().find_map(|steps| steps.step_back(times)));
        if times.are_stamps || times.are_sorted || times.may_be_part {
            remarks
                .warnings
                .extend(sensors.iter().find_map(Self::shared_stamps));
        }
        Ok(())
    }

    fn rows(&self) -> u64 {
        1 + self.rises.count + self.falls.count + self.shared.count
    }

    fn restart_line(&self) -> Option<u64> {
        let is_rare = self.falls.count * ROWS_PER_RESTART < self.rows();
        self.restart
            .as_ref()
            .filter(|_| is_rare)
            .map(|(line, _)| *line)
    }

    fn step_back(&self, times: Use) -> Option<String> {
        let (with, against, longest) = if self.falls.count > self.rises.count {
            (self.falls, self.rises, self.longest[0])
        } else {
            (self.rises, self.falls, self.longest[1])
        };
        let line = against.first_line()?;
        let more = match against.count - 1 {
            0 => String::new(),
            more => format!(" and on {more} more"),
        };
        if times.are_stamps && against.count * RISES_PER_FALL <= with.count {
            let advice = match longest as f32 <= times.hour as f32 {
                true => {
                    "if it was set back, as when summer time ends, the later times are wrong, so correct them or add the zone to each"
                }
                false => {
                    "it does so by more than an hour, so unless the rows are only out of order, correct their dates or times"
                }
            };
            Some(format!(
                "the clock steps back on line {line}{more}; {advice}"
            ))
        } else {
            times.are_sorted.then(|| {
                format!(
                    "the time steps back on line {line}{more}; the rows are taken in order of time"
                )
            })
        }
    }

    fn shared_stamps(&self) -> Option<String> {
        let (count, line) = (self.shared.count, self.shared.first_line()?);
        (count > 1 && count * ROWS_PER_SHARED_STAMP > self.rows()).then(|| {
            format!(
                "{count} rows share their time stamp with the row before, the first on line {line}; if the stamps were cut short, as when a spreadsheet drops the seconds, the times are wrong, so export them whole"
            )
        })
    }
}
