//! A program whose plugins need the real problem. It runs itself.

use std::process::{Command, ExitCode};

use shakedown::prelude::*;

#[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
struct Hub {
    customer: String,
}

register!("careful", Hub as LocalSearchSettings, try |hub, start| {
    start
        .problem()
        .customer_named(&hub.customer)
        .ok_or(BuildError::in_setting("customer", "there is no such customer"))?;
    hub.clone()
});

// A built-in component has this name too, but came after the first release.
register!("worst-removal", Hub as NeighborhoodSettings);

impl LocalSearch<Plan> for Hub {
    fn improve(&mut self, _: &mut Plan, _: &mut Context<Plan>) -> bool {
        false
    }
}

impl Neighborhood<Plan> for Hub {
    fn shake(&mut self, plan: &mut Plan, _: &mut Context<Plan>) -> bool {
        plan.problem().customer_named(&self.customer).expect("the problem has this customer");
        false
    }
}

fn main() -> ExitCode {
    if std::env::args().nth(1).is_some_and(|first| first == "config" || first == "solve") {
        return shakedown::main();
    } else if std::env::args().any(|flag| flag == "--list") {
        return ExitCode::SUCCESS;
    }
    let folder = tempfile::tempdir().unwrap();
    let run = |command: &str, search: &str| {
        std::fs::write(folder.path().join("s.yaml"), format!("search: {search}")).unwrap();
        std::fs::copy("examples/furniture.yaml", folder.path().join("p.yaml")).unwrap();
        for file in ["furniture-orders.csv", "furniture-vehicles.csv"] {
            std::fs::copy(format!("examples/{file}"), folder.path().join(file)).unwrap();
        }
        let mut program = Command::new(std::env::current_exe().unwrap());
        let output = program.args(command.split(' ')).current_dir(&folder).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let solve = "solve p.yaml --config s.yaml --iterations 9";
    for command in [solve, "config check s.yaml", "config check s.yaml --problem p.yaml"] {
        assert_eq!(run(command, "{type: careful, customer: shelves-127}"), (0, String::new()));
        assert_eq!(
            run(
                command,
                "{type: basic-vns, shaking: [{type: worst-removal, customer: shelves-127}]}"
            ),
            (0, String::new())
        );
    }
    for command in [solve, "config check s.yaml --problem p.yaml"] {
        let error = "error: s.yaml:1:25: search.customer: there is no such customer\n";
        assert_eq!(run(command, "{type: careful, customer: nobody}"), (2, error.to_owned()));
    }
    ExitCode::SUCCESS
}
