//! Writes estimates as they come: as text, as a table of windows, as JSON or as CSV.

use std::collections::HashSet;

use tinyeki_core::Status;

use super::{Exit, terminal};
use crate::Result;
use crate::estimate::{Csv, Estimate, Overview};
use crate::output::Output;

pub enum Form {
    Text,
    Json,
    Csv(Csv),
}

pub struct Results {
    output: Output,
    form: Form,
    /// Whether each log is divided into windows.
    is_divided: bool,
    /// The log whose windows are being written, with their warnings so far.
    log: Option<(String, Overview)>,
    noted: HashSet<String>,
    is_empty: bool,
    exit: Exit,
}

impl Results {
    pub fn new(output: Output, form: Form, is_divided: bool) -> Self {
        Self {
            output,
            form,
            is_divided,
            log: None,
            noted: HashSet::new(),
            is_empty: true,
            exit: Exit::Done,
        }
    }

    /// Writes an estimate or reports an error, and says whether anybody still reads.
    pub fn add(&mut self, result: Result<Estimate>) -> Result<bool> {
        let is_same_log = |it: &Estimate| self.log.as_ref().is_some_and(|log| log.0 == it.file);
        if !result.as_ref().is_ok_and(is_same_log) {
            self.end_log()?;
        }
        match result {
            Ok(estimate) => self.write(&estimate)?,
            Err(error) => {
                terminal::error(&error);
                self.exit = Exit::Failed;
            }
        }
        Ok(!self.output.is_closed())
    }

    fn write(&mut self, estimate: &Estimate) -> Result<()> {
        // A thousand files from one logger get one note on its columns.
        for note in &estimate.notes {
            if self.noted.insert(note.clone()) {
                terminal::note(format_args!("{}: {note}", estimate.file));
            }
        }
        if !self.is_divided && !self.shows_warnings() {
            for warning in &estimate.warnings {
                terminal::warning(format_args!("{}: {warning}", estimate.label()));
            }
        }
        self.exit = self.exit.max(Exit::of(estimate));
        let begins_text = !self.is_empty && self.log.is_none();
        let gap = if begins_text { "\n" } else { "" };
        self.is_empty = false;
        let row = self.is_divided.then(|| {
            let begin = || (estimate.file.clone(), Overview::default());
            self.log.get_or_insert_with(begin).1.row(estimate)
        });
        let mut write = |out: &mut dyn std::io::Write| match (&mut self.form, &row) {
            (Form::Json, _) => writeln!(out, "{}", estimate.to_json()),
            (Form::Csv(csv), _) => csv.write(out, estimate),
            (Form::Text, Some(row)) => write!(out, "{gap}{row}"),
            (Form::Text, None) => write!(out, "{gap}{estimate}"),
        };
        self.output.write(|out| match self.is_divided {
            true => terminal::aside(|| write(out).and_then(|()| out.flush())),
            false => write(out),
        })
    }

    /// Gives the warnings on a log's windows.
    fn end_log(&mut self) -> Result<()> {
        let Some((file, overview)) = self.log.take() else {
            return Ok(());
        };
        if !self.shows_warnings() {
            for warning in overview.warnings() {
                terminal::warning(format_args!("{file}, {warning}"));
            }
        }
        match self.form {
            Form::Text => self
                .output
                .write(|out| write!(out, "{}", overview.footer())),
            _ => Ok(()),
        }
    }

    /// Whether a person sees the warnings among the results.
    fn shows_warnings(&self) -> bool {
        matches!(self.form, Form::Text) && self.output.is_standard_output()
    }

    pub fn finish(mut self) -> Result<Exit> {
        terminal::clear();
        self.end_log()?;
        // With nothing to show, an earlier file stays.
        if !self.is_empty {
            self.output.finish()?;
        }
        Ok(self.exit)
    }
}

impl Exit {
    pub fn of(estimate: &Estimate) -> Self {
        match estimate.status {
            Status::Converged => Self::Done,
            _ => Self::NotConverged,
        }
    }
}
