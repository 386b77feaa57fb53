//! Estimates from any number of logs, with a model, with the solver or on a board.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tinyeki_core::{Method, Model, Settings};

use super::{Event, Listener, Subject, Training, files_of, joined, refuse_standard_input, warn};
use crate::device::{Board, Device};
use crate::estimate::{Direct, Engine, Estimate, Estimation, Refiner, Windows};
use crate::fitted::{Fitted, write_csv};
use crate::output::Output;
use crate::posterior::DRAWS;
use crate::readings::{HashedInput, Options, Source};
use crate::report::Report;
use crate::training::Progress;
use crate::{Error, Result, Spelling};

/// Takes each estimate, or the error of a log that gives none, and says whether to go on.
pub type TakeEstimate<'t> = dyn FnMut(Result<Estimate>) -> ControlFlow<()> + 't;

/// An estimate for each log, run or window.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Estimating {
    /// The logs. All paths of the form `SENSOR=FILE` make one.
    pub logs: Vec<Source>,
    /// How the logs are read.
    pub files: Options,
    /// Makes one estimate each time that a log's elapsed time starts again. The options of
    /// [`files`](Self::files) that divide runs on one clock imply it.
    pub each_run: bool,
    /// Makes one estimate from all logs: the runs of an experiment, or a station's downloads.
    pub together: bool,
    /// The stretches of each log that get an estimate.
    pub windows: Windows,
    /// The settings of the inversion.
    pub settings: Settings,
    /// Values for constants that have a `range`, by name.
    pub set: Vec<(String, f64)>,
    /// A solver that corrects the model near each answer.
    pub refine: Option<Refiner>,
    /// A board that computes the estimates.
    pub device: Option<Device>,
    /// The firmware that an emulated board runs.
    pub firmware: Option<PathBuf>,
    /// Where to write a page with the fit and the posteriors.
    pub report: Option<PathBuf>,
    /// Where to write the fitted curves with their bands, as CSV.
    pub fitted: Option<PathBuf>,
    /// The file that the subject came from. Like a log, it is never overwritten.
    pub origin: Option<PathBuf>,
    /// How the estimates and the page spell options.
    pub spelling: Spelling,
}

impl Estimating {
    /// Gives `take` the results in the order of the logs. A bad log spares the others.
    ///
    /// # Errors
    /// An option is invalid, the solver or the board does not start, or a file cannot be written.
    pub fn run(
        &self,
        subject: Subject<'_>,
        listener: &Listener<'_>,
        take: &mut TakeEstimate<'_>,
    ) -> Result<()> {
        let report = self.side_file("report", self.report.as_deref())?;
        let fitted = self.side_file("fitted", self.fitted.as_deref())?;
        let mut tables = Vec::new();
        let wanted = fitted.is_some().then_some(&mut tables);
        let page = self.with_subject(subject, report.is_some(), wanted, listener, take)?;
        // With nothing to show, an earlier file stays.
        if let Some(mut output) = fitted.filter(|_| !tables.is_empty()) {
            output.write(|out| write_csv(out, &tables))?;
            output.finish()?;
        }
        (report.zip(page)).map_or(Ok(()), |(output, page)| output.finish_with(page.as_bytes()))
    }

