//! A value that switches at given times.

/// A piecewise constant function of time. It is 0 before the first step of each period.
#[derive(Debug)]
pub(crate) struct Schedule {
    /// The start time and the value of each step, in order of time.
    pub(super) steps: Vec<[f64; 2]>,
    pub(super) period: Option<f64>,
}

impl Schedule {
    pub(super) fn at(&self, time: f64) -> f64 {
        let time = self.period.map_or(time, |period| time % period);
        let started = self.steps.partition_point(|&[start, _]| start <= time);
        started
            .checked_sub(1)
            .map_or(0.0, |step| self.steps[step][1])
    }

    /// The times before `end` at which the value changes, in order.
    pub(super) fn switches(&self, end: f64) -> impl Iterator<Item = f64> {
        let [first_start, _] = self.steps[0];
        let [_, last_value] = self.steps[self.steps.len() - 1];
        let mut value = self.period.map_or(0.0, |_| last_value);
        let lead_in = (first_start > 0.0).then_some([0.0, 0.0]);
        let changes: Vec<f64> = (lead_in.iter().chain(&self.steps))
            .filter(|&&[_, next]| std::mem::replace(&mut value, next) != next)
            .map(|&[start, _]| start)
            .collect();
        let (period, count) = match self.period {
            Some(period) if !changes.is_empty() => (period, usize::MAX),
            _ => (0.0, changes.len()),
        };
        (0..count)
            .map(move |index| {
                (index / changes.len()) as f64 * period + changes[index % changes.len()]
            })
            .take_while(move |&time| time < end)
    }
}
