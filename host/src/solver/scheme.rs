//! One solve at one level of refinement: signals, mesh, loads, and the response to each.

use std::sync::Arc;

use faer::Mat;

use super::case::Case;
use super::forcing::{Drive, Forcing};
use super::memo::Memo;
use super::sensors::Probe;
use super::space::{Load, Mesher, Probes, System};
use super::time::{Contour, Convolution, Signal};
use super::transfer::{ModeMemos, Transfer};
use super::{formula, initial, moving};
use crate::Result;
use crate::problem::Equation;

/// A time after which no boundary layer is left, whatever the units.
const FOREVER: f64 = 1e100;

/// An equation, with what can be kept from one solve to the next.
#[derive(Debug)]
pub(super) struct Scheme {
    pub equation: Equation,
    forcing: Forcing,
    /// One for each drive.
    convolutions: Vec<Memo<Convolution>>,
    /// One for each [`Input`].
    inputs: [Memo<Convolution>; 2],
    modes: ModeMemos,
}

/// What a solve is asked for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request<'a> {
    /// Finite, and on the process's clock. Up to time 0 the probes read the initial state.
    pub times: &'a [f64],
    /// Within the domain.
    pub probes: &'a [Probe<'a>],
    pub level: usize,
}

/// What a measured series does from time 0 on.
#[derive(Debug, Clone, Copy)]
pub(super) enum Input {
    Step,
    Ramp,
}

/// What a solve gives.
pub(super) struct Solution {
    /// A row for each time.
    pub values: Mat<f64>,
    /// A rough count of the work, in microseconds of a desktop core. It repeats exactly.
    pub work: usize,
}

impl Request<'_> {
    /// The last time, if there is anything to solve for.
    fn end(&self) -> Option<f64> {
        let end = self.times.iter().copied().fold(0.0, f64::max);
        (end >= f64::MIN_POSITIVE && !self.probes.is_empty()).then_some(end)
    }
}

impl Solution {
    fn checked(case: &Case, values: Mat<f64>, work: usize) -> Result<Self> {
        if !values.is_all_finite() {
            let remedy =
                "check the sizes in the problem file, or use units that bring them nearer to 1";
            return Err(case.error("the solution is not finite").remedy(remedy));
        }
        Ok(Self { values, work })
    }
}

impl Scheme {
    pub fn new(equation: &Equation, series: usize) -> Self {
        let forcing = Forcing::new(equation, series);
        Self {
            equation: equation.clone(),
            convolutions: forcing.drives.iter().map(|_| Memo::default()).collect(),
            forcing,
            inputs: Default::default(),
            modes: ModeMemos::default(),
        }
    }

    /// What the probes read under the known forcing, with a column for each.
    pub fn solve(&self, case: &Case, request: Request) -> Result<Solution> {
        let Request { times, probes, .. } = request;
        let mut values = Mat::zeros(times.len(), probes.len());
        let end = request.end();
        let work = end.map_or(Ok(0), |end| self.add_known(case, request, end, &mut values))?;
        let has_begun = |time: f64| Convolution::has_begun(time, end.unwrap_or(0.0));
        let needs_initial =
            probes.iter().any(|probe| probe.lag > 0.0) || !times.iter().all(|&it| has_begun(it));
        let initial = match needs_initial {
            true => self.initial(case, probes, request.level)?,
            false => vec![0.0; probes.len()],
        };
        let baseline = self.forcing.baseline.value(case.point);
        for ((column, probe), initial) in values.col_iter_mut().zip(probes).zip(initial) {
            let background = baseline * probe.weight(case);
            let formula = formula::readings(case, &self.equation, probe, times)?;
            for ((value, &time), formula) in column.iter_mut().zip(times).zip(formula) {
                *value = match has_begun(time) {
                    true => *value + background + (initial - background) * probe.remembers(time),
                    false => initial,
                } + formula;
            }
        }
        Solution::checked(case, values, work)
    }

    /// What the probes read at time 0.
    pub fn initial(&self, case: &Case, probes: &[Probe], level: usize) -> Result<Vec<f64>> {
        let axes = || self.mesher(case, probes, [FOREVER; 2], level).axes();
        initial::readings(case, &self.equation, probes, axes)
    }

    /// The response from rest to each measured series, in column `probe * series + j`.
    pub fn respond(&self, case: &Case, request: Request, input: Input) -> Result<Solution> {
        let Request {
            times,
            probes,
            level,
        } = request;
        let series = self.forcing.series.len();
        let mut values = Mat::zeros(times.len(), probes.len() * series);
        let Some(end) = request.end() else {
            return Solution::checked(case, values, 0);
        };
        let first = times.iter().copied().filter(|&time| time > 0.0);
        let first = first.fold(end, f64::min);
        // Each response matters as much early on, while it is small, as in its steady state.
        let mesher = self.mesher(case, probes, [first, end.min(100.0 * first)], level);
        let system = System::new(case, &self.equation, mesher.axes()?)?;
        let transfer = Transfer::new(case, &self.equation, &system, &self.modes)?;
        let mut contour = Contour::new(case, &self.equation, end)?;
        contour.shift = transfer.growth(case, end)?;
        let key = [&contour.key(), times].concat();
        let convolution = self.inputs[input as usize].get_or_make(key, || -> Result<_> {
            let signal = match input {
                Input::Step => Signal::step(end),
                Input::Ramp => Signal::ramp(first, end),
            };
            Ok(Convolution::new(&signal, contour, times))
        })?;
        let drive = |shapes: &Vec<_>| Ok((system.sampled_load(case, shapes)?, convolution.clone()));
        let drives: Vec<_> = self
            .forcing
            .series
            .iter()
            .map(drive)
            .collect::<Result<_>>()?;
        let stencils = Probes::new(case, &system.axes, probes);
        transfer.respond(case, &drives, &stencils, contour, |index, response| {
            for (probe, history) in response.col_iter().enumerate() {
                values.col_mut(probe * series + index).copy_from(history);
            }
        })?;
        Solution::checked(case, values, transfer.work(series))
    }

