//! Prints every figure of the project beside its target, as Markdown. `tests/benchmark` runs it.

mod files;
mod least_squares;
mod markdown;
mod process;
mod race;
mod scaling;
mod station;
mod tails;
mod tracking;
mod training;

use std::cell::LazyCell;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use tinyeki::problem::{Problem, built_ins};
use tinyeki_tests::figures::{
    Figure, PAPER_PROBLEMS, Subject, accuracy, board, calibration, drift, real_noise, refinement,
    tolerances, workloads,
};
use tinyeki_tests::models;

use markdown::Table;

/// Measure tinyeki against its targets. The exit status is 1 if one is missed
#[derive(Parser)]
#[command(bin_name = "tests/benchmark")]
struct Benchmark {
    /// The built-in problems to measure [default: all]
    #[arg(long, value_delimiter = ',', value_parser = built_ins().iter().map(|it| it.name).collect::<Vec<_>>())]
    problems: Vec<String>,
    /// The sections to measure [default: all]
    #[arg(long, value_delimiter = ',')]
    sections: Vec<Section>,
    /// The random truths for each problem
    #[arg(long, default_value_t = 400, value_parser = clap::value_parser!(u16).range(1..))]
    trials: u16,
    /// A Python with the peer's requirements
    #[arg(long, hide = true, default_value = "python3")]
    python: PathBuf,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    Training,
    Accuracy,
    Rmse,
    Intervals,
    RealNoise,
    Tails,
    Refinement,
    Station,
    NoFpu,
    Tracking,
    Wandering,
    Tolerances,
    Board,
    Flash,
    Workloads,
    ChipPeer,
    Speed,
    Scipy,
    Scaling,
}

impl Section {
    fn heading(self) -> &'static str {
        match self {
            Self::Training => "Training\n\nThe `train` command on two cores.",
            Self::Accuracy => {
                "Solver and surrogate\n\n\
                 The surrogate's error is the mean relative 2-norm over fresh draws from the prior."
            }
            Self::Rmse => {
                "Error of the parameters\n\n\
                 The yardstick is the exact posterior mean, by quadrature over full-order solves. For\n\
                 `diffusivity` it is the mode, by Gauss–Newton. Noise is a share of the largest reading."
            }
            Self::Intervals => "Intervals\n\nThe readings are the full-order solver's, with noise.",
            Self::RealNoise => {
                "Intervals on real noise\n\n\
                 A miss \"by far, in silence\" is `converged`, has no warning, and has a truth more than two\n\
                 half-widths from its interval's centre."
            }
            Self::Tails => {
                "Orders from tails\n\n\
                 The readings are 200 of a closed form, with the problem's relative noise."
            }
            Self::Refinement => {
                "A small model, corrected by the solver\n\n\
                 `diffusivity` with noise of 0.1% of the largest reading, which is estimated, on at most 100\n\
                 truths. The solver alone also takes 64 solves to set itself up, which are not counted."
            }
            Self::Station => {
                "A station\n\n\
                 `streambed` with exact depths, on ten-minute rows from a finite-difference solver, with noise of\n\
                 0.06 K. A sensor's swing is the root mean square of its readings about their mean."
            }
            Self::NoFpu => {
                "A station with no FPU\n\n\
                 `soil` with exact depths on the emulated Cortex-M0, with ten-minute rows and a daily estimate."
            }
            Self::Tracking => {
                "A flow that changes\n\n\
                 Hourly estimates over eight days, in a streambed of 25 cm with noise of 0.03 K, on the emulated\n\
                 Cortex-M4F. The first day is not judged. The peer is an extended Kalman filter on 20 cells, in\n\
                 f32 on the crate `adskalman`. It is told the noise, and tinyeki is not."
            }
            Self::Wandering => {
                "A level that wanders\n\n\
                 A well's barometric efficiency, from 2200 hourly rows whose level wanders by 1 cm in a day."
            }
            Self::Tolerances => {
                "Imperfect instruments\n\n\
                 Each built-in problem's constants are off by the tolerances that it states, in a finite-volume\n\
                 simulator. \"Confidently wrong\" is `converged`, with a truth more than two half-widths out."
            }
            Self::Board => {
                "Emulated Cortex-M4F\n\n\
                 QEMU's netduinoplus2, which counts instructions and not cycles. Taking in the readings is\n\
                 included. The cost of a multiply-add is the difference between two models that differ only\n\
                 in centres. The least is 1 with `VMLA` and no loads, and 2 with a `VMUL` and a `VADD`."
            }
            Self::Flash => {
                "The core's code\n\n\
                 Flash on a Cortex-M4F at `opt-level = \"s\"`, with libm, postcard and the compiler's routines."
            }
            Self::Speed => {
                "Speed on one core\n\n\
                 The whole `estimate --json` command, against ES-MDA from `iterative_ensemble_smoother` on\n\
                 SciPy's thin-plate `RBFInterpolator`, with the paper's solves and members and five steps.\n\
                 Both read the same files and are told the noise, 3% of the mean largest reading. Times are\n\
                 the least CPU time of three runs; the peer's leave out Python's start and its fit. From arrays,\n\
                 `Estimation::of_arrays` takes the command's place, and neither side reads a file."
            }
            Self::Workloads => {
                "Problems that users bring\n\n\
                 On the emulated Cortex-M4F, with noise of 0.3% of the largest reading, which is estimated.\n\
                 The published files are measured too if TINYEKI_FIELD_DATA names their folder."
            }
            Self::ChipPeer => {
                "Levenberg–Marquardt on the same chip\n\n\
                 The crate `levenberg-marquardt` in f32, from the middle of the prior. Its RAM includes the\n\
                 readings. An answer is wrong if a parameter misses the truth by a tenth of its prior."
            }
            Self::Scipy => {
                "SciPy on one core\n\n\
                 The whole `estimate --json` command, against `least_squares` on Theis's formula. Both read\n\
                 the same files and estimate the noise. SciPy's time leaves out Python's start. From arrays,\n\
                 the Python package takes the command's place, in SciPy's own process."
            }
            Self::Scaling => "Ten times the work\n\nCPU time and peak memory of the command.",
        }
    }
}

