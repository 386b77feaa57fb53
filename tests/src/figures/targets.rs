//! What the project holds itself to on the three problems of Yang and Yan.

use super::Target;

/// The solver's worst relative error.
pub(super) const SOLVER_ERROR: Target = Target::AtMost(1e-5);
/// The estimates' RMSE over the exact posterior's.
pub(super) const RMSE_RATIO: Target = Target::AtMost(1.15);
/// The share of 95% intervals that hold the truth.
pub(super) const COVERAGE: Target = Target::Between(0.90, 0.98);
/// The share of estimates with the status `converged`.
pub(super) const CONVERGED: Target = Target::AtLeast(0.98);

/// One of the paper's problems, with the targets that differ between them.
#[derive(Debug)]
pub struct PaperProblem {
    /// The built-in problem.
    pub name: &'static str,
    /// Exact readings from another program, as a snapshots file.
    pub reference: &'static str,
    /// The most bytes of the model.
    pub model_bytes: f64,
    /// The most mean relative error of the surrogate.
    pub surrogate_error: f64,
    /// The most Cortex-M4F instructions of the median estimate.
    pub instructions: f64,
    /// The most of any estimate.
    pub most_instructions: f64,
    /// The most bytes of buffers and stack.
    pub ram_bytes: Target,
    /// The most seconds of training on two cores.
    pub training_seconds: f64,
    /// The solves that the paper trains on.
    pub paper_solves: usize,
    /// The paper's ensemble.
    pub paper_members: usize,
    /// The nodes along each parameter of the table that the exact posterior mean is summed from.
    /// With too many parameters for that there are none, and the mode takes the mean's place.
    pub table_nodes: Option<&'static [usize]>,
}

const KIB: f64 = 1024.0;

/// `source`, `source-order` and `diffusivity`.
pub const PAPER_PROBLEMS: [PaperProblem; 3] = [
    PaperProblem {
        name: "source",
        reference: include_str!("../../data/reference/source.csv"),
        model_bytes: 16.0 * KIB,
        surrogate_error: 3e-4,
        instructions: 0.25e6,
        most_instructions: 1.2e6,
        ram_bytes: Target::Unmet(4.0 * KIB, 4.1 * KIB),
        training_seconds: 10.0,
        paper_solves: 100,
        paper_members: 100,
        table_nodes: Some(&[49, 49]),
    },
    PaperProblem {
        name: "source-order",
        reference: include_str!("../../data/reference/source-order.csv"),
        model_bytes: 80.0 * KIB,
        surrogate_error: 1e-3,
        instructions: 1.3e6,
        most_instructions: 8.0e6,
        ram_bytes: Target::AtMost(12.0 * KIB),
        training_seconds: 30.0,
        paper_solves: 200,
        paper_members: 100,
        table_nodes: Some(&[33, 33, 13]),
    },
    PaperProblem {
        name: "diffusivity",
        reference: include_str!("../../data/reference/diffusivity.csv"),
        model_bytes: 128.0 * KIB,
        surrogate_error: 2.5e-3,
        instructions: 3.2e6,
        most_instructions: 5.0e6,
        ram_bytes: Target::Unmet(12.0 * KIB, 12.2 * KIB),
        training_seconds: 120.0,
        paper_solves: 500,
        paper_members: 200,
        table_nodes: None,
    },
];