    /// The steady state under the known forcing as it is at time 0, and one row of steady responses
    /// as [`Self::respond`] orders them. Nothing if u never settles.
    pub fn settle(
        &self,
        case: &Case,
        probes: &[Probe],
        level: usize,
    ) -> Result<Option<(Vec<f64>, Mat<f64>)>> {
        let axes = self.mesher(case, probes, [FOREVER; 2], level).axes()?;
        let system = System::new(case, &self.equation, axes)?;
        let transfer = Transfer::new(case, &self.equation, &system, &self.modes)?;
        if !transfer.settles() {
            return Ok(None);
        }
        let stencils = Probes::new(case, &system.axes, probes);
        let steady =
            |shapes: &Vec<_>| Ok(transfer.steady(&system.sampled_load(case, shapes)?, &stencils));
        let baseline = self.forcing.baseline.value(case.point);
        let known = steady(&self.forcing.known())?.into_iter().zip(probes);
        let known = known.map(|(rise, probe)| {
            rise + baseline * probe.weight(case) + probe.reads.formula.value(case.point)
        });
        let series: Vec<_> = (self.forcing.series.iter().map(steady)).collect::<Result<_>>()?;
        let responses = Mat::from_fn(1, probes.len() * series.len(), |_, column| {
            series[column % series.len()][column / series.len()]
        });
        Ok(Some((known.collect(), responses)))
    }

    fn mesher<'a>(
        &'a self,
        case: &'a Case,
        probes: &'a [Probe],
        [finest, end]: [f64; 2],
        level: usize,
    ) -> Mesher<'a> {
        Mesher {
            case,
            equation: &self.equation,
            forcing: &self.forcing,
            probes,
            finest,
            end,
            level,
        }
    }

    /// Adds the response to the known forcing to `values`, and gives the work.
    fn add_known(
        &self,
        case: &Case,
        request: Request,
        end: f64,
        values: &mut Mat<f64>,
    ) -> Result<usize> {
        let Request {
            times,
            probes,
            level,
        } = request;
        let (equation, forcing) = (&self.equation, &self.forcing);
        let mut contour = Contour::new(case, equation, end)?;
        let mut convolutions = self.convolve(case, contour, times)?;
        let mut finest = convolutions.iter().map(|it| it.finest).fold(end, f64::min);
        for term in &forcing.moving {
            finest = finest.min(moving::finest(case, term, contour, times)?);
        }
        let axes = self.mesher(case, probes, [finest, end], level).axes()?;
        let system = System::new(case, equation, axes)?;
        let transfer = Transfer::new(case, equation, &system, &self.modes)?;
        contour.shift = transfer.growth(case, end)?;
        if contour.shift > 0.0 {
            convolutions = self.convolve(case, contour, times)?;
        }

        let (stencils, mut count) = (Probes::new(case, &system.axes, probes), 0);
        let mut add = |drives: Vec<(Load, Arc<Convolution>)>| {
            count += drives.len();
            transfer.respond(case, &drives, &stencils, contour, |_, it| *values += it)
        };
        let drives = forcing.drives.iter().zip(convolutions);
        let drives = drives.map(|(drive, it)| Ok((system.sampled_load(case, &drive.shapes)?, it)));
        add(drives.collect::<Result<_>>()?)?;
        for term @ (site, expr) in &forcing.moving {
            let parts = moving::decompose(case, term, &system.site_grid(*site), end, level)?;
            // A few at a time, since each holds a table of times by nodes.
            for parts in parts.chunks(16) {
                let drives = parts.iter().map(|part| {
                    let signal =
                        Signal::fit(case, (site.name(), expr), part.position, end, part.size)?;
                    let convolution = Arc::new(Convolution::new(&signal, contour, times));
                    Ok((system.load(&[(*site, part.shape.clone())]), convolution))
                });
                add(drives.collect::<Result<_>>()?)?;
            }
        }
        Ok(transfer.work(count))
    }

    /// The convolution of each drive's signal.
    fn convolve(
        &self,
        case: &Case,
        contour: Contour,
        times: &[f64],
    ) -> Result<Vec<Arc<Convolution>>> {
        let convolve = |(drive, memo): (&Drive, &Memo<Convolution>)| {
            let used = (0..case.point.len()).filter(|&index| drive.signal.uses_parameter(index));
            let used: Vec<f64> = used.map(|index| case.point[index]).collect();
            memo.get_or_make([&used, &contour.key()[..], times].concat(), || {
                let name = drive.shapes[0].0.name();
                let signal = Signal::fit(case, (name, &drive.signal), [0.0; 2], contour.end, 0.0)?;
                Ok(Convolution::new(&signal, contour, times))
            })
        };
        let drives = self.forcing.drives.iter().zip(&self.convolutions);
        drives.map(convolve).collect()
    }
}
