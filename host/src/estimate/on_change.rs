//! Recognises a column that is logged only as it changes, as by Home Assistant or a plant's historian.
//!
//! Its silence is no gap: it says that the value has stayed within one step of rounding. Such a column
//! never repeats a value, and takes equal steps at unequal intervals.

/// It is recognised once that sign leads by this many votes, which chance seldom gives.
const CONVINCING: i32 = 2;
const MOST_VOTES: i32 = 8;
/// Steps are equal within this share, and intervals are unequal beyond it.
const ALIKE: f64 = 0.05;
/// A silence of more than this many times the longest so far is an outage.
const LONGEST_SILENCE: f64 = 24.0;

#[derive(Debug, Clone, Default)]
pub(super) struct OnChange {
    /// The time and the value of the latest entry.
    latest: Option<[f64; 2]>,
    /// The interval before it, and the size of its step.
    last: [f64; 2],
    longest: f64,
    votes: i32,
    has_repeated: bool,
}

impl OnChange {
    /// Takes the next entry. Returns the one before, if that has stood until now.
    pub fn see(&mut self, time: f64, value: f64) -> Option<[f64; 2]> {
        let is_expected = self.may_follow(time);
        let before @ [since, old] = self.latest.replace([time, value])?;
        let (interval, step) = (time - since, (value - old).abs());
        let [last_interval, last_step] = std::mem::replace(&mut self.last, [interval, step]);
        let is_alike = |a: f64, b: f64| (a - b).abs() <= ALIKE * b;
        if !is_alike(interval, last_interval) {
            let vote = if is_alike(step, last_step) { 1 } else { -1 };
            self.votes = (self.votes + vote).clamp(0, MOST_VOTES);
        }
        self.has_repeated |= step == 0.0;
        // After an outage, the value is more than a step from where it was.
        let has_stood = is_expected && (interval <= self.longest || step < 1.5 * last_step);
        self.longest = self.longest.max(interval);
        (has_stood && !self.has_repeated).then_some(before)
    }

    /// Whether an entry at `now` could still show that the latest has stood until then.
    fn may_follow(&self, now: f64) -> bool {
        let is_recent = |[since, _]: [f64; 2]| now - since <= LONGEST_SILENCE * self.longest;
        self.votes >= CONVINCING && !self.has_repeated && self.latest.is_some_and(is_recent)
    }

    /// Whether a row at `time` must wait for its next entry, which has not come by `now`.
    pub fn is_awaited(&self, time: f64, now: f64) -> bool {
        self.may_follow(now) && self.latest.is_some_and(|[since, _]| since < time)
    }

    /// Its value at a `time` after its last entry, while such a silence is usual for it.
    pub fn after_the_last(&self, time: f64) -> Option<f64> {
        let [since, value] = self.latest.filter(|_| self.may_follow(time))?;
        (since < time && time - since <= self.longest).then_some(value)
    }
}
