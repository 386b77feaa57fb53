//! The typical instrument, and how far its constants can move a place from there.

use super::entry::{Checked, Entry};
use crate::problem::expression::Expr;
use crate::problem::{Constant, limits};

/// Each parameter at its median, and each constant that stands as a parameter at its value.
pub(super) struct Typical {
    pub point: [f64; limits::UNKNOWNS],
    /// Those constants, each with its index in the point.
    constants: Vec<(usize, Constant)>,
}

impl Typical {
    pub fn new() -> Self {
        Self {
            point: [0.0; limits::UNKNOWNS],
            constants: Vec::new(),
        }
    }

    /// Notes that a constant is the parameter with this index.
    pub fn vary(&mut self, index: usize, constant: &Constant) {
        self.point[index] = constant.value;
        self.constants.push((index, constant.clone()));
    }

    /// Refuses `entry` if the constants can bring `above` below `below`, which would have this `effect`.
    ///
    /// Each goes to the end of its reach that narrows the gap, which is the worst case for sums and
    /// products. The solver checks each point that it is given as well.
    pub fn keep_order(
        &self,
        [below, above]: [&Expr; 2],
        entry: &Entry,
        effect: &str,
    ) -> Checked<()> {
        let gap = |point: &[f64]| above.value(point) - below.value(point);
        let (mut point, mut moved) = (self.point, Vec::new());
        for (index, constant) in &self.constants {
            let before = point;
            for end in constant.reach() {
                let mut trial = before;
                trial[*index] = end;
                if gap(&trial) < gap(&point) {
                    point = trial;
                }
            }
            if point != before {
                moved.push(format!("`{}` = {:?}", constant.name, point[*index] as f32));
            }
        }
        let rounding = 8.0 * f64::EPSILON * above.value(&point).abs();
        if moved.is_empty() || gap(&point) >= -rounding {
            return Ok(());
        }
        let cause = format!("with {}, {effect}", moved.join(" and "));
        Err(entry.mistake(cause).remedy(
            "a model covers each constant's `range`, and three times its `sd` beyond: narrow \
             those, or use one constant for an edge and for the sensor on it",
        ))
    }
}
