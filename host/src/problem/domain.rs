//! The shapes on which the equation can be solved.

/// Where the equation holds. Each pair is a lower and an upper bound.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// A rod or a slab, along x.
    Interval([f64; 2]),
    /// A cylinder or the ground around a well, along r.
    Radial([f64; 2]),
    /// A ball or a shell, along r.
    Sphere([f64; 2]),
    /// A plate, along x and y.
    Rectangle([[f64; 2]; 2]),
    /// One well-mixed body, which has no coordinates. [`super::Problem::domain`] never gives it.
    #[doc(hidden)]
    Body,
}

impl Domain {
    /// The bounds of each coordinate.
    pub fn bounds(&self) -> &[[f64; 2]] {
        match self {
            Self::Interval(bounds) | Self::Radial(bounds) | Self::Sphere(bounds) => {
                std::slice::from_ref(bounds)
            }
            Self::Rectangle(bounds) => bounds,
            Self::Body => &[],
        }
    }

    /// The name of each coordinate.
    pub fn coordinates(&self) -> &'static [&'static str] {
        match self {
            Self::Interval(_) => &["x"],
            Self::Radial(_) | Self::Sphere(_) => &["r"],
            Self::Rectangle(_) => &["x", "y"],
            Self::Body => &[],
        }
    }

    /// The names of the lower and the upper edge of each coordinate in turn.
    pub(crate) fn edges(&self) -> &'static [&'static str] {
        match self {
            Self::Interval(_) => &["left", "right"],
            Self::Radial(_) | Self::Sphere(_) => &["inner", "outer"],
            Self::Rectangle(_) => &["left", "right", "bottom", "top"],
            Self::Body => &[],
        }
    }

    /// The power of the first coordinate in the volume element.
    pub(crate) fn curvature(&self) -> i32 {
        match self {
            Self::Interval(_) | Self::Rectangle(_) | Self::Body => 0,
            Self::Radial(_) => 1,
            Self::Sphere(_) => 2,
        }
    }

    /// The position itself if it is in the domain, the edge if only rounding has put it outside.
    pub(crate) fn admit(&self, position: [f64; 2]) -> Option<[f64; 2]> {
        let mut inside = [0.0; 2];
        for (axis, &[lower, upper]) in self.bounds().iter().enumerate() {
            inside[axis] = position[axis].clamp(lower, upper);
            let rounding = 8.0 * f64::EPSILON * lower.abs().max(upper.abs());
            if position[axis].is_nan() || (inside[axis] - position[axis]).abs() > rounding {
                return None;
            }
        }
        Some(inside)
    }

    /// A phrase such as `x from 0.0 to 1.0`.
    pub(crate) fn describe(&self) -> String {
        let ranges: Vec<String> = (self.coordinates().iter().zip(self.bounds()))
            .map(|(name, [lower, upper])| format!("{name} from {lower:?} to {upper:?}"))
            .collect();
        ranges.join(" and ")
    }

    /// Evenly spaced positions with the edges included, the last coordinate running fastest.
    pub(crate) fn grid(&self, counts: [usize; 2]) -> Vec<[f64; 2]> {
        let [xs, ys] = self.grid_lines(counts);
        (xs.iter())
            .flat_map(|&x| ys.iter().map(move |&y| [x, y]))
            .collect()
    }

    /// The coordinates of [`Self::grid`] along each axis. A lone line is in the middle.
    pub(crate) fn grid_lines(&self, counts: [usize; 2]) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| match (self.bounds().get(axis), counts[axis]) {
            (None, _) => vec![0.0],
            (Some(&[lower, upper]), 1) => vec![0.5 * (lower + upper)],
            (Some(&[lower, upper]), count) => (0..count)
                .map(|index| index as f64 / (count - 1) as f64)
                .map(|share| (lower * (1.0 - share) + upper * share).clamp(lower, upper))
                .collect(),
        })
    }
}
