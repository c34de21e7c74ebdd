//! Editing a weave through its graph.

use eframe::egui::{Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;

use super::rig::{Rig, draft};
use crate::text::weave::{Change, rewrite};

const NODES: &str = "fn a() { return \"red\"4; }
fn b(vec4 c) { return c.gbra; }
fn c(vec4 c, #[range(0., 1.)] float lift) { return c + vec4(0., lift, 0., 0.); }
";

#[test]
fn arrows_and_nodes_are_edited_in_the_graph() {
    let mut rig = Rig::new(format!("{NODES}{{ weave {{ feature F {{ a -> b; }} b -> c; }}; }}"));
    let weave = |rig: &Rig| rig.text().split_once("weave").unwrap().1.to_owned();
    assert_eq!(rig.output(), [0, 0, 255, 255]);
    let node = rig.ui.get_by_label("node a").rect();
    let [r, g, b, _] = rig.on_screen(node.center_top() - eframe::egui::vec2(0.0, 4.6));
    assert!(g > r + 40 && b > r + 40, "the feature has no outline");

    rig.click("b -> c");
    rig.press(Modifiers::NONE, Key::Delete);
    rig.settle();
    assert_eq!(weave(&rig), " { feature F { a -> b; } c; }; }");
    assert!(rig.shows("both final nodes"));

    rig.drag(rig.middle("node c"), rig.middle("node b"));
    assert_eq!(weave(&rig), " { feature F { a -> b; } c -> b; }; }");
    rig.drag(rig.middle("a -> b"), rig.middle("node c"));
    assert_eq!(weave(&rig), " { feature F { a; b; } c -> b; a -> c; }; }");

    rig.ui.get_by_role_and_label(Role::Slider, "c_lift").set_value_accesskit(1.0);
    rig.settle();
    assert_eq!(rig.output(), [255, 0, 255, 255]);
    rig.click("Keep c_lift");
    rig.settle();
    assert!(
        rig.text().contains("\n#[range(0., 1.)] uniform float c_lift = 1.;\n{ weave"),
        "{}",
        rig.text()
    );
    assert!(!rig.shows("warning") && !rig.shows("Keep"));

    rig.click("Add node");
    rig.ui.get_by_role(Role::TextInput).type_text("inver");
    rig.ui.run_steps(2);
    rig.click("color::invert");
    rig.settle();
    assert!(
        rig.text().starts_with("import std::color;\n")
            && weave(&rig).contains("c -> b -> color::invert;")
    );
    assert_eq!(rig.output(), [0, 255, 0, 255]);
}

#[test]
fn a_rewrite_touches_only_what_it_must() {
    let add = |function: &str, on| Change::Add { module: None, function: function.to_owned(), on };
    let cases = [
        ("a -> b -> c;", Change::Disconnect((0, 1)), "a; b -> c;"),
        ("a -> b -> c;", Change::Remove(1), "a -> c;"),
        ("a -> b; b -> c;", Change::Remove(1), "a -> c;"),
        ("a->b; /* é */ b;", Change::Connect((0, 1)), "a->b; /* é */ b;"),
        ("a -> b -> c;", Change::Connect((2, 0)), "a -> b -> c -> a;"),
        (
            "feature F { a -> b; } feature G { a -> b -> c; }",
            Change::Disconnect((0, 1)),
            "feature F { a; b; } feature G { a; b -> c; }",
        ),
        ("feature F { a -> c; }", add("b", Some((0, 1))), "feature F { a -> b -> c; }"),
        ("feature F { a; }", add("b", None), "feature F { a; } a -> b;"),
        ("b;", add("a", None), "b; a;"),
        (
            "\n  a -> // why\n b; // kept\n  c;\n",
            Change::Remove(1),
            "\n  // why\n  a; // kept\n  c;\n",
        ),
        ("\n  a -> b;\n  c;\n", Change::Connect((0, 2)), "\n  a -> b;\n   a -> c;\n"),
    ];
    for (before, change, after) in cases {
        let program = |body| format!("{NODES}{{ weave {{ {body} }}; }}");
        let draft = draft(&program(before));
        assert_eq!(
            rewrite(&draft, &draft.check().compilation.weaving.weaves[0], &change),
            program(after),
            "{change:?}"
        );
    }
}
