//! How small the elements next to an interface must be: for a boundary layer, a well or a corner.

use super::features::Features;
use super::mesh::{GROWTH, Mesher};
use crate::Result;
use crate::problem::Condition;

/// The edge at interface `index`, if that is an end of the axis.
fn edge_at(features: &Features, axis: usize, index: usize) -> Option<usize> {
    let last = features.interfaces[axis].len() - 1;
    (index == 0 || index == last).then(|| 2 * axis + index / last)
}

impl Mesher<'_> {
    /// The shorter side of a rectangle. In one dimension there are no corners, and this is 0.
    pub(super) fn corner_scale(&self) -> f64 {
        match self.equation.domain.bounds().len() {
            1 => 0.0,
            _ => self.extent(0).min(self.extent(1)),
        }
    }

    /// The width next to interface `index` that a singular gradient needs. There may be one
    /// wherever two interfaces, or edges that are not insulated, cross. Under a `space-order` there
    /// may be one all along them.
    pub(super) fn corner_size(&self, features: &Features, axis: usize, index: usize) -> f64 {
        let is_rough = |axis, index| {
            !edge_at(features, axis, index).is_some_and(|edge| self.equation.is_insulated(edge))
        };
        let mut across = 0..features.interfaces[1 - axis].len();
        let scale = if is_rough(axis, index) && across.any(|it| is_rough(1 - axis, it)) {
            self.corner_scale()
        } else if self.equation.space_order.is_some() {
            self.extent(axis)
        } else {
            f64::INFINITY
        };
        scale / GROWTH.powi(self.level as i32 + 1)
    }

    /// How far u spreads from interface `index` in each of `times`, on the side where that is least.
    fn depths(
        &self,
        features: &Features,
        (axis, index): (usize, usize),
        times: [f64; 2],
    ) -> Result<[f64; 2]> {
        let (case, equation, interfaces) = (self.case, self.equation, &features.interfaces[axis]);
        let place = interfaces[index];
        let neighbours = &interfaces[index.saturating_sub(1)..interfaces.len().min(index + 2)];
        let sides = neighbours.iter().filter(|&&other| other != place);
        let sides: Vec<f64> = sides.map(|other| place + 1e-6 * (other - place)).collect();
        let lines = features.lines(1 - axis, None);
        let mut grid = [&lines[..], &lines, &[0.0]];
        grid[axis] = &sides;
        let conductivity = equation.conductivity.on_grid(case.point, grid);
        let loss = equation.loss.on_grid(case.point, grid);
        let mut uptake: Vec<[f64; 2]> = loss.iter().map(|loss| [loss.abs(); 2]).collect();
        for store in equation.stores.iter().filter(|it| it.edge().is_none()) {
            let symbol = case.symbol(store)?;
            let rates = times.map(|time| symbol.at(time.recip().into()).re);
            for (sums, capacity) in
                (uptake.iter_mut()).zip(store.capacity.1.on_grid(case.point, grid))
            {
                *sums = [0, 1].map(|time| sums[time] + capacity * rates[time]);
            }
        }
        let exponent = 0.5 / case.space_order(equation)?.unwrap_or(1.0);
        Ok([0, 1].map(|time| {
            (conductivity.iter().zip(&uptake))
                .map(|(conductivity, uptake)| (conductivity / uptake[time]).powf(exponent))
                .fold(self.extent(axis), f64::min)
        }))
    }

    /// The width that resolves a boundary layer, as far as the readings can tell. Under a flow, u
    /// also changes within `mixing_length` of an interface that it runs into.
    pub(super) fn layer_size(
        &self,
        features: &Features,
        (axis, index): (usize, usize),
        mixing_length: f64,
    ) -> Result<f64> {
        let (equation, edge) = (self.equation, edge_at(features, axis, index));
        let (place, extent) = (features.interfaces[axis][index], self.extent(axis));
        let [thinnest, thickest] = self.depths(features, (axis, index), [self.finest, self.end])?;

        // A layer thinner than a quarter of the distance to the nearest probe has gone before it matters.
        let is_given = edge.is_some_and(|it| matches!(equation.boundary[it], Condition::Value(_)));
        let distances = self.probes.iter().filter_map(|probe| {
            let distance = (probe.position[axis] - place).abs();
            match probe.reads.is_mean {
                true => Some(0.0),
                false => {
                    (distance > 0.0 || !is_given || !probe.reads.is_pointwise()).then_some(distance)
                }
            }
        });
        let nearest = distances.fold(extent, f64::min);
        // An unresolved layer costs about width / degree² where a flux drives it, and the square of
        // that where only a source does. In a slope it costs everything.
        let is_driven =
            equation.initial.varies_in_space() || edge.is_some_and(|it| !equation.is_insulated(it));
        let negligible = match self.probes.iter().all(|it| it.reads.slope.is_zero()) {
            false => 0.0,
            true if is_driven => 1e-4 * thickest,
            true => 0.03 * thickest,
        };
        let unseen = (0.25 * nearest).min(thickest.max(0.1 * nearest));
        let mut size = (3.0 * thinnest).max(unseen).max(negligible);
        if edge.is_none_or(|it| equation.inflow(it).value(self.case.point) < 0.0) {
            size = size.min(4.0 * mixing_length);
        }
        // The nodes of a wide element crowd toward its ends, and resolve a thick layer unaided.
        if size > extent / 8.0 && !equation.has_flow() {
            size = f64::INFINITY;
        }
        // Around a well, u goes as ln r or 1 / r.
        Ok(match equation.domain.curvature() > 0 && place > 0.0 {
            true => size.min((GROWTH - 1.0) * place),
            false => size,
        })
    }
}
