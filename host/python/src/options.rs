//! From Python's keywords to the library's jobs, with a line for each option.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tinyeki::job::{Comparing, Estimating, Exporting, Planning, Simulating, Training};
use tinyeki::model::KERNELS;
use tinyeki::paper::Shapes;
use tinyeki::problem::parse_size;
use tinyeki::readings::{Options, Source};
use tinyeki::{Error, Method};

use crate::refine::refiner;
use crate::sources::source;
use crate::work::{KEYWORDS, raised};

pub type Keywords<'a, 'py> = &'a Bound<'py, PyDict>;

const METHODS: [(&str, Method); 2] = [("default", Method::Default), ("paper", Method::Paper)];
const SHAPES: [(&str, Shapes); 2] = [
    ("stochastic", Shapes::Stochastic),
    ("constant", Shapes::Constant),
];

pub fn estimating(given: &Given<'_>) -> PyResult<Estimating> {
    let mut job = Estimating::default();
    job.logs = given.sources("log")?;
    job.files = files(given)?;
    job.each_run = given.is_on("each_run")?;
    job.together = given.is_on("together")?;
    job.windows.from = given.one("from")?;
    job.windows.to = given.one("to")?;
    job.windows.window = given.one("window")?;
    job.windows.every = given.one("every")?;
    job.settings.noise_sd = given.one("noise_sd")?;
    job.settings.members = given.one("members")?;
    job.settings.max_evaluations = given.one("max_evaluations")?;
    job.settings.seed = given.one("seed")?.unwrap_or_default();
    job.settings.method = given.choice("method", &METHODS)?.unwrap_or_default();
    job.set = given.numbers_by_name("set")?;
    job.refine = given.values("refine").first().map(refiner).transpose()?;
    job.device = given.one("device")?;
    job.firmware = given.path("firmware")?;
    job.report = given.path("report")?;
    job.fitted = given.path("fitted")?;
    job.spelling = KEYWORDS;
    Ok(job)
}

fn files(given: &Given<'_>) -> PyResult<Options> {
    let mut options = Options::default();
    options.columns = given.pairs("column")?;
    options.time_column = given.one("time_column")?;
    options.time_unit = given.one("time_unit")?;
    options.row_spacing = given.one("row_spacing")?;
    options.run_every = given.one("run_every")?;
    options.run_column = given.one("run_column")?;
    options.start = given.one("start")?;
    options.date_order = given.one("date_order")?;
    options.decimal_mark = given.one("decimal_mark")?;
    options.missing = given.list("missing")?;
    options.only_where = given.pairs("where")?;
    Ok(options)
}

pub fn simulating(given: &Given<'_>) -> PyResult<Simulating> {
    let mut job = Simulating::default();
    job.at = given.joined("at")?;
    job.set = given.numbers_by_name("set")?;
    job.points = given.sources("points")?.pop();
    job.times = given.list("times")?;
    job.measured = given.sources("measured")?;
    job.files = files(given)?;
    job.noise = given.one("noise")?;
    job.noise_sd = given.one("noise_sd")?;
    job.seed = given.one("seed")?.unwrap_or_default();
    Ok(job)
}

pub fn planning(given: &Given<'_>) -> PyResult<Planning> {
    let mut job = Planning::default();
    job.at = given.joined("at")?;
    job.times = given.list("times")?;
    job.measured = given.sources("measured")?;
    job.files = files(given)?;
    job.noise_sd = given.one("noise_sd")?;
    job.set = given.numbers_by_name("set")?;
    job.vary = given.list("vary")?;
    job.spelling = KEYWORDS;
    Ok(job)
}

pub fn comparing(given: &Given<'_>) -> PyResult<Comparing> {
    let mut job = Comparing::default();
    job.logs = given.sources("readings")?;
    job.files = files(given)?;
    job.from = given.one("from")?;
    job.to = given.one("to")?;
    job.set = given.numbers_by_name("set")?;
    job.settings.noise_sd = given.one("noise_sd")?;
    job.spelling = KEYWORDS;
    Ok(job)
}

pub fn training(given: &Given<'_>) -> PyResult<Training> {
    let mut job = Training::default();
    job.options.flash = given.read("flash", parse_size)?;
    job.options.solves = given.one("solves")?;
    job.options.seed = given.one("seed")?.unwrap_or_default();
    job.options.field = given.is_on("field")?;
    job.options.kernel = given.choice("kernel", &KERNELS)?;
    job.options.tolerance = given.one("tolerance")?;
    job.around = given.one("around")?;
    job.margin = given.one("margin")?;
    job.snapshots = given.sources("snapshots")?;
    job.method = given.choice("method", &METHODS)?.unwrap_or_default();
    job.shapes = given.choice("shapes", &SHAPES)?;
    job.shape = given.one("shape")?;
    job.modes = given.one("modes")?;
    job.time_modes = given.one("time_modes")?;
    Ok(job)
}

