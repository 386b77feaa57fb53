//! Rust programs that were written against releases 0.1 and 0.2 still build and run.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use serde::Serialize;
use tinyeki::estimate::{Engine, Estimation};
use tinyeki::model::ModelFile;
use tinyeki::readings::Source;
use tinyeki_core::{Settings, Status};
use tinyeki_tests::command::project;

#[allow(unused, clippy::all)]
fn each_public_item() {
    include!("../data/release-0.1/interface.rs");
    include!("../data/release-0.2/interface.rs");
}

#[test]
fn a_program_for_release_0_2_runs() -> tinyeki::Result<()> {
    mod program {
        include!("../data/release-0.2/program.rs");
    }
    program::run(&project("tests/data"))
}

#[test]
fn it_estimates_through_the_items_that_are_generic() -> tinyeki::Result<()> {
    let file = ModelFile::open(project("tests/data/v1/rod.eki"))?;
    let mut settings = Settings::default();
    settings.noise_sd = Some(0.05);
    let estimation = Estimation::new(file.model(), settings, Default::default())?;
    let sources = [Source::File(project("tests/data/v1/rod.csv"))];
    let single = estimation.of_source(&sources[0], Engine::Surrogate)?;
    assert_eq!(single.status, Status::Converged);
    assert!((single.parameters[0].mean - 200.0).abs() < 2.0);
    let each: Vec<_> = estimation.of_each(&sources, &|result| result).collect();
    assert_eq!(each, [Ok(single)]);
    Ok(())
}
