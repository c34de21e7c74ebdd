//! Generated code is clean under the strictest settings, in surroundings that shadow all they can.

use crate::project::Project;

fn strict(name: &str, edition: &str) -> Project {
    let project = Project::new(&format!("{name}{edition}"), edition, "renamed");
    project.write("src/lib.rs", include_str!("../fixtures/strict.rs"));
    project.write("everything.tinsl", include_str!("../fixtures/everything.tinsl"));
    project
}

#[test]
fn rustc_has_nothing_to_say() {
    for edition in ["2021", "2024"] {
        strict("rustc", edition).assert_clean(&["check"]);
    }
}

#[test]
#[ignore = "needs clippy"]
fn clippy_has_nothing_to_say() {
    for edition in ["2021", "2024"] {
        strict("clippy", edition).assert_clean(&["clippy"]);
    }
}

#[test]
fn rustdoc_has_nothing_to_say() {
    strict("rustdoc", "2024").assert_clean(&["doc", "--no-deps", "--document-private-items"]);
}
