//! The examples in `docs/errors.md` do what the page says.

use tinsl_compiler::diagnostic::Code;

use crate::support::{Program, read_from_root, report};

/// Each fenced block of a Markdown text: what follows the backticks, and its contents.
pub fn code_blocks(text: &str) -> Vec<(&str, &str)> {
    text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

/// A block that starts with `// NAME.tinsl` or `// NAME.glsl` is a file for the others to import.
fn file_name(block: &str) -> Option<&str> {
    block
        .lines()
        .next()?
        .strip_prefix("// ")
        .filter(|name| name.ends_with(".tinsl") || name.ends_with(".glsl"))
}

fn program(source: &str, blocks: &[(&str, &str)]) -> Program {
    let files = blocks.iter().filter_map(|(_, block)| Some((file_name(block)?, block)));
    files.fold(Program::new(source), |program, (name, block)| program.file(name, block))
}

#[test]
fn each_code_has_a_failing_and_a_corrected_example() {
    let page = read_from_root("docs/errors.md");
    for code in Code::ALL {
        let mut sections = page.split("\n### ");
        let section = sections.find(|section| section.starts_with(code.as_str()));
        let blocks =
            code_blocks(section.unwrap_or_else(|| panic!("{} has no section", code.as_str())));
        let examples: Vec<_> =
            blocks.iter().filter(|(_, block)| file_name(block).is_none()).collect();
        if *code == Code::Internal {
            continue;
        }
        let [(_, failing), (_, corrected)] = examples[..] else {
            panic!("{} needs two examples", code.as_str())
        };
        let failed = program(failing, &blocks).analyze();
        let codes: Vec<_> = failed.diagnostics.iter().map(|diagnostic| diagnostic.code).collect();
        assert_eq!(codes, [*code], "{}", report(&failed));
        assert_eq!(report(&program(corrected, &blocks).compile()), "", "in {}", code.as_str());
    }
}

#[test]
fn the_language_manual_compiles() {
    let page = read_from_root("docs/language.md");
    let blocks = code_blocks(&page);
    let examples: Vec<_> = blocks
        .iter()
        .filter(|(tag, block)| *tag == "tinsl" && file_name(block).is_none())
        .collect();
    assert!(examples.len() > 10);
    for (_, example) in examples {
        assert_eq!(report(&program(example, &blocks).compile()), "", "in\n{example}");
    }
}
