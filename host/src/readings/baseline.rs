//! Readings from before time 0. They are of the initial state, so they count as readings at time 0.
//!
//! That holds only where the experiment starts from the state that it found. A slug test and a
//! bleach jump at time 0, and a probe may still be settling. So both are checked, for each sensor.

use std::collections::VecDeque;

use super::Reading;
use crate::Result;
use crate::statistics::quantile;
use crate::table::Tally;

/// So many are kept for each sensor; they give its level to a hundredth of the noise.
const MOST: usize = 10_000;
/// Fewer cannot show that they are steady.
const FEWEST: usize = 5;

#[derive(Clone, Default)]
pub(super) struct Baseline {
    /// The time, the value and the line of each reading before time 0.
    before: VecDeque<(f64, f64, u64)>,
    /// The time and the value of the earliest after it.
    first: Option<(f64, f64)>,
    /// The least and the greatest value after it.
    range: (f64, f64),
}

impl Baseline {
    /// Keeps a reading from before time 0. Returns the line of one that there is no more room for.
    pub(super) fn hold(&mut self, reading: Reading, line: u64) -> Option<u64> {
        self.before.push_back((reading.time, reading.value, line));
        let is_full = self.before.len() > MOST;
        self.before.pop_front_if(|_| is_full).map(|(.., line)| line)
    }

    /// Sees a reading that the model covers.
    pub(super) fn see(&mut self, Reading { time, value, .. }: Reading) {
        let (least, most) = self.first.map_or((value, value), |_| self.range);
        self.range = (least.min(value), most.max(value));
        if time > 0.0 && self.first.is_none_or(|(first, _)| time < first) {
            self.first = Some((time, value));
        }
    }

    /// Gives `take` the readings that count, from the baselines of `all` sensors, and adds the rest
    /// to the `skipped`. Returns a note if any count.
    pub(super) fn hand_over(
        all: Vec<Self>,
        skipped: &mut Tally,
        take: &mut dyn FnMut(Reading, u64) -> Result<()>,
    ) -> Result<Option<String>> {
        let mut taken = 0;
        for (sensor, baseline) in all.into_iter().enumerate() {
            for (value, line) in baseline.judge() {
                match value {
                    Some(value) => take(
                        Reading {
                            sensor,
                            time: 0.0,
                            value,
                        },
                        line,
                    )?,
                    None => skipped.add(line),
                }
                taken += u64::from(value.is_some());
            }
        }
        Ok((taken > 0).then(|| format!("{taken} steady readings from before time 0 are taken as readings of the initial state, at time 0")))
    }

    /// Each reading that was kept, as its value if it counts, and its line.
    fn judge(self) -> impl Iterator<Item = (Option<f64>, u64)> {
        let mut before = Vec::from(self.before);
        before.sort_by(|a, b| b.0.total_cmp(&a.0));
        let values: Vec<f64> = before.iter().map(|&(_, value, _)| value).collect();
        let count = steady(&values)
            .zip(self.first)
            .map_or(0, |((count, level), (_, first))| {
                // After a jump, the first reading is about the farthest of all.
                let farthest = (level - self.range.0).max(self.range.1 - level);
                if 2.0 * (first - level).abs() <= farthest {
                    count
                } else {
                    0
                }
            });
        let judged = before.into_iter().enumerate().rev();
        judged.map(move |(index, (_, value, line))| ((index < count).then_some(value), line))
    }
}

/// How many of the first `values` scatter around one level as noise does, and that level.
fn steady(values: &[f64]) -> Option<(usize, f64)> {
    /// Normal noise of sd σ has a median step of 0.95 σ, so this is 5 σ.
    const MOST_STEPS: f64 = 5.2;
    let steps =
        |values: &[f64]| Vec::from_iter(values.windows(2).map(|two| (two[1] - two[0]).abs()));
    let level = quantile(values.get(..FEWEST)?.iter().copied(), 0.5);
    let limit = MOST_STEPS * quantile(steps(values), 0.5);
    let count = values
        .iter()
        .take_while(|&value| (value - level).abs() <= limit)
        .count();
    let values = &values[..count];
    let mean = level + values.iter().map(|value| value - level).sum::<f64>() / count as f64;
    let scatter: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    // Von Neumann's ratio is 2 for white noise, and falls toward 0 with a trend.
    let squared_steps: f64 = steps(values).iter().map(|step| step * step).sum();
    (count >= FEWEST && squared_steps >= scatter).then_some((count, mean))
}
