//! What a model holds and needs.

use std::fmt;

use serde_json::{Value, json};
use tinyeki_core::format::Kernel;
use tinyeki_core::{Between, Estimator, Model, Prior, Settings};

use super::attachment;
use super::work::Work;
use crate::Spelling;
use crate::problem::{Constant, Noise};

/// The radial functions, by the names that the command uses.
pub const KERNELS: [(&str, Kernel); 4] = [
    ("inverse-quadratic", Kernel::InverseQuadratic),
    ("multiquadric", Kernel::Multiquadric),
    ("inverse-multiquadric", Kernel::InverseMultiquadric),
    ("gaussian", Kernel::Gaussian),
];

/// A model's description: text through [`fmt::Display`], or [`Facts::to_json`].
#[derive(Debug, Clone, Copy)]
pub struct Facts<'a> {
    model: Model<'a>,
    spelling: Spelling,
}

impl<'a> Facts<'a> {
    /// The facts of `model`.
    pub fn of(model: Model<'a>) -> Self {
        let spelling = Spelling::default();
        Self { model, spelling }
    }

    /// Spells the options that its text names in this way.
    #[must_use]
    pub fn spelled(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    /// The workspace and the estimator with default settings, without the stack. The estimator is
    /// counted at its size on this machine, which a 32-bit board's does not exceed.
    pub fn ram_bytes(&self) -> usize {
        size_of::<f32>() * self.workspace_len() + size_of::<Estimator<'_>>()
    }

    /// The size, the RAM need and the validation error, in one line.
    pub fn headline(&self) -> String {
        format!(
            "{} bytes of flash, {} bytes of RAM plus stack, validation error {:.1e}",
            self.model.as_bytes().len(),
            self.ram_bytes(),
            self.model.validation_error(),
        )
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        let (model, work) = (&self.model, Work::of(&self.model));
        let parameters = model.parameters().map(|parameter| {
            let (kind, numbers) = parts(parameter.prior);
            json!({"name": parameter.name, "unit": parameter.unit, "prior": {kind: numbers.map(as_written)}})
        });
        let constants = model.constants().map(Constant::from).map(|it| {
            json!({"name": it.name, "unit": it.unit, "value": it.value, "sd": it.sd, "range": it.range})
        });
        let mut time = match model.listed_times().len() {
            0 => {
                json!({"range": (<[f32; 2]>::from(model.time_span()).map(as_written)), "unit": model.time_unit()})
            }
            _ => {
                json!({"at": model.listed_times().map(as_written).collect::<Value>(), "unit": model.time_unit()})
            }
        };
        if model.is_station() {
            time["step"] = as_written(model.step()).into();
            time["start"] = if model.start_is_known() {
                "known"
            } else {
                "unknown"
            }
            .into();
            if model.time_span().1 == f32::MAX {
                time["range"] = Value::Null;
            }
        }
        let measured = model.measured().map(|series| {
            json!({"name": series.name, "range": series.range.map(as_written), "hold": series.hold, "between": series.between.name()})
        });
        let positions = attachment::positions(model).into_iter().map(|(name, at)| {
            let coordinate =
                |word: &String| serde_json::from_str(word).unwrap_or_else(|_| json!(word));
            (name, at.iter().map(coordinate).collect::<Value>())
        });
        json!({
            "name": model.name(),
            "format_version": model.format_version(),
            "checksum": model.checksum(),
            "bytes": model.as_bytes().len(),
            "ram_bytes": self.ram_bytes(),
            "workspace_len": self.workspace_len(),
            "state_bytes": model.state_len(),
            "message_bytes": model.message_len(),
            "step_evaluations": work.step_evaluations,
            "step_instructions": work.step_instructions,
            "max_evaluations": work.estimate_evaluations,
            "rank": model.rank(),
            "centres": model.centres(),
            "kernel": self.kernel(),
            "validation_error": as_written(model.validation_error()),
            "has_field": attachment::problem_text(model).is_some(),
            "parameters": parameters.collect::<Value>(),
            "constants": constants.collect::<Value>(),
            "sensors": model.sensors().collect::<Value>(),
            "positions": positions.collect::<Value>(),
            "measured": measured.collect::<Value>(),
            "time": time,
        })
        .to_string()
    }

    fn workspace_len(&self) -> usize {
        self.model.workspace_len(&Settings::default())
    }

    fn kernel(&self) -> &'static str {
        let found = KERNELS
            .iter()
            .find(|(_, kernel)| *kernel == self.model.payload().kernel);
        found.map_or("unknown", |(name, _)| name)
    }
}

