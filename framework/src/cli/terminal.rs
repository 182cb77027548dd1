//! A program's arguments, output and exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Command, Parser};
use tracing_subscriber::EnvFilter;

use super::application::{Application, Examples};
use crate::{DuplicateName, InputError, components};

/// Reads this process's arguments as a `C` and calls `run`. Any error is printed, and gives the status 2.
pub fn run_command_line<A: Application, C: Parser>(
    run: impl FnOnce(C) -> Result<ExitCode, InputError>,
) -> ExitCode {
    let matches = with_examples(C::command().name(A::NAME), A::NAME, &A::EXAMPLES)
        .get_matches_from(super::host::arguments());
    let arguments = C::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if let Ok(filter) = EnvFilter::try_from_default_env() {
        // A program that calls this may have a subscriber of its own.
        let _ =
            tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr).try_init();
    }
    components::<A::Solution>().map_err(registry_error).and_then(|_| run(arguments)).unwrap_or_else(
        |error| {
            error.to_string().lines().for_each(|line| note(format_args!("error: {line}")));
            ExitCode::from(2)
        },
    )
}

fn with_examples(command: Command, program: &str, examples: &Examples) -> Command {
    let Examples { instance, schedule, operator, experiment } = *examples;
    let words = [
        ("{program}", program),
        ("{instance}", instance),
        ("{schedule}", schedule),
        ("{operator}", operator),
        ("{experiment}", experiment),
    ];
    let fill =
        |text: String| words.iter().fold(text, |text, (mark, word)| text.replace(mark, word));
    let help = command.get_after_help().map(|help| fill(help.to_string()));
    help.into_iter()
        .fold(command, Command::after_help)
        .mut_subcommands(|inner| with_examples(inner, program, examples))
}

/// The error for two components of one name.
pub fn registry_error(duplicate: DuplicateName) -> InputError {
    InputError::new("plugins", duplicate)
}

/// Writes a result to standard output. A reader that has gone away is no error.
pub fn print(text: impl Display) -> Result<(), InputError> {
    match write!(io::stdout(), "{text}").and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(InputError::new("standard output", format_args!("cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that is possible.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
