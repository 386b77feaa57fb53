//! A file that may be a model or a problem.

use std::path::Path;

use crate::Result;
use crate::job::Subject;
use crate::model::ModelFile;
use crate::problem::Problem;

pub enum Opened {
    Model(ModelFile),
    Problem(Box<Problem>),
}

impl Opened {
    /// If it is neither, its name decides which error is given.
    pub fn open(path: &Path) -> Result<Self> {
        let is_toml = (path.extension()).is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        ModelFile::open(path).map(Self::Model).or_else(|as_model| {
            let problem = Problem::open(path).map(|it| Self::Problem(Box::new(it)));
            problem.map_err(|as_problem| if is_toml { as_problem } else { as_model })
        })
    }

    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Model(file) => Subject::Model(file),
            Self::Problem(problem) => Subject::Problem(problem),
        }
    }
}
