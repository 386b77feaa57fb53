//! The times at which an experiment's model is corrected.
//!
//! A small model also saves on knots, and no correction at those could mend the cubics between them.
//! So the corrected model has more. Listed times stay as they are.

use tinyeki_core::Model;

use crate::model::as_written;
use crate::training::bytes::{floats, read_floats};

/// Each gap between two knots is cut into this many. A cubic then errs 256 times less.
const PARTS: usize = 4;
/// Knots whose logarithms are closer than this are not cut, since `f32` could hardly order them.
const CLOSEST: f64 = 1e-4;
/// A time in `f32` may miss the switch that it stands for by this share.
const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// The knots of a corrected model.
pub(super) struct Knots {
    /// The payload's fields.
    pub segments: Vec<u8>,
    pub knots: Vec<u8>,
    /// The time of each knot. These never fall, and a switch is there for the segment on each side.
    pub times: Vec<f64>,
}

impl Knots {
    pub fn new(model: &Model<'_>) -> Self {
        let payload = model.payload();
        let mut finer = Self {
            segments: Vec::new(),
            knots: Vec::new(),
            times: model.listed_times().map(as_written).collect(),
        };
        if payload.segments.is_empty() {
            finer.knots = payload.knots.to_vec();
            return finer;
        }
        let (segments, knots) = (read_floats(payload.segments), read_floats(payload.knots));
        let [first, last] = payload.span.map(as_written);
        let (mut knots, mut start) = (&knots[..], first);
        for &[end, origin, count] in segments.as_chunks().0 {
            let own;
            (own, knots) = knots.split_at(count as usize);
            let mut positions = vec![own[0]];
            for pair in own.windows(2) {
                let gap = pair[1] - pair[0];
                let parts = if gap < CLOSEST { 1 } else { PARTS };
                let position = |part| pair[0] + gap * part as f64 / parts as f64;
                positions.extend((1..=parts).map(|part| f64::from(position(part) as f32)));
            }
            // A reading at a switch is of the instant before it, so rounding must not carry it past.
            let stop = match end as f32 == last as f32 {
                true => last,
                false => (end * (1.0 - ROUNDING)).max(first),
            };
            finer.times.extend(positions.iter().map(|&position| {
                let time = origin + position.exp();
                let slack = ROUNDING * (start + (start - origin) * (1.0 + position.abs()));
                let is_instant = stop - start <= slack;
                if is_instant || time - start <= slack {
                    start
                } else {
                    time.min(stop)
                }
            }));
            (finer.segments).extend(floats([end, origin, positions.len() as f64]));
            finer.knots.extend(floats(positions));
            start = stop;
        }
        finer
    }
}
