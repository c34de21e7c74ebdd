//! What the checker did with semantic types, for `explain` and the studio.

use crate::source::Span;

/// The conversions and weaves of a program, in the order in which they were checked.
#[derive(Clone, Debug, Default)]
pub struct Weaving {
    /// Every conversion inserted, in weaves too.
    pub conversions: Vec<Conversion>,
    /// Every `weave`.
    pub weaves: Vec<Weave>,
}

/// A chain of coercions put in front of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion {
    /// The value, or in a weave the node that takes it.
    pub span: Span,
    /// Its type, with tags.
    pub from: String,
    /// The type that it has afterwards.
    pub to: String,
    /// The coercions' names, in order.
    pub steps: Vec<String>,
    /// How many of the first steps were already made for another node.
    pub reused: usize,
}

/// The graph of one `weave`.
#[derive(Clone, Debug)]
pub struct Weave {
    /// From the keyword to the closing brace.
    pub span: Span,
    /// In the order of their first mention.
    pub nodes: Vec<Node>,
    /// The features' names, and their places from keyword to closing brace.
    pub features: Vec<(String, Span)>,
    /// The statements.
    pub strands: Vec<Strand>,
}

/// A function in a weave.
#[derive(Clone, Debug)]
pub struct Node {
    /// As it is first written.
    pub name: String,
    /// The type that it returns, with tags.
    pub result: String,
    /// The indices of the features that it is part of.
    pub features: Vec<usize>,
    /// Each parameter's name and where its value comes from. Empty if the graph has errors.
    pub inputs: Vec<(String, Supply)>,
}

/// Where a parameter of a node gets its value.
#[derive(Clone, Debug)]
pub enum Supply {
    /// From upstream.
    Node {
        /// The index of the node.
        node: usize,
        /// The field of its result, if that is a struct.
        field: Option<String>,
        /// The names of the coercions on the way.
        steps: Vec<String>,
    },
    /// From its default.
    Default,
    /// From the uniform with this name.
    Uniform(String),
}

/// `a -> b -> c;`
#[derive(Clone, Debug)]
pub struct Strand {
    /// The index and place of each node named.
    pub nodes: Vec<(usize, Span)>,
    /// The index of the feature that it stands in.
    pub feature: Option<usize>,
    /// With its semicolon.
    pub span: Span,
}
