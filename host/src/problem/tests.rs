//! Problem files, good and bad.

use super::*;

#[test]
fn every_built_in_problem_reads_under_its_own_name() {
    for problem in built_ins() {
        assert_eq!(
            Problem::parse(problem.text, "").unwrap().name(),
            problem.name
        );
    }
}
