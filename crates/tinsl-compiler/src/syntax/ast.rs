//! The syntax tree of Tinsl and GLSL alike.

use std::sync::Arc;

use crate::ir::{BinaryOp, Mode, UnaryOp};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

/// `name`, or `module::name`.
#[derive(Clone, Debug)]
pub struct Path {
    pub qualifiers: Vec<Name>,
    pub name: Name,
}

impl Path {
    pub fn span(&self) -> Span {
        self.qualifiers.first().map_or(self.name.span, |first| first.span.to(self.name.span))
    }

    /// The name, if nothing qualifies it.
    pub fn plain(&self) -> Option<&str> {
        self.qualifiers.is_empty().then_some(&self.name.text)
    }
}

impl std::fmt::Display for Path {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.qualifiers.iter().try_for_each(|qualifier| write!(f, "{}::", qualifier.text))?;
        f.write_str(&self.name.text)
    }
}

#[derive(Debug, Default)]
pub struct File {
    /// Those written `#![...]`.
    pub attributes: Vec<Attribute>,
    pub items: Vec<Item>,
    /// Whether something at the top level could not be read, so that items may be missing.
    pub is_partial: bool,
}

#[derive(Debug, Default)]
pub struct Attributes {
    pub doc: String,
    pub list: Vec<Attribute>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Name,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Item {
    pub attributes: Attributes,
    /// The `pub` keyword.
    pub public: Option<Span>,
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Uniform(Declaration),
    Variables(Declaration),
    Def(Name, Expr),
    Function(Function),
    Procedure(Procedure),
    Struct(Struct),
    Texture(TextureName),
    Input(Name),
    Option(OptionItem),
    Semantic(Name, Vec<Name>),
    Import(Import),
    Glsl(Vec<Item>),
    /// A render block, or an `if` over blocks.
    Stage(StageKind),
    /// Could not be read, but would have declared this name.
    Broken(Name),
}

#[derive(Debug)]
pub enum TextureName {
    Named(Name),
    Numbered(i32, Span),
}

#[derive(Debug)]
pub struct Import {
    pub target: ImportTarget,
    pub alias: Option<Name>,
    /// The path.
    pub span: Span,
}

#[derive(Debug)]
pub enum ImportTarget {
    Library(Path),
    File(String),
}

#[derive(Debug)]
pub struct OptionItem {
    pub type_name: Name,
    /// Absent for `bool`.
    pub values: Option<Vec<Name>>,
    pub name: Name,
    pub default: Option<Expr>,
}

#[derive(Debug)]
pub struct Struct {
    pub name: Name,
    pub fields: Vec<(Attributes, Declaration)>,
}

#[derive(Clone, Debug)]
pub struct TypeName {
    pub path: Path,
    /// The `linear` of `vec4<linear>`.
    pub tags: Vec<Path>,
    pub array: Option<ArraySize>,
    pub span: Span,
}

/// `[3]` or `[]`.
#[derive(Clone, Debug)]
pub struct ArraySize {
    pub length: Option<Arc<Expr>>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Function {
    /// Absent for `fn`.
    pub result: Option<TypeName>,
    pub name: Name,
    pub params: Vec<Param>,
    /// Absent for a prototype.
    pub body: Option<Vec<Stmt>>,
    /// Whether the body has a syntax error, which may hide a `return`.
    pub is_partial: bool,
}

#[derive(Debug)]
pub struct Procedure {
    pub name: Name,
    pub params: Vec<Param>,
    pub body: Vec<Stage>,
}

#[derive(Debug)]
pub struct Param {
    pub attributes: Attributes,
    pub mode: Mode,
    pub ty: TypeName,
    pub name: Name,
    pub default: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutability {
    Mutable,
    Final,
    Const,
    /// A GLSL `varying` or `in`.
    Varying,
    /// A GLSL `out`.
    Output,
}

#[derive(Debug)]
pub struct Declaration {
    pub mutability: Mutability,
    /// Absent for `:=`.
    pub ty: Option<TypeName>,
    pub variables: Vec<Variable>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    /// A size after the name.
    pub array: Option<ArraySize>,
    pub value: Option<Expr>,
    /// Whether the value follows `:=`.
    pub is_walrus: bool,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    Declare(Declaration),
    Struct(Struct),
    Expr(Expr),
    If(Vec<(Expr, Stmt)>, Option<Box<Stmt>>),
    For {
        start: Option<Box<Stmt>>,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Box<Stmt>,
    },
    While(Expr, Box<Stmt>),
    Do(Box<Stmt>, Expr),
    Switch(Expr, Vec<Stmt>),
    /// `case value:`, or `default:`.
    Case(Option<Expr>),
    Block(Vec<Stmt>),
    Break,
    Continue,
    Discard,
    Return(Option<Expr>),
    Empty,
}

/// A statement of a render block or procedure.
#[derive(Debug)]
pub struct Stage {
    pub attributes: Attributes,
    pub kind: StageKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StageKind {
    Value(Expr),
    Declare(Declaration),
    Texture(TextureName),
    Refresh,
    Call(Path, Vec<Argument>),
    Block(Box<Block>),
    If(Vec<(Expr, Block)>, Option<Box<Block>>),
}

#[derive(Debug)]
pub struct Block {
    pub input: Option<Expr>,
    pub count: Option<Expr>,
    pub once: bool,
    pub region: Option<Expr>,
    pub body: Vec<Stage>,
    pub output: Option<Expr>,
    /// The opening brace.
    pub span: Span,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Float(f32),
    Int(i32),
    Uint(u32),
}

#[derive(Debug)]
pub enum ExprKind {
    Number(Number),
    Bool(bool),
    /// What is between the quotes, and the suffix.
    Color(String, String),
    Path(Path),
    Parens(Box<Expr>),
    /// The operator is absent for `+`.
    Unary(Option<UnaryOp>, Box<Expr>),
    /// Operators applied from left to right. A list, so that a long sum is not a deep tree.
    Chain(Box<Expr>, Vec<Link>),
    /// `a ? b : c ? d : e`.
    Conditional(Vec<(Expr, Expr)>, Box<Expr>),
    Assign {
        place: Box<Expr>,
        op: Option<BinaryOp>,
        op_span: Span,
        value: Box<Expr>,
    },
    Step {
        place: Box<Expr>,
        op: BinaryOp,
        postfix: bool,
    },
    Comma(Vec<Expr>),
    /// A call of a function or constructor.
    Call {
        callee: Path,
        array: Option<ArraySize>,
        arguments: Vec<Argument>,
    },
    /// `base.name`, or `base.name()`.
    Member {
        base: Box<Expr>,
        name: Name,
        is_called: bool,
    },
    Index(Box<Expr>, Box<Expr>),
    Weave(Weave),
    /// Already reported.
    Broken,
}

#[derive(Debug)]
pub struct Link {
    pub op: BinaryOp,
    pub op_span: Span,
    pub operand: Expr,
}

#[derive(Debug, Default)]
pub struct Weave {
    pub features: Vec<(Name, Span)>,
    pub strands: Vec<Strand>,
}

/// `a -> b -> c;`
#[derive(Debug)]
pub struct Strand {
    pub nodes: Vec<Path>,
    pub arrows: Vec<Span>,
    /// The index of the feature that it stands in.
    pub feature: Option<usize>,
    pub span: Span,
}
