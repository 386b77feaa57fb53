//! What goes to standard error: notes, warnings, errors and progress.

use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::FLAGS;
use crate::Error;
use crate::job::Event;
use crate::training::Progress;

/// The bar shows only on a terminal, and leaves no trace when it is dropped.
fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes one line. Unlike `eprintln!`, it does not panic when nobody listens.
pub fn say(line: impl Display) {
    aside(|| std::io::stderr().write_all(format!("{line}\n").as_bytes())).ok();
}

pub fn note(note: impl Display) {
    say(FLAGS.apply(&format!("note: {note}")));
}

pub fn warning(warning: impl Display) {
    say(FLAGS.apply(&format!("warning: {warning}")));
}

pub fn error(error: &Error) {
    say(format_args!("error: {}", error.spelled(FLAGS)));
}

/// The command's [`Listener`](crate::job::Listener).
pub fn listen(event: Event) {
    match event {
        Event::Note(text) => note(text),
        Event::Warning(text) => warning(text),
        Event::Progress(progress) => advance(progress),
    }
}

pub fn advance(progress: Progress) {
    let mut bar = bar();
    let bar = bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{msg:12} [{bar:30}] {pos}/{len}  {elapsed}");
        ProgressBar::new(1)
            .with_style(style.expect("the template is valid").progress_chars("=> "))
            .with_finish(ProgressFinish::AndClear)
    });
    if bar.message() != progress.stage {
        bar.set_message(progress.stage);
    }
    if bar.length() != Some(progress.total as u64) {
        bar.set_length(progress.total as u64);
    }
    bar.set_position(progress.done as u64);
}

/// Hides the bar while `write` uses the terminal.
pub fn aside<T>(write: impl FnOnce() -> T) -> T {
    match &*bar() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Removes the bar, when the work is done.
pub fn clear() {
    *bar() = None;
}
