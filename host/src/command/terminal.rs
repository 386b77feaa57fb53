//! What goes to standard error: notes, warnings, errors and progress.

use std::fmt::Display;
use std::io::Write;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::FLAGS;
use crate::Error;
use crate::listener::{self, Event};
use crate::readings::Remarks;
use crate::training::Progress;

/// Writes one line. Unlike `eprintln!`, it does not panic when nobody listens.
pub fn say(line: impl Display) {
    if !listener::is_present() {
        std::io::stderr()
            .write_all(format!("{line}\n").as_bytes())
            .ok();
    }
}

pub fn note(note: impl Display) {
    let note = FLAGS.apply(&note.to_string());
    listener::tell(Event::Note(note.to_string()));
    say(format_args!("note: {note}"));
}

pub fn warning(warning: impl Display) {
    let warning = FLAGS.apply(&warning.to_string());
    listener::tell(Event::Warning(warning.to_string()));
    say(format_args!("warning: {warning}"));
}

pub fn error(error: &Error) {
    listener::tell(Event::Error(error.clone()));
    say(format_args!("error: {}", error.spelled(FLAGS)));
}

pub fn remarks(remarks: &Remarks) {
    remarks.notes.iter().for_each(note);
    remarks.warnings.iter().for_each(warning);
}

/// A bar that shows only on a terminal, and leaves no trace.
pub fn progress(stage: &'static str, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:12} [{bar:30}] {pos}/{len}  {elapsed}");
    let target = match listener::is_present() {
        true => ProgressDrawTarget::hidden(),
        false => ProgressDrawTarget::stderr(),
    };
    ProgressBar::with_draw_target(Some(total as u64), target)
        .with_style(style.expect("the template is valid").progress_chars("=> "))
        .with_message(stage)
        .with_finish(ProgressFinish::AndClear)
}

pub fn advance(bar: &ProgressBar, progress: Progress) {
    listener::checkpoint();
    listener::tell(Event::Progress(progress));
    if bar.message() != progress.stage {
        bar.set_message(progress.stage);
    }
    bar.set_length(progress.total as u64);
    bar.set_position(progress.done as u64);
}
