//! Tables as people save them or programs hold them, as rows of named columns.
//!
//! [`Table`] is the one seam: its rows come from a [`Frame`] in memory or from a text, and what
//! reads them sees only [`Cell`]s.
//!
//! A text goes through [`text`] (encodings, spreadsheets, JSON), [`rows`] and [`row`] (lines and cells),
//! [`search`] (the separator and the header) and [`written`] (the rows that hold data). It can be
//! read any number of times, so a doubt about one cell is settled by looking at the others, in
//! flat memory.

mod by_position;
mod captions;
mod cell;
mod columns;
mod cut_rows;
mod data;
pub(crate) mod digest;
mod footer;
mod frame;
mod json;
mod label;
mod layout;
mod lines;
mod marks;
mod names;
mod number;
mod remarks;
mod row;
mod rows;
mod search;
mod selection;
mod sheet;
mod text;
mod typed;
mod values;
mod write;
mod written;

pub(crate) use crate::quote::{listed, quoted};
pub(crate) use cell::{Cell, is_value};
pub(crate) use columns::{Column, TimeColumn, Wanted};
pub(crate) use data::{Input, Table};
pub use frame::Frame;
pub(crate) use names::Names;
pub use number::DecimalMark;
pub use remarks::Remarks;
pub(crate) use remarks::Tally;
pub(crate) use row::Row;
pub(crate) use selection::{Spellings, Stretch};
pub use values::Values;
pub(crate) use write::{text_cell, write_header, write_numbers};
