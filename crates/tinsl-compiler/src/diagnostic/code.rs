//! The stable codes of diagnostics. `docs/errors.md` explains each one.

macro_rules! codes {
    ($($id:literal $name:ident $(allow($lint:literal))? $title:literal)*) => {
        /// A kind of mistake. A code never changes its meaning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $title] $name,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The code as messages show it, such as `T0201`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => $id,)*
                }
            }

            /// For a warning, the name that `allow` takes.
            pub fn lint(self) -> Option<&'static str> {
                match self {
                    $($(Self::$name => Some($lint),)?)*
                    _ => None,
                }
            }
        }
    };
}

codes! {
    "T0001" BadCharacter "A character that is not part of the language."
    "T0002" Unterminated "A comment or string with no end."
    "T0003" BadNumber "A malformed or oversized number."
    "T0004" BadColor "A string that is not a colour."
    "T0005" Syntax "A token where another was expected."
    "T0006" Unbalanced "A bracket with no partner."
    "T0007" ReservedName "A reserved word used as a name."
    "T0008" BadAttribute "An attribute that is unknown, misplaced or malformed."

    "T0101" MissingValue "A declaration with no value."
    "T0102" SeveralNames "Several names in one declaration."
    "T0103" ArraySuffix "An array's size after its name."
    "T0104" AssignmentAsValue "An assignment or a comma used as an expression."
    "T0105" Qualifier "A GLSL qualifier that Tinsl has no use for."
    "T0106" Void "A `void` function."
    "T0107" GlobalVariable "A global variable."
    "T0108" Preprocessor "A preprocessor line in Tinsl."
    "T0109" Recursion "A function, procedure or `def` that uses itself."

    "T0201" UnknownName "A name that is not defined."
    "T0202" DuplicateName "A name defined twice."
    "T0203" WrongKind "A name used as something that it is not."
    "T0204" ExpiredLocal "A local used after its pass has ended."
    "T0205" Immutable "A change to something that cannot change."
    "T0206" NotConstant "A value that must be known at build time."

    "T0301" TypeMismatch "A value of the wrong type."
    "T0302" BadOperands "An operator that does not take these types."
    "T0303" BadConstructor "A constructor with the wrong arguments."
    "T0304" BadMember "A swizzle or field that does not exist."
    "T0305" BadIndex "An index or array size that cannot work."
    "T0306" NoOverload "A call that no overload accepts."
    "T0307" BadArguments "Arguments that do not match the parameters."
    "T0308" BadSignature "Parameters or fields that cannot be declared this way."
    "T0309" MissingReturn "A function that may end without a value."
    "T0310" MisplacedStatement "A statement where it cannot stand."
    "T0311" BadCase "A `case` that is repeated or misplaced."

    "T0401" NotAtomic "A texture number or loop count that is not atomic."
    "T0402" MixedUse "A parameter used both as a texture and as a number."
    "T0403" BadTexture "A texture that cannot be used this way."
    "T0404" NoBlock "An effect with no render block."
    "T0405" NotOnCpu "A derived uniform that needs the GPU."

    "T0501" BadImport "A module that cannot be found or read."
    "T0502" ImportCycle "Modules that import one another."
    "T0503" Private "An item that its module does not export."
    "T0504" NotInModule "An item that only the root file may have."
    "T0505" BadDirective "A GLSL preprocessor line that cannot be followed."
    "T0506" UnsupportedGlsl "GLSL that has no meaning in an image effect."

    "T0601" NoConversion "A value that no chain of coercions converts."
    "T0602" AmbiguousConversion "Chains of coercions, or sources in a weave, that tie."
    "T0603" ConflictingTags "Arithmetic on values whose tags conflict."
    "T0604" BadWeave "A weave whose graph cannot be evaluated."

    "T0801" Limit "A program past one of the limits."
    "T0802" Internal "A fault in the compiler."

    "T0901" UnwrittenTexture allow("unwritten_texture") "A texture that is read but never written."
    "T0902" UnusedPass allow("unused_pass") "A pass whose result is never used."
    "T0903" EarlyPrev allow("early_prev") "`prev` before any expression."
    "T0904" UnusedUniform allow("unused_uniform") "A uniform or option that nothing reads."
    "T0905" StaleFrag allow("stale_frag") "`frag` after `refresh` that misses the pass before it."
    "T0906" UnusedValue allow("unused_value") "An expression whose value the rest of its pass ignores."
}

impl Code {
    /// Whether `allow(name)` silences this code.
    pub fn is_allowed_by(self, name: &str) -> bool {
        self.lint().is_some_and(|lint| lint == name || name == "warnings")
    }
}
