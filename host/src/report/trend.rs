//! The parameters of many estimates from one file, side by side: one for each window, or each run.

use tinyeki_core::Status;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::figures::Subject;
use super::page::{Page, Picture};
use crate::Result;
use crate::estimate::{Estimate, NamedParameter};
use crate::readings::Source;

/// The colour of estimates that are not converged.
const DOUBT: usize = 1;
/// The colour of the part of an interval that differs between estimates.
const REPEATABILITY: usize = 4;
/// An interval's box fills this share of the room between its neighbours.
const BOX_SHARE: f64 = 0.96;

/// An estimate, with its place on the axis.
struct Placed {
    place: f64,
    is_converged: bool,
    parameters: Vec<NamedParameter>,
}

impl Placed {
    fn new(place: f64, estimate: &Estimate) -> Self {
        Self {
            place,
            is_converged: estimate.status == Status::Converged,
            parameters: estimate.quantities().cloned().collect(),
        }
    }
}

/// Draws the estimates of several windows against time.
pub(super) fn against_time(page: &mut Page, Subject { estimates, time }: &Subject) -> Result<()> {
    let [first, _, ..] = estimates else {
        return Ok(());
    };
    if super::tracked::are_tracked(estimates) {
        return Ok(());
    }
    page.heading(3, "Parameters against time");
    let windows = (estimates.iter()).filter_map(|it| Some((it.window.as_ref()?, it)));
    let placed: Vec<_> = windows
        .map(|(window, it)| Placed::new(time.place(0.5 * (window.from + window.to)), it))
        .collect();
    let width = (first.window.as_ref()).map_or(0.0, |it| time.place(it.to) - time.place(it.from));
    page.pictures(&charts(&time.axis, width, &placed))
}

/// A chart for each parameter. The estimates are in order, and each stands for `width` of the axis.
fn charts(across: &Axis, width: f64, estimates: &[Placed]) -> Vec<Picture> {
    let paces = estimates.windows(2).map(|it| it[1].place - it[0].place);
    let reach = 0.5 * BOX_SHARE * paces.fold(width, f64::min);
    let chart = |first: &NamedParameter| {
        let all = || {
            let own = |it: &&NamedParameter| it.name == first.name;
            (estimates.iter()).filter_map(move |it| Some((it, it.parameters.iter().find(own)?)))
        };
        let up = Axis::new(&first.name, &first.unit);
        let mut chart = Chart::new(&first.name, across.clone(), up);
        for (estimate, found) in all() {
            let (start, end) = (estimate.place - reach, estimate.place + reach);
            let [lower, upper] = [found.lower, found.upper].map(f64::from);
            let corners = [[start, lower], [end, lower], [end, upper], [start, upper]];
            chart.add("95% interval", Mark::Band, 0, corners);
            if found.budget.has_constants() {
                // The interval, shrunk toward the mean, keeps its skew.
                let (mean, share) = (
                    f64::from(found.mean),
                    f64::from(found.repeatability / found.sd),
                );
                let inner = corners.map(|[place, value]| [place, mean + share * (value - mean)]);
                chart.add("95% repeatability", Mark::Bar, REPEATABILITY, inner);
            }
        }
        let values = |is_converged: bool| {
            let chosen = all().filter(move |(it, _)| it.is_converged == is_converged);
            chosen.map(|(it, found)| [it.place, found.best.into()])
        };
        chart.add("best fit", Mark::Points, 0, values(true));
        if values(false).next().is_some() {
            chart.add("not converged", Mark::Crosses, DOUBT, values(false));
        }
        chart.into()
    };
    let first = estimates.first().map_or(&[][..], |it| &it.parameters);
    first.iter().map(chart).collect()
}

/// The runs of each file that `--each-run` divided. Their clocks start again, so they go by number.
#[derive(Default)]
pub(super) struct Runs(Vec<(Source, Vec<Placed>)>);

impl Runs {
    /// Keeps the estimate if its source is a run.
    pub fn add(&mut self, source: &Source, estimate: &Estimate) {
        let Some((whole, number)) = source.as_run() else {
            return;
        };
        let run = Placed::new(number as f64, estimate);
        match self.0.last_mut() {
            Some((last, runs)) if last == whole && runs[runs.len() - 1].place < run.place => {
                runs.push(run);
            }
            _ => self.0.push((whole.clone(), vec![run])),
        }
    }

    pub fn draw(&self, page: &mut Page) -> Result<()> {
        let several = self.0.iter().filter(|(_, runs)| runs.len() > 1);
        for (source, runs) in several.take(super::MOST_DRAWN) {
            let name = super::brief_name(source);
            page.heading(2, &format!("{name}: {} runs in order of time", runs.len()));
            page.pictures(&charts(&Axis::count("run"), 1.0, runs))?;
        }
        Ok(())
    }
}
