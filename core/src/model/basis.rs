//! The reduced basis at a sensor and a time.
//!
//! `reading(s, t) = scale · (mean(s, t) + Σ_k basis_k(s, t) · c_k)`.
//!
//! With listed times, the mean and the basis are looked up. With a range, they are cubics through
//! the four nearest knots, in `ln(t − origin)`. Each switch of the forcing starts a new segment,
//! with its origin just before it, since diffusion is smooth in the logarithm of the time since.

use nalgebra::Vector4;

use super::checked::Model;
use super::format::{BASIS_UNIT, Word, float, words};
use crate::arithmetic::bounded;
use crate::elementary::ln;
use crate::error::Error;

/// How far a reading's time may lie from a listed one, as a share of it: five printed digits.
const LISTED_TOLERANCE: f32 = 5e-5;
/// The same at the ends of a range, where only a change of unit has rounded the time.
const RANGE_TOLERANCE: f32 = 1e-6;

impl<'a> Model<'a> {
    /// The first and the last time that the model covers.
    pub fn time_span(&self) -> (f32, f32) {
        self.span.into()
    }

    /// The times of a model with listed times; none for a model with a range.
    pub fn listed_times(&self) -> impl ExactSizeIterator<Item = f32> + use<'a> {
        let listed = self.segments.is_empty();
        let knots = if listed { self.knots } else { &[] };
        words(knots).iter().map(float)
    }

    /// Whether a reading at this time can be used. A model never extrapolates.
    #[inline(never)]
    pub fn covers(&self, time: f32) -> bool {
        let [start, end] = self.span;
        if self.segments.is_empty() {
            return self.listed_knot(time).is_some();
        }
        start * (1.0 - RANGE_TOLERANCE) <= time && time <= end * (1.0 + RANGE_TOLERANCE)
    }

    /// Writes the mean and the `rank` basis functions at a sensor and a time, in units of the
    /// payload's `scale`. A reading is their inner product with 1 and the coefficients.
    #[doc(hidden)]
    pub fn basis(&self, sensor: usize, time: f32, values: &mut [f32]) -> Result<(), Error> {
        if sensor >= self.sensor_count() {
            return Err(Error::UnknownSensor);
        }
        let (mean, values) = match values {
            [mean, values @ ..] if values.len() == self.rank() => (mean, values),
            _ => return Err(Error::WrongShape),
        };
        let first = sensor * words(self.knots).len();
        match self.segments {
            [] => self.look_up(first, time, mean, values),
            _ => self.interpolate(first, time, mean, values),
        }
        .ok_or(Error::TimeNotCovered)
    }

    /// `first` is the row of the sensor's first knot.
    fn look_up(&self, first: usize, time: f32, mean: &mut f32, values: &mut [f32]) -> Option<()> {
        let row = first + self.listed_knot(time)?;
        *mean = float(words(self.means).get(row)?);
        let basis = self.basis.as_chunks().0.get(row * values.len()..)?;
        for (value, stored) in values.iter_mut().zip(basis) {
            *value = BASIS_UNIT * steps(stored);
        }
        Some(())
    }

    fn interpolate(
        &self,
        first: usize,
        time: f32,
        mean: &mut f32,
        values: &mut [f32],
    ) -> Option<()> {
        let (knot, weights) = self.stencil(time)?;
        let row = first + knot;
        let [a, b, c, d] = words(self.means).get(row..)?.first_chunk()?;
        *mean = blend(&weights, [float(a), float(b), float(c), float(d)]);
        let rank = values.len();
        let basis = self.basis.as_chunks().0.get(row * rank..)?;
        let (a, basis) = basis.split_at_checked(rank)?;
        let (b, basis) = basis.split_at_checked(rank)?;
        let (c, basis) = basis.split_at_checked(rank)?;
        let d = basis.get(..rank)?;
        for ((((value, a), b), c), d) in values.iter_mut().zip(a).zip(b).zip(c).zip(d) {
            *value = BASIS_UNIT * blend(&weights, [steps(a), steps(b), steps(c), steps(d)]);
        }
        Some(())
    }

    fn listed_knot(&self, time: f32) -> Option<usize> {
        let knots = words(self.knots);
        let after = count_below(knots, time);
        let gap = |index: usize| knots.get(index).map_or(f32::MAX, |knot| float(knot) - time);
        let before = after.saturating_sub(1);
        let nearest = if -gap(before) < gap(after) {
            before
        } else {
            after
        };
        (time.is_finite() && gap(nearest).abs() <= LISTED_TOLERANCE * time).then_some(nearest)
    }

    /// The first of the four knots that make up a time, and their weights.
    fn stencil(&self, time: f32) -> Option<(usize, Vector4<f32>)> {
        let [start, end] = self.span;
        let time = match start <= time && time <= end {
            true => time,
            false => self.covers(time).then(|| bounded(time, start, end))?,
        };
        let segment = self.segments().find(|segment| time <= segment.end)?;
        let position = ln(time - segment.origin);
        let first = count_below(segment.knots, position)
            .saturating_sub(2)
            .min(segment.knots.len().checked_sub(4)?);
        let [a, b, c, d] = segment.knots.get(first..)?.first_chunk()?;
        let nodes = Vector4::new(float(a), float(b), float(c), float(d));
        Some((segment.first + first, lagrange(nodes, position)))
    }

    fn segments(&self) -> impl Iterator<Item = Segment<'a>> + use<'a> {
        let knots = words(self.knots);
        let records = words(self.segments).as_chunks().0;
        let mut next = 0usize;
        records.iter().map(move |[end, origin, count]| {
            let first = next;
            next = first.saturating_add(float(count) as usize);
            Segment {
                end: float(end),
                origin: float(origin),
                first,
                knots: knots.get(first..next).unwrap_or_default(),
            }
        })
    }

    /// Whether the times and knots rise, and the segments share out the span and the knots.
    pub(super) fn times_are_ordered(&self) -> bool {
        let knots = words(self.knots);
        let [mut start, end] = self.span;
        if !(0.0 <= start && start <= end) {
            return false;
        }
        if self.segments.is_empty() {
            let is = |knot: Option<&Word>, time| knot.is_some_and(|knot| float(knot) == time);
            return is(knots.first(), start) && is(knots.last(), end) && rising(knots);
        }
        let mut used = 0;
        for segment in self.segments() {
            let placed = segment.origin < start && start < segment.end;
            if !placed || segment.knots.len() < 4 || !rising(segment.knots) {
                return false;
            }
            start = segment.end;
            used += segment.knots.len();
        }
        start == end && used == knots.len()
    }
}

