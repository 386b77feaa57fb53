//! One self-contained HTML page on some estimates: the fit, the posteriors and the field.
//!
//! ```no_run
//! use tinyeki::estimate::{Engine, Estimation};
//! use tinyeki::model::ModelFile;
//! use tinyeki::readings::Source;
//! use tinyeki::report::Report;
//!
//! let file = ModelFile::open("source.eki")?;
//! let estimation = Estimation::new(file.model(), Default::default(), Default::default())?;
//! let mut report = Report::new(&estimation);
//! report.estimate(&Source::File("readings.csv".into()), Engine::Surrogate)?;
//! std::fs::write("report.html", report.to_html())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod axis;
mod budget;
pub(crate) mod chart;
pub(crate) mod course;
mod field;
mod figures;
mod fit;
mod joint;
pub(crate) mod map;
pub(crate) mod page;
mod parameters;
mod sample;
mod time_axis;
mod timeline;
mod tracked;
mod trend;

use std::cell::{OnceCell, RefCell};

use tinyeki_core::{Method, Model, Progress, Status, Warning};

use crate::estimate::{Engine, Estimate, Estimation, WarningKind, rounded};
use crate::model::{describe_prior, evaluate};
use crate::readings::{Reading, Source};
use crate::{Error, Result};
use course::Course;
use field::Field;
use figures::Subject;
use fit::Fit;
use page::Page;
use sample::Sample;
use time_axis::TimeAxis;

/// So many estimates get pictures, which take up to a megabyte for each. All are in the table.
const MOST_DRAWN: usize = 12;
/// Of these, so many are kept for estimates that are not converged.
const KEPT_FOR_DOUBTS: usize = 4;

/// Makes estimates, and keeps what a page needs to show them.
pub struct Report<'r> {
    estimation: &'r Estimation<'r>,
    /// The model's problem, which is set up when it is first drawn.
    field: OnceCell<Result<Field>>,
    /// A row for each source.
    overview: Vec<Vec<String>>,
    runs: trend::Runs,
    sections: Vec<Page>,
    /// Whether a function took the surrogate's place.
    is_direct: bool,
}

/// What was recorded of an estimate.
struct Seen {
    sample: Sample,
    course: Course,
    /// Inputs that were drawn from the posterior, where that is no single bell.
    drawn: Vec<Vec<f64>>,
}

impl<'r> Report<'r> {
    /// A report with no estimates yet.
    pub fn new(estimation: &'r Estimation<'r>) -> Self {
        Self {
            estimation,
            field: OnceCell::new(),
            overview: Vec::new(),
            runs: trend::Runs::default(),
            sections: Vec::new(),
            is_direct: false,
        }
    }

    /// As [`Estimation::of_source`], and adds the estimate or the error to the report.
    ///
    /// # Errors
    /// A file cannot be read or has no usable reading, or the engine fails.
    pub fn estimate(&mut self, source: &Source, engine: Engine<'_>) -> Result<Estimate> {
        if self.estimation.is_in_order() {
            let mut estimates = self.estimate_windows(source, engine)?;
            return Ok(estimates.swap_remove(estimates.len() - 1));
        }
        self.is_direct = matches!(engine, Engine::Forward(_));
        let result = self.draw(source, engine);
        self.list(source, result.as_ref());
        result
    }

    /// Adds a source's row to the table of all.
    fn list(&mut self, source: &Source, result: std::result::Result<&Estimate, &Error>) {
        let mut row = vec![source.to_string()];
        match result {
            Ok(estimate) => {
                self.runs.add(source, estimate);
                row.extend([
                    estimate.status.name().to_owned(),
                    estimate.warnings.len().to_string(),
                ]);
                row.extend(
                    estimate
                        .parameters
                        .iter()
                        .map(rounded)
                        .map(|[mean, sd, ..]| format!("{mean} ± {sd}")),
                );
            }
            Err(error) => row.push(format!(
                "error: {}",
                error.spelled(self.estimation.spelling)
            )),
        }
        self.overview.push(row);
    }

