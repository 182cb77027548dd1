use std::fmt::{self, Formatter};
use std::process::ExitCode;

use clap::Args;
use serde_json::{Value, json};

use super::terminal::print;
use crate::document::did_you_mean;
use crate::{Component, InputError, Kind, SettingHelp};

const WIDTH: usize = 96;

/// List the components that a schedule can use, or describe one
#[derive(Args)]
#[command(after_help = "Example:\n  {program} operators {operator}")]
pub struct Operators {
    /// The component whose settings, defaults and example to show
    name: Option<String>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Print a reference page in Markdown
    #[arg(long, conflicts_with_all = ["json", "name"])]
    markdown: bool,
}

/// List the rules that a problem can use, or describe one
#[derive(Args)]
#[command(after_help = "Example:\n  {program} rules apart")]
pub struct Rules {
    /// The rule whose settings, defaults and example to show
    name: Option<String>,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Rules {
    /// Runs the command.
    pub fn run(
        self,
        program: &str,
        rules: &[&Component],
        operators: &[&Component],
    ) -> Result<ExitCode, InputError> {
        Operators { name: self.name, json: self.json, markdown: false }
            .run(program, rules, operators)
    }
}

/// What the listed components are called, and the command that lists them.
fn words_for(program: &str, all: &[&Component]) -> (&'static str, String) {
    match all.iter().all(|component| component.kind() == Kind::Rule) {
        true => ("rule", format!("{program} rules")),
        false => ("component", format!("{program} operators")),
    }
}

impl Operators {
    /// Lists `all`. One of the `others` is described too, if it is asked for by name.
    pub fn run(
        self,
        program: &str,
        all: &[&Component],
        others: &[&Component],
    ) -> Result<ExitCode, InputError> {
        let (noun, command) = words_for(program, all);
        let find = |name: &str| {
            let named = all.iter().chain(others).filter(|component| component.name() == name);
            named.min_by_key(|component| component.is_default()).ok_or_else(|| {
                let hint = did_you_mean(name, all.iter().map(|component| component.name()));
                let hint =
                    if hint.is_empty() { format!("; `{command}` lists them all") } else { hint };
                InputError::new(name, format_args!("there is no such {noun}{hint}"))
            })
        };
        match self.name.as_deref().map(find).transpose()? {
            Some(one) if self.json => print(format_args!("{:#}\n", as_json(one))),
            Some(one) => print(fmt::from_fn(|f| describe(f, one))),
            None if self.json => {
                print(format_args!("{:#}\n", all.iter().map(|c| as_json(c)).collect::<Value>()))
            }
            None if self.markdown => print(fmt::from_fn(|f| reference(f, program, all))),
            None => print(fmt::from_fn(|f| list(f, program, all))),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}

fn as_json(component: &Component) -> Value {
    json!({
        "name": component.name(),
        "kind": component.kind(),
        "description": component.description(),
        "settings": component.settings(),
        "example": component.example(),
    })
}

fn by_kind<'a>(all: &'a [&'a Component]) -> impl Iterator<Item = (String, &'a [&'a Component])> {
    all.chunk_by(|a, b| a.kind() == b.kind()).map(|group| {
        let heading = match group[0].kind() {
            Kind::Neighborhood => "Neighborhoods",
            Kind::LocalSearch => "Local searches and drivers",
            Kind::Acceptance => "Acceptance rules",
            Kind::Rule => "Rules",
            Kind::Destroy => "Destroy steps",
            Kind::Repair => "Repair steps",
            Kind::Crossover => "Crossovers",
        };
        (format!("{heading}, for {}", group[0].kind().keys()), group)
    })
}

fn list(f: &mut Formatter, program: &str, all: &[&Component]) -> fmt::Result {
    let width = all.iter().map(|component| component.name().len()).max().unwrap_or_default();
    for (heading, group) in by_kind(all) {
        writeln!(f, "{heading}")?;
        for component in group {
            let description = component.description();
            let sentence =
                description.split_inclusive(". ").flat_map(str::lines).next().unwrap_or_default();
            wrapped(f, &format!("  {:width$}  ", component.name()), sentence)?;
        }
        writeln!(f)?;
    }
    let (noun, command) = words_for(program, all);
    writeln!(f, "`{command} NAME` gives a {noun}'s settings and an example.")
}

fn describe(f: &mut Formatter, component: &Component) -> fmt::Result {
    writeln!(f, "{} ({})\n", component.name(), component.kind())?;
    component.description().lines().try_for_each(|paragraph| wrapped(f, "", paragraph))?;
    let settings = component.settings();
    writeln!(f, "\nSettings{}", if settings.is_empty() { ": none" } else { "" })?;
    for setting in &settings {
        writeln!(f, "  {}: {} (default: {})", setting.name, setting.values, default_of(setting))?;
        wrapped(f, "      ", &setting.description)?;
    }
    writeln!(f, "\nExample\n  {}", component.example())
}

fn default_of(setting: &SettingHelp) -> &str {
    setting.default.as_deref().unwrap_or(if setting.required { "required" } else { "none" })
}

/// Writes `text` after `lead`, and indents its further lines as far.
fn wrapped(f: &mut Formatter, lead: &str, text: &str) -> fmt::Result {
    let mut line = lead.to_owned();
    for word in text.split_whitespace() {
        if line.len() > lead.len() && line.chars().count() + word.chars().count() > WIDTH {
            writeln!(f, "{}", line.trim_end())?;
            line = " ".repeat(lead.len());
        }
        line = line + word + " ";
    }
    writeln!(f, "{}", line.trim_end())
}

fn reference(f: &mut Formatter, program: &str, all: &[&Component]) -> fmt::Result {
    writeln!(
        f,
        "# Operators\n\n`{program} operators --markdown` writes this page from the registry."
    )?;
    for (heading, group) in by_kind(all) {
        writeln!(f, "\n## {heading}")?;
        for component in group {
            let (name, description) = (component.name(), component.description());
            writeln!(f, "\n### {name}\n\n{description}\n\n```yaml\n{}\n```", component.example())?;
            for (index, setting) in component.settings().iter().enumerate() {
                if index == 0 {
                    writeln!(
                        f,
                        "\n| Setting | Values | Default | Meaning |\n| --- | --- | --- | --- |"
                    )?;
                }
                let SettingHelp { name, values, description, .. } = setting;
                writeln!(
                    f,
                    "| `{name}` | {values} | {} | {} |",
                    default_of(setting),
                    description.replace('|', "\\|")
                )?;
            }
        }
    }
    Ok(())
}
