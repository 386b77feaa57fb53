//! One solve at one level of refinement: signals, mesh, loads, and the response to each.

use std::sync::Arc;

use faer::Mat;

use super::case::Case;
use super::forcing::{Drive, Forcing, Site};
use super::memo::Memo;
use super::moving;
use super::space::{Load, Mesher, Probes, System};
use super::time::{Contour, Convolution, Signal};
use super::transfer::{ModeMemos, Transfer};
use crate::Result;
use crate::problem::Equation;

/// An equation, with what can be kept from one solve to the next.
#[derive(Debug)]
pub(super) struct Scheme {
    pub equation: Equation,
    forcing: Forcing,
    /// One for each drive.
    convolutions: Vec<Memo<Convolution>>,
    modes: ModeMemos,
}

/// What a solve is asked for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request<'a> {
    /// Finite and not negative.
    pub times: &'a [f64],
    /// Within the domain.
    pub positions: &'a [[f64; 2]],
    pub level: usize,
}

/// What a solve gives.
pub(super) struct Solution {
    /// u, with a row for each time and a column for each position.
    pub values: Mat<f64>,
    /// A rough count of the work, in microseconds of a desktop core. It repeats exactly.
    pub work: usize,
}

impl Scheme {
    pub fn new(equation: &Equation) -> Self {
        let forcing = Forcing::new(equation);
        Self {
            equation: equation.clone(),
            convolutions: forcing.drives.iter().map(|_| Memo::default()).collect(),
            forcing,
            modes: ModeMemos::default(),
        }
    }

    pub fn solve(&self, case: &Case, request: Request) -> Result<Solution> {
        let Request {
            times, positions, ..
        } = request;
        let mut values = Mat::zeros(times.len(), positions.len());
        let end = times.iter().copied().fold(0.0, f64::max);
        let work = match end >= f64::MIN_POSITIVE && !positions.is_empty() {
            true => self.add_response(case, request, end, &mut values)?,
            false => 0,
        };
        let baseline = self.forcing.baseline.value(case.point);
        for (column, &[x, y]) in positions.iter().enumerate() {
            for (value, &time) in values.col_as_slice_mut(column).iter_mut().zip(times) {
                *value = match Convolution::has_begun(time, end) {
                    true => *value + baseline,
                    false => self.equation.initial.at(case.point, [x, y, 0.0]),
                };
            }
        }
        if !values.is_all_finite() {
            let remedy =
                "check the sizes in the problem file, or use units that bring them nearer to 1";
            return Err(case.error("the solution is not finite").remedy(remedy));
        }
        Ok(Solution { values, work })
    }

    fn add_response(
        &self,
        case: &Case,
        request: Request,
        end: f64,
        values: &mut Mat<f64>,
    ) -> Result<usize> {
        let Request {
            times,
            positions,
            level,
        } = request;
        let (equation, forcing) = (&self.equation, &self.forcing);
        let alpha = case.alpha(equation)?;
        let mut contour = Contour { end, shift: 0.0 };
        let mut convolutions = self.convolve(case, contour, times)?;
        let finest = self.finest(case, &convolutions, contour, times)?;
        let mesher = Mesher {
            case,
            equation,
            forcing,
            positions,
            alpha,
            finest,
            end,
            level,
        };
        let system = System::new(case, equation, mesher.axes()?)?;
        let transfer = Transfer::new(case, equation, &system, &self.modes)?;
        contour.shift = transfer.growth(case, &system, alpha, end)?;
        if contour.shift > 0.0 {
            convolutions = self.convolve(case, contour, times)?;
        }

        let probes = Probes::new(&system, positions);
        let mut respond = |drives: Vec<(Load, Arc<Convolution>)>| {
            for (load, convolution) in &drives {
                let lifted = load.lift.iter().flat_map(|lift| probes.read(lift.as_ref()));
                for (column, lift) in lifted.enumerate() {
                    let history = values.col_as_slice_mut(column).iter_mut();
                    history
                        .zip(&convolution.values)
                        .for_each(|(it, signal)| *it += signal * lift);
                }
            }
            transfer
                .respond(case, &drives, &probes, (contour, alpha), values)
                .map(|()| drives.len())
        };
        let loads = forcing
            .drives
            .iter()
            .map(|drive| load(case, &system, drive));
        let mut count = respond(
            loads
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .zip(convolutions)
                .collect(),
        )?;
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
                count += respond(drives.collect::<Result<_>>()?)?;
            }
        }
        Ok(transfer.work(&system, count))
    }

    /// The convolution of each drive's signal.
    fn convolve(
        &self,
        case: &Case,
        contour: Contour,
        times: &[f64],
    ) -> Result<Vec<Arc<Convolution>>> {
        let convolve = |(drive, memo): (&Drive, &Memo<Convolution>)| {
            let make = || {
                let name = drive.shapes[0].0.name();
                let signal = Signal::fit(case, (name, &drive.signal), [0.0; 2], contour.end, 0.0)?;
                Ok(Convolution::new(&signal, contour, times))
            };
            if contour.shift > 0.0 {
                return make().map(Arc::new);
            }
            let used = (0..case.point.len()).filter(|&index| drive.signal.uses_parameter(index));
            let key = used
                .map(|index| case.point[index])
                .chain(times.iter().copied());
            memo.get_or_make(key.collect(), make)
        };
        self.forcing
            .drives
            .iter()
            .zip(&self.convolutions)
            .map(convolve)
            .collect()
    }

    /// The shortest time scale in the readings. A moving term is judged at one place inside.
    fn finest(
        &self,
        case: &Case,
        convolutions: &[Arc<Convolution>],
        contour: Contour,
        times: &[f64],
    ) -> Result<f64> {
        let mut finest = convolutions
            .iter()
            .map(|it| it.finest)
            .fold(contour.end, f64::min);
        for (site, expr) in &self.forcing.moving {
            let mut position = [0.0; 2];
            for (axis, &bounds @ [lower, upper]) in case.domain.bounds().iter().enumerate() {
                position[axis] = match site.edge() {
                    Some(edge) if edge / 2 == axis => bounds[edge % 2],
                    _ => lower + 0.437 * (upper - lower),
                };
            }
            let signal = Signal::fit(case, (site.name(), expr), position, contour.end, 0.0)?;
            finest = finest.min(Convolution::new(&signal, contour, times).finest);
        }
        Ok(finest)
    }
}

fn load(case: &Case, system: &System, drive: &Drive) -> Result<Load> {
    let sample = |(site, shape): &(Site, _)| {
        let [xs, ys] = system.site_grid(*site);
        Ok((*site, case.sample(site.rule(), shape, [&xs, &ys, &[0.0]])?))
    };
    Ok(system.load(
        &drive
            .shapes
            .iter()
            .map(sample)
            .collect::<Result<Vec<_>>>()?,
    ))
}
