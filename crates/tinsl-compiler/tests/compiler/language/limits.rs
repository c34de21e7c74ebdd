//! Programs at each limit compile, and those past it get one plain error.

use tinsl_compiler::diagnostic::Code;
use tinsl_compiler::limits;

use crate::support::{Program, assert_near, report};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

#[track_caller]
fn accepted(program: &Program) {
    let compilation = program.analyze();
    assert!(compilation.effect.is_some(), "{}", report(&compilation));
}

#[track_caller]
fn refused(program: &Program, words: &str) {
    let compilation = program.analyze();
    let [only] = &compilation.diagnostics[..] else { panic!("{:#?}", compilation.diagnostics) };
    assert_eq!(only.code, Code::Limit, "{only:?}");
    assert!(only.message.contains(words), "{only:?}");
    assert!(report(&compilation).len() < 4000);
}

#[track_caller]
fn boundary(limit: usize, words: &str, source: impl Fn(usize) -> String) {
    accepted(&Program::new(source(limit)));
    refused(&Program::new(source(limit + 1)), words);
}

#[test]
fn size_of_a_file() {
    boundary(limits::SOURCE_BYTES, "4 MiB", |bytes| {
        format!("{{ frag; }}//{}", "x".repeat(bytes - 11))
    });
}

#[test]
fn nested_brackets() {
    let nest =
        |open: &str, depth| format!("{{ {}frag{}; }}", open.repeat(depth), ")".repeat(depth));
    Program::new(nest("(frag + ", 64)).built();
    Program::new(nest("abs(", 64)).built();
    let choices = format!("{{ {}frag{}; }}", "(time > 0. ? -".repeat(64), " : frag)".repeat(64));
    Program::new(choices).built();
    let sums = format!(
        "{{ {}frag{}; }}",
        "(".repeat(limits::OPERAND_NESTING - 1),
        (" * .9".repeat(11) + &" + .1".repeat(11) + ")").repeat(limits::OPERAND_NESTING - 1)
    );
    Program::new(sums).built();
    for open in ["(", "abs(", "-(", "frag[", "true ? "] {
        refused(&Program::new(format!("{{ {}", open.repeat(100_000))), "nested");
    }
    refused(&Program::new(format!("{{ frag{}; }}", ".xyzw".repeat(100_000))), "nested");
}

#[test]
fn nested_blocks() {
    boundary(limits::NESTING + 1, "nested", |depth| {
        format!("{}frag;{}", "{".repeat(depth), "}".repeat(depth))
    });
    let branches = |depth| {
        format!(
            "fn f() {{ {}return frag;{} return prev; }} {{ frag; f(); }}",
            "if (time > 0.) {".repeat(depth),
            "}".repeat(depth)
        )
    };
    Program::new(branches(limits::NESTING)).built();
    refused(&Program::new(branches(limits::NESTING + 1)), "nested");
    refused(&Program::new("{".repeat(100_000)), "nested");
    refused(&Program::new(format!("fn f() {{ {}", "if (true) ".repeat(100_000))), "nested");
}

#[test]
fn nested_calls() {
    let functions = |depth| {
        format!(
            "fn f0() {{ return frag; }} {} {{ f{depth}(); }}",
            numbered(depth, |n| format!("fn f{n}() {{ return f{}(); }}", n - 1))
        )
    };
    Program::new(functions(limits::CALL_DEPTH - 1)).built();
    refused(&Program::new(functions(1000)), "deep");
    let procedures = |depth| {
        format!(
            "pr p0(vec4 c) {{ c; }} {} {{ @p{depth}(frag); }}",
            numbered(depth, |n| format!("pr p{n}(vec4 c) {{ {{ @p{}(c + c); }} }}", n - 1))
        )
    };
    Program::new(procedures(limits::NESTING)).built();
    refused(&Program::new(procedures(1000)), "deep");
    let prototypes = numbered(1000, |n| format!("float f{n}();"))
        + &numbered(999, |n| format!("float f{n}() {{ return f{}(); }}", n + 1));
    let compilation = Program::new(format!(
        "glsl {{ {prototypes} float f1000() {{ return 1.; }} }} {{ vec4(f1()); }}"
    ))
    .analyze();
    assert!(
        compilation.has_errors() && compilation.diagnostics.iter().all(|it| it.code == Code::Limit)
    );
}

