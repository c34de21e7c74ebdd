//! Leaves nothing behind when the program is told to stop.

use tinsl_media::abandon_and_exit;

/// Shells report death by a signal as this plus its number.
const SIGNALLED: i32 = 128;
const SIGINT: i32 = 2;

/// For commands that write files. Without the handlers they still work, so failures are ignored.
pub fn clean_up_on_signals() {
    let _ = ctrlc::set_handler(|| abandon_and_exit(SIGNALLED + SIGINT));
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
                    abandon_and_exit(SIGNALLED + signal);
                }
            });
        }
    }
}
