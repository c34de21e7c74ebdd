//! Generated Rust gives the very bits that the evaluator does. One rustc run builds a whole batch.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use tinsl_compiler::eval::{Evaluator, call_export, deriver};
use tinsl_compiler::graph::Effect;
use tinsl_compiler::ir::{Role, Scalar, Type};
use tinsl_compiler::layout::Layout;
use tinsl_compiler::rust::generate;
use tinsl_testkit::generate::{self, Ty};

use super::effect;

/// What the seeded programs lack: GLSL's own features, structs in the block, and awkward names.
const CORNERS: &str = r#"
    pub struct Light { vec3 at; bool on; mat3x2 turn; float[2] levels; }
    uniform Light[2] lights;
    uniform int which;
    option bool self = true;
    uniform Light chosen := lights[which];
    uniform mat2[2] turns := mat2[2](mat2(chosen.turn), mat2(time));
    uniform vec4 sizes := vec4(res, 1. / res);
    uniform bvec2 flags := bvec2(self, lights[0] == chosen);
    glsl {
        int counter = 3;
        vec3 trail[2];
        int bump() { trail[counter & 1].zx += vec2(1., 2.); return counter++; }
        void swap(inout vec2 a, inout vec2 b) { vec2 t = a; a = b; b = t; if (a.x > 0.) return; b *= 2.; }
        float split(float x, out float whole) { return modf(x, whole); }
        vec4 tangle(vec4 v, int i) {
            swap(v.xy, v.wz);
            trail[bump() & 1][i] = split(v.x, v[bump() % 4]);
            int order = counter + bump() * 10 + counter;
            float[3] a = float[3](1., 2., 3.);
            float read = a[int(a[0] = 0.)];
            i += (i = 5, i++);
            return v + vec4(trail[0] + trail[1] * read, order + i);
        }
    }
    pub fn match(vec4 mod, int cx) { return tangle(mod, cx); }
    pub fn Some(Light m, uint new) {
      mut old := m;
      old.levels[new]++;
      old.turn[int(new)].yx -= lights[new].at.xy;
      old.on = old != chosen ^^ old.on;
      return old;
    }
    pub fn cases(int x) {
      const int[3] table = int[3](-2147483647 - 1, 2147483647, 0);
      mut total := table[x] - 1;
      for (int i = 0; i < 4; i++) {
        switch (x + i) {
          case -1: case 0: total /= x;
          default: total <<= 33; if (total > 0) { continue; } break;
          case 2: return vec2(total, 3.14159);
        }
        if (x > 2) { total++; } else if (x > 1) { break; } else { total %= x; }
      }
      return vec2(total, 1. / 0.);
    }
    { vec4(turns[0]) + sizes + vec4(flags, flags); }
"#;

#[test]
fn every_overload_and_conversion_agrees() {
    let mut calls = Vec::new();
    for overload in generate::overloads() {
        let names: Vec<String> = (0..overload.params.len()).map(|at| format!("p{at}")).collect();
        let params = overload.params.iter().zip(&names).map(|(ty, name)| format!("{ty} {name}"));
        calls.push((params.collect::<Vec<_>>().join(", "), overload.apply(&names)));
    }
    for ty in Ty::basic() {
        calls.extend(["float", "ivec4", "uvec4", "bvec4", "mat3x2"].map(|from| {
            let fits = from == "float" || from == "mat3x2" || matches!(ty, Ty::Lanes(..));
            (format!("{from} p"), if fits { format!("{ty}(p)") } else { "mat2(p)".to_owned() })
        }));
    }
    let functions = calls.iter().enumerate();
    let functions = functions
        .map(|(at, (params, value))| format!("pub fn f{at}({params}) {{ return {value}; }}\n"));
    let mut batch = Batch::default();
    batch.add("overloads", &effect(&(functions.collect::<String>() + "{ frag; }"), false), true);
    batch.check("overloads");
}

#[test]
fn seeded_programs_and_corner_cases_agree() {
    let mut batch = Batch::default();
    batch.add("corners", &effect(CORNERS, true), true);
    let hoisted = "uniform float k; #[scale(.3, .5)] texture small;
        { frag * vec4(sin(time * vec3(k, res)), exp(k)); } -> small
        { frag(small) * log(res.x); }";
    batch.add("hoisted", &effect(hoisted, true), true);
    for seed in generate::seeds(3) {
        batch.add(&format!("tame {seed}"), &effect(&generate::tame(seed), true), false);
    }
    batch.check("programs");
}

#[test]
fn an_effect_with_nothing_for_the_cpu_gets_no_code() {
    assert_eq!(generate(&effect("uniform float gain; { frag * gain; }", true), "m").items, "");
}

/// Modules of generated code, and calls to make.
#[derive(Default)]
struct Batch {
    modules: Vec<String>,
    exports: Vec<String>,
    derivers: Vec<String>,
    calls: Vec<Call>,
}

struct Call {
    what: String,
    /// For the driver.
    line: String,
    /// The kind of each word of the result, where it is known.
    kinds: Vec<Scalar>,
    expected: Vec<u32>,
}

