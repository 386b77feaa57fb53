//! The page's part on a log that is followed through time: the parameters window by window, and for
//! a station its measured series and its fit.

use tinyeki_core::{Estimator, Model, Status};

use super::Report;
use super::axis::{Axis, extremes};
use super::chart::{Chart, Mark, PALETTE};
use super::course::Course;
use super::figures::{self, Subject};
use super::page::{Page, Picture};
use super::time_axis::TimeAxis;
use super::{MOST_DRAWN, joint, parameters};
use crate::estimate::{Engine, Estimate, NamedParameter, Recurring, Row, rounded};
use crate::model::{coefficients, reading};
use crate::readings::Source;
use crate::{Error, Result};

/// The pictures keep between half this many rows and this many, evenly spread.
const MOST_ROWS: usize = 2000;

/// A row of the log, with each of its readings' mean and basis.
struct Kept {
    row: Row,
    bases: Vec<Vec<f32>>,
}

/// Some of a station's rows, in flat memory.
struct Trace<'t> {
    estimator: Estimator<'t>,
    rank: usize,
    /// Earlier rows do not drive the model.
    earliest: f64,
    last: Option<f64>,
    count: usize,
    stride: usize,
    kept: Vec<Kept>,
}

impl Trace<'_> {
    /// A row that is not shown still drives the model.
    fn add(&mut self, row: &Row, is_shown: bool) {
        if row.time < self.earliest {
            return;
        }
        let elapsed = row.elapsed_since(&mut self.last);
        if self.estimator.measure(elapsed, &row.values).is_err() || !is_shown {
            return;
        }
        if self.count.is_multiple_of(self.stride) {
            let mut basis = |&(sensor, _): &(usize, f32)| {
                let mut basis = vec![0.0; 1 + self.rank];
                let is_whole = row.values.iter().all(|value| value.is_finite());
                let is_known = is_whole && self.estimator.basis_now(sensor, &mut basis).is_ok();
                if is_known { basis } else { Vec::new() }
            };
            let bases = row.readings.iter().map(&mut basis).collect();
            self.kept.push(Kept {
                row: row.clone(),
                bases,
            });
        }
        self.count += 1;
        if self.kept.len() == MOST_ROWS {
            self.kept = self.kept.drain(..).step_by(2).collect();
            self.stride *= 2;
        }
    }
}

impl Report<'_> {
    /// As [`Estimation::of_windows`](crate::estimate::Estimation::of_windows), and draws the
    /// estimates against time.
    ///
    /// # Errors
    /// A file cannot be read or has no usable reading, or the engine fails.
    pub fn estimate_windows(
        &mut self,
        source: &Source,
        engine: Engine<'_>,
    ) -> Result<Vec<Estimate>> {
        let (estimation, model) = (self.estimation, &self.estimation.model);
        if !estimation.is_in_order() {
            return self.estimate(source, engine).map(|estimate| vec![estimate]);
        }
        let mut workspace = vec![0.0; model.workspace_len(&estimation.settings)];
        let mut trace = Trace {
            estimator: Estimator::new(model, &mut workspace, estimation.settings)
                .map_err(Error::new)?,
            rank: model.rank(),
            earliest: if model.start_is_known() {
                0.0
            } else {
                f64::MIN
            },
            last: None,
            count: 0,
            stride: 1,
            kept: Vec::new(),
        };
        self.is_direct = matches!(engine, Engine::Forward(_));
        let estimates = estimation.in_order(
            source,
            &mut |row, is_shown| trace.add(row, is_shown),
            engine,
        );
        match estimates.as_deref() {
            Ok([only]) => self.list(source, Ok(only)),
            Ok(_) => {}
            Err(error) => self.list(source, Err(error)),
        }
        let estimates = estimates?;
        if estimates.len() == 1 && self.sections.len() >= MOST_DRAWN {
            return Ok(estimates);
        }
        let timeline = Timeline::new(model, &estimates, &trace.kept);
        let mut page = match &estimates[..] {
            [only] => self.findings(only, source),
            _ => timeline.windows(source),
        };
        let subject = Subject {
            estimates: &estimates,
            time: &timeline.time,
        };
        figures::add(&mut page, &subject)?;
        if estimates.len() > 1 {
            timeline.warnings(&mut page);
        }
        if model.is_station() {
            page.heading(3, "Measured series");
            if trace.stride > 1 {
                page.paragraph(&format!(
                    "The estimates use every row. The pictures show one in {}.",
                    trace.stride
                ));
            }
            page.pictures(&timeline.measured())?;
            page.heading(3, "Readings and fit");
            page.paragraph(match model.start_is_known() {
                true => "The fit crosses a gap on a straight line, so it is off just after one. The estimates allow for that.",
                false => "The fit starts as if the first row had stood for ever, so it is off just after the start and after a gap. The estimates allow for that.",
            });
            if model.has_drift() {
                page.paragraph("The fit holds each estimate's values since the estimate before, so it is off by what has drifted in between.");
            }
            if timeline.has_spikes() {
                page.paragraph("Spikes were left out, and readings that lie far outside the fit's range are not drawn.");
            }
            timeline
                .fits()
                .iter()
                .try_for_each(|pair| page.pictures(pair))?;
        }
        if let [only] = &estimates[..] {
            let bells =
                parameters::bells(model, estimation.settings.method, only, &Course::default());
            joint::add(&mut page, only, &bells, &[])?;
        } else {
            timeline.table(&mut page);
        }
        super::add_notes(&mut page, &estimates);
        self.sections.push(page);
        Ok(estimates)
    }
}