    /// Whether no estimate has succeeded.
    pub fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    /// The page.
    pub fn to_html(&self) -> String {
        let (model, mut page) = (&self.estimation.model, Page::default());
        let forward = if self.is_direct {
            "the full-order solver".to_owned()
        } else {
            format!(
                "a surrogate whose validation error is {:.1e}",
                model.validation_error()
            )
        };
        let method = if self.estimation.settings.method == Method::Paper {
            "paper's"
        } else {
            "default"
        };
        if let Err(error) = self.runs.draw(&mut page) {
            page.warning(&format!("The runs cannot be drawn: {error}"));
        }
        if self.overview.len() > 1 {
            let names: Vec<String> = model
                .parameters()
                .map(|it| axis::Axis::new(it.name, it.unit).name)
                .collect();
            let header = ["readings", "status", "warnings"]
                .into_iter()
                .chain(names.iter().map(String::as_str));
            page.table(&header.collect::<Vec<_>>(), &self.overview);
            page.paragraph(&format!(
                "Each value is a mean ± its standard deviation. Of these {} rows, {} are drawn below.",
                self.overview.len(),
                self.sections.len()
            ));
        }
        self.sections
            .iter()
            .for_each(|section| page.append(section));
        page.paragraph(&format!(
            "By tinyeki {}, with the {method} inversion on {forward}.",
            env!("CARGO_PKG_VERSION")
        ));
        page.to_html(&format!("Estimates for {}", model.name()))
    }

    fn draw(&mut self, source: &Source, engine: Engine<'_>) -> Result<Estimate> {
        if self.sections.len() >= MOST_DRAWN {
            return self.estimation.of_source(source, engine);
        }
        let (estimate, mut seen) = self.watch(source, engine)?;
        if self.sections.len() < MOST_DRAWN - KEPT_FOR_DOUBTS
            || estimate.status != Status::Converged
        {
            let mut page = self.findings(&estimate, source);
            let estimates = std::slice::from_ref(&estimate);
            let time = &TimeAxis::new(&self.estimation.model, estimates, []);
            figures::add(&mut page, &Subject { estimates, time })?;
            self.add_pictures(&mut page, &estimate, &mut seen)?;
            add_notes(&mut page, estimates);
            self.sections.push(page);
        }
        Ok(estimate)
    }

