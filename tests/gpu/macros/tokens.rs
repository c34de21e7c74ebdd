//! What rustc's lexer and `macro_rules!` do to Tinsl must not change its meaning.

use tinsl::headless::Gpu;

use super::{create, frame};
use crate::harness::{GREEN, Picture, RED};

on_each_backend!(a_number_before_an_arrow_is_a_texture, fragments_stand_where_their_text_would);

/// Declares the same functions directly, and in the body of a macro, where tokens lose their spacing.
macro_rules! assert_split_tokens_are_whole {
    ($effect:ident) => {
        assert_eq!($effect::numbers(), [0.5, 1e-3, 1e3, 1.0, 20.0, 0.05, 1000.0, 0.25, 0.5]);
        assert_eq!($effect::colors(), [[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 0.5]]);
        assert_eq!($effect::signs(5), [5, 7, 10, 5, 11, 0, 2]);
        assert!($effect::differ(true, false) && !$effect::differ(true, true));
    };
}

#[test]
fn split_tokens_are_glued() {
    tinsl::tinsl! {
        effect Direct {
            def e 3.
            pub fn numbers() {
                return float[](.5, 1.e-3, 1.e3, 1.f, 2.E+1f, .5e-1, 1e3, .25F, e-2.5);
            }
            pub fn colors() { return vec4[]("red"4, vec4("#00ff00cc"3, .5)); }
            pub fn signs(int r#type) {
                mut i := type;
                a := i++;
                b := ++i;
                c := type - -type;
                d := - -type;
                f := i--+4;
                g := --i-type;
                return int[](a, b, c, d, f, g, i+++-3);
            }
            pub fn differ(bool a, bool b) { return a ^^ b; }
            { frag; }
        }
    }
    assert_split_tokens_are_whole!(Direct);
}

#[test]
fn split_tokens_are_glued_in_the_body_of_a_macro() {
    macro_rules! declare {
        () => {
            tinsl::tinsl! {
                effect Wrapped {
                    def e 3.
                    pub fn numbers() {
                        return float[](.5, 1.e-3, 1.e3, 1.f, 2.E+1f, .5e-1, 1e3, .25F, e-2.5);
                    }
                    pub fn colors() { return vec4[]("red"4, vec4("#00ff00cc"3, .5)); }
                    pub fn signs(int r#type) {
                        mut i := type;
                        a := i++;
                        b := ++i;
                        c := type - -type;
                        d := - -type;
                        f := i--+4;
                        g := --i-type;
                        return int[](a, b, c, d, f, g, i+++-3);
                    }
                    pub fn differ(bool a, bool b) { return a ^^ b; }
                    { frag; }
                }
            }
        };
    }
    declare!();
    assert_split_tokens_are_whole!(Wrapped);
}

fn a_number_before_an_arrow_is_a_texture(gpu: &Gpu) {
    tinsl::tinsl! {
        effect Arrow {
            { "lime"4; } -> 4
            def c "red" 4 -> { vec4(c, 0.) * 0. + frag; }
        }
    }
    frame(gpu, &mut create::<Arrow>(gpu), ()).assert_flat(GREEN);
}

#[test]
fn an_expression_fragment_is_one_operand() {
    macro_rules! twice {
        ($name:ident, $value:expr, $offset:literal, $op:tt) => {
            twice!(@inner $name, $value * 2., $offset, $op);
        };
        (@inner $name:ident, $value:expr, $offset:literal, $op:tt) => {
            tinsl::tinsl! {
                effect $name {
                    pub fn value() { return 60. / $value -$offset $op -1.; }
                    { frag; }
                }
            }
        };
    }
    twice!(Sum, 1. + 2., -5., -);
    assert_eq!(Sum::value(), 16.0);
}

fn fragments_stand_where_their_text_would(gpu: &Gpu) {
    macro_rules! tinted {
        (
            $(#[$outer:meta])* $vis:vis $name:ident,
            $(#[$inner:meta])* $uniform:ident: $ty:ty = $color:literal,
            $from:expr, $rounds:literal, $step:expr, $body:block
        ) => {
            tinsl::tinsl! {
                $(#[$outer])*
                $vis effect $name {
                    $(#[$inner])* uniform $ty $uniform = $color 4;
                    fn count() { mut n := 0.; $step; return n; }
                    $from -> loop $rounds $body
                }
            }
        };
    }
    tinted! {
        /// Flat.
        #[tinsl(optimize = false)]
        pub(crate) Flat,
        /// The "paint".
        #[color]
        paint: vec4 = "red",
        -1, 2, n += 1., { frag * 0. + paint * count(); }
    }
    assert_eq!((&*Flat::PARAMETERS[0].doc, Flat::PARAMETERS[0].color), ("The \"paint\".", true));
    let input = Picture::card([2, 2]).upload(gpu);
    frame(gpu, &mut create::<Flat>(gpu), &input).assert_flat(RED);
}

#[test]
fn a_whole_body_or_a_path_can_be_a_fragment() {
    macro_rules! effects {
        ($body:block, $path:expr, $($rest:tt)*) => {
            tinsl::tinsl! {
                effect FromBlock $body
                effect FromPath = $path;
                effect FromTrees { $($rest)* }
            }
        };
    }
    effects!(
        { { frag; } },
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/render/", "block_identity.tinsl"),
        fn f() { mut n := 0.; n++; return n; } { frag * f(); }
    );
    assert_eq!(FromBlock::PLAN.shaders.len(), FromPath::PLAN.shaders.len());
    assert_eq!(&*FromPath::PLAN.passes[0].label, "tests/conformance/render/block_identity.tinsl:1");
    assert!(FromTrees::PLAN.inputs[0].is_read);
}

#[test]
fn glsl_is_text_like_the_rest() {
    tinsl::tinsl! {
        effect Pasted {
            glsl {
                precision highp float;
                void split(in float time, out float whole, out float part) {
                    float a = floor(time), b;
                    b = time - a;
                    whole = a, part = b * 1.e1;
                }
                vec2 parts(float x) { vec2 p; split(x, p.x, p.y); return p; }
            }
            pub fn of(float x) { return parts(x); }
            { frag; }
        }
    }
    assert_eq!(Pasted::of(2.5), [2.0, 5.0]);
}

#[test]
fn docs_stay_text() {
    tinsl::tinsl! {
        effect Documented {
            //! Says nothing to Tinsl.
            /// One.
            ///
            /// Two */ "quoted" \n é.
            uniform float a;
            /** Three
             * and four. */
            uniform float b;
            #[doc = "/ slash */\nuniform float smuggled;\runiform float too;"]
            uniform float c;
            /// Documents nothing.
            { /** Nor does this. */ vec4(a, b, /// Or this.
                c, 1.); }
        }
    }
    let docs: Vec<_> = Documented::PARAMETERS.iter().map(|it| &*it.doc).collect();
    let smuggled = "/ slash */\nuniform float smuggled;\nuniform float too;";
    assert_eq!(docs, ["One.\n\nTwo */ \"quoted\" \\n é.", "Three\nand four.", smuggled]);
}

#[test]
fn passes_are_labelled_with_their_rust_lines() {
    let line = line!();
    tinsl::tinsl! {
        #[tinsl(optimize = false)]
        effect Labelled {
            /// Two lines
            /// of docs.
            uniform float gain;
            { frag * gain; } -> 1

            {
                frag1;
            }
        }
    }
    let labels: Vec<_> = Labelled::PLAN.passes.iter().map(|pass| &*pass.label).collect();
    assert_eq!(labels, [7, 10].map(|offset| format!("{}:{}", file!(), line + offset)));
}
