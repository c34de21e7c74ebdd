//! The standard library as its comments describe it, for the gallery and the tests of every effect.
//!
//! This reads lines, not tokens, and so relies on the library's own layout.

mod page;

pub use page::page;

/// The inputs that an example may read, and how each is declared.
const INPUTS: [(&str, &str); 4] =
    [("scene_depth", "#[depth] "), ("grade", "#[data] "), ("layer", ""), ("jagged", "")];

/// A module of the library.
pub struct Module {
    /// What follows `std::`.
    pub name: String,
    /// The comment at the top of its file.
    pub summary: String,
    /// What it exports.
    pub items: Vec<Item>,
}

/// A public function, procedure or uniform, or a semantic property.
#[derive(Default)]
pub struct Item {
    /// Its name in the module.
    pub name: String,
    /// Its declaration up to the parameters, without `pub` or attributes.
    pub head: String,
    /// Its parameters, if it can be called.
    pub parameters: Option<Vec<Parameter>>,
    /// Its doc comment, without the example.
    pub doc: String,
    /// Render blocks that show it at work.
    pub example: Option<String>,
    /// Whether it is a coercion.
    pub is_coercion: bool,
}

/// A parameter of an [`Item`].
pub struct Parameter {
    /// Its type, name and default.
    pub declaration: String,
    /// Its doc comment.
    pub doc: String,
    /// The ends of its `#[range]`.
    pub range: Option<(String, String)>,
}

impl Module {
    /// Reads a module's source.
    pub fn read(name: &str, source: &str) -> Self {
        let summary: Vec<_> = source.lines().map_while(|line| line.strip_prefix("//")).collect();
        let summary = summary.iter().map(|line| line.trim()).collect::<Vec<_>>().join("\n");
        let (mut items, mut item) = (Vec::new(), Item::default());
        let mut lines = source.lines();
        while let Some(line) = lines.next() {
            let bare = without_attributes(line);
            item.is_coercion |= line.starts_with("#[coerce");
            if let Some(example) = line.strip_prefix("/// Example: ") {
                item.example = Some(example.trim_matches('`').to_owned());
            } else if let Some(doc) = line.strip_prefix("///") {
                item.doc = join(&item.doc, doc);
            } else if bare.starts_with("pub ") || bare.starts_with("semantic ") {
                item.declare(bare.trim_start_matches("pub "), &mut lines);
                items.push(std::mem::take(&mut item));
            } else if !line.starts_with("#[") {
                item = Item::default();
            }
        }
        Self { name: name.to_owned(), summary, items }
    }

    /// The name of the file that shows an item's example.
    pub fn picture(&self, item: &Item) -> String {
        format!("{}-{}.jpg", self.name, item.name)
    }
}

impl Item {
    fn declare<'a>(&mut self, line: &str, rest: &mut impl Iterator<Item = &'a str>) {
        let is_callable = !line.starts_with("uniform ") && !line.starts_with("semantic ");
        let Some((head, list)) = line.split_once('(').filter(|_| is_callable) else {
            self.head = line.to_owned();
            self.name = last_word(line.split(['=', '{']).next().unwrap_or(line)).to_owned();
            return;
        };
        (self.head, self.name) = (head.to_owned(), last_word(head).to_owned());
        let (mut parameters, mut doc) = (Vec::new(), String::new());
        if let Some((list, _)) = list.split_once(") {") {
            parameters.extend(split_list(list).map(|text| Parameter::read(text, String::new())));
        } else {
            for line in rest.map(str::trim).take_while(|line| !line.starts_with(')')) {
                match line.strip_prefix("///") {
                    Some(more) => doc = join(&doc, more),
                    None => parameters.push(Parameter::read(line, std::mem::take(&mut doc))),
                }
            }
        }
        self.parameters = Some(parameters);
    }
}

impl Parameter {
    fn read(text: &str, doc: String) -> Self {
        let range = text.split_once("#[range(").and_then(|(_, rest)| {
            let (low, high) = rest.split_once(")]")?.0.split_once(", ")?;
            Some((low.to_owned(), high.to_owned()))
        });
        Self { declaration: without_attributes(text).trim_end_matches(',').to_owned(), doc, range }
    }

    /// Its name alone.
    pub fn name(&self) -> &str {
        last_word(self.declaration.split('=').next().unwrap_or_default())
    }
}

/// Render blocks, after the imports and inputs that they name.
pub fn program(blocks: &str) -> String {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut modules: Vec<_> = blocks
        .match_indices("::")
        .filter_map(|(at, _)| blocks[..at].rsplit(|letter| !is_word(letter)).next())
        .collect();
    modules.sort_unstable();
    modules.dedup();
    let imports = modules.iter().map(|name| format!("import std::{name};\n"));
    let inputs = INPUTS
        .iter()
        .filter(|(name, _)| blocks.split(|letter| !is_word(letter)).any(|word| word == *name))
        .map(|(name, kind)| format!("{kind}input {name};\n"));
    imports.chain(inputs).collect::<String>() + blocks
}

fn join(text: &str, line: &str) -> String {
    format!("{text} {}", line.trim()).trim().to_owned()
}

fn last_word(text: &str) -> &str {
    text.split_whitespace().next_back().unwrap_or_default()
}

fn without_attributes(mut text: &str) -> &str {
    while let Some((_, rest)) = text.strip_prefix("#[").and_then(|text| text.split_once(']')) {
        text = rest.trim_start();
    }
    text
}

/// Splits at the commas that are outside brackets and tags.
fn split_list(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |letter| {
        depth += i32::from("(<".contains(letter)) - i32::from(")>".contains(letter));
        letter == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim).filter(|text| !text.is_empty())
}