impl fmt::Display for Facts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.model;
        writeln!(f, "name        {}", model.name())?;
        writeln!(
            f,
            "flash       {} bytes (format version {}, CRC {:08x})",
            model.as_bytes().len(),
            model.format_version(),
            model.checksum()
        )?;
        writeln!(
            f,
            "RAM         {} bytes plus stack (Workspace<{}> and the estimator)",
            self.ram_bytes(),
            self.workspace_len()
        )?;
        writeln!(
            f,
            "node        {} bytes of saved state, and {} of radio message",
            model.state_len(),
            model.message_len()
        )?;
        let work = Work::of(model);
        writeln!(
            f,
            "one step    at most {} evaluations, and about {} thousand instructions of a Cortex-M4F",
            work.step_evaluations,
            work.step_instructions.div_ceil(1000)
        )?;
        writeln!(
            f,
            "estimate    at most {} evaluations, which {} can lower to {} or more",
            work.estimate_evaluations,
            self.spelling.0("max_evaluations"),
            work.step_evaluations + 1
        )?;
        writeln!(
            f,
            "surrogate   rank {}, {} centres, {} kernel",
            model.rank(),
            model.centres(),
            self.kernel()
        )?;
        writeln!(
            f,
            "validation  error {:.1e}, relative, in f32",
            model.validation_error()
        )?;
        writeln!(f, "times       {}", describe_times(model))?;
        // The sensors' units come first, and then the series'.
        let mut units = model.units();
        let with_unit = |name| match units.next().unwrap_or_default() {
            "" => String::from(name),
            unit => format!("{name} ({unit})"),
        };
        let sensors: Vec<_> = model.sensors().map(with_unit).collect();
        writeln!(f, "sensors     {}", sensors.join(", "))?;
        let positions = attachment::positions(model).into_iter();
        let placed =
            Vec::from_iter(positions.map(|(name, at)| format!("{name} [{}]", at.join(", "))));
        if !placed.is_empty() {
            writeln!(f, "positions   {}", placed.join(", "))?;
        }
        describe_noise(f, model)?;
        for (index, series) in model.measured().enumerate() {
            let (label, [lower, upper]) = (if index == 0 { "measured" } else { "" }, series.range);
            let held = match series.between {
                Between::Hold => ", held between rows",
                Between::Smooth => ", smooth between rows",
                Between::Mean => ", the mean since the last row",
                _ => "",
            };
            let range = format!(
                "{lower:?} to {upper:?} {}",
                units.next().unwrap_or_default()
            );
            writeln!(
                f,
                "{label:12}{}, from {}{held}",
                series.name,
                range.trim_end()
            )?;
        }
        if model.is_station() {
            let start = if model.start_is_known() {
                "known"
            } else {
                "unknown"
            };
            let step = format!("{:?} {}", model.step(), model.time_unit());
            writeln!(f, "rows        step {}, {start} start", step.trim_end())?;
        }
        describe_constants(f, model)?;
        let width = model
            .parameters()
            .map(|parameter| parameter.name.chars().count())
            .max()
            .unwrap_or(0);
        for (index, parameter) in model.parameters().enumerate() {
            let label = if index == 0 { "parameters" } else { "" };
            let line = format!(
                "{label:12}{:width$}  {} {}",
                parameter.name,
                describe_prior(parameter.prior),
                parameter.unit
            );
            writeln!(f, "{}", line.trim_end())?;
        }
        if attachment::problem_text(model).is_some() {
            writeln!(f, "field       kept, for pictures")?;
        }
        Ok(())
    }
}

