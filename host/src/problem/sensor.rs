//! What is read, and where.

use super::expression::Expr;
use super::{Domain, Noise, Prior};

/// One column of readings: `gain · (what it reads) + offset`.
#[derive(Debug, Clone)]
pub struct Sensor {
    /// Its name, which heads its column in a readings file.
    pub name: String,
    /// The prior of its offset, if that is an unknown.
    pub unknown_offset: Option<Prior>,
    /// Where it is; the second coordinate is 0 in one dimension. A position that uses parameters is
    /// given at their medians. Absent if there is no domain, or if the sensor reads the mean.
    pub position: Option<[f64; 2]>,
    /// Its coordinates, which may use parameters. Those that it lacks are 0.
    pub(crate) at: [Expr; 2],
    pub(crate) reads: Observable,
    pub(crate) gain: Expr,
    /// The known or computed offset.
    pub(crate) offset: Expr,
    pub(super) noise: Option<Noise>,
    pub(super) unit: String,
    pub(super) is_virtual: bool,
}

/// What a sensor reads, in the general form that the solver takes:
/// `value · u + slope · du/dx + formula`, through a first-order lag. The kinds of sensor in `file/reads` fill in this form.
#[derive(Debug, Clone)]
pub(crate) struct Observable {
    /// Observables of the same kind have the same unit.
    pub kind: &'static str,
    pub value: Expr,
    pub slope: Expr,
    /// Whether it is the mean over the domain. Then `value` is uniform and `slope` is 0.
    pub is_mean: bool,
    /// The bounds along each axis of the part that a mean is over; none if that is the whole domain.
    pub over: Vec<[Expr; 2]>,
    /// A function of the parameters and of time, which needs no equation.
    pub formula: Expr,
    /// The sensor's own time constant, which may use parameters; 0 if it follows at once.
    pub lag: Expr,
}

impl Observable {
    /// u at one place.
    pub fn value() -> Self {
        Self {
            kind: "value",
            value: 1.0.into(),
            slope: 0.0.into(),
            is_mean: false,
            over: Vec::new(),
            formula: 0.0.into(),
            lag: 0.0.into(),
        }
    }

    /// Whether it takes no more than u at one place.
    pub fn is_pointwise(&self) -> bool {
        self.slope.is_zero() && !self.is_mean
    }
}

impl Sensor {
    /// A sensor that reads u itself.
    pub(super) fn plain(name: String, position: Option<[f64; 2]>, noise: Option<Noise>) -> Self {
        Self {
            name,
            unknown_offset: None,
            position,
            at: position.unwrap_or_default().map(Expr::from),
            reads: Observable::value(),
            gain: 1.0.into(),
            offset: 0.0.into(),
            noise,
            unit: String::new(),
            is_virtual: false,
        }
    }

    /// Its expressions that may vary in time.
    pub(super) fn forcings(&self) -> [&Expr; 2] {
        [&self.reads.formula, &self.offset]
    }

    /// Its own figures for the noise, with those of `[noise]` for the rest. Absent if neither has any.
    pub fn noise(&self) -> Option<Noise> {
        self.noise
    }

    /// The median of its unknown offset, which a model's mean holds; 0 if it has none.
    pub(crate) fn median_offset(&self) -> f64 {
        self.unknown_offset.map_or(0.0, |prior| prior.at_input(0.0))
    }

    /// Whether it is never read, and only predicted.
    pub fn is_virtual(&self) -> bool {
        self.is_virtual
    }

    /// The unit of its readings, or nothing.
    pub fn unit(&self) -> &str {
        &self.unit
    }
}

/// The bounds of [`Observable::over`] at `point`, if they enclose a part of `domain`.
pub(crate) fn region(domain: Domain, over: &[[Expr; 2]], point: &[f64]) -> Option<[[f64; 2]; 2]> {
    let corner = |side: usize| {
        let along = |axis: usize| over.get(axis).map_or(0.0, |it| it[side].value(point));
        domain.admit([along(0), along(1)])
    };
    let (lower, upper) = (corner(0)?, corner(1)?);
    let has_room = (0..over.len()).all(|axis| lower[axis] < upper[axis]);
    has_room.then(|| [0, 1].map(|axis| [lower[axis], upper[axis]]))
}
