//! Leaves nothing behind when the program is told to stop.

#[cfg(not(unix))]
use std::process::exit;

// Unlike the standard one, it runs no exit handlers. Those would take the graphics driver apart
// under a thread that is still drawing.
#[cfg(unix)]
use signal_hook::low_level::exit;
use tinsl_media::abandon_and_exit;

/// Shells report death by a signal as this plus its number.
const SIGNALLED: i32 = 128;
const SIGINT: i32 = 2;

/// For commands that write files. Without the handlers they still work, so failures are ignored.
pub fn clean_up_on_signals() {
    let _ = ctrlc::set_handler(|| abandon_and_exit(SIGNALLED + SIGINT, exit));
    #[cfg(unix)]
    {
        use std::io::IsTerminal;

        use signal_hook::consts::{SIGHUP, SIGTERM};

        // `nohup` takes standard error off the terminal, and a handler would undo its work.
        let hangup = std::io::stderr().is_terminal().then_some(SIGHUP);
        if let Ok(mut signals) =
            signal_hook::iterator::Signals::new(hangup.iter().chain(&[SIGTERM]))
        {
            std::thread::spawn(move || {
                if let Some(signal) = signals.forever().next() {
                    abandon_and_exit(SIGNALLED + signal, exit);
                }
            });
        }
    }
}
