//! Where, along one variable, an expression jumps, kinks or may hide a narrow peak.
//!
//! Sampling alone would step over a thin layer or a short pulse. The expression itself says where
//! to look: at the zeros of the arguments of `step`, `abs`, `min` and `max`, and of each difference.

use std::f64::consts::FRAC_PI_2;

use super::{Expr, Function, Node, Operator, TIME, VARIABLES};
use crate::problem::limits;

/// The samples among which a curved argument's changes of sign are sought, in space and in time.
const SAMPLES: [usize; VARIABLES] = [512, 512, 8192];

/// The search stops here. It allows for the same switch being met twice.
const MOST_BREAKS: usize = 2 * limits::SWITCHES;

/// The places on a line through space or time at which a mesh, or a piecewise fit, should be cut.
#[derive(Debug, Clone)]
pub(crate) struct Breakpoints<'a> {
    /// Where the value or its slope may jump. Unsorted.
    pub breaks: Vec<f64>,
    /// Where a sum changes sign, as `x - x0` does at the centre of a peak. Unsorted.
    pub centres: Vec<f64>,
    /// The phase at both bounds of each sine or cosine. The last few have their peaks sampled.
    waves: Vec<[f64; 2]>,
    /// Without a point, what depends on a parameter is passed over.
    point: Option<&'a [f64]>,
    variable: usize,
    bounds: [f64; 2],
}

/// Sorts `places`, and keeps one of any that lie within `tolerance` of each other.
pub(crate) fn sort_and_merge(places: &mut Vec<f64>, tolerance: impl Fn(f64) -> f64) {
    places.sort_by(f64::total_cmp);
    places.dedup_by(|next, kept| *next - *kept <= tolerance(*kept));
}

impl<'a> Breakpoints<'a> {
    /// Nothing found yet, along `variable` between `bounds`.
    pub fn new(point: Option<&'a [f64]>, variable: usize, bounds: [f64; 2]) -> Self {
        Self {
            breaks: Vec::new(),
            centres: Vec::new(),
            waves: Vec::new(),
            point,
            variable,
            bounds,
        }
    }

    /// Adds the breakpoints of those parts of `expr` that use this variable and no other.
    pub fn survey(&mut self, expr: &Expr) {
        self.visit(expr, None);
    }

    /// Adds all breakpoints of `expr` on the line through `place`.
    pub fn survey_through(&mut self, expr: &Expr, place: [f64; VARIABLES]) {
        self.visit(expr, Some(place));
    }

    /// Whether the search was cut short at the limit on switches.
    pub fn overflowed(&self) -> bool {
        self.breaks.len() > MOST_BREAKS
    }

