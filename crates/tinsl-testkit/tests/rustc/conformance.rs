//! The reject cases of the conformance suite, as rustc reports them.

use std::collections::BTreeSet;
use std::fs;

use crate::project::{Message, Project, root};

#[test]
fn errors_are_on_exactly_the_marked_lines() {
    let project = Project::new("rejects", "2024", "tinsl");
    let (mut library, mut cases) = (String::new(), Vec::new());
    for file in fs::read_dir(root().join("tests/conformance/reject")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let source = fs::read_to_string(&path).unwrap();
        // The effect starts on the first line, so that line numbers are those of the case.
        let inline = format!("tinsl::tinsl! {{ effect Case {{ {source}}} }}");
        let from_file = format!("tinsl::tinsl! {{ effect Case = \"{name}.tinsl\"; }}");
        project.write(&format!("src/inline_{name}.rs"), inline);
        project.write(&format!("src/file_{name}.rs"), from_file);
        project.write(&format!("{name}.tinsl"), &source);
        library += &format!("mod inline_{name}; mod file_{name};\n");
        let marked = (1..).zip(source.lines()).filter(|(_, line)| line.contains("//~ error"));
        cases.push((name, marked.map(|(number, _)| number).collect::<BTreeSet<usize>>()));
    }
    assert!(cases.len() >= 27, "cases are missing");
    project.write("src/lib.rs", library);

    let mut errors = project.messages(&["check"]);
    errors.retain(|message| message.is_error);
    let mut take = |file: String| -> Vec<Message> {
        errors.extract_if(.., |error| error.file == file).collect()
    };
    for (name, marked) in cases {
        let inline = take(format!("src/inline_{name}.rs"));
        assert_eq!(inline.iter().map(|it| it.line).collect::<BTreeSet<_>>(), marked, "{inline:#?}");

        let from_file = take(format!("src/file_{name}.rs"));
        let lines = from_file.iter().map(|error| {
            let (_, place) = error.text.split_once(&format!("--> {name}.tinsl:")).unwrap();
            place.split(':').next().unwrap().parse().unwrap()
        });
        assert_eq!(lines.collect::<BTreeSet<_>>(), marked, "{from_file:#?}");
        assert_eq!(inline.len(), from_file.len(), "{inline:#?}\n{from_file:#?}");
    }
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn deep_nesting_is_one_error() {
    let project = Project::new("nesting", "2024", "tinsl");
    // rustc itself overflows its stack on a few thousand.
    let (open, close) = ("(".repeat(1000), ")".repeat(1000));
    project.write(
        "src/lib.rs",
        format!("tinsl::tinsl! {{ effect A {{ {{ {open}frag{close}; }} }} }}"),
    );
    let messages = project.messages(&["check"]);
    assert!(matches!(&messages[..], [only] if only.text.contains("T0801")), "{messages:#?}");
}
