//! Pictures of the joint posterior of pairs of parameters.

use std::f64::consts::TAU;

use tinyeki_core::{Estimator, Model};

use super::chart::{Chart, Mark};
use super::draws::draws;
use super::page::{Page, Picture};
use super::parameters::Bell;
use crate::Result;
use crate::estimate::Estimate;

/// Of more pairs than this, the most strongly correlated are drawn.
const MOST_PAIRS: usize = 6;
/// The radii, in standard deviations, within which a bell in two dimensions holds these shares.
const CONTOURS: [(f64, &str); 2] = [(2.448, "95%"), (1.177, "50%")];
/// The points of a contour.
const POINTS: u32 = 72;

/// Draws of the surrogate's inputs from the posterior of an estimator that is done.
pub(super) fn draw_inputs(model: &Model, estimator: &mut Estimator) -> Vec<Vec<f64>> {
    let is_normal = |prior| matches!(prior, tinyeki_core::Prior::Normal { .. });
    let mut is_normal: Vec<bool> = model.parameters().map(|it| is_normal(it.prior)).collect();
    // The uncertain constants follow.
    is_normal.resize(model.unknowns(), true);
    draws(&is_normal, &mut |points| {
        let row = |index| {
            points
                .iter()
                .map(move |point: &Vec<f64>| point[index] as f32)
        };
        let mut inputs: Vec<f32> = (0..is_normal.len()).flat_map(row).collect();
        inputs.resize(model.input_rows() * points.len(), 0.0);
        let columns = model.rank() + model.payload().offsets.len();
        let mut residuals = vec![0.0; columns * points.len()];
        estimator.standard_residuals(&mut inputs, &mut residuals, points.len());
        let column = |member| residuals[member..].iter().step_by(points.len());
        let misfit = |member| column(member).map(|&it| f64::from(it).powi(2)).sum();
        (0..points.len()).map(misfit).collect()
    })
}

/// Adds a picture of each pair: the `drawn` inputs if there are any, and otherwise the bell's contours.
pub(super) fn add(
    page: &mut Page,
    estimate: &Estimate,
    bells: &[Bell],
    drawn: &[Vec<f64>],
) -> Result<()> {
    let rows = estimate.correlation.iter().enumerate();
    let mut pairs: Vec<([usize; 2], f64)> = rows
        .flat_map(|(i, row)| (i + 1..row.len()).map(move |j| ([i, j], f64::from(row[j]))))
        .collect();
    if pairs.is_empty() {
        return Ok(());
    }
    page.heading(3, "Pairs of parameters");
    page.paragraph("A long, thin shape means that the readings fix a combination of the two better than either one.");
    if pairs.len() > MOST_PAIRS {
        page.paragraph(&format!(
            "These are the {MOST_PAIRS} most strongly correlated of {} pairs.",
            pairs.len()
        ));
        pairs.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    }
    let picture = |&(pair, correlation): &([usize; 2], f64)| {
        let [one, other] = pair.map(|index| &bells[index]);
        let [first, second] = pair.map(|index| &estimate.parameters[index]);
        let title = format!(
            "{} and {}: correlation {correlation:.3}",
            first.name, second.name
        );
        let mut chart = Chart::new(title, one.axis.clone(), other.axis.clone());
        if drawn.is_empty() {
            for (radius, share) in CONTOURS {
                // An ellipse is two cosines, and its correlation the cosine of their difference in phase.
                let angles = (0..=POINTS).map(|step| TAU * f64::from(step) / f64::from(POINTS));
                let contour = angles.map(|angle| {
                    let shifted = angle + correlation.acos();
                    [
                        one.value(radius * angle.cos()),
                        other.value(radius * shifted.cos()),
                    ]
                });
                let mark = if radius > 2.0 { Mark::Band } else { Mark::Line };
                chart.add(&format!("holds {share}"), mark, 0, contour);
            }
        } else {
            let values =
                |inputs: &Vec<f64>| pair.map(|index| bells[index].prior.at_input(inputs[index]));
            chart.add(
                "draws from the posterior",
                Mark::Points,
                0,
                drawn.iter().map(values),
            );
        }
        chart.add(
            "mean",
            Mark::Crosses,
            1,
            [[first.mean.into(), second.mean.into()]],
        );
        Picture::Chart(chart)
    };
    page.pictures(
        &pairs
            .iter()
            .take(MOST_PAIRS)
            .map(picture)
            .collect::<Vec<_>>(),
    )
}
