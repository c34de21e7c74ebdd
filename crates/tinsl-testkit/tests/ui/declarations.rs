tinsl::tinsl! {
    uniform float gain;
    { frag * gain; }
}

tinsl::tinsl! {
    effect { { frag; } }
    effect Bodiless;

    #[tinsl(optimise = false)]
    effect Twice { { frag; } }
    effect Twice { { frag; } }

    effect LampLight { { frag; } }
    effect Lamp {
        struct Light { vec4 color; }
        uniform Light light;
        { light.color; }
    }
}

fn main() {}
