tinsl::tinsl! {
    effect Warned {
        uniform float idle;
        { frag; } -> 1
        { prev + frag2; }
    }

    effect Stale {
        0 -> { frag * .5; refresh; frag * .5; } -> 1
    }

    effect FromFile = "effects/idle.tinsl";

    #[allow(unused_uniform, dead_code, reason = "Tinsl's name beside rustc's")]
    effect ByName { uniform float idle; { frag; } }

    effect Inside { #![allow(unused_uniform)] uniform float idle; { frag; } }

    #[allow(deprecated)]
    effect AsDeprecation = "effects/idle.tinsl";

    #[allow(warnings)]
    effect AsWarning { uniform float idle; { frag; } }

    #[deny(unused_uniform)]
    effect Denied { uniform float idle; { frag; } }
}

fn main() {}
