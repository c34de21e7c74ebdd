//! Every overload gives on the GPU what constant evaluation gives on the CPU.

use tinsl_runtime::headless::Gpu;
use tinsl_testkit::generate::{Domain, Kind, Overload, Ty, overloads, seeds};

use super::assert_all_hold;

on_each_backend!(agree_with_constant_evaluation);

fn agree_with_constant_evaluation(gpu: &Gpu) {
    for seed in seeds(1) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let is_constant = |o: &&Overload| !matches!(o.name, "dFdx" | "dFdy" | "fwidth");
        let checks: Vec<_> =
            overloads().iter().filter(is_constant).map(|o| check(o, &mut rng)).collect();
        assert!(checks.len() > 500);
        assert_all_hold(gpu, "", &checks);
    }
}

fn check(overload: &Overload, rng: &mut fastrand::Rng) -> String {
    let constants: Vec<_> = overload.params.iter().map(|ty| value(overload, ty, rng)).collect();
    // Now and then one operand stays constant, for which the back end has shorter forms.
    let kept = rng.usize(..constants.len() * 2).checked_sub(1).filter(|_| constants.len() > 1);
    let operands = constants.iter().zip(&overload.params).enumerate();
    let operands = operands.map(|(index, (constant, ty))| match ty.kind() {
        _ if kept == Some(index) => constant.clone(),
        Some(Kind::Int) => format!("({constant} + zi)"),
        Some(Kind::Uint) => format!("({constant} + zu)"),
        Some(Kind::Bool) => format!("(no ? {ty}(false) : {constant})"),
        _ => format!("({constant} + z)"),
    });
    let (want, got) = (overload.apply(&constants), overload.apply(&operands.collect::<Vec<_>>()));
    let is_exact = overload.domain == Domain::Exact || overload.result.kind() != Some(Kind::Float);
    let close = |at: &str| format!("distance(got{at}, want{at}) <= .001 * (1. + length(want{at}))");
    let test = match &overload.result {
        _ if is_exact => "got == want".to_owned(),
        Ty::Matrix(..) => {
            let columns: Vec<_> = overload.result.parts().iter().map(|(at, _)| close(at)).collect();
            columns.join(" && ")
        }
        _ => close(""),
    };
    format!("const want := {want}; {} got = {got}; return {test};", overload.result)
}

fn value(overload: &Overload, ty: &Ty, rng: &mut fastrand::Rng) -> String {
    let is_bits = overload.domain == Domain::Special || overload.name.starts_with("unpack");
    let text = ty.spell(&mut |kind| match (kind, overload.domain) {
        (Kind::Bool, _) => rng.bool().to_string(),
        (Kind::Float, Domain::Exact) => format!("{:?}", f32::from(rng.i8(-12..=12)) / 4.0),
        (Kind::Float, Domain::Small | Domain::Special) => format!("{:?}", rng.f32() * 1.8 - 0.9),
        (Kind::Float, _) => format!("{:?}", rng.f32() * 0.9 + 1.05),
        // Bits that make an ordinary float, and two ordinary half floats.
        (Kind::Int, _) if is_bits => format!("{}", rng.i32(..) & 0x3fff_3fff | 0x2000_0000),
        (Kind::Uint, _) if is_bits => format!("{}u", rng.u32(..) & 0xbfff_bfff | 0x2000_0000),
        (Kind::Int, _) if rng.bool() => format!("{}", rng.i32(-3..=40)),
        (Kind::Int, _) => format!("{}", rng.i32(-i32::MAX..)),
        (Kind::Uint, _) if rng.bool() => format!("{}u", rng.u32(..=40)),
        (Kind::Uint, _) => format!("{}u", rng.u32(..)),
    });
    match overload.name {
        "inverse" => format!("({text} + {ty}(4.))"),
        _ => format!("({text})"),
    }
}