fn describe_constants(f: &mut fmt::Formatter<'_>, model: &Model<'_>) -> fmt::Result {
    for (index, constant) in model.constants().enumerate() {
        let label = if index == 0 { "constants" } else { "" };
        let value = format!("{} = {:?} {}", constant.name, constant.value, constant.unit);
        write!(f, "{label:12}{}", value.trim_end())?;
        if constant.sd > 0.0 {
            write!(f, ", sd {:?}", constant.sd)?;
        }
        if let Some([lower, upper]) = constant.range {
            write!(f, ", may be set from {lower:?} to {upper:?}")?;
        }
        writeln!(f)?;
    }
    Ok(())
}

/// What the problem stated of each sensor's noise. There is none if it stated nothing.
pub(crate) fn stated_noise<'a>(model: &Model<'a>) -> impl Iterator<Item = Noise> + use<'a> {
    let (words, _) = model.payload().noise.as_chunks();
    words.as_chunks().0.iter().map(|figures: &[_; 3]| {
        let [sd, relative, resolution] = figures.map(|word| as_written(f32::from_le_bytes(word)));
        Noise {
            sd,
            relative,
            resolution,
        }
    })
}

/// One line for the stated noise, or one for each sensor where they differ.
fn describe_noise(f: &mut fmt::Formatter<'_>, model: &Model<'_>) -> fmt::Result {
    let all: Vec<_> = stated_noise(model).collect();
    let is_shared = all.iter().all(|noise| *noise == all[0]);
    let shown = if is_shared { 1 } else { all.len() };
    for (index, (noise, sensor)) in all.iter().zip(model.sensors()).take(shown).enumerate() {
        let figures = [
            ("sd", noise.sd),
            ("relative", noise.relative),
            ("resolution", noise.resolution),
        ];
        let stated = figures.iter().filter(|(_, value)| *value > 0.0);
        let stated: Vec<_> = stated
            .map(|(key, value)| format!("{key} {value:?}"))
            .collect();
        let label = if index == 0 { "noise" } else { "" };
        match is_shared {
            true => writeln!(f, "{label:12}{}", stated.join(", "))?,
            false => writeln!(f, "{label:12}{sensor}: {}", stated.join(", "))?,
        }
    }
    Ok(())
}

/// The shortest decimal that rounds to `value`: 0.1, and not 0.10000000149.
pub(crate) fn as_written(value: f32) -> f64 {
    format!("{value:e}").parse().unwrap_or(value.into())
}

/// A prior as a problem file has it.
pub(crate) fn describe_prior(prior: Prior) -> String {
    let (kind, [first, second]) = parts(prior);
    format!("{kind} [{first:?}, {second:?}]")
}

fn parts(prior: Prior) -> (&'static str, [f32; 2]) {
    match prior {
        Prior::Uniform { lower, upper } => ("uniform", [lower, upper]),
        Prior::LogUniform { lower, upper } => ("log-uniform", [lower, upper]),
        Prior::Normal { mean, sd } => ("normal", [mean, sd]),
        other => ("between", [other.value(-1.0), other.value(1.0)]),
    }
}

/// The range of times or their list, with the unit.
pub(crate) fn describe_times(model: &Model<'_>) -> String {
    /// A longer list is not worth reading.
    const MOST_LISTED: usize = 12;
    let (start, end) = model.time_span();
    if end == f32::MAX {
        return format!("any from {start:?} {}", model.time_unit())
            .trim_end()
            .to_owned();
    }
    let listed: Vec<_> = model
        .listed_times()
        .map(|time| format!("{time:?}"))
        .collect();
    let times = match listed.len() {
        0 => format!("{start:?} to {end:?}"),
        1..=MOST_LISTED => listed.join(", "),
        count => format!("{count} listed ones from {start:?} to {end:?}"),
    };
    format!("{times} {}", model.time_unit())
        .trim_end()
        .to_owned()
}