struct Timeline<'t> {
    model: &'t Model<'t>,
    estimates: &'t [Estimate],
    kept: &'t [Kept],
    time: TimeAxis,
}

impl<'t> Timeline<'t> {
    fn new(model: &'t Model<'t>, estimates: &'t [Estimate], kept: &'t [Kept]) -> Self {
        Self {
            model,
            estimates,
            kept,
            time: TimeAxis::new(model, estimates, kept.iter().map(|it| it.row.time)),
        }
    }

    fn windows(&self, source: &Source) -> Page {
        let (mut page, count) = (Page::default(), self.estimates.len());
        let converged = self
            .estimates
            .iter()
            .filter(|it| it.status == Status::Converged);
        page.heading(
            2,
            &format!(
                "{}: {count} windows, {} converged",
                super::brief_name(source),
                converged.count()
            ),
        );
        page
    }

    fn has_spikes(&self) -> bool {
        self.estimates.iter().any(|it| it.rejected > 0)
    }

    fn table(&self, page: &mut Page) {
        page.heading(3, "Each window");
        let first = self.estimates[0].quantities();
        let names: Vec<String> =
            (first.clone().map(|it| Axis::new(&it.name, &it.unit).name)).collect();
        let uncertain =
            |estimate: &'t Estimate| (estimate.sought()).filter(|it| it.budget.has_constants());
        let of_repeatability = |it: &NamedParameter| format!("repeatability of {}", it.name);
        let others = Vec::from_iter(uncertain(&self.estimates[0]).map(of_repeatability));
        let header = ["window", "status", "readings"]
            .into_iter()
            .chain(names.iter().chain(&others).map(String::as_str));
        let row = |estimate: &'t Estimate| {
            let mut row = vec![
                label(estimate),
                estimate.status.name().to_owned(),
                estimate.readings.to_string(),
            ];
            let found = first
                .clone()
                .map(|it| estimate.parameter(&it.name).map(rounded));
            let cell =
                |[best, _, _, lower, upper]: [String; 5]| format!("{best} ({lower} to {upper})");
            row.extend(found.map(|it| it.map_or_else(String::new, cell)));
            row.extend(uncertain(estimate).map(NamedParameter::rounded_repeatability));
            row
        };
        page.table(
            &header.collect::<Vec<_>>(),
            &self.estimates.iter().map(row).collect::<Vec<_>>(),
        );
        page.paragraph("Each value is the best fit, with its 95% interval.");
    }

    fn warnings(&self, page: &mut Page) {
        let mut recurring = Recurring::default();
        for estimate in self.estimates {
            recurring.add(estimate);
        }
        for sentence in recurring.sentences() {
            page.warning(&format!("Warning, {sentence}"));
        }
    }

    fn measured(&self) -> Vec<Picture> {
        let units: Vec<&str> = self
            .model
            .units()
            .skip(self.model.sensors().count())
            .collect();
        let chart = |(index, series): (usize, tinyeki_core::Measured<'_>)| {
            let up = Axis::new(series.name, units.get(index).unwrap_or(&""));
            let mut chart = Chart::new(series.name, self.time.axis.clone(), up);
            let [lower, upper] = series.range;
            let is_sound = |kept: &Kept| (lower..=upper).contains(&kept.row.values[index]);
            for stretch in self.stretches(is_sound) {
                let point = |kept: &Kept| {
                    [
                        self.time.place(kept.row.time),
                        kept.row.values[index].into(),
                    ]
                };
                chart.add("", Mark::Line, 2, stretch.iter().map(point));
            }
            chart.into()
        };
        self.model.measured().enumerate().map(chart).collect()
    }

    /// The runs of sound rows, so that no line is drawn across a gap.
    fn stretches(&self, is_sound: impl Fn(&Kept) -> bool) -> Vec<&'t [Kept]> {
        let steps = self
            .kept
            .windows(2)
            .map(|pair| pair[1].row.time - pair[0].row.time);
        let longest = 5.0 * crate::statistics::quantile(steps.chain([0.0]), 0.9);
        let is_joined =
            |a: &Kept, b: &Kept| is_sound(a) && is_sound(b) && b.row.time - a.row.time <= longest;
        self.kept
            .chunk_by(is_joined)
            .filter(|run| is_sound(&run[0]))
            .collect()
    }

    /// For each sensor, its readings with the fit of their window, and the residuals.
    fn fits(&self) -> Vec<[Picture; 2]> {
        let fits: Vec<_> = (self.estimates.iter())
            .map(|estimate| {
                (
                    estimate,
                    coefficients(self.model, &estimate.centre()).unwrap_or_default(),
                )
            })
            .collect();
        let fitted = |kept: &Kept, sensor: usize| {
            let at = kept.row.readings.iter().position(|it| it.0 == sensor)?;
            let time = kept.row.time;
            let later =
                fits.partition_point(|(it, _)| it.window.as_ref().is_some_and(|it| it.to < time));
            let (estimate, coefficients) = fits.get(later)?;
            let is_inside = estimate.window.as_ref().is_none_or(|it| it.from <= time);
            let basis =
                Some(&kept.bases[at]).filter(|it| is_inside && it.len() == coefficients.len())?;
            let sum = basis
                .iter()
                .zip(coefficients)
                .map(|(&b, c)| f64::from(b) * c)
                .sum();
            let fit = reading(self.model, sensor, sum) + self.shift(estimate, sensor);
            Some((fit, f64::from(kept.row.readings[at].1)))
        };
        let units: Vec<&str> = self.model.units().collect();
        let pair = |(sensor, name): (usize, &str)| {
            let (unit, colour) = (units.get(sensor).unwrap_or(&""), sensor % PALETTE);
            let mut both = Chart::new(name, self.time.axis.clone(), Axis::new(name, unit));
            let title = format!("{name}: readings less the fit");
            let mut residuals =
                Chart::new(title, self.time.axis.clone(), Axis::new("residual", unit));
            // One reading of −9999 would flatten all the others.
            let [low, high] = extremes(
                self.kept
                    .iter()
                    .filter_map(|it| Some(fitted(it, sensor)?.0)),
            );
            let (reach, has_spikes) = (0.5 * (high - low), self.has_spikes() && low < high);
            let is_shown =
                |value: f64| !has_spikes || (low - reach..=high + reach).contains(&value);
            let points = self.kept.iter().flat_map(|kept| {
                let own = kept.row.readings.iter().filter(|it| it.0 == sensor);
                own.map(|it| [self.time.place(kept.row.time), it.1.into()])
            });
            both.add(
                "readings",
                Mark::Points,
                colour,
                points.filter(|it| is_shown(it[1])),
            );
            for stretch in self.stretches(|kept| fitted(kept, sensor).is_some()) {
                let points = stretch.iter().filter_map(|kept| {
                    Some((self.time.place(kept.row.time), fitted(kept, sensor)?))
                });
                both.add(
                    "fit",
                    Mark::Line,
                    super::chart::GREY,
                    points.clone().map(|(time, (fit, _))| [time, fit]),
                );
                residuals.add(
                    "",
                    Mark::Points,
                    colour,
                    (points.filter(|(_, (_, value))| is_shown(*value)))
                        .map(|(time, (fit, value))| [time, value - fit]),
                );
            }
            [both.into(), residuals.into()]
        };
        (self
            .model
            .sensors()
            .take(self.model.sensors_read())
            .enumerate())
        .map(pair)
        .collect()
    }

    /// A sensor's estimated offset, less the median that the model's mean holds.
    fn shift(&self, estimate: &Estimate, sensor: usize) -> f64 {
        let offsets = self
            .model
            .parameters()
            .zip(&estimate.parameters)
            .skip(self.model.inputs());
        let mut owned = offsets.zip(self.model.payload().offsets);
        let found = owned.find(|(_, owner)| usize::from(**owner) == sensor);
        found.map_or(0.0, |((parameter, found), _)| {
            (found.mean - parameter.prior.value(0.0)).into()
        })
    }
}

/// The times of an estimate's window.
fn label(estimate: &Estimate) -> String {
    (estimate.window.as_ref()).map_or_else(String::new, ToString::to_string)
}
