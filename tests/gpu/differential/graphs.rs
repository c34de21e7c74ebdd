//! Random pass graphs.
//!
//! No pass magnifies a difference between its inputs, so that the last bit of a rounding, which a
//! driver may decide either way, stays small over any number of rounds and frames.

use fastrand::Rng;

const DECLARATIONS: &str = "\
uniform float gain = .5;
uniform vec4 tint = vec4(.2, .4, .6, .8);
uniform float wave := sin(time * .01) * .4 + .5;
#[range(0, 3)] uniform int maybe = 1;
#[range(1, 3)] uniform int rounds = 2;
option bool extra = false;
option bool other = true;
input mask;
fn ripple(float k) { return sin(npos.xyxy * k + vec4(0., 1., 2., 3.)) * cos(npos.yxyx * 3.) * .5 + .5; }
fn near(float x, float y) { return frag(npos + vec2(x, y) / res); }
fn row() { mut sum := vec4(0.); for (int i = -1; i <= 1; i++) { sum += near(float(i), 0.); } return sum / 3.; }
fn fade() { return prev * .7 + .1; }
pr soften(float by) { texture spare; { near(by, 0.); } -> spare { frag(spare) * .6 + frag * .4; } }
";

const FORMATS: &[&str] = &["rgba16f", "rgba16f", "rgba32f", "r8", "r16f", "r32f", "rg16f"];

pub fn source(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (textures, passes) = (random.u32(2..=5), random.u32(3..=12));
    let mut writer = Writer { random, textures, passes, last_written: 0 };
    let mut source = DECLARATIONS.to_owned();
    let is_plain = writer.chance(40);
    for texture in (0..textures).filter(|_| !is_plain) {
        source += &writer.declaration(texture);
    }
    while writer.passes > 0 {
        source += &(writer.block(0) + "\n");
    }
    if writer.chance(75) {
        let (a, b, c) = (writer.last_written, writer.texture(), writer.texture());
        source += &format!("{{ frag{a} * .5 + frag{b} * .3 + frag{c} * .2; }}\n");
    }
    source
}

struct Writer {
    random: Rng,
    textures: u32,
    /// How many more to write.
    passes: u32,
    last_written: u32,
}

impl Writer {
    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn texture(&mut self) -> u32 {
        self.random.u32(..self.textures)
    }

    /// Most often the texture last written, so that most passes reach the output.
    fn source_texture(&mut self) -> u32 {
        if self.chance(55) { self.last_written } else { self.texture() }
    }

    fn declaration(&mut self, texture: u32) -> String {
        let mut attributes = String::new();
        if self.chance(20) {
            attributes +=
                self.pick(&["#[scale(.5)]", "#[scale(.5)]", "#[scale(2., 1.)]", "#[size(5, 4)]"]);
        }
        if self.chance(30) {
            attributes += &format!("#[format({})]", self.pick(FORMATS));
        }
        if self.chance(30) {
            attributes += self.pick(&["#[edge(repeat)]", "#[edge(mirror)]"]);
        }
        if self.chance(15) {
            attributes += "#[filter(nearest)]";
        }
        if attributes.is_empty() {
            attributes
        } else {
            format!("{attributes} texture {texture};\n")
        }
    }

    fn block(&mut self, depth: u32) -> String {
        if depth < 2 && self.chance(10) {
            let option = self.pick(&["extra", "other"]);
            let (first, second) = (self.block(depth + 1), self.block(depth + 1));
            let otherwise =
                if self.chance(50) { format!(" else {{ {second} }}") } else { String::new() };
            return format!("if ({option}) {{ {first} }}{otherwise}");
        }
        let from = self.source_texture();
        let into = if self.chance(35) { from } else { self.texture() };
        let mut head = String::new();
        if depth < 2 && self.chance(25) {
            head += self.pick(&[
                "loop 2 ",
                "loop 3 ",
                "loop 4 ",
                "loop maybe ",
                "loop rounds ",
                "loop 0 ",
            ]);
        }
        if self.chance(10) {
            head += "once ";
        }
        if self.chance(7) {
            head += self.pick(&["region(vec4(.21, .13, .5, .6)) ", "region(npos.x) "]);
        }
        let mut statements = vec![self.statement(depth)];
        while self.passes > 0 && self.chance(if head.is_empty() { 15 } else { 55 }) {
            statements.push(format!("refresh; {}", self.statement(depth)));
        }
        self.last_written = into;
        format!("{from} -> {head}{{ {} }} -> {into}", statements.join(" "))
    }

    fn statement(&mut self, depth: u32) -> String {
        if depth < 3 && self.chance(15) {
            return self.block(depth + 1);
        }
        self.passes = self.passes.saturating_sub(1);
        match self.random.u32(..20) {
            0..=1 => "frag;".to_owned(),
            2..=3 => format!("frag{};", self.texture()),
            4 => format!("{};", self.unchanging()),
            5 => format!("frag(npos * .93) * .5 + {} * .5;", self.unchanging()),
            6 => format!("@soften({});", self.pick(&["0.", "1.", ".5"])),
            7 => format!("{}; fade();", self.value(1)),
            _ => format!("{};", self.value(2)),
        }
    }

    fn unchanging(&mut self) -> &'static str {
        self.pick(&[
            "ripple(5.)",
            "ripple(gain * 4.)",
            "ripple(wave * 4.)",
            "ripple(time * .003)",
            "tint",
            "npos.xyyx",
        ])
    }

    fn value(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.read();
        }
        let first = self.value(depth - 1);
        match self.random.u32(..10) {
            0 => format!("(1. - {first})"),
            1 => format!("({first} * .9 + .3)"),
            2 => format!("({first} * .8 - .15)"),
            3 => format!("{first}.gbar"),
            4 => format!("({first} * {})", self.pick(&["gain", "tint", "wave", "npos.y"])),
            5 => format!("(extra ? {first} : {})", self.read()),
            6 => format!("mix({first}, {}, .3)", self.unchanging()),
            _ => format!("mix({first}, {}, .37)", self.value(depth - 1)),
        }
    }

    fn read(&mut self) -> String {
        let texture = self.source_texture();
        let (x, y) = (self.random.i32(-2..=2), self.random.i32(-9..=9));
        match self.random.u32(..24) {
            0 => format!("frag{texture}(npos + vec2({x}., {y}.) / res)"),
            1 => format!("frag{texture}(npos + vec2(.3, -.7) / res)"),
            2 => format!("frag{texture}(vec2(1. - npos.x, npos.y))"),
            3 => format!("near({x}., 1.)"),
            4 => "row()".to_owned(),
            5 => "frag(mask)".to_owned(),
            6 => format!("vec4(4. / (res({texture}) + 4.), frag.ba)"),
            7 if self.chance(30) => "abs(dFdx(frag) * .5)".to_owned(),
            7..=15 => "frag".to_owned(),
            _ => format!("frag{texture}"),
        }
    }
}
