//! The text of docs/library.md.

use super::{Item, Module, Parameter};

/// The tags of an ordinary colour, which the introduction explains once.
const USUAL_TAGS: &str = "<working, straight>";
const LINE_WIDTH: usize = 88;

/// The gallery of these modules, in Markdown.
pub fn page(modules: &[Module]) -> String {
    let mut contents = "| Module | Holds |\n|---|---|\n".to_owned();
    for Module { name, items, .. } in modules {
        let listed = items.iter().filter(|item| !item.is_coercion && !is_uniform(item));
        let names: Vec<_> = listed.map(|item| format!("`{}`", item.name)).collect();
        contents += &format!("| [`{name}`](#std{name}) | {} |\n", names.join(", "));
    }
    let introduction = include_str!("introduction.md").replace("CONTENTS\n", &contents);
    modules.iter().fold(introduction, |page, module| page + &section(module))
}

fn is_uniform(item: &Item) -> bool {
    item.head.starts_with("uniform ")
}

fn section(module: &Module) -> String {
    let mut text = format!("\n## std::{}\n\n{}\n", module.name, module.summary);
    let declarations = module.items.iter().filter(|item| item.parameters.is_none());
    text += &table("Declaration", declarations, |item| {
        item.head.replacen(&item.name, &host_name(module, item), 1)
    });
    let coercions = module.items.iter().filter(|item| item.is_coercion);
    text += &table("Coercion", coercions, |item| {
        format!("{}({})", item.head, declarations_of(item).join(", "))
    });
    for item in module.items.iter().filter(|it| it.parameters.is_some() && !it.is_coercion) {
        text += &entry(module, item);
    }
    text
}

/// What the host calls a uniform.
fn host_name(module: &Module, item: &Item) -> String {
    if is_uniform(item) { format!("{}_{}", module.name, item.name) } else { item.name.clone() }
}

fn table<'a>(
    title: &str,
    items: impl Iterator<Item = &'a Item>,
    show: impl Fn(&Item) -> String,
) -> String {
    let rows: String = items.map(|item| format!("| `{}` | {} |\n", show(item), item.doc)).collect();
    if rows.is_empty() { rows } else { format!("\n| {title} | Meaning |\n|---|---|\n{rows}") }
}

fn declarations_of(item: &Item) -> Vec<String> {
    let parameters = item.parameters.iter().flatten();
    parameters.map(|it| it.declaration.replace(USUAL_TAGS, "")).collect()
}

fn entry(module: &Module, item: &Item) -> String {
    let (head, parameters) = (item.head.replace(USUAL_TAGS, ""), declarations_of(item));
    let mut signature = format!("{head}({})", parameters.join(", "));
    if signature.len() > LINE_WIDTH {
        signature = format!("{head}(\n    {}\n)", parameters.join(",\n    "));
    }
    let mark = if head.starts_with("pr ") { "@" } else { "" };
    let title = format!("{mark}{}::{}", module.name, item.name);
    let mut text = format!("\n### `{title}`\n\n```glsl\n{signature}\n```\n\n{}\n", item.doc);
    let notes: String = item.parameters.iter().flatten().filter_map(note).collect();
    if !notes.is_empty() {
        text += &format!("\n{notes}");
    }
    if let Some(example) = &item.example {
        text += &format!("\n![{title}](library/{})\\\n`{example}`\n", module.picture(item));
    }
    text
}

fn note(parameter: &Parameter) -> Option<String> {
    let end = |text: &str| text.parse::<f32>().map_or(text.to_owned(), |it| it.to_string());
    let range = parameter.range.as_ref();
    let range = range.map(|(low, high)| format!(" ({} to {})", end(low), end(high)));
    let (name, doc) = (parameter.name(), &parameter.doc);
    (!doc.is_empty()).then(|| format!("- `{name}`{}: {doc}\n", range.unwrap_or_default()))
}
