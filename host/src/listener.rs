//! Another program in the terminal's place. The Python package runs the command in this way.
//!
//! The work gets a pool of threads that all know the listener. So several commands can run at once
//! in one process, and each can be stopped alone.

use std::cell::OnceCell;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use crate::training::Progress;
use crate::{Error, Result};

/// What the command would have shown.
#[derive(Debug)]
pub enum Event {
    /// Some bytes of its standard output.
    Output(Vec<u8>),
    /// A note.
    Note(String),
    /// A warning.
    Warning(String),
    /// An error. With several logs, the work may go on.
    Error(Error),
    /// How far a stage has come.
    Progress(Progress),
}

/// Work under way. Dropping it stops the work at its next checkpoint.
pub struct Job {
    /// Its events. The channel closes when the work has ended.
    pub events: Receiver<Event>,
    is_stopped: Arc<AtomicBool>,
}

#[derive(Clone)]
struct Listener {
    events: Sender<Event>,
    is_stopped: Arc<AtomicBool>,
}

thread_local! {
    static LISTENER: OnceCell<Listener> = const { OnceCell::new() };
}

impl Job {
    /// Starts `work` on threads of its own.
    pub(crate) fn start(work: impl FnOnce() + Send + 'static) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        let is_stopped = Arc::<AtomicBool>::default();
        let listener = Listener {
            events: sender,
            is_stopped: is_stopped.clone(),
        };
        let pool = rayon::ThreadPoolBuilder::new()
            // That of a main thread on Linux, which is what the command has.
            .stack_size(8 << 20)
            .start_handler(move |_| LISTENER.with(|cell| drop(cell.set(listener.clone()))))
            .build()
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
        // The threads end, and close the channel, when this is done.
        pool.spawn(|| {
            if panic::catch_unwind(AssertUnwindSafe(work)).is_err() {
                let error = Error::new("the work ended in a panic, which is a fault of tinyeki");
                tell(Event::Error(error));
            }
        });
        Ok(Self { events, is_stopped })
    }

    /// Stops the work, and gives it a moment to remove its files and to end an emulator.
    pub fn stop(self) {
        self.is_stopped.store(true, Ordering::Relaxed);
        let deadline = Instant::now() + Duration::from_millis(500);
        while let Some(left) = deadline.checked_duration_since(Instant::now())
            && self.events.recv_timeout(left).is_ok()
        {}
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }
}

/// Whether a listener has the terminal's place on this thread.
pub(crate) fn is_present() -> bool {
    LISTENER.with(|cell| cell.get().is_some())
}

/// Gives an event to the listener, and says whether there was one to take it.
pub(crate) fn tell(event: Event) -> bool {
    LISTENER.with(|cell| cell.get().is_some_and(|it| it.events.send(event).is_ok()))
}

/// Unwinds, without a message, if this thread's [`Job`] has been dropped. Long loops call it.
pub(crate) fn checkpoint() {
    let is_stopped = |listener: &Listener| listener.is_stopped.load(Ordering::Relaxed);
    if LISTENER.with(|cell| cell.get().is_some_and(is_stopped)) {
        panic::resume_unwind(Box::new(()));
    }
}

/// The listener's standard output. Once the job is dropped, it acts as a closed pipe.
pub(crate) struct StandardOutput;

impl io::Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match tell(Event::Output(bytes.to_vec())) {
            true => Ok(bytes.len()),
            false => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
