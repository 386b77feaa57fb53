//! Runs a job without the GIL, so that Ctrl-C can stop it, and raises its errors.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use tinyeki::job::{Event, Listener};
use tinyeki::{Error, Result, Spelling};

/// How long Ctrl-C may go unseen.
const POLL: Duration = Duration::from_millis(50);
/// How long stopped work is given to remove its files and to end an emulator.
const GRACE: Duration = Duration::from_millis(500);
/// That of a main thread on Linux, which is what the command has.
const STACK_BYTES: usize = 8 << 20;

/// An option is a keyword. Python has taken the word `from`.
pub const KEYWORDS: Spelling = Spelling(|name| match name {
    "from" => "`from_`".to_owned(),
    _ => format!("`{name}`"),
});

/// Takes the stage, the work done and the total.
pub type Show<'a, 'py> = Option<&'a Bound<'py, PyAny>>;
/// A job's result, with its notes and its warnings.
pub type Heard<T> = (T, Vec<String>, Vec<String>);

/// The library's error as a `tinyeki.Error`.
pub fn raised(error: Error) -> PyErr {
    Python::attach(|py| {
        let arguments = (error.spelled(KEYWORDS), error.kind().name());
        let made = (py.import("tinyeki")).and_then(|it| it.call_method1("Error", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Runs `work`, and calls `show` with its progress.
///
/// Without `show` the work is brief, and stays on this thread. Else it gets a pool of its own, so
/// that it can be stopped alone and leaves no thread behind.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    show: Show,
    work: impl FnOnce(&Listener<'_>) -> Result<T> + Send + 'static,
) -> PyResult<Heard<T>> {
    let (mut notes, mut warnings) = (Vec::new(), Vec::new());
    let mut hear = |event| {
        match (event, show) {
            (Event::Note(text), _) => notes.push(KEYWORDS.apply(&text)),
            (Event::Warning(text), _) => warnings.push(KEYWORDS.apply(&text)),
            (Event::Progress(at), Some(show)) => drop(show.call1((at.stage, at.done, at.total))?),
            _ => {}
        }
        Ok(())
    };
    let result = if show.is_some() {
        in_a_pool(py, &mut hear, work)?
    } else {
        let events = std::sync::Mutex::new(Vec::new());
        let keep = |event| events.lock().map_or((), |mut events| events.push(event));
        let result = py.detach(|| work(&keep));
        (events.into_inner().into_iter().flatten()).try_for_each(hear)?;
        result
    };
    Ok((result.map_err(raised)?, notes, warnings))
}

enum Message<T> {
    Event(Event),
    Done(Result<T>),
}

fn in_a_pool<T: Send + 'static>(
    py: Python<'_>,
    hear: &mut dyn FnMut(Event) -> PyResult<()>,
    work: impl FnOnce(&Listener<'_>) -> Result<T> + Send + 'static,
) -> PyResult<Result<T>> {
    let (sender, mut messages) = mpsc::channel();
    let is_stopped = Arc::<AtomicBool>::default();
    let stop = is_stopped.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build();
    let pool =
        pool.map_err(|cause| raised(Error::new(format!("cannot start a thread: {cause}"))))?;
    pool.spawn(move || {
        // Stopped work unwinds, without a message, when it next has something to say.
        let listener = |event| match is_stopped.load(Ordering::Relaxed) {
            true => panic::resume_unwind(Box::new(())),
            false => drop(sender.send(Message::Event(event))),
        };
        if let Ok(result) = panic::catch_unwind(AssertUnwindSafe(|| work(&listener))) {
            sender.send(Message::Done(result)).ok();
        }
    });
    loop {
        let waiting = &mut messages;
        let handled = match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(Message::Done(result)) => return Ok(result),
            Ok(Message::Event(event)) => hear(event),
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => {
                let cause = "the work ended in a panic, which is a fault of tinyeki";
                return Ok(Err(Error::new(cause)));
            }
        };
        if let Err(reason) = handled.and_then(|()| py.check_signals()) {
            stop.store(true, Ordering::Relaxed);
            let deadline = Instant::now() + GRACE;
            py.detach(move || {
                while let Some(left) = deadline.checked_duration_since(Instant::now())
                    && messages.recv_timeout(left).is_ok()
                {}
            });
            return Err(reason);
        }
    }
}