    /// Estimates, and records the readings and the ensemble on the way.
    fn watch(&self, source: &Source, engine: Engine<'_>) -> Result<(Estimate, Seen)> {
        let (estimation, model) = (self.estimation, &self.estimation.model);
        let sample = RefCell::new(Sample::new(model.sensors().count()));
        // A board keeps its ensemble to itself, but this twin of its estimator computes the same bits.
        let mut workspace = vec![0.0; model.workspace_len(&estimation.settings)];
        let twin = RefCell::new(estimation.estimator(&mut workspace)?);
        let keep = |reading: Reading| {
            sample.borrow_mut().add(reading);
            // The estimate has taken this reading, so its twin does.
            let (time, value) = (reading.time as f32, reading.value as f32);
            twin.borrow_mut().observe(reading.sensor, time, value).ok();
        };
        let (mut course, mut drawn) = (Course::default(), Vec::new());
        let estimate = if let Engine::Forward(forward) = engine {
            let recorded = &mut |inputs: &[f32], coefficients: &mut [f32]| {
                forward(inputs, coefficients).map(|()| course.record(model, inputs, coefficients))
            };
            estimation.of_watched(source, &keep, Engine::Forward(recorded))?
        } else {
            let estimate = estimation.of_watched(source, &keep, engine)?;
            let mut recorded = |model: &Model<'_>, inputs: &[f32], coefficients: &mut [f32]| {
                evaluate(model, inputs, coefficients);
                course.record(model, inputs, coefficients);
            };
            let twin = &mut twin.borrow_mut();
            while twin.step_with(&mut recorded).map_err(Error::new)? == Progress::Running {}
            drawn = joint::draw_inputs(twin)?;
            estimate
        };
        let sample = sample.into_inner();
        Ok((
            estimate,
            Seen {
                sample,
                course,
                drawn,
            },
        ))
    }

    fn findings(&self, estimate: &Estimate, source: &Source) -> Page {
        let mut page = Page::default();
        page.heading(
            2,
            &format!("{}: {}", brief_name(source), estimate.status.name()),
        );
        if brief_name(source) != estimate.file {
            page.paragraph(&format!("From {}.", estimate.file));
        }
        let priors = self
            .estimation
            .model
            .parameters()
            .map(|it| describe_prior(it.prior));
        let priors = priors.chain(std::iter::repeat_with(|| "derived".to_owned()));
        let rows = priors.zip(estimate.quantities()).map(|(prior, found)| {
            let [best, mean, sd, lower, upper] = rounded(found);
            vec![
                found.name.clone(),
                best,
                mean,
                sd,
                format!("{lower} to {upper}"),
                prior,
                found.unit.clone(),
            ]
        });
        page.table(
            &[
                "parameter",
                "best",
                "mean",
                "sd",
                "95% interval",
                "prior",
                "unit",
            ],
            &rows.collect::<Vec<_>>(),
        );
        let device = estimate.device.as_ref().map(|device| format!("; {device}"));
        page.paragraph(&format!(
            "{}{}.",
            estimate.figures(),
            device.unwrap_or_default()
        ));
        estimate
            .warnings
            .iter()
            .for_each(|warning| page.warning(&format!("Warning: {warning}")));
        page
    }

    fn add_pictures(
        &self,
        page: &mut Page,
        estimate: &Estimate,
        Seen {
            sample,
            course,
            drawn,
        }: &mut Seen,
    ) -> Result<()> {
        let model = &self.estimation.model;
        // One reading of −9999 would flatten all the others.
        let spikes = estimate.warning_kinds().filter_map(|kind| match kind {
            WarningKind::Fit(Warning::Spike { sensor, value, .. }) => Some((sensor, value)),
            _ => None,
        });
        (spikes.take(estimate.rejected as usize))
            .for_each(|(sensor, value)| sample.drop_value(sensor.into(), value));
        let (readings, is_thinned) = sample.finish();
        let fit = Fit {
            model,
            course,
            estimate,
            readings,
        };
        page.heading(3, "Readings and fit");
        if estimate.rejected > 0 {
            page.paragraph("The values of the spikes that were left out and named are not drawn.");
        }
        if is_thinned {
            page.paragraph(
                "The estimate uses every reading. Of each stretch of time, the pictures keep the least, the greatest \
                 and one by lot, so they show more large residuals than are usual.",
            );
        }
        fit.pictures()
            .iter()
            .try_for_each(|pair| page.pictures(pair))?;

        page.heading(3, "Parameters");
        page.paragraph(match drawn[..] {
            [] => "A posterior is drawn as a bell through its centre and 95% interval. A jump in a course is a new start.",
            _ => "Separate answers fit, so each posterior is a histogram of draws from it. A jump in a course is a new start.",
        });
        let bells = parameters::bells(model, self.estimation.settings.method, estimate, course);
        let rows = parameters::pictures(estimate, &bells, drawn, course);
        rows.iter().try_for_each(|row| page.pictures(row))?;
        joint::add(page, estimate, &bells, drawn)?;

        page.heading(3, "Field");
        let attachment = crate::model::attachment::problem_text(model).unwrap_or_default();
        if attachment.is_empty() {
            let advice = "To have the field drawn here, train the model with ⟨field⟩.";
            page.paragraph(&self.estimation.spelling.apply(advice));
            return Ok(());
        }
        let field = self
            .field
            .get_or_init(|| Field::new(attachment))
            .as_ref()
            .map_err(Error::clone);
        match field.and_then(|field| field.pictures(estimate, course.fit(), &fit.times())) {
            Ok(pictures) => {
                page.paragraph("The full-order solution at the fit, without the sensors' offsets. The sensors' places are marked.");
                page.pictures(&pictures)?;
            }
            Err(error) => page.warning(&format!("The field cannot be drawn: {error}")),
        }
        Ok(())
    }
}

/// Ends a section with how its files were understood.
fn add_notes(page: &mut Page, estimates: &[Estimate]) {
    let mut notes = estimates.iter().flat_map(|it| &it.notes).peekable();
    if notes.peek().is_some() {
        page.heading(3, "Notes");
    }
    notes.for_each(|note| page.paragraph(&format!("Note: {note}")));
}

/// The first file's name, without its folder, and the number of the others.
fn brief_name(source: &Source) -> String {
    let paths = source.paths();
    let name = paths.first().and_then(|path| path.file_name());
    let name = name.map_or_else(|| source.to_string(), |name| name.display().to_string());
    match paths.len() {
        0 | 1 => name,
        count => format!("{name} and {} more", count - 1),
    }
}