    /// As [`run`](Self::run), but returns the report's page, if any estimate succeeds.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn draw(
        &self,
        subject: Subject<'_>,
        listener: &Listener<'_>,
        take: &mut TakeEstimate<'_>,
    ) -> Result<Option<String>> {
        self.with_subject(subject, true, None, listener, take)
    }

    /// As [`run`](Self::run), but returns the fitted curves of each log that gives an estimate.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn fit(
        &self,
        subject: Subject<'_>,
        listener: &Listener<'_>,
        take: &mut TakeEstimate<'_>,
    ) -> Result<Vec<Fitted>> {
        let mut tables = Vec::new();
        self.with_subject(subject, false, Some(&mut tables), listener, take)?;
        Ok(tables)
    }

    /// Opens a destination that is none of the job's inputs.
    pub(crate) fn output(&self, path: Option<&Path>) -> Result<Output> {
        let solver = self.refine.as_ref().and_then(Refiner::solver);
        let problem = solver.map(|solver| Path::new(solver.problem().origin()));
        Output::sparing(
            path,
            files_of(&self.logs)
                .chain(self.origin.as_deref())
                .chain(problem),
        )
    }

    /// Opens the file that an option names, before any work is spent.
    fn side_file(&self, option: &str, path: Option<&Path>) -> Result<Option<Output>> {
        match path.map(|path| self.output(Some(path))).transpose()? {
            Some(output) if output.is_standard_output() => Err(Error::needs_own_file(option)),
            output => Ok(output),
        }
    }

    fn with_subject(
        &self,
        subject: Subject<'_>,
        is_drawn: bool,
        mut tables: Option<&mut Vec<Fitted>>,
        listener: &Listener<'_>,
        take: &mut TakeEstimate<'_>,
    ) -> Result<Option<String>> {
        if self.firmware.is_some() && self.device.is_none() {
            return Err(Error::new(
                "⟨firmware⟩ needs ⟨device⟩, the board to emulate",
            ));
        }
        let mut with_model = |model: Model<'_>, direct: Option<&Direct<'_>>| {
            let mut estimation = self.estimation(model)?;
            if let Subject::Problem(problem) = subject {
                let input = HashedInput::of_text(problem.origin(), problem.text());
                estimation.provenance.inputs.push(input);
            }
            if let Some(refiner) = &self.refine {
                estimation = estimation.with_refiner(refiner.clone())?;
                warn(listener, refiner.solver().map_or(&[], |it| it.warnings()));
            }
            self.with_estimation(estimation, direct, is_drawn, tables.take(), listener, take)
        };
        match subject {
            Subject::Model(file) => with_model(file.model(), None),
            Subject::Problem(problem) if self.device.is_some() => Err(Error::new(
                "⟨device⟩ needs a model, and this is a problem file",
            )
            .remedy("`tinyeki train PROBLEM -o MODEL` writes one")
            .in_file(problem.origin())),
            Subject::Problem(problem) if problem.measured().is_empty() => {
                if self.refine.is_some() {
                    let error = Error::new("⟨refine⟩ needs a model, and this is a problem file");
                    return Err(error.remedy("leave it out: this estimate uses the solver itself"));
                }
                let direct = match self.settings.method {
                    Method::Paper => crate::paper::direct(problem)?,
                    _ => Direct::new(problem)?,
                };
                warn(listener, direct.warnings());
                with_model(direct.model(), Some(&direct))
            }
            Subject::Problem(problem) => {
                let note = "a problem with measured series has no direct estimate, so a model is trained first";
                listener(Event::Note(note.to_owned()));
                let file = Training::default().run(problem, listener)?.file;
                with_model(file.model(), None)
            }
        }
    }

    fn estimation<'m>(&self, model: Model<'m>) -> Result<Estimation<'m>> {
        Estimation::new(model, self.settings, self.files.clone())?
            .with_constants(&self.set)?
            .with_spelling(self.spelling)
            .with_windows(self.windows.clone())
    }

    fn with_estimation(
        &self,
        estimation: Estimation<'_>,
        direct: Option<&Direct<'_>>,
        is_drawn: bool,
        mut tables: Option<&mut Vec<Fitted>>,
        listener: &Listener<'_>,
        take: &mut TakeEstimate<'_>,
    ) -> Result<Option<String>> {
        let show = |progress| listener(Event::Progress(progress));
        let mut estimation = estimation;
        if tables.is_some() {
            refuse_standard_input(&self.logs, "⟨fitted⟩ reads the log twice")?;
            estimation.kept_draws = Some(DRAWS);
        }
        let sources = self.sources(&estimation)?;
        (estimation.note_on_members().into_iter()).for_each(|note| listener(Event::Note(note)));
        let count = |done| show(Progress::new("logs", done, sources.len()));

        if sources.len() == 1 {
            estimation.progress = &show;
        } else if direct.is_none() && self.device.is_none() && !is_drawn && tables.is_none() {
            let work = |source: &Source| estimation.of_windows(source, Engine::Surrogate);
            for (done, result) in estimation.on_all_cores(&sources, work).enumerate() {
                count(done);
                if hand_over(result, take).is_break() {
                    break;
                }
            }
            return Ok(None);
        }

        let mut report = is_drawn.then(|| Report::new(&estimation));
        let connect = |device| Board::connect(device, self.firmware.as_deref(), &estimation.model);
        let mut board = self.device.as_ref().map(connect).transpose()?;
        for (done, source) in sources.iter().enumerate() {
            if sources.len() > 1 {
                count(done);
            }
            let mut solve = direct.map(|direct| {
                |inputs: &[f32], coefficients: &mut [f32]| direct.evaluate(inputs, coefficients)
            });
            let engine = match (&mut board, &mut solve) {
                (Some(board), _) => Engine::Board(board),
                (None, Some(solve)) => Engine::Forward(solve),
                (None, None) => Engine::Surrogate,
            };
            let mut flow = ControlFlow::Continue(());
            let result = match &mut report {
                Some(report) => report.estimate_windows(source, engine),
                None if estimation.is_in_order() && tables.is_none() => {
                    let emit = &mut |estimate| {
                        flow = take(Ok(estimate));
                        flow
                    };
                    (estimation.each_window(source, &mut |_, _| (), engine, emit))
                        .map(|()| Vec::new())
                }
                None => estimation.of_windows(source, engine),
            };
            if let (Some(tables), Ok(estimates)) = (&mut tables, &result) {
                tables.extend(Fitted::of(&estimation, source, estimates)?);
            }
            // A dead board would time out for each further log.
            let is_dead = |board: &mut Board| board.begin(self.settings).is_err();
            let is_doubtful = result.is_err() && done + 1 < sources.len();
            if flow.is_break()
                || hand_over(result, take).is_break()
                || (is_doubtful && board.as_mut().is_some_and(is_dead))
            {
                break;
            }
        }
        Ok((report.filter(|report| !report.is_empty())).map(|report| report.to_html()))
    }

    /// A source for each estimate, or for each series of windows.
    fn sources(&self, estimation: &Estimation<'_>) -> Result<Vec<Source>> {
        let expected = estimation.expected();
        let mut sources = joined(&self.logs, expected)?;
        if self.each_run || self.files.run_every.is_some() || self.files.run_column.is_some() {
            let runs = |source: &Source| source.each_run(expected, &self.files);
            sources = sources.iter().flat_map(runs).collect();
        }
        Ok(match self.together {
            true => vec![Source::together(sources)],
            false => sources,
        })
    }
}

fn hand_over(result: Result<Vec<Estimate>>, take: &mut TakeEstimate<'_>) -> ControlFlow<()> {
    match result {
        Ok(estimates) => estimates.into_iter().map(Ok).try_for_each(take),
        Err(error) => take(Err(error)),
    }
}
