//! The times at which a model stores its basis.
//!
//! Between knots, the core takes the cubic through the nearest four in `ln(t − origin)`. Knots are
//! ranked by adding, one after another, the time at which that cubic errs most.
//!
//! Segments share the knot at a switch, unless the readings jump there, as in a pumped well. The
//! later one then starts at the next time, and its cubic reaches back to the switch.

use std::ops::RangeInclusive;

use faer::{MatRef, Row};

use crate::problem::{Problem, Times};
use crate::snapshots::design::{breaks, last_switch};

/// Readings jump where their first change after a switch is this many times their second. A square
/// root of time gives up to 2.4.
const JUMP: f64 = 4.0;
/// A cubic reaches back over at most this share of its segment.
const REACH: f64 = 1e-3;

/// The times from one switch to the next, as a model holds them.
#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub origin: f64,
    /// Indices into the times, rising to the segment's end. One that holds only the instant before
    /// a jump at the first time has that time four times.
    pub knots: Vec<usize>,
}

impl Segment {
    fn position(&self, time: f64) -> f64 {
        libm::log(time - self.origin)
    }

    /// The last time, which the format wants later than the model's first.
    pub fn end(&self, times: &[f64]) -> f64 {
        let earliest = (times[0] as f32).next_up().max(f32::MIN_POSITIVE);
        times[*self.range().end()].max(earliest.into())
    }

    /// The number that a model holds for each knot. These rise, even for a single instant.
    pub fn positions(&self, times: &[f64]) -> impl Iterator<Item = f64> {
        let step = f64::from(*self.range().end() == 0);
        let knots = self.knots.iter().zip(0..);
        knots.map(move |(&knot, place)| self.position(times[knot]) + step * f64::from(place))
    }

    fn range(&self) -> RangeInclusive<usize> {
        self.knots[0]..=self.knots[self.knots.len() - 1]
    }

    /// The `count` knots around the gap before the knot at `place`, moved inward at the ends.
    fn around(&self, place: usize, count: usize) -> &[usize] {
        &self.knots[place.saturating_sub(2).min(self.knots.len() - count)..][..count]
    }

    /// The functions at `position`, by the polynomial through `knots`.
    fn through(
        &self,
        knots: &[usize],
        times: &[f64],
        functions: MatRef<f64>,
        position: f64,
    ) -> Row<f64> {
        let nodes: Vec<f64> = knots
            .iter()
            .map(|&knot| self.position(times[knot]))
            .collect();
        let mut values = Row::zeros(functions.ncols());
        for (index, &knot) in knots.iter().enumerate() {
            let others = nodes
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index);
            let weight: f64 = others
                .map(|(_, node)| (position - node) / (nodes[index] - node))
                .product();
            values += functions.row(knot) * weight;
        }
        values
    }

    /// The squared error of the cubic at a time, summed over the functions.
    fn error(&self, times: &[f64], functions: MatRef<f64>, time: usize) -> f64 {
        let position = self.position(times[time]);
        let cubic = self.through(self.nearest(time), times, functions, position);
        (cubic - functions.row(time)).squared_norm_l2()
    }

    /// The error that a knot at this time would remove: none if `f32` cannot tell it from another.
    fn gain(&self, times: &[f64], functions: MatRef<f64>, time: usize) -> f64 {
        let position = self.position(times[time]);
        let is_apart = |&knot: &usize| (self.position(times[knot]) - position).abs() >= 1e-5;
        match self.nearest(time).iter().all(is_apart) {
            true => self.error(times, functions, time),
            false => 0.0,
        }
    }

    fn nearest(&self, time: usize) -> &[usize] {
        self.around(self.knots.partition_point(|&knot| knot < time), 4)
    }

    /// The error of the cubic in the gap before the knot at `place`, where nothing is known, and
    /// that gap's length. It is taken as the change that a fifth knot makes, or else the fourth.
    fn doubt(&self, times: &[f64], functions: MatRef<f64>, place: usize) -> (f64, f64) {
        let other = if self.knots.len() > 4 { 5 } else { 3 };
        let [from, to] = [place - 1, place].map(|place| self.position(times[self.knots[place]]));
        let middle = 0.5 * (from + to);
        let through = |count| self.through(self.around(place, count), times, functions, middle);
        ((through(4) - through(other)).norm_l2(), to - from)
    }

    /// The segment over `range` with every second time as a knot, or four spread evenly.
    fn thinned(origin: f64, range: &RangeInclusive<usize>, count: usize) -> Self {
        let (first, span) = (*range.start(), range.end() - range.start());
        let knots = (0..count).map(|knot| first + (knot * span).div_ceil(count - 1));
        Self {
            origin,
            knots: knots.collect(),
        }
    }
}

/// Segments with their first four knots, and the order in which to add more.
pub(crate) struct Knots {
    segments: Vec<Segment>,
    /// The segment for the first time, if the readings jump there.
    instant: Option<Segment>,
    /// Each further knot's segment and time, with the error that there is without it.
    ranked: Vec<(usize, usize, f64)>,
    /// An estimate of the error that is left with every time as a knot.
    pub unresolved: f64,
    /// The same for each gap between two times.
    pub doubts: Vec<f64>,
}