    /// Inner parts go first: their zeros tell the outer ones where to sample.
    fn visit(&mut self, expr: &Expr, place: Option<[f64; VARIABLES]>) {
        if !expr.varies_with(self.variable) || self.overflowed() {
            return;
        }
        match &*expr.node {
            Node::Schedule(schedule) => {
                let switches = schedule.switches(self.bounds[1]);
                self.breaks.extend(switches.take(MOST_BREAKS + 1));
            }
            Node::Call(function, argument) => {
                self.visit(argument, place);
                match function {
                    Function::Step | Function::Abs => self.add_breaks(argument, place),
                    Function::Sin | Function::Cos if argument.is_linear_in(self.variable) => {
                        let phase = self.along(argument, place);
                        let ends = phase.map(|phase| self.bounds.map(phase));
                        self.waves.extend(ends);
                    }
                    _ => {}
                }
            }
            Node::Binary(operator, left, right) => {
                self.visit(left, place);
                self.visit(right, place);
                match operator {
                    Operator::Min | Operator::Max => self.add_breaks(&(left - right), place),
                    Operator::Add | Operator::Subtract if expr.is_linear_in(self.variable) => {
                        let zeros = self.zeros(expr, place);
                        self.centres.extend(zeros);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn add_breaks(&mut self, argument: &Expr, place: Option<[f64; VARIABLES]>) {
        let zeros = self.zeros(argument, place);
        self.breaks.extend(zeros);
        if self.breaks.len() > limits::SWITCHES {
            sort_and_merge(&mut self.breaks, |_| 0.0);
        }
    }

    /// `expr` as a function of this variable alone, if all else that it uses is known.
    fn along<'e>(
        &self,
        expr: &'e Expr,
        place: Option<[f64; VARIABLES]>,
    ) -> Option<impl Fn(f64) -> f64 + use<'a, 'e>> {
        let variable = self.variable;
        let uses_others = (0..VARIABLES).any(|other| other != variable && expr.varies_with(other));
        if (uses_others && place.is_none()) || (expr.uses_parameters() && self.point.is_none()) {
            return None;
        }
        let point = self.point.unwrap_or(&[]);
        Some(move |along: f64| {
            let mut place = place.unwrap_or_default();
            place[variable] = along;
            expr.at(point, place)
        })
    }

    /// Where `expr` changes sign, each to the last bit.
    fn zeros(&self, expr: &Expr, place: Option<[f64; VARIABLES]>) -> Vec<f64> {
        let Some(value) = self.along(expr, place) else {
            return Vec::new();
        };
        let (point, place) = (self.point.unwrap_or(&[]), place.unwrap_or_default());
        let samples = if expr.is_linear_in(self.variable) {
            self.bounds.to_vec()
        } else {
            self.samples()
        };
        let mut grid = [&place[..1], &place[1..TIME], &place[TIME..]];
        grid[self.variable] = &samples;
        let values = expr.on_grid(point, grid);
        (samples.windows(2).zip(values.windows(2)))
            .filter(|(_, values)| (values[0] >= 0.0) != (values[1] >= 0.0))
            .take(MOST_BREAKS + 1)
            .map(|(ends, _)| bisect([ends[0], ends[1]], &value))
            .collect()
    }

    fn samples(&self) -> Vec<f64> {
        let [lower, upper] = self.bounds;
        let count = SAMPLES[self.variable];
        let mut samples: Vec<f64> = (0..=count)
            .map(|index| lower + (upper - lower) * (index as f64 / count as f64))
            .chain(self.breaks.iter().chain(&self.centres).copied())
            .collect();
        for &[first, last] in self.waves.iter().rev().take(4) {
            let [first, last] = [first, last].map(|phase| phase / FRAC_PI_2);
            let quarters = (0..4 * MOST_BREAKS).map(|index| first.min(last).ceil() + index as f64);
            let quarters = quarters.take_while(|&quarter| quarter < first.max(last));
            samples
                .extend(quarters.map(|it| lower + (upper - lower) * (it - first) / (last - first)));
        }
        samples.sort_by(f64::total_cmp);
        samples
    }
}

fn bisect([mut lower, mut upper]: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    let side = value(lower) >= 0.0;
    // Enough halvings for the last bit of a zero that is 1e-20 of the bracket.
    for _ in 0..120 {
        let middle = 0.5 * (lower + upper);
        if middle <= lower || middle >= upper {
            break;
        }
        if (value(middle) >= 0.0) == side {
            lower = middle;
        } else {
            upper = middle;
        }
    }
    if value(lower).abs() < value(upper).abs() {
        lower
    } else {
        upper
    }
}

impl Expr {
    /// Whether it holds a `step`, `abs`, `min` or `max` of a coordinate.
    pub fn has_break(&self) -> bool {
        self.any_break(Self::varies_in_space)
    }

    /// Whether it holds one of both x and y, which [`Breakpoints::survey`] passes over.
    pub fn has_oblique_break(&self) -> bool {
        self.any_break(|part| part.varies_with(0) && part.varies_with(1))
    }

    fn any_break(&self, counts: fn(&Self) -> bool) -> bool {
        match &*self.node {
            Node::Call(Function::Step | Function::Abs, _)
            | Node::Binary(Operator::Min | Operator::Max, ..) => counts(self),
            Node::Call(_, argument) => argument.any_break(counts),
            Node::Binary(_, left, right) => left.any_break(counts) || right.any_break(counts),
            _ => false,
        }
    }

    fn is_linear_in(&self, variable: usize) -> bool {
        let constant = |expr: &Expr| !expr.varies_with(variable);
        let linear = |expr: &Expr| expr.is_linear_in(variable);
        constant(self)
            || match &*self.node {
                Node::Variable(_) => true,
                Node::Binary(Operator::Add | Operator::Subtract, a, b) => linear(b) && linear(a),
                Node::Binary(Operator::Multiply, a, b) if constant(a) => linear(b),
                Node::Binary(Operator::Multiply | Operator::Divide, a, b) => {
                    constant(b) && linear(a)
                }
                _ => false,
            }
    }
}