impl Batch {
    /// Only a program that ends whatever it is given may be `stirred` with any values.
    fn add(&mut self, name: &str, effect: &Effect, stirred: bool) {
        let (module, generated) =
            (format!("p{}", self.modules.len()), generate(effect, "::tinsl_math"));
        self.modules.push(format!("#[allow(unused)]\nmod {module} {{\n{}}}\n", generated.items));
        let mut random = fastrand::Rng::with_seed(self.modules.len() as u64);
        let mut block = Evaluator::new(effect).block_mut().to_vec();
        let (layout, mut derive) = (Layout::new(&effect.interface), deriver(effect));
        for round in 0..8 {
            // Each input of the derived uniforms changes alone at some time.
            let (time, size) = ((round / 4 * 250) as f32, [7 + (round + 1) / 4, 5]);
            for (id, uniform) in effect.interface.uniforms.iter() {
                if stirred && round % 4 == 1 && uniform.role == Role::Parameter {
                    let values = words(&mut random, &uniform.ty, false);
                    layout
                        .words(id)
                        .iter()
                        .zip(values)
                        .for_each(|(&at, bits)| block[at as usize] = bits);
                }
            }
            let line = line(
                "derive",
                [self.derivers.len() as u32, time.to_bits(), size[0], size[1]],
                &block,
            );
            derive(&mut block, time, size);
            if generated.has_derive {
                let what = format!("{name}, derived uniforms in round {round}");
                self.calls.push(Call { what, line, kinds: Vec::new(), expected: block.clone() });
            }
            for (index, export) in effect.interface.exports.iter().enumerate() {
                let arguments = export.params.iter().flat_map(|(_, ty)| match stirred {
                    true => words(&mut random, ty, round >= 4),
                    false => (0..ty.components())
                        .map(|_| f32::from(random.i8(-4..8)).to_bits())
                        .collect(),
                });
                let arguments: Vec<u32> = arguments.collect();
                let mut expected = vec![0; export.result.components()];
                call_export(effect, index, &block, time, &arguments, &mut expected);
                let which = self.exports.len() + index;
                let head =
                    [which as u32, time.to_bits(), block.len() as u32, expected.len() as u32];
                self.calls.push(Call {
                    what: format!("{name}, `{}` of {arguments:x?}", export.name),
                    line: self::line("export", head, &[&block[..], &arguments].concat()),
                    kinds: export.result.scalars(),
                    expected,
                });
            }
        }
        self.exports
            .extend((0..effect.interface.exports.len()).map(|at| format!("{module}::export_{at}")));
        self.derivers
            .extend(generated.has_derive.then(|| format!("Box::new({module}::deriver())")));
    }

    fn check(self, name: &str) {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join(format!("rust-{name}-{}", std::process::id()));
        let program = format!(
            "#![deny(warnings)]\n#![forbid(unsafe_code)]\n{}{}\
             static EXPORTS: &[Export] = &[{}];\nfn derivers() -> Vec<Derive> {{ vec![{}] }}\n",
            include_str!("driver.rs.txt"),
            self.modules.concat(),
            self.exports.join(", "),
            self.derivers.join(", "),
        );
        let driver = build(&folder, &program);
        let lines: String = self.calls.iter().map(|call| call.line.as_str()).collect();
        fs::write(folder.join("calls"), lines).unwrap();
        let output = succeed(Command::new(driver).stdin(File::open(folder.join("calls")).unwrap()));
        assert!(!self.calls.is_empty() && output.lines().count() == self.calls.len());
        for (Call { what, kinds, expected, .. }, line) in self.calls.iter().zip(output.lines()) {
            let got = line.trim_matches(['[', ']']).split(", ").map(|word| word.parse().unwrap());
            let got: Vec<u32> = got.collect();
            // Which NaN an operation gives is up to the processor and the optimiser.
            let is_nan = |at: usize, bits: u32| {
                kinds.get(at) == Some(&Scalar::Float) && f32::from_bits(bits).is_nan()
            };
            let agrees = got
                .iter()
                .zip(expected)
                .enumerate()
                .all(|(at, (&a, &b))| a == b || is_nan(at, a) && is_nan(at, b));
            assert!(
                agrees,
                "{what}: Rust gives {got:x?}, not {expected:x?}; see {}",
                folder.display()
            );
        }
        fs::remove_dir_all(folder).unwrap();
    }
}

fn line(kind: &str, head: [u32; 4], words: &[u32]) -> String {
    head.iter().chain(words).fold(kind.to_owned(), |line, word| line + " " + &word.to_string())
        + "\n"
}

fn words(random: &mut fastrand::Rng, ty: &Type, extreme: bool) -> Vec<u32> {
    let word = |kind| match (kind, extreme && random.bool()) {
        (Scalar::Bool, _) => random.u32(0..2),
        (Scalar::Float, false) => (random.f32() * 4.0 - 2.0).to_bits(),
        (Scalar::Float, true) => {
            [0.0, -0.0, 0.5, 3e38, f32::INFINITY, f32::NAN][random.usize(..6)].to_bits()
        }
        (_, false) => random.i32(-2..5).cast_unsigned(),
        (_, true) => [0, 32, 1 << 31, u32::MAX][random.usize(..4)],
    };
    ty.scalars().into_iter().map(word).collect()
}

/// Builds `tinsl-math` and a program that uses it, with overflow checks on.
fn build(folder: &Path, program: &str) -> PathBuf {
    fs::create_dir_all(folder).unwrap();
    fs::write(folder.join("driver.rs"), program).unwrap();
    let rustc = |arguments: &str| {
        let mut command = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        command.args(arguments.split(' ')).arg("--out-dir").arg(folder).arg("-L").arg(folder);
        command
    };
    let math = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tinsl-math/src/lib.rs");
    succeed(rustc("--edition 2024 --crate-type rlib --crate-name tinsl_math").arg(math));
    succeed(rustc("--edition 2021 --extern tinsl_math").arg(folder.join("driver.rs")));
    folder.join("driver")
}

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
