//! The whole `shakedown` command line, with this crate's components added.

use shakedown_plugin_example as _;

fn main() -> std::process::ExitCode {
    shakedown::main()
}
