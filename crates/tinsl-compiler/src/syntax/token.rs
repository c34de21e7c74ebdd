//! Tokens.

use std::sync::Arc;

use crate::source::Span;

/// A word, literal, operator or comment.
#[derive(Clone, Debug)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
    /// Whether only white space and comments come before it on its line.
    pub starts_line: bool,
    /// Whether it stands at the very start of its line.
    pub unindented: bool,
    pub(crate) spelling: Option<Arc<str>>,
}

impl Token {
    /// How it is written. A plain comment has no text.
    pub fn text(&self) -> &str {
        match &self.spelling {
            Some(spelling) => spelling,
            None => self.kind.symbol(),
        }
    }
}

macro_rules! token_kinds {
    ($($name:ident $symbol:literal)*) => {
        /// What a token is. Keywords are words, because most of Tinsl's can be names too.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind {
            /// A name or keyword.
            Word,
            /// Something that starts like a number.
            Number,
            /// Quoted text, with any suffix.
            String,
            /// A plain comment.
            Comment,
            /// `///` or `/** */`.
            Doc,
            /// Stray characters, or a string or comment with no end.
            Invalid,
            /// The end of the text.
            End,
            $(#[doc = concat!("`", $symbol, "`.")] $name,)*
        }

        impl TokenKind {
            /// How an operator or bracket is written.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => $symbol,)*
                    _ => "",
                }
            }
        }
    };
}

token_kinds! {
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
    Comma "," Semicolon ";" Dot "." Colon ":" ColonColon "::" Walrus ":=" Question "?" At "@" Hash "#"
    Arrow "->" Plus "+" Minus "-" Star "*" Slash "/" Percent "%" PlusPlus "++" MinusMinus "--"
    Bang "!" Tilde "~" Amp "&" Pipe "|" Caret "^" AmpAmp "&&" PipePipe "||" CaretCaret "^^"
    Less "<" Greater ">" LessEq "<=" GreaterEq ">=" EqEq "==" BangEq "!=" LessLess "<<" GreaterGreater ">>"
    Eq "=" PlusEq "+=" MinusEq "-=" StarEq "*=" SlashEq "/=" PercentEq "%="
    AmpEq "&=" PipeEq "|=" CaretEq "^=" LessLessEq "<<=" GreaterGreaterEq ">>="
}
