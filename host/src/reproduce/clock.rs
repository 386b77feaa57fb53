//! The processor time of this thread, which other work on the machine does not lengthen.

/// What `work` returns, and the seconds that it took on this thread.
pub(super) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = seconds();
    (work(), seconds() - start)
}

#[cfg(target_os = "linux")]
fn seconds() -> f64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

/// Elsewhere, the time on the wall has to do.
#[cfg(not(target_os = "linux"))]
fn seconds() -> f64 {
    use std::time::Instant;
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}
