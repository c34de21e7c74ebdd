//! The Rust side of a `tinsl!` block: `attributes visibility effect Name`, then a body or a path.

use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use crate::attributes::{self, Attributes};
use crate::report::Error;
use crate::tokens::{self, is_punct, is_word};

pub enum Item {
    Effect(Box<Effect>),
    /// An effect for rustc to hand back to the macro if a `cfg` predicate holds.
    Conditional {
        predicate: TokenStream,
        tokens: TokenStream,
    },
    Mistake(Error),
}

pub struct Effect {
    pub attributes: Attributes,
    pub visibility: TokenStream,
    pub name: Ident,
    /// The source, or what is wrong with the way that it is given.
    pub body: Result<Body, Error>,
}

pub enum Body {
    Inline(Group),
    File(FilePath),
}

pub struct FilePath {
    pub path: String,
    /// The environment variables that it was made from.
    pub variables: Vec<String>,
    pub first: Span,
    pub last: Span,
}

const FORMS: &str = "write `effect Name { ... }` or `effect Name = \"path/to/file.tinsl\";`";

pub fn items(input: TokenStream) -> Vec<Item> {
    let trees = tokens::visible(input);
    let mut items = Vec::new();
    let mut rest = trees.as_slice();
    while let Some(first) = rest.first() {
        if is_punct(first, ';') {
            rest = &rest[1..];
            continue;
        }
        let Some(keyword) = keyword_position(rest) else {
            // Most likely Tinsl with no `effect` around it, which would be an error a token.
            let at = &rest[header_length(rest).min(rest.len() - 1)];
            let error = Error::at(at.span(), "expected `effect`").help(FORMS);
            items.push(Item::Mistake(error));
            let next = (1..rest.len()).find(|&at| keyword_position(&rest[at..]).is_some());
            rest = &rest[next.unwrap_or(rest.len())..];
            continue;
        };
        let (item, after) = rest.split_at(item_length(rest, keyword));
        rest = after;
        match attributes::split_on_condition(item) {
            Some(branches) => items.extend(branches),
            None => effect(item, keyword, &mut items),
        }
    }
    items
}

/// The number of trees in the attributes and the visibility at the start.
fn header_length(trees: &[TokenTree]) -> usize {
    let at = 2 * attributes::leading(trees).count();
    match &trees[at..] {
        [word, TokenTree::Group(scope), ..]
            if is_word(word, "pub") && scope.delimiter() == Delimiter::Parenthesis =>
        {
            at + 2
        }
        [word, ..] if is_word(word, "pub") => at + 1,
        _ => at,
    }
}

fn keyword_position(trees: &[TokenTree]) -> Option<usize> {
    let at = header_length(trees);
    trees.get(at).is_some_and(|tree| is_word(tree, "effect")).then_some(at)
}

/// An effect ends with its braces, at a `;`, or where the next one starts.
fn item_length(trees: &[TokenTree], keyword: usize) -> usize {
    let end = (keyword + 1..trees.len()).find_map(|at| match &trees[at] {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(at + 1),
        tree if is_punct(tree, ';') => Some(at),
        _ => (at > keyword + 1 && keyword_position(&trees[at..]).is_some()).then_some(at),
    });
    end.unwrap_or(trees.len())
}

fn effect(trees: &[TokenTree], keyword: usize, items: &mut Vec<Item>) {
    let name = match trees.get(keyword + 1) {
        Some(TokenTree::Ident(name)) if is_type_name(name) => name.clone(),
        other => {
            let at = other.unwrap_or(&trees[keyword]).span();
            let error = Error::at(at, "expected a name for the effect's Rust type").help(FORMS);
            return items.push(Item::Mistake(error));
        }
    };
    let attributes = Attributes::read(trees, &mut |error| items.push(Item::Mistake(error)));
    let visibility = trees[2 * attributes::leading(trees).count()..keyword].iter().cloned();
    let body = body(&name, &trees[keyword + 2..]);
    let effect = Effect { attributes, visibility: visibility.collect(), name, body };
    items.push(Item::Effect(Box::new(effect)));
}

fn is_type_name(name: &Ident) -> bool {
    let name = name.to_string();
    !name.starts_with('$') && !crate::generate::is_keyword(&name)
}

fn body(name: &Ident, trees: &[TokenTree]) -> Result<Body, Error> {
    match trees {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace => {
            Ok(Body::Inline(group.clone()))
        }
        [equals, expression @ ..] if is_punct(equals, '=') => {
            let first = expression.first().unwrap_or(equals).span();
            let last = expression.last().unwrap_or(equals).span();
            let mut file = FilePath { path: String::new(), variables: Vec::new(), first, last };
            file.append(expression)?;
            Ok(Body::File(file))
        }
        _ => {
            let at = trees.first().map_or(name.span(), TokenTree::span);
            Err(Error::at(at, "expected `{` or `=` after the effect's name").help(FORMS))
        }
    }
}

impl FilePath {
    /// Evaluates a string literal, `concat!` or `env!`: a macro cannot ask rustc to.
    fn append(&mut self, expression: &[TokenTree]) -> Result<(), Error> {
        let (first, last) = (self.first, self.last);
        let malformed = || {
            Error::over(first, last, "expected the path of a Tinsl file")
                .help("write a string, or `concat!` of strings and `env!(\"NAME\")`")
        };
        let string = |trees: &[TokenTree]| match trees {
            [TokenTree::Literal(literal)] => tokens::string(literal).ok_or_else(malformed),
            _ => Err(malformed()),
        };
        match expression {
            [name, bang, TokenTree::Group(arguments)] if is_punct(bang, '!') => {
                let arguments = tokens::visible(arguments.stream());
                if is_word(name, "concat") {
                    return tokens::list(&arguments).try_for_each(|part| self.append(part));
                }
                if !is_word(name, "env") {
                    return Err(malformed());
                }
                let variable = string(&arguments)?;
                self.path += &std::env::var(&variable).map_err(|_| {
                    let message = format!("the environment variable `{variable}` is not set");
                    Error::at(arguments[0].span(), message)
                })?;
                self.variables.push(variable);
            }
            _ => self.path += &string(expression)?,
        }
        Ok(())
    }
}
