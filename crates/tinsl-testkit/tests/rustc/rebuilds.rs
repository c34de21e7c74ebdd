//! What cargo knows about an effect.

use crate::project::{Project, text};

#[test]
fn editing_any_file_that_was_read_rebuilds() {
    let project = Project::new("tracked", "2024", "tinsl");
    let files = [
        ("effects/root.tinsl", "import \"more/first.tinsl\" as first; { first::color; }"),
        ("effects/more/first.tinsl", "import \"../second.tinsl\" as b; pub def color b::color"),
        ("effects/second.tinsl", "pub def color vec4(1.)"),
        ("effects/for_inline.tinsl", "pub def color vec4(1.)"),
    ];
    files.iter().for_each(|(path, source)| project.write(path, source));
    project.write(
        "src/lib.rs",
        r#"tinsl::tinsl! {
            effect A = "effects/root.tinsl";
            effect B { import "effects/for_inline.tinsl" as it; { it::color; } }
        }"#,
    );
    for (path, source) in files {
        project.assert_clean(&["check"]);
        project.write(path, format!("{source}\ndef mistake edited"));
        let messages = project.messages(&["check"]);
        assert!(matches!(&messages[..], [only] if only.text.contains("edited")), "{messages:#?}");
        project.write(path, source);
    }
}

#[test]
fn the_compiler_is_not_among_what_a_program_links() {
    let project = Project::new("linked", "2024", "tinsl");
    project.write("src/lib.rs", "");
    let tree = |features: &[&str]| {
        let output = project.cargo(&[&["tree", "--edges=normal,no-proc-macro"], features].concat());
        assert!(output.status.success(), "{}", text(&output.stderr));
        text(&output.stdout)
    };
    let plain = tree(&[]);
    assert!(plain.contains("tinsl-runtime") && !plain.contains("tinsl-compiler"), "{plain}");
    assert!(tree(&["--features=tinsl/live"]).contains("tinsl-compiler"));
}
