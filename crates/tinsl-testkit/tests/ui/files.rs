tinsl::tinsl! {
    effect Typo = "effects/typo.tinsl";

    effect Imports {
        import "effects/fine.tinsl" as fine;
        import "effects/outer.tinsl" as outer;
        { fine::color * outer::color; }
    }

    effect NotAPath = 7;
    effect Unset = env!("TINSL_NO_SUCH_VARIABLE");
}

fn main() {}
