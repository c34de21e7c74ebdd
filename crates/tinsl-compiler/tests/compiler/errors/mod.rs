//! Diagnostics, checked against notes in the source.
//!
//! `//= title` starts a case, and `//: path` a file that it can import. After faulty code,
//! `//~ CODE |source| words` gives the code, the text under the span, and words that the rendered
//! message must hold. A diagnostic with no note fails the test, as does a note with no diagnostic.

mod manual;

use crate::support::{Program, rendered};

fn check_cases(text: &str) {
    let failures: Vec<_> = text.split("//= ").skip(1).flat_map(check_case).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

fn check_case(case: &str) -> Vec<String> {
    let (title, case) = case.split_once('\n').unwrap();
    let (mut files, mut notes) = (vec![("main.tinsl", String::new())], Vec::new());
    for line in case.lines() {
        if let Some(path) = line.strip_prefix("//: ") {
            files.push((path, String::new()));
            continue;
        }
        let (path, text) = files.last_mut().unwrap();
        let mut parts = line.split(" //~ ");
        *text += &format!("{}\n", parts.next().unwrap());
        for note in parts {
            let (code, rest) = note.split_once(" |").unwrap();
            let (source, words) = rest.split_once("| ").unwrap();
            notes.push((*path, text.lines().count() as u32, code, source, words));
        }
    }
    let program = files[1..]
        .iter()
        .fold(Program::new(&files[0].1), |program, (path, text)| program.file(path, text));
    let compilation = program.analyze();
    let mut failures = Vec::new();
    for diagnostic in &compilation.diagnostics {
        let source = &compilation.sources[diagnostic.span.source];
        let (line, text) =
            (source.position(diagnostic.span.start).0, rendered(diagnostic, &compilation));
        let labels = diagnostic.labels.iter().map(|(_, label)| label);
        let said: Vec<_> = labels.chain([&diagnostic.message]).chain(&diagnostic.help).collect();
        let noted = notes.iter().position(|note| {
            source.name.ends_with(note.0)
                && (note.1, note.2, note.3)
                    == (line, diagnostic.code.as_str(), &source.text()[diagnostic.span.range()])
                && said.iter().any(|part| part.contains(note.4))
        });
        match noted {
            Some(index) => drop(notes.remove(index)),
            None => failures.push(format!("{title}: unexpected\n{text}")),
        }
    }
    failures.extend(notes.iter().map(|note| format!("{title}: missing {note:?}")));
    failures
}

macro_rules! families {
    ($($family:ident),*) => {$(
        #[test]
        fn $family() {
            check_cases(include_str!(concat!(stringify!($family), ".tinsl")));
        }
    )*};
}

families!(syntax, glsl_habits, names, types, passes, warnings, modules, semantics);
