//! The reduced basis at a sensor and a time.
//!
//! `reading(s, t) = scale · (mean(s, t) + Σ_k basis_k(s, t) · c_k)`.
//!
//! With listed times, the mean and the basis are looked up. With a range, they are cubics through
//! the four nearest knots, in `ln(t − origin)`. Each switch of the forcing starts a new segment,
//! with its origin just before it, since diffusion is smooth in the logarithm of the time since.

use nalgebra::Vector4;

use super::Model;
use super::format::{Word, float, words};
use crate::Error;

/// How far a reading's time may lie from a listed one, as a share of it: five printed digits.
const LISTED_TOLERANCE: f32 = 5e-5;
/// The same at the ends of a range, where only a change of unit has rounded the time.
const RANGE_TOLERANCE: f32 = 1e-6;

/// The rows of the stored basis that make up one time.
enum Stencil {
    Knot(usize),
    Cubic { first: usize, weights: Vector4<f32> },
}

impl<'a> Model<'a> {
    /// The first and the last time that the model covers.
    pub fn time_span(&self) -> (f32, f32) {
        self.payload.span.into()
    }

    /// The times of a model with listed times; none for a model with a range.
    pub fn listed_times(&self) -> impl ExactSizeIterator<Item = f32> + use<'a> {
        let listed = self.payload.segments.is_empty();
        let knots = if listed { self.payload.knots } else { &[] };
        words(knots).iter().map(float)
    }

    /// Whether a reading at this time can be used. A model never extrapolates.
    pub fn covers(&self, time: f32) -> bool {
        let [start, end] = self.payload.span;
        if self.payload.segments.is_empty() {
            return self.listed_knot(time).is_some();
        }
        start * (1.0 - RANGE_TOLERANCE) <= time && time <= end * (1.0 + RANGE_TOLERANCE)
    }

    /// Writes the mean and the `rank` basis functions at a sensor and a time, in units of the
    /// payload's `scale`. A reading is their inner product with 1 and the coefficients.
    pub fn basis(&self, sensor: usize, time: f32, values: &mut [f32]) -> Result<(), Error> {
        let width = 1 + self.rank();
        if sensor >= self.sensor_count() {
            return Err(Error::UnknownSensor);
        }
        if values.len() != width {
            return Err(Error::WrongShape);
        }
        let knots = words(self.payload.knots).len();
        let row = |knot: usize| {
            let rest = words(self.payload.basis).get((sensor * knots + knot) * width..);
            rest.unwrap_or_default().iter().map(float)
        };
        match self.stencil(time).ok_or(Error::TimeNotCovered)? {
            Stencil::Knot(knot) => {
                for (value, stored) in values.iter_mut().zip(row(knot)) {
                    *value = stored;
                }
            }
            Stencil::Cubic { first, weights } => {
                values.fill(0.0);
                for (knot, weight) in (first..).zip(weights.as_slice()) {
                    for (value, stored) in values.iter_mut().zip(row(knot)) {
                        *value += weight * stored;
                    }
                }
            }
        }
        Ok(())
    }

    fn listed_knot(&self, time: f32) -> Option<usize> {
        let knots = words(self.payload.knots);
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

    fn stencil(&self, time: f32) -> Option<Stencil> {
        if self.payload.segments.is_empty() {
            return self.listed_knot(time).map(Stencil::Knot);
        }
        if !self.covers(time) {
            return None;
        }
        let [start, end] = self.payload.span;
        let time = crate::arithmetic::bounded(time, start, end);
        let segment = self.segments().find(|segment| time <= segment.end)?;
        let position = libm::logf(time - segment.origin);
        let first = count_below(segment.knots, position)
            .saturating_sub(2)
            .min(segment.knots.len().checked_sub(4)?);
        let nodes = segment.knots.get(first..)?.first_chunk()?;
        Some(Stencil::Cubic {
            first: segment.first + first,
            weights: lagrange(nodes.each_ref().map(float), position),
        })
    }

    fn segments(&self) -> impl Iterator<Item = Segment<'a>> + use<'a> {
        let knots = words(self.payload.knots);
        let records = words(self.payload.segments).as_chunks().0;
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
        let rising = |knots: &[Word]| knots.is_sorted_by(|a, b| float(a) < float(b));
        let knots = words(self.payload.knots);
        let [mut start, end] = self.payload.span;
        if !(0.0 <= start && start <= end) {
            return false;
        }
        if self.payload.segments.is_empty() {
            return rising(knots);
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

fn count_below(knots: &[Word], position: f32) -> usize {
    knots.partition_point(|knot| float(knot) < position)
}

/// The weights `Π_{j ≠ i} (x − n_j) / (n_i − n_j)` of the cubic through four nodes.
fn lagrange([a, b, c, d]: [f32; 4], position: f32) -> Vector4<f32> {
    let nodes = Vector4::new(a, b, c, d);
    let others = [[b, c, d, a], [c, d, a, b], [d, a, b, c]].map(Vector4::from);
    others.iter().fold(Vector4::repeat(1.0), |weights, other| {
        let factors = (Vector4::repeat(position) - other).component_div(&(nodes - other));
        weights.component_mul(&factors)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_reproduce_a_cubic() {
        let cubic = |x: f32| 1.0 - 2.0 * x + 0.5 * x * x * x;
        let nodes = [-1.0, 0.2, 0.5, 2.0];
        for position in [-1.0, -0.3, 0.4, 1.9] {
            let value = lagrange(nodes, position).dot(&Vector4::from(nodes.map(cubic)));
            assert!((value - cubic(position)).abs() < 1e-5);
        }
    }
}
