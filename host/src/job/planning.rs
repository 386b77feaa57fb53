//! A forecast of the intervals, before there are readings.

use tinyeki_core::{Model, Settings};

use super::{Event, Listener, Simulating, Subject};
use crate::estimate::Estimation;
use crate::model::{as_written, stated_noise};
use crate::plan::{Plan, PlannedConstant, Trials, best_constants};
use crate::quote::{listed, quoted};
use crate::readings::{Options, Source};
use crate::simulate::Simulator;
use crate::{Error, Result, Spelling};

/// The seeds of the noise in a forecast. Each is used with both signs, which centres the intervals.
const SEEDS: u64 = 4;

/// What an instrument will tell, and where its sensors tell most.
///
/// ```no_run
/// use tinyeki::ModelFile;
/// use tinyeki::job::{Planning, Subject};
///
/// let file = ModelFile::open("rod.eki")?;
/// let mut job = Planning::default();
/// job.noise_sd = Some(0.05);
/// println!("{}", job.run(Subject::Model(&file), &|_| ())?);
/// # Ok::<(), tinyeki::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Planning {
    /// The parameters' true values, as in `D=7e-7,v=0`. By default they are the priors' medians.
    pub at: Option<String>,
    /// When an experiment is read. By default at the listed times, or at a spread over the range.
    pub times: Vec<f64>,
    /// A log of a station's measured series, such as last year's weather.
    pub measured: Vec<Source>,
    /// How that log is read.
    pub files: Options,
    /// The noise's standard deviation, in the readings' unit. A model with `[noise]` needs none.
    pub noise_sd: Option<f32>,
    /// Values for constants that have a `range`.
    pub set: Vec<(String, f64)>,
    /// The constants whose best values within their `range` are sought.
    pub vary: Vec<String>,
    /// How the plan spells options.
    pub spelling: Spelling,
}

impl Planning {
    /// A problem is trained first.
    ///
    /// # Errors
    /// An option is invalid or missing, or the model does not cover the values or the times.
    pub fn run(&self, subject: Subject<'_>, listener: &Listener<'_>) -> Result<Plan> {
        let file = subject.model(listener)?;
        let (model, mut settings) = (file.model(), Settings::default());
        settings.noise_sd = self.noise_sd;
        if self.noise_sd.is_none() && stated_noise(&model).next().is_none() {
            return Err(
                Error::new("⟨noise_sd⟩ is needed, since the model states no noise")
                    .remedy("give the standard deviation of a reading, in its unit"),
            );
        }
        Estimation::new(model, settings, Options::default())?.with_constants(&self.set)?;
        let simulator = Simulator::of_model(model);
        let wanted = Simulating {
            at: Some(String::new()),
            times: self.times.clone(),
            measured: self.measured.clone(),
            files: self.files.clone(),
            ..Simulating::default()
        };
        wanted.check()?;
        let log = wanted.log(&simulator, listener)?;
        let point = match &self.at {
            Some(text) => simulator.parse_point(text)?,
            None => {
                let note = "the forecast is for the middle of each prior; ⟨at⟩ gives other values";
                listener(Event::Note(note.to_owned()));
                Vec::from_iter(model.parameters().map(|it| as_written(it.prior.value(0.0))))
            }
        };
        let times = match (&log, &self.times[..]) {
            (Some(log), _) => log.times.clone(),
            (None, []) => simulator.default_times(),
            (None, times) => times.to_vec(),
        };
        let trials = Trials {
            model,
            settings,
            point: &point,
            times: &times,
            log: log.as_ref(),
        };

        let (mut set, varied) = self.constants(&model)?;
        let draws = Vec::from_iter((0..SEEDS).flat_map(|seed| [(seed, 1.0), (seed, -1.0)]));
        let (before, given) = (trials.run(&set, &draws)?, set.clone());
        best_constants(&trials, &mut set, &varied)?;
        let after = (!varied.is_empty())
            .then(|| trials.run(&set, &draws))
            .transpose()?;
        let constant = |(index, (name, value)): (usize, (String, f64))| PlannedConstant {
            name,
            value: value as f32,
            before: (varied.iter().any(|it| it.0 == index)).then_some(given[index].1 as f32),
        };
        let constants = set.into_iter().enumerate().map(constant).collect();
        let last = after.as_ref().unwrap_or(&before);
        Ok(Plan::new(
            model.name(),
            last,
            after.as_ref().map(|_| &before[..]),
            constants,
            self.spelling,
        ))
    }

    /// The value of each constant that has a range, and the place and the range of each that is varied.
    fn constants(&self, model: &Model<'_>) -> Result<(Vec<Setting>, Vec<Varied>)> {
        let settable: Vec<_> = (model.constants())
            .filter_map(|it| Some((it, it.range?)))
            .collect();
        let place = |name: &String| {
            let index = settable.iter().position(|(it, _)| it.name == name.trim());
            index.map(|index| (index, settable[index].1.map(as_written))).ok_or_else(|| {
                let error = Error::new(format!("⟨vary⟩: there is no constant {} with a `range`", quoted(name)));
                error.remedy(match listed(settable.iter().map(|it| it.0.name)).as_str() {
                    "" => "give it one, as in `z = { value = 0.2, range = [0.1, 0.3] }`, and train again".to_owned(),
                    names => format!("those that have one are {names}"),
                })
            })
        };
        let value = |(constant, _): &(tinyeki_core::Constant, _)| {
            let given = self.set.iter().find(|(name, _)| name == constant.name);
            (
                constant.name.to_owned(),
                given.map_or(as_written(constant.value), |it| it.1),
            )
        };
        let varied = self.vary.iter().map(place).collect::<Result<_>>()?;
        Ok((settable.iter().map(value).collect(), varied))
    }
}

/// A constant's place among those that have a range, and that range.
type Varied = (usize, [f64; 2]);
/// A constant's name and value.
type Setting = (String, f64);