/// The times from one switch to the next.
struct Segment<'a> {
    end: f32,
    origin: f32,
    /// The index of its first knot.
    first: usize,
    knots: &'a [Word],
}

#[inline(never)]
fn rising(knots: &[Word]) -> bool {
    knots.is_sorted_by(|a, b| float(a) < float(b))
}

/// A stored value of the basis, in steps of [`BASIS_UNIT`].
#[inline(always)]
fn steps(stored: &[u8; 2]) -> f32 {
    i16::from_le_bytes(*stored).into()
}

#[inline(always)]
fn blend(weights: &Vector4<f32>, [a, b, c, d]: [f32; 4]) -> f32 {
    weights.x * a + weights.y * b + weights.z * c + weights.w * d
}

fn count_below(knots: &[Word], position: f32) -> usize {
    knots.partition_point(|knot| float(knot) < position)
}

/// The weights `Π_{j ≠ i} (x − n_j) / (n_i − n_j)` of the cubic through four nodes.
fn lagrange(nodes: Vector4<f32>, position: f32) -> Vector4<f32> {
    let (a, b, c, d) = (nodes.x, nodes.y, nodes.z, nodes.w);
    let (xa, xb, xc, xd) = (position - a, position - b, position - c, position - d);
    let (ab, ac, ad, bc, bd, cd) = (b - a, c - a, d - a, c - b, d - b, d - c);
    let (early, late) = (xa * xb, xc * xd);
    Vector4::new(
        -(xb * late) / (ab * ac * ad),
        xa * late / (ab * bc * bd),
        -(early * xd) / (ac * bc * cd),
        early * xc / (ad * bd * cd),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_reproduce_a_cubic() {
        let cubic = |x: f32| 1.0 - 2.0 * x + 0.5 * x * x * x;
        let nodes = Vector4::new(-1.0, 0.2, 0.5, 2.0);
        for position in [-1.0, -0.3, 0.4, 1.9] {
            let value = lagrange(nodes, position).dot(&nodes.map(cubic));
            assert!((value - cubic(position)).abs() < 1e-5);
        }
    }
}