impl Knots {
    /// `functions` has a row per time. A range needs at least four times.
    pub fn new(problem: &Problem, times: &[f64], functions: MatRef<f64>) -> Self {
        let mut knots = Self {
            segments: Vec::new(),
            instant: None,
            ranked: Vec::new(),
            unresolved: 0.0,
            doubts: vec![0.0; times.len() - 1],
        };
        if matches!(problem.times(), Times::At(_)) || !problem.measured().is_empty() {
            return knots;
        }
        for (switch, range) in ranges(problem, times, functions) {
            let origin = best_origin(problem, times, functions, switch, &range).origin;
            if switch == 0 && *range.start() > 0 {
                knots.instant = Some(Segment::thinned(origin, &(0..=0), 4));
            }
            let whole = Segment {
                origin,
                knots: range.clone().collect(),
            };
            let (mut squares, mut length) = (0.0, 0.0);
            for place in 1..whole.knots.len() {
                let (doubt, gap) = whole.doubt(times, functions, place);
                knots.doubts[whole.knots[place - 1]] = doubt;
                (squares, length) = (squares + gap * doubt * doubt, length + gap);
            }
            knots.unresolved += squares / length * whole.knots.len() as f64 / times.len() as f64;
            knots.segments.push(Segment::thinned(origin, &range, 4));
        }
        knots.unresolved = knots.unresolved.sqrt();
        knots.rank(times, functions);
        knots
    }

    fn rank(&mut self, times: &[f64], functions: MatRef<f64>) {
        let mut segments = self.segments.clone();
        let mut errors = vec![(0.0, 0); times.len()];
        for (index, segment) in segments.iter().enumerate() {
            for time in segment.range() {
                errors[time] = (segment.gain(times, functions, time), index);
            }
        }
        loop {
            let total = (errors.iter().map(|e| e.0).sum::<f64>() / times.len() as f64).sqrt();
            let worst = (0..times.len()).max_by(|&a, &b| errors[a].0.total_cmp(&errors[b].0));
            let Some(time) = worst.filter(|_| total > 1e-7) else {
                return;
            };
            let index = errors[time].1;
            self.ranked.push((index, time, total));
            let segment = &mut segments[index];
            let place = segment.knots.partition_point(|&knot| knot < time);
            segment.knots.insert(place, time);
            let last = segment.knots[(place + 4).min(segment.knots.len() - 1)];
            let first = segment.knots[place.saturating_sub(4)] + 1;
            for (time, (error, _)) in (first..).zip(&mut errors[first..last]) {
                *error = segment.gain(times, functions, time);
            }
        }
    }

    /// The segments with the fewest knots that leave at most `error`. None for listed times.
    pub fn segments(&self, error: f64) -> Vec<Segment> {
        let mut segments = self.segments.clone();
        for &(index, time, _) in self.ranked.iter().take_while(|knot| knot.2 > error) {
            segments[index].knots.push(time);
        }
        segments.iter_mut().for_each(|s| s.knots.sort_unstable());
        self.instant.iter().cloned().chain(segments).collect()
    }
}

/// Which of the times at odd places a cubic through those at even places misses by more than `error`.
pub(super) fn missed(
    problem: &Problem,
    times: &[f64],
    functions: MatRef<f64>,
    error: f64,
) -> Vec<usize> {
    let mut missed = Vec::new();
    for (switch, range) in ranges(problem, times, functions) {
        let even = range.start().next_multiple_of(2)..=*range.end();
        let segment = best_origin(problem, times, functions, switch, &even);
        missed.extend(range.filter(|&time| segment.gain(times, functions, time) > error * error));
    }
    missed
}

/// Splits the times at each switch that is among them and leaves four times on either side.
/// Gives the place of each part's switch, and of its times.
fn ranges(
    problem: &Problem,
    times: &[f64],
    functions: MatRef<f64>,
) -> Vec<(usize, RangeInclusive<usize>)> {
    let last = times.len() - 1;
    let mut ends = vec![0];
    for switch in breaks(problem, times[0], times[last]) {
        let index = times.partition_point(|&time| time < switch * (1.0 - 1e-6));
        if index >= ends[ends.len() - 1] + 3
            && index + 3 <= last
            && times[index] <= switch * (1.0 + 1e-6)
        {
            ends.push(index);
        }
    }
    ends.push(last);
    let change = |time: usize| (functions.row(time + 1) - functions.row(time)).norm_l2();
    let part = |from: usize, to: usize| {
        let jumps = to >= from + 5
            && times[from + 1] - times[from] < REACH * (times[to] - times[from])
            && change(from) > (JUMP * change(from + 1)).max(1e-5);
        (from, from + usize::from(jumps)..=to)
    };
    ends.windows(2).map(|pair| part(pair[0], pair[1])).collect()
}

/// Every second time, with the origin of the logarithm under which those best predict the others.
/// Far origins make the scale linear.
fn best_origin(
    problem: &Problem,
    times: &[f64],
    functions: MatRef<f64>,
    switch: usize,
    range: &RangeInclusive<usize>,
) -> Segment {
    let (start, end) = (times[switch], times[*range.end()]);
    let first_gap = times[switch + 1] - start;
    let gaps = (0..16).map(|power| first_gap * 4f64.powi(power));
    let gaps = gaps.take_while(|&gap| gap < 8.0 * (end - start));
    let count = ((range.end() - range.start()) / 2 + 1).max(4);
    // The last switch comes first, and so wins where the times are too few to tell.
    let gaps = [start - last_switch(problem, start)]
        .into_iter()
        .chain(gaps);
    let candidates = gaps.filter(|&gap| gap > 0.0);
    let candidates = candidates.map(|gap| {
        // The model holds the origin in `f32`, and it must stay before the start there.
        let origin = f64::from((start - gap.max(1e-6 * start)) as f32);
        let segment = Segment::thinned(origin, range, count);
        let squares = range
            .clone()
            .map(|time| segment.error(times, functions, time));
        let squares = squares.sum::<f64>();
        (segment, squares)
    });
    let best = candidates.min_by(|a, b| a.1.total_cmp(&b.1));
    best.expect("the first gap is always a candidate").0
}
