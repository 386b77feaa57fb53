//! A quantity that follows from the parameters and the constants.

use serde::{Deserialize, Serialize};

use super::expression::Postfix;

/// One line of `[derived]`. A model file holds it in this form.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Derived {
    pub name: String,
    pub unit: String,
    pub formula: Postfix,
}
