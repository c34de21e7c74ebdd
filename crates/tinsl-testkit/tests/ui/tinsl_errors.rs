// One mistake of each family, each underlined on its own tokens.
tinsl::tinsl! {
    effect Lexical {
        { "cornflour blue"4; vec4(1.e-3x); }
    }

    effect Syntax {
        fn f() { return 1. + ; }
        0 -> { frag } -> 1
    }

    effect GlslHabits {
        fn f() { float x; return 1.; }
        { frag; }
    }

    effect Names {
        uniform float cutoff;
        fn f() {
            v := vec2(0.);
            v.x = 1.;
            return v;
        }
        { frag * cutof; }
    }

    effect Types {
        { frag * 2; mix(frag, frag.rgb, .5); }
    }

    effect Textures {
        pr copy(int from) { from -> { frag; } }
        { @copy(1 - 1); }
    }

    effect Modules {
        import grain;
        { frag; }
    }

    effect Limits {
        loop 100000 { frag * .5; }
    }

    effect Empty {}
}

macro_rules! scaled {
    ($by:expr) => {
        tinsl::tinsl! { effect Wrapped { { frag * $by; } } }
    };
}

scaled!(1. + missing);

fn main() {}