impl Benchmark {
    /// A section's figures for one problem. Only the paper's problems have them all.
    fn measure(&self, section: Section, name: &str, subject: &Subject) -> Vec<Figure> {
        let paper = PAPER_PROBLEMS.iter().find(|it| it.name == name);
        let file = || models::built_in(name);
        let trials = subject.truths.len();
        match (section, paper) {
            // This noise would contradict the one that a problem states.
            (Section::Intervals, _) if subject.problem.sensors()[0].noise().is_some() => Vec::new(),
            // These truths have exact constants. The section on tolerances draws those too.
            (Section::Intervals, _) if !subject.problem.constants().is_empty() => Vec::new(),
            (Section::Intervals, _) => calibration::intervals(subject, file().model()),
            (
                Section::Scaling
                | Section::RealNoise
                | Section::Tails
                | Section::Refinement
                | Section::Station
                | Section::NoFpu
                | Section::Tracking
                | Section::Wandering
                | Section::Tolerances
                | Section::Flash
                | Section::Workloads
                | Section::ChipPeer
                | Section::Scipy,
                _,
            )
            | (_, None) => Vec::new(),
            (Section::Training, Some(paper)) => training::costs(paper),
            (Section::Accuracy, Some(paper)) => [
                vec![accuracy::solver(subject, paper)],
                accuracy::model(subject, &file(), paper),
            ]
            .concat(),
            (Section::Rmse, Some(paper)) => {
                calibration::rmse_ratios(subject, file().model(), paper, trials)
            }
            (Section::Board, Some(paper)) => {
                let file = file();
                let mut figures = board::costs(subject, file.model(), paper, trials);
                figures.push(board::instructions_per_multiply_add(subject, file.model()));
                figures
            }
            (Section::Speed, Some(paper)) => race::run(subject, paper, &self.python),
        }
    }
}

fn main() -> ExitCode {
    let benchmark = Benchmark::parse();
    let Benchmark {
        problems,
        sections,
        trials,
        ..
    } = &benchmark;
    let subjects: Vec<_> = built_ins()
        .iter()
        .filter(|it| Problem::built_in(it.name).is_ok_and(|it| it.measured().is_empty()))
        .filter(|it| problems.is_empty() || problems.iter().any(|name| name == it.name))
        .map(|it| {
            let solve = || Subject::new(it.name, usize::from(*trials));
            (it.name, LazyCell::new(solve))
        })
        .collect();
    println!(
        "# Benchmark\n\n{trials} random truths for each problem, on {}.",
        process::machine()
    );
    println!("All options are the defaults. Targets are in brackets.");

    let mut missed = 0;
    for &section in Section::value_variants() {
        if !sections.is_empty() && !sections.contains(&section) {
            continue;
        }
        let mut table = Table::default();
        let columns = match section {
            Section::Scaling => scaling::columns().into_iter().collect(),
            Section::RealNoise => (real_noise::SETTINGS.iter())
                .map(|it| (it.name, it.figures(usize::from(*trials))))
                .collect(),
            Section::Refinement => refinement::columns(usize::from(*trials).min(100), None, true),
            Section::Flash => vec![("Flash", board::core_flash())],
            Section::Station => station::columns(usize::from(*trials)),
            Section::NoFpu => vec![("A day", workloads::without_an_fpu())],
            Section::Tracking => tracking::columns(),
            Section::Wandering => vec![("The well", drift::wandering_level((*trials).into()))],
            Section::Tolerances => tolerances::columns(usize::from(*trials)),
            Section::Tails => tails::columns(usize::from(*trials)),
            Section::Workloads => [
                workloads::published(),
                workloads::simulated(usize::from(*trials)),
            ]
            .concat(),
            Section::ChipPeer => least_squares::on_the_chip(usize::from(*trials)),
            Section::Scipy => least_squares::on_the_host(&benchmark.python),
            _ => (subjects.iter())
                .map(|(name, subject)| (*name, benchmark.measure(section, name, subject)))
                .collect(),
        };
        for (name, figures) in columns {
            table.add(name, figures);
        }
        missed += table.missed();
        if !table.is_empty() {
            print!("\n## {}\n\n{table}", section.heading());
        }
    }
    println!("\nTargets missed: {missed}.");
    ExitCode::from(u8::from(missed > 0))
}
