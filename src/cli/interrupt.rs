use std::process;

use shakedown_framework::Cancel;

use super::note;

/// The first Ctrl-C or request to terminate stops the search. A second ends the program at once.
pub(super) fn cancel_on_ctrl_c() -> Cancel {
    let cancel = Cancel::new();
    let handle = cancel.clone();
    let handler = move || if handle.is_cancelled() { process::exit(130) } else { handle.cancel() };
    if let Err(error) = ctrlc::set_handler(handler) {
        note(format_args!("warning: Ctrl-C will not save the plan: {error}"));
    }
    cancel
}
