//! A reading as one row of a least-squares problem. An experiment and a station each make rows in
//! their own way, and all later stages know only the rows.

mod build;
pub(crate) mod weight;

pub(crate) use build::{Reading, Row, Rows};
