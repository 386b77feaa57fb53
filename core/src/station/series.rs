//! What a station keeps of one measured series. Values run from −1 to 1 across the series' range.

use super::filters::Filters;
use crate::arithmetic::{larger, smaller};

/// A series is still if it stays within this share of its range,
const STILL_SHARE: f32 = 0.05;
/// and within this many times its largest step. For white noise the ratio is about 1.4, and for a
/// daily cycle that is read each hour it is 8.
const STILL_STEPS: f32 = 2.5;

pub(super) const WORDS: usize = 6;
pub(super) type Words = [f32; WORDS];

/// One series' words, by name.
pub(super) struct Series<'s> {
    /// The time since its last value.
    pub waited: &'s mut f32,
    /// 1 once it has had a value.
    begun: &'s mut f32,
    latest: &'s mut f32,
    /// Its least and its greatest value since the readings were forgotten.
    span: &'s mut [f32; 2],
    largest_step: &'s mut f32,
}

impl<'s> Series<'s> {
    #[inline(always)]
    pub fn new(words: &'s mut Words) -> Self {
        let [waited, begun, latest, span @ .., largest_step] = words;
        Self {
            waited,
            begun,
            latest,
            span,
            largest_step,
        }
    }

    pub fn has_begun(&self) -> bool {
        *self.begun != 0.0
    }

    /// Whether the latest row had a value for it.
    pub fn is_up_to_date(&self) -> bool {
        self.has_begun() && *self.waited == 0.0
    }

    /// Brings `features`, the series' value and its lags, up to a row with this value.
    ///
    /// The first value has stood since time 0 if the start is known, and else for ever. A value
    /// that holds takes effect just after its row, as a schedule's does just after its switch.
    pub fn take(
        &mut self,
        value: f32,
        hold: bool,
        start_is_known: bool,
        filters: &mut Filters,
        features: &mut [f32],
    ) {
        let Some((level, lags)) = features.split_first_mut() else {
            return;
        };
        if !self.has_begun() {
            (*self.begun, *self.latest, *self.span) = (1.0, value, [value; 2]);
            *level = if start_is_known { 0.0 } else { value };
        }
        let step = value - *self.latest;
        let rise = if hold { 0.0 } else { step };
        filters.advance(lags, *self.waited, *self.latest - *level, rise);
        *level = if hold { *self.latest } else { value };
        (*self.waited, *self.latest) = (0.0, value);

        let [least, greatest] = *self.span;
        *self.span = [smaller(value, least), larger(value, greatest)];
        *self.largest_step = larger(step.abs(), *self.largest_step);
    }

    /// Whether it has done no more than jitter. The jitter is its sensor's noise, which the process
    /// never felt, so a fit to it would be confidently wrong.
    pub fn is_still(&self) -> bool {
        let [least, greatest] = *self.span;
        greatest - least <= smaller(2.0 * STILL_SHARE, STILL_STEPS * *self.largest_step)
    }

    pub fn forget(self) {
        (*self.span, *self.largest_step) = ([*self.latest; 2], 0.0);
    }
}