#[test]
fn nested_imports() {
    let chain = |depth: usize| {
        let root =
            Program::new("import \"m1.tinsl\"; { frag; }").file(&format!("m{depth}.tinsl"), "");
        (1..depth).fold(root, |program, n| {
            program.file(&format!("m{n}.tinsl"), format!("import \"m{}.tinsl\";", n + 1))
        })
    };
    accepted(&chain(limits::NESTING));
    refused(&chain(limits::NESTING + 1), "imports");
}

#[test]
fn passes() {
    boundary(limits::PASSES, "4096 passes", |count| "{ frag; }".repeat(count));
}

#[test]
fn draws() {
    boundary(limits::DRAWS as usize, "65536 draws", |count| format!("loop {count} {{ frag; }}"));
    refused(
        &Program::new("loop 2147483647 { loop 2147483647 { loop 2147483647 { frag; } } }"),
        "draws",
    );
    refused(&Program::new("#[range(0, 70000)] uniform int n; loop n { frag; }"), "draws");
    accepted(&Program::new("loop 60000 { frag; once { loop 5000 { frag; } } }"));
}

#[test]
fn textures_read_in_a_pass() {
    let source = |count| {
        numbered(count, |n| format!("{{ frag; }} -> {n} "))
            + "{ vec4(0.)"
            + &numbered(count, |n| format!(" + frag{n}"))
            + "; }"
    };
    boundary(limits::READS, "16 textures", source);
}

#[test]
fn uniform_data() {
    boundary(limits::UNIFORM_BYTES / 16, "16384", |rows| {
        format!("uniform vec4[{rows}] table; {{ table[0]; }}")
    });
    refused(&Program::new("uniform mat4[2000000000] table; { frag; }"), "components");
}

#[test]
fn variants() {
    let source = |count| {
        numbered(count, |n| format!("option bool o{n};"))
            + "{ vec4(true"
            + &numbered(count, |n| format!(" ^^ o{n}"))
            + "); }"
    };
    boundary(8, "256", source);
}

#[test]
fn flat_chains_are_not_nesting() {
    let sum = format!("uniform float x = 1.; {{ vec4(x{}); }}", " + x".repeat(2999));
    assert_near(Program::new(sum).pixel(), [3000.0; 4]);
    let arms = numbered(300, |n| format!("if (n == {n}) return {n}.; else "));
    let choices = numbered(300, |n| format!("n == {n} ? {n}. : "));
    let source = format!(
        "uniform int n = 299; fn f() {{ {arms} return 0.; }} {{ vec4(f(), {choices} 0., 0., 0.); }}"
    );
    assert_near(Program::new(source).pixel(), [299.0, 299.0, 0.0, 0.0]);
}

#[test]
fn doubling_procedures() {
    for leaf in ["frag;", "{ frag; }", ""] {
        let levels = numbered(40, |n| format!("pr p{n}() {{ @p{0}(); @p{0}(); }}\n", n - 1));
        refused(&Program::new(format!("pr p0() {{ {leaf} }}\n{levels} {{ @p40(); }}")), "expands");
    }
    let levels = numbered(40, |n| format!("pr p{n}(float x) {{ @p{}(x + x); }}\n", n - 1));
    let source = format!(
        "uniform float x = 1.; pr p0(float x) {{ vec4(log2(x)); }}\n{levels} {{ @p40(x); }}"
    );
    assert_near(Program::new(source).pixel(), [40.0; 4]);
}

#[test]
fn doubling_defs() {
    let source = |leaf| {
        format!(
            "def d0 {leaf}\n{} {{ vec4(log2(d60)); }}",
            numbered(60, |n| format!("def d{n} d{0} + d{0}\n", n - 1))
        )
    };
    assert_near(Program::new(source("1.")).pixel(), [60.0; 4]);
    refused(&Program::new(source("time")), "operations");
}

#[test]
fn doubling_macros() {
    let levels = numbered(60, |n| format!("#define M{n} M{0} M{0}\n", n - 1));
    refused(
        &Program::new("import \"m.glsl\"; { frag; }")
            .file("m.glsl", format!("#define M0\n{levels}M60")),
        "tokens",
    );
}

#[test]
fn endless_errors_are_cut_short() {
    let compilation = Program::new("{ nope; 1 +; }\n".repeat(5000)).analyze();
    assert_eq!(compilation.diagnostics.len(), limits::DIAGNOSTICS + 1);
}
