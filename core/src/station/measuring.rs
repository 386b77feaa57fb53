//! Moves a station from row to row of its log.

use super::curve::Curve;
use super::filters::Filters;
use super::guard::{Guard, Moment, Verdict};
use super::history::History;
use super::layout::shares_in_scratch;
use super::series::Series;
use super::spacing::Spacing;
use super::texture::Texture;
use crate::arithmetic::{add_carrying, is_finite, larger, nth_row_mut, tail_mut};
use crate::error::Error;
use crate::evidence::Conditions;
use crate::model::Between;

/// A series' value on the scale from −1 to 1 across its range.
pub(super) fn scaled(value: f32, [lower, upper]: [f32; 2]) -> f32 {
    ((value - lower) - (upper - value)) / (upper - lower)
}

impl History<'_> {
    pub fn check_row(&self, elapsed: f32, values: &[f32]) -> Result<(), Error> {
        if values.len() != self.series.len() {
            return Err(Error::WrongShape);
        }
        if elapsed < 0.0 || !is_finite(elapsed + *self.clocks.age) {
            return Err(Error::InvalidInterval);
        }
        Ok(())
    }

    /// Moves on to the next row, which has been [checked](Self::check_row).
    pub fn measure(
        &mut self,
        conditions: &mut Conditions,
        elapsed: f32,
        values: &[f32],
        is_guarded: bool,
        scratch: &mut [f32],
    ) {
        let (step, start_is_known) = (self.station.step(), self.station.start_is_known);
        let shares = tail_mut(
            scratch,
            scratch.len().wrapping_sub(shares_in_scratch(&self.station)),
        );
        self.begin(conditions);
        let is_first = !core::mem::replace(&mut self.course.has_row, true);
        let is_interrupted = core::mem::take(&mut self.course.is_interrupted) && !is_first;
        let mut spacing = Spacing(*self.clocks.spacing);
        if is_interrupted {
            conditions.note_gap(0, *self.clocks.age);
        }
        add_carrying(self.clocks.age, self.clocks.age_carry, elapsed);
        *self.clocks.rows += 1.0;

        // A long first interval may be a gap. Taking it as one costs an unknown start nothing.
        let is_doubtful = spacing.0 == 0.0 && !Spacing(step).bridges(elapsed, false);
        if is_interrupted || (is_doubtful && !start_is_known) {
            self.lose_the_past();
        } else if *self.clocks.remaining > 0.0 {
            *self.clocks.remaining -= elapsed;
        }
        let now = Moment {
            age: *self.clocks.age,
            elapsed,
            spacing: larger(spacing.0, step),
        };
        for (index, &value) in (0..=u8::MAX).zip(values) {
            // Across an unknown time, a series may have moved by any amount.
            let is_guarded = is_guarded && !is_interrupted;
            self.see(conditions, index, value, (now, is_guarded), shares);
        }
        conditions.is_still =
            !start_is_known && (0..self.series.len()).all(|index| self.is_still(index));

        // What the problem itself gives acts as one more series, which steps to 1 at time 0.
        let (mut filters, features) = self.filters(self.series.len(), shares);
        if let [one, lags @ ..] = features {
            if start_is_known {
                filters.advance(lags, elapsed, 1.0 - *one, [0.0; 3]);
            }
            *one = 1.0;
        }
        if !(is_first || is_interrupted) {
            spacing.note(elapsed, step);
            *self.clocks.spacing = spacing.0;
        }
    }

    /// Whether a series has done no more than jitter. Showers of rain look like that, but rest at 0.
    fn is_still(&self, index: usize) -> bool {
        self.series
            .get(index)
            .map(Series::read)
            .is_none_or(|series| {
                series.is_still()
                    && !(series.greatest > series.least
                        && self.station.between(index).jumps()
                        && series.least == scaled(0.0, self.station.range(index)))
            })
    }

    /// Takes one series' value in a new row, unless it is missing or its guard holds it.
    #[inline(never)]
    fn see(
        &mut self,
        conditions: &mut Conditions,
        number: u8,
        value: f32,
        (now, is_guarded): (Moment, bool),
        shares: &mut [f32],
    ) {
        let index = usize::from(number);
        let Some(words) = self.series.get_mut(index) else {
            return;
        };
        *Series::edit(words).waited += now.elapsed;
        let (series, range @ [lower, upper]) = (Series::read(words), self.station.range(index));
        let holds = self.station.between(index) == Between::Hold;
        let mut guard = self.guards.get_mut(index).map(Guard::edit);
        if let Some(guard) = &mut guard {
            *guard.lasted += now.elapsed;
        }
        if !(lower <= value && value <= upper) {
            if !value.is_nan() {
                conditions.note_out_of_range(number, now.age);
            }
            self.is_gap(conditions, number, series.waited);
            return;
        }
        let (is_zero, at_an_end) = (value == 0.0, value == lower || value == upper);
        let value = scaled(value, range);
        let verdict = match &mut guard {
            Some(guard) if is_guarded && !holds && series.has_begun() => {
                guard.judge(&series, value, is_zero || at_an_end, now)
            }
            Some(guard) => {
                (*guard.seen, *guard.lasted) = (value, 0.0);
                Verdict::Take
            }
            None => Verdict::Take,
        };
        match verdict {
            Verdict::Hold => return,
            Verdict::Release { held, before } => {
                self.release(conditions, number, [held, value], before, shares)
            }
            Verdict::Take => self.take(conditions, number, value, 0.0, shares),
        }
        if let (true, Some(words)) = (is_zero, self.series.get_mut(index)) {
            Series::edit(words).see_zero();
        }
    }

    /// Takes a value that was held for the time `before`, and then the present one. No curve passes
    /// through such a jump.
    #[inline(never)]
    pub(super) fn release(
        &mut self,
        conditions: &mut Conditions,
        number: u8,
        [held, present]: [f32; 2],
        before: f32,
        shares: &mut [f32],
    ) {
        let straighten = |history: &mut Self| {
            if let Some(words) = history.curves.get_mut(usize::from(number)) {
                *words = Curve::default().words();
            }
        };
        straighten(self);
        self.take(conditions, number, held, before, shares);
        straighten(self);
        if let Some(words) = self.series.get_mut(usize::from(number)) {
            // The series was there all along, so this is no gap however long it was held.
            *Series::edit(words).waited = 0.0;
            self.advance(number.into(), present, before, shares);
        }
    }

    /// Takes a series' next value, which came so long `ago`.
    ///
    /// The first has stood since time 0 if the start is known, and else for ever.
    #[inline(never)]
    fn take(
        &mut self,
        conditions: &mut Conditions,
        number: u8,
        value: f32,
        ago: f32,
        shares: &mut [f32],
    ) {
        let index = usize::from(number);
        let Some(words) = self.series.get_mut(index) else {
            return;
        };
        let (has_begun, mut series) = (Series::read(words).has_begun(), Series::edit(words));
        let interval = larger(core::mem::take(series.waited) - ago, 0.0);
        if !has_begun {
            series.begin(value);
            if !self.station.start_is_known {
                self.lose_the_past();
                if let (_, [level, ..]) = self.filters(index, shares) {
                    *level = value;
                }
            }
        } else if self.is_gap(conditions, number, interval) {
            self.lose_the_past();
        }
        self.advance(index, value, interval, shares);
        // The time before the first value says nothing of the curve.
        if let (false, Some(words)) = (has_begun, self.curves.get_mut(index)) {
            *words = Curve::default().words();
        }
    }

    /// Whether a series that has begun cannot be bridged over this long a time, of which it takes note.
    #[inline(never)]
    fn is_gap(&self, conditions: &mut Conditions, number: u8, waited: f32) -> bool {
        let holds = self.station.between(number.into()) == Between::Hold;
        let series = self.series.get(usize::from(number)).map(Series::read);
        let is_gap = !Spacing(*self.clocks.spacing).bridges(waited, holds)
            && series.is_some_and(|it| it.has_begun());
        if is_gap {
            conditions.note_gap(number, *self.clocks.age - waited);
        }
        is_gap
    }

    /// Brings a series' features up to its next value. One that holds takes effect just after its row,
    /// as a schedule's does just after its switch.
    #[inline(never)]
    fn advance(&mut self, index: usize, value: f32, interval: f32, shares: &mut [f32]) {
        let Some(mut series) = self.series.get_mut(index).map(Series::edit) else {
            return;
        };
        let (before, between) = (*series.latest, self.station.between(index));
        let step = value - before;
        series.see(value);
        // A step across missing rows would look like a sharp bend.
        let spacing = *self.clocks.spacing;
        match self.textures.get_mut(index).map(Texture::edit) {
            Some(mut texture) if interval <= 1.5 * spacing => texture.see(step),
            Some(mut texture) if spacing > 0.0 => texture.resume(step * spacing / interval),
            Some(mut texture) => texture.resume(step),
            None => {}
        }
        let unused = &mut Curve::default().words();
        let words = self.curves.get_mut(index).unwrap_or(unused);
        let mut curve = Curve::read(words);
        let piece = curve.extend(between, interval, step);
        *words = curve.words();
        if let (mut filters, [level, lags @ ..]) = self.filters(index, shares) {
            filters.advance(lags, interval, before - *level + piece.start, piece.rises);
            *level = match between {
                Between::Hold => before,
                Between::Mean => value + 0.5 * piece.rises[0],
                _ => value,
            };
        }
    }

    /// The filters, and one series' features: its level and its lags. The last are those of the constant 1.
    #[inline(always)]
    fn filters<'f>(
        &'f mut self,
        index: usize,
        in_scratch: &'f mut [f32],
    ) -> (Filters<'f>, &'f mut [f32]) {
        let rates = self.station.rates;
        let features = match index < self.series.len() {
            true => nth_row_mut(self.features, 1 + rates.len(), index),
            false => tail_mut(self.features, (1 + rates.len()) * index),
        };
        let shares = if self.shares.is_empty() {
            in_scratch
        } else {
            &mut *self.shares
        };
        (Filters { rates, shares }, features)
    }
}
