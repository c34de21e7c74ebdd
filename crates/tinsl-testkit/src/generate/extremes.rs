//! Valid programs that are as deep or as long as the limits allow.

/// Levels of nesting, which the brackets of the function and of the innermost statement bring to 64.
const DEPTH: usize = 62;

/// Named effects. Each is white in a row of 4 pixels if it is compiled rightly, and otherwise not.
pub fn extremes() -> Vec<(&'static str, String)> {
    let list = |count: usize, item: &dyn Fn(usize) -> String, between: &str| {
        (0..count).map(item).collect::<Vec<_>>().join(between)
    };
    let nest = |open: &dyn Fn(usize) -> String, core: &str, close: &str| {
        list(DEPTH, open, "\n") + core + &close.repeat(DEPTH)
    };
    let sum = list(3000, &|n| format!("x * {}", n % 3), " + ");
    let arms = list(300, &|n| format!("if (x * 99 == {n}) n = {};", n * 2), " else ");
    let cases = list(300, &|n| format!("case {n}: n += 1;"), "\n");
    let ifs =
        nest(&|n| format!("if (x + {n} >= 0) {{ n += 1;"), "if (x == 2) return n == 62;", "}");
    let elses = nest(&|n| format!("if (x + 59 == {n}) n = {n}; else {{"), "n = 62;", "}");
    let loops = nest(&|n| format!("for (int i{n} = x; i{n} == x; i{n}++) {{"), "n += x;", "}");
    let switches = nest(&|_| "switch (x) { case 9: n = 99; default: n++;".into(), "", "}");
    let jumps = list(DEPTH - 1, &|_| "if (x < 9) {".into(), "\n")
        + "if (i == 1) continue; if (i == 3) break; n += i + x;"
        + &"}".repeat(DEPTH - 1);
    let round = |n| {
        format!(
            "for (int i{n} = x; i{n} == x; i{n}++) {{ switch (x) {{ case 9: n = 99; default: n++;"
        )
    };
    let mixed = list(4, &round, "\n")
        + "if (x == 1) continue; if (x == 2) break; n++;"
        + &"} n += 10; }".repeat(4);
    let parameters = list(250, &|n| format!("int p{n}"), ", ");
    let calls = list(60, &|n| format!("fn f{}(int x) {{ return f{n}(x) + 1; }}", n + 1), "\n");
    let step = |n| format!("v{} := v{n} + 1; n += i; if (v{n} == 100 * x + 50) continue;", n + 1);
    let steps = list(300, &step, "\n") + "if (i == 1) break;";
    let numbers = list(2100, &|n| n.to_string(), ", ");

    let cases = [
        ("sum", String::new(), format!("return {sum} == x * 3000;")),
        ("else_if", String::new(), format!("{arms}\nreturn n == x * 198;")),
        ("fallthrough", String::new(), format!("switch (x) {{ {cases} }} return n == 300 - x;")),
        (
            "statements",
            String::new(),
            format!(
                "for (int i = 0; i < 3; i++) {{ v0 := 0; {steps} }} return n == (x < 3 ? 300 * x + 153 : 300);"
            ),
        ),
        (
            "loops_and_switches",
            String::new(),
            format!("{mixed}\nreturn n == int[](45, 34, 44, 45)[x];"),
        ),
        ("ifs", String::new(), format!("{ifs}\nreturn n == 62 && x != 2;")),
        ("elses", String::new(), format!("{elses}\nreturn n == 59 + x;")),
        ("loops", String::new(), format!("{loops}\nreturn n == x;")),
        ("switches", String::new(), format!("{switches}\nreturn n == 62;")),
        (
            "jumps",
            String::new(),
            format!("for (int i = 0; i < 9; i++) {{ {jumps} }} return n == 2 + 2 * x;"),
        ),
        (
            "brackets",
            String::new(),
            format!("return {} == 63 * x;", nest(&|_| "(x +".into(), "x", ")")),
        ),
        (
            "built_ins",
            String::new(),
            format!("return {} == x;", nest(&|_| "max(0,".into(), "x", ")")),
        ),
        (
            "conditionals",
            String::new(),
            format!(
                "return ({}) == 62;",
                list(DEPTH, &|_| "n++ >= x - 4 ?".into(), " ") + " n" + &" : -1".repeat(DEPTH)
            ),
        ),
        (
            "short_circuits",
            String::new(),
            format!("return {} && n == 62;", nest(&|_| "(n++ >= x - 4 &&".into(), "true", ")")),
        ),
        (
            "parameters",
            format!("fn wide({parameters}) {{ return p0 + p1 + p248 + p249; }}"),
            format!("return wide({}) == 4 * x + 498;", list(250, &|n| format!("x + {n}"), ", ")),
        ),
        (
            "calls",
            format!("fn f0(int x) {{ return x; }}\n{calls}"),
            "return f60(x) == x + 60;".into(),
        ),
        ("table", String::new(), format!("return int[2100]({numbers})[x * 699] == x * 699;")),
    ];
    let effect = |items: String, body: String| {
        format!(
            "{items}\nfn check(int x) {{ mut n := 0;\n{body}\n}}\n{{ vec4(check(int(pos.x))); }}\n"
        )
    };
    cases.into_iter().map(|(name, items, body)| (name, effect(items, body))).collect()
}
