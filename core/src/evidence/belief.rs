//! What earlier readings have told of the unknowns: a Gaussian, as a triangular factor.
//!
//! It is in the surrogate's inputs `x`, where a drift is a plain random walk, and its weights are
//! those of readings. The inversion takes it as its prior.
//!
//! A station's filters answer as if a parameter had always had its present value. But after a change
//! `dx`, a sensor goes on reading what it read, and comes to the new answer only as the process
//! settles. So each sensor has one more unknown here, its *arrears* `e`, which add to its reading:
//!
//! `de = −(e / τ) dt − S dx`
//!
//! `S` is the slope of the sensor's reading, and `τ` the time in which the process settles. This
//! keeps one mode of the state that an extended Kalman filter carries, and follows a flow as well.

use crate::arithmetic::{
    add_scaled, at, clear, copy, dot, nth_row_mut, put, scale, smaller, square, tail, tail_mut,
    take,
};
use crate::factor::Factor;
use crate::time_update::Step;

/// The weight of arrears that are known to be zero: as of a hundred million readings.
const CERTAIN: f32 = 1e8;

pub(crate) struct Belief<'b> {
    /// The arrears come first, so the later rows alone hold the unknowns.
    pub factor: Factor<'b>,
    /// The sensors that have arrears: all, or none.
    pub arrears: usize,
    unknowns: usize,
    /// Sensors by unknowns: `S` at each sensor's latest reading.
    slopes: &'b mut [f32],
    /// A row of the factor, to work in.
    row: &'b mut [f32],
}

impl<'b> Belief<'b> {
    pub fn len(arrears: usize, unknowns: usize) -> usize {
        Factor::len(arrears + unknowns) + arrears * unknowns + (arrears + unknowns + 1)
    }

    /// Takes its words from the front of `words`, as they are.
    pub fn new(words: &mut &'b mut [f32], arrears: usize, unknowns: usize) -> Self {
        Self {
            factor: Factor::new(words, arrears + unknowns),
            arrears,
            unknowns,
            slopes: take(words, arrears * unknowns),
            row: take(words, arrears + unknowns + 1),
        }
    }

    /// Knows nothing of the unknowns, and that there are no arrears.
    pub fn reset(&mut self) {
        self.factor.reset(0, 0.0);
        self.settle(0.0);
    }

    /// Clears the row that [`absorb`](Self::absorb) takes, and gives its part for the unknowns.
    pub fn next_row(&mut self) -> &mut [f32] {
        clear(self.row);
        tail_mut(self.row, self.arrears)
    }

    /// Marks that row as a reading of this sensor.
    pub fn note_sensor(&mut self, sensor: usize) {
        if sensor < self.arrears {
            let slopes = nth_row_mut(self.slopes, self.unknowns, sensor);
            copy(slopes, tail(self.row, self.arrears));
            put(self.row, sensor, 1.0);
        }
    }

    /// Takes that row. Returns the weight that is left on its residual, and the residual.
    pub fn absorb(&mut self, weight: f32) -> (f32, f32) {
        let left = self.factor.absorb(self.row, weight);
        (left, at(self.row, self.arrears + self.unknowns))
    }

    /// Multiplies the arrears by `kept`.
    pub fn settle(&mut self, kept: f32) {
        for index in 0..self.arrears {
            if let [weight, entries @ ..] = self.factor.row_mut(index) {
                *weight = smaller(*weight / square(kept), CERTAIN);
                scale(tail_mut(entries, self.arrears - 1 - index), kept);
            }
        }
    }

    /// Adds `variance` to an unknown. The readings have yet to show the share `owed` of that change.
    pub fn wander(&mut self, unknown: usize, variance: f32, owed: f32, work: &mut [f32]) {
        put(self.next_row(), unknown, 1.0);
        for sensor in 0..self.arrears {
            let slope = at(self.slopes, sensor * self.unknowns + unknown);
            put(self.row, sensor, -owed * slope);
        }
        let direction = nth_row_mut(self.row, self.arrears + self.unknowns, 0);
        self.factor
            .loosen(&mut Step::new(direction, 0, variance, work));
    }

    /// Changes the meaning of one unknown: it now holds `shares · (x − centre)` more than it did.
    ///
    /// Some changes of the unknowns leave the readings as they are, such as all depths and the flow in
    /// one proportion. Their direction turns as the flow drifts. A belief that did not turn with it would
    /// take each new tangent for news, and its constants would creep along that ridge.
    #[inline(never)]
    pub fn turn(
        &mut self,
        unknown: usize,
        shares: &[f32],
        centre: &[f32],
        mut scratch: &mut [f32],
    ) {
        let kept = 1.0 + at(shares, unknown);
        // Beyond this the tangent has leapt, and not turned.
        if !(0.5..2.0).contains(&kept) {
            return;
        }
        let (columns, shift) = (self.factor.columns(), dot(shares, centre));
        let mut before = Factor::new(&mut scratch, columns);
        copy(before.cells_mut(), self.factor.cells());
        self.factor.reset(0, 0.0);
        for index in 0..columns {
            let weight = before.write_row(index, self.row);
            let entries = tail_mut(self.row, self.arrears);
            let pull = at(entries, unknown) / kept;
            add_scaled(entries, -pull, shares);
            put(
                entries,
                self.unknowns,
                at(entries, self.unknowns) - pull * shift,
            );
            self.factor.absorb(self.row, weight);
        }
    }

    /// The unknowns alone, under a standard normal prior, where a reading of weight 1 has the
    /// variance `noise`. Its cells are taken from the front of `scratch`.
    pub fn posterior<'s>(&mut self, noise: f32, scratch: &mut &'s mut [f32]) -> Factor<'s> {
        let mut posterior = Factor::new(scratch, self.unknowns);
        posterior.reset(0, 1.0);
        for index in self.arrears..self.arrears + self.unknowns {
            let weight = self.factor.write_row(index, self.row);
            posterior.absorb(tail_mut(self.row, self.arrears), weight / noise);
        }
        posterior
    }
}
