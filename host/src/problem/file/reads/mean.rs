//! `reads = "mean"` is the mean of u over the domain's volume, as in weighing a sample.

use crate::problem::file::entry::{Checked, Entry};
use crate::problem::{Equation, Observable};

pub(super) fn read(_: &Entry, _: &Equation) -> Checked<Observable> {
    Ok(Observable {
        is_mean: true,
        ..Observable::value()
    })
}
