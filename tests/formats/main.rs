//! Reading and writing problems and plans.

mod cargo;
mod classics;
mod documents;
mod drafts;
mod exports;
mod mutations;
mod osrm;
mod spelling;
mod spreadsheets;
mod vroom;
mod vrplib;
mod working_day;

use shakedown_framework::InputError;
use shakedown_vrp::formats::{ProblemFile, ReadOptions};

fn parse(text: &str) -> Result<ProblemFile, String> {
    ProblemFile::parse("p", text, &ReadOptions::default()).map_err(|error| error.to_string())
}

/// The error for each replacement in `text`, one to a line.
fn errors(text: &str, replacements: &[(&str, &str)]) -> String {
    let error = |(old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        let error = parse(&text.replacen(old, new, 1)).err();
        format!(
            "{}\n    {}\n",
            new.trim().replace('\n', " / "),
            error.as_deref().unwrap_or("ACCEPTED")
        )
    };
    replacements.iter().map(error).collect()
}

/// Reads the first of these files as the problem, with the others beside it.
fn read(files: &[(&str, &str)]) -> Result<ProblemFile, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let read = ProblemFile::read(folder.path().join(files[0].0), &ReadOptions::default());
    read.map_err(|error| without_folders(&error))
}

fn without_folders(error: &InputError) -> String {
    let line = |line: &str| {
        let place = line.split(": ").next().unwrap();
        line[place.rfind(std::path::MAIN_SEPARATOR).map_or(0, |at| at + 1)..].to_owned() + "\n"
    };
    error.to_string().lines().map(line).collect()
}