pub fn exporting(given: &Given<'_>) -> PyResult<Exporting> {
    let mut job = Exporting::default();
    job.c = given.path("c")?;
    job.rust = given.path("rust")?;
    job.decoder = given.path("decoder")?;
    Ok(job)
}

/// The keywords that were given, as `tinyeki/_keywords.py` lists their values.
pub struct Given<'py>(Vec<(String, Vec<Bound<'py, PyAny>>)>);

impl<'py> Given<'py> {
    pub fn new(options: &Bound<'py, PyDict>) -> PyResult<Self> {
        let entries =
            (options.iter()).map(|(name, values)| Ok((name.extract()?, values.extract()?)));
        entries.collect::<PyResult<_>>().map(Self)
    }

    fn values(&self, name: &str) -> &[Bound<'py, PyAny>] {
        let found = self.0.iter().find(|(given, _)| given == name);
        found.map_or(&[], |(_, values)| values)
    }

    fn sources(&self, name: &str) -> PyResult<Vec<Source>> {
        self.values(name).iter().map(source).collect()
    }

    /// Each value. An entry of a mapping is written as `NAME=VALUE`.
    fn texts(&self, name: &str) -> PyResult<Vec<String>> {
        let text = |value: &Bound<'_, PyAny>| match value.extract::<(String, String)>() {
            Ok((key, value)) => Ok(format!("{key}={value}")),
            Err(_) => value.extract(),
        };
        self.values(name).iter().map(text).collect()
    }

    fn joined(&self, name: &str) -> PyResult<Option<String>> {
        Ok(Some(self.texts(name)?.join(",")).filter(|all| !all.is_empty()))
    }

    /// The entries of a mapping, or texts of the form `NAME=VALUE`.
    fn pairs(&self, name: &str) -> PyResult<Vec<(String, String)>> {
        let pair = |value: &Bound<'_, PyAny>| {
            value.extract().or_else(|_| {
                let text: String = value.extract()?;
                let pair = text
                    .split_once('=')
                    .map(|(key, it)| (key.into(), it.into()));
                pair.ok_or_else(|| invalid(name, &text, "give a dict"))
            })
        };
        self.values(name).iter().map(pair).collect()
    }

    fn numbers_by_name(&self, name: &str) -> PyResult<Vec<(String, f64)>> {
        let parse = |(key, text): (String, String)| match text.parse() {
            Ok(number) => Ok((key, number)),
            Err(cause) => Err(invalid(name, &text, cause)),
        };
        self.pairs(name)?.into_iter().map(parse).collect()
    }

    /// Several values, of which each text may hold more between commas.
    fn list<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Vec<T>> {
        let texts = self.texts(name)?;
        let parse = |text: &str| {
            text.trim()
                .parse()
                .map_err(|cause| invalid(name, text, cause))
        };
        texts
            .iter()
            .flat_map(|it| it.split(','))
            .map(parse)
            .collect()
    }

    fn read<T, E: Display>(
        &self,
        name: &str,
        read: impl Fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        match &self.texts(name)?[..] {
            [] => Ok(None),
            [text] => read(text)
                .map(Some)
                .map_err(|cause| invalid(name, text, cause)),
            all => Err(invalid(name, &all.join(", "), "it takes one value")),
        }
    }

    pub fn one<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        self.read(name, str::parse)
    }

    pub fn path(&self, name: &str) -> PyResult<Option<PathBuf>> {
        match self.values(name) {
            // Its name need not be Unicode.
            [path] => path.extract().map(Some),
            _ => self.one(name),
        }
    }

    fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        self.read(name, |text| {
            let found = choices.iter().find(|(word, _)| *word == text);
            let words = || Vec::from_iter(choices.iter().map(|(word, _)| *word)).join(", ");
            (found.map(|(_, choice)| *choice)).ok_or_else(|| format!("choose one of {}", words()))
        })
    }

    fn is_on(&self, name: &str) -> PyResult<bool> {
        Ok(self.choice(name, &[("True", true), ("False", false)])? == Some(true))
    }
}

fn invalid(name: &str, text: &str, cause: impl Display) -> PyErr {
    let cause = format!("invalid value '{text}' for {}: {cause}", KEYWORDS.0(name));
    raised(Error::new(cause).of_kind(tinyeki::ErrorKind::Option))
}
