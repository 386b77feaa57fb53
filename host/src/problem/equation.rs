//! The equation in the general form that the solver takes, with its conditions:
//!
//! `Σ capacity_k · T_k u = div(conductivity · grad u − velocity · u) − loss · u + source`
//!
//! Each `T_k` is an operator in time, such as `D^α`. The terms in `file/terms` fill in this form.

use num_complex::Complex64;

use super::Domain;
use super::expression::Expr;

/// The equation, with its boundary and initial conditions.
#[derive(Debug, Clone)]
pub(crate) struct Equation {
    /// At the parameters' medians. A solve takes its bounds from [`Self::domain_at`].
    pub domain: Domain,
    /// The lower and the upper end of each coordinate. They may use parameters.
    pub ends: Vec<[Expr; 2]>,
    /// The terms on the left. The first is `capacity · D^α u`.
    pub stores: Vec<Store>,
    pub conductivity: Expr,
    /// Along each axis. It is the same everywhere.
    pub velocity: [Expr; 2],
    /// β, if `conductivity · (−Δ)^β` takes the place of ordinary diffusion.
    pub space_order: Option<Expr>,
    pub loss: Expr,
    pub source: Expr,
    pub initial: Expr,
    /// One for each of [`Domain::edges`]: edge `2 * axis` is the lower end of that axis.
    pub boundary: Vec<Condition>,
}

/// What the values of an expression must be, besides finite.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Allowed {
    Any,
    Positive,
    NotNegative,
    /// From 0 to 1.
    Order,
    /// Above 0, and up to 1.
    PositiveOrder,
}

/// What messages call an expression, and what its values must be.
pub(crate) type Rule = (&'static str, Allowed);

/// A term `capacity · T u` that holds some of u back, for a linear operator T in time.
#[derive(Debug, Clone)]
pub(crate) struct Store {
    pub capacity: (Rule, Expr),
    /// The Laplace transform of `T u` is `symbol(s, arguments) · (û − initial / s)`. The symbol must
    /// be real and rising for s > 0, and keep the upper half plane, as `s^α` does.
    pub symbol: fn(Complex64, &[f64]) -> Complex64,
    /// They may use parameters.
    pub arguments: Vec<(Rule, Expr)>,
    /// The edge that it is confined to, and its own value at time 0. Absent if it fills the domain.
    pub at_edge: Option<(usize, Expr)>,
}

impl Store {
    /// `capacity · D^order u` throughout the domain, with Caputo's derivative.
    pub fn caputo(capacity: (Rule, Expr), order: (&'static str, Expr)) -> Self {
        Self {
            capacity,
            symbol: |s, order| s.powf(order[0]),
            arguments: vec![((order.0, Allowed::Order), order.1)],
            at_edge: None,
        }
    }

    pub fn edge(&self) -> Option<usize> {
        self.at_edge.as_ref().map(|(edge, _)| *edge)
    }
}

/// What holds on one edge.
#[derive(Debug, Clone)]
pub(crate) enum Condition {
    /// The gradient is 0, so nothing crosses but what the flow carries.
    Open,
    /// u has this value.
    Value(Expr),
    /// All that enters, with the flow's part, is `flux + transfer · (ambient − u)`.
    Exchange {
        flux: Expr,
        transfer: Expr,
        ambient: Expr,
    },
}

impl Condition {
    pub fn transfer(&self) -> Option<&Expr> {
        match self {
            Self::Open | Self::Value(_) => None,
            Self::Exchange { transfer, .. } => Some(transfer),
        }
    }

    /// Its expressions that may vary in time, each with its key.
    pub fn forcings(&self) -> Vec<(&'static str, &Expr)> {
        match self {
            Self::Open => Vec::new(),
            Self::Value(value) => vec![("value", value)],
            Self::Exchange { flux, ambient, .. } => vec![("flux", flux), ("ambient", ambient)],
        }
    }
}

impl Equation {
    /// The domain for the parameters `point`. Its bounds may be in any order.
    pub fn domain_at(&self, point: &[f64]) -> Domain {
        let bounds = |axis: usize| self.ends[axis].each_ref().map(|end| end.value(point));
        match self.domain {
            Domain::Interval(_) => Domain::Interval(bounds(0)),
            Domain::Radial(_) => Domain::Radial(bounds(0)),
            Domain::Sphere(_) => Domain::Sphere(bounds(0)),
            Domain::Rectangle(_) => Domain::Rectangle([bounds(0), bounds(1)]),
            Domain::Body => Domain::Body,
        }
    }

    /// The capacity of the first store.
    pub fn capacity(&self) -> &Expr {
        &self.stores[0].capacity.1
    }

    /// The order of the first store.
    pub fn alpha(&self) -> &Expr {
        &self.stores[0].arguments[0].1
    }

    pub fn has_flow(&self) -> bool {
        !self.velocity.iter().all(Expr::is_zero)
    }

    /// The velocity into the domain across `edge`.
    pub fn inflow(&self, edge: usize) -> Expr {
        &Expr::from([1.0, -1.0][edge % 2]) * &self.velocity[edge / 2]
    }

    /// Whether the gradient across `edge` is always 0.
    pub fn is_insulated(&self, edge: usize) -> bool {
        let is_bare = self.stores.iter().all(|store| store.edge() != Some(edge));
        match &self.boundary[edge] {
            Condition::Open => is_bare,
            Condition::Value(_) => false,
            Condition::Exchange { flux, transfer, .. } => {
                is_bare && flux.is_zero() && transfer.is_zero() && self.inflow(edge).is_zero()
            }
        }
    }

    /// Whether the coefficients of the equation and of its edges are the same everywhere.
    pub fn is_uniform(&self) -> bool {
        let capacities = self.stores.iter().map(|store| &store.capacity.1);
        let transfers = self.boundary.iter().filter_map(Condition::transfer);
        let mut all = (capacities.chain(transfers)).chain([&self.conductivity, &self.loss]);
        !all.any(Expr::varies_in_space)
    }

    /// Whether this parameter acts on the process once it is under way.
    pub fn uses_parameter(&self, index: usize) -> bool {
        let stores = self.stores.iter().flat_map(|store| {
            let arguments = store.arguments.iter().map(|(_, argument)| argument);
            arguments.chain([&store.capacity.1])
        });
        let transfers = self.boundary.iter().filter_map(Condition::transfer);
        (stores.chain(transfers).chain(self.forcings()))
            .chain(self.velocity.iter().chain(&self.space_order))
            .chain([&self.conductivity, &self.loss])
            .any(|expr| expr.uses_parameter(index))
    }

    /// Every expression that may vary in time.
    pub(super) fn forcings(&self) -> impl Iterator<Item = &Expr> {
        let boundary = self.boundary.iter().flat_map(Condition::forcings);
        boundary.map(|(_, expr)| expr).chain([&self.source])
    }
}
