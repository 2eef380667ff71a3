//! Holds back Ctrl-C and SIGTERM for the moment in which a temporary file has a name.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::signal;
use signal_hook::{flag, low_level};

/// Runs `work`, which must be short and must clean up after itself. A signal that would have ended
/// the process meanwhile ends it afterwards. Calls must not overlap.
///
/// The first call replaces even an inherited "ignore", as `nohup` sets, so long work goes before it.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static HANDLERS: LazyLock<Handlers> = LazyLock::new(Handlers::install);
    HANDLERS.is_idle.store(false, SeqCst);
    let result = work();
    HANDLERS.is_idle.store(true, SeqCst);
    if let Ok(signal @ 1..) = HANDLERS.pending.load(SeqCst).try_into() {
        // It fails only for a signal that it does not know.
        let _ = low_level::emulate_default_handler(signal);
    }
    result
}

struct Handlers {
    /// While this is set, a signal ends the process at once.
    is_idle: Arc<AtomicBool>,
    /// The number of the signal that was held back, or 0.
    pending: Arc<AtomicUsize>,
}

impl Handlers {
    fn install() -> Self {
        let (is_idle, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
        for signal in [
            signal::SIGINT,
            signal::SIGTERM,
            #[cfg(unix)]
            signal::SIGHUP,
        ] {
            // Without a handler the file is still written, which matters more.
            let _ = flag::register_conditional_default(signal, Arc::clone(&is_idle))
                .and_then(|_| flag::register_usize(signal, Arc::clone(&pending), signal as usize));
        }
        Self { is_idle, pending }
    }
}

/// The test runs itself as a child, which is the process that the signal ends.
#[cfg(all(test, unix))]
#[test]
fn a_signal_waits_for_the_work_and_then_ends_the_process() -> std::io::Result<()> {
    use std::os::unix::process::ExitStatusExt;

    if let Some(when) = std::env::var_os("CHECKXML_TEST_SIGNAL") {
        let raise =
            |now: &str| if when == now { low_level::raise(signal::SIGTERM) } else { Ok(()) };
        uninterrupted(|| raise("during").map(|()| println!("finished")))?;
        return raise("after");
    }
    for when in ["during", "after"] {
        let child = std::process::Command::new(std::env::current_exe()?)
            .args(["a_signal_waits_for_the_work", "--nocapture"])
            .env("CHECKXML_TEST_SIGNAL", when)
            .output()?;
        assert_eq!(child.status.signal(), Some(signal::SIGTERM), "{when}");
        assert!(String::from_utf8_lossy(&child.stdout).contains("finished"), "{when}");
    }
    Ok(())
}
