//! Damage, of the kinds that typing and pasting do.

use fastrand::Rng;

const PIECES: &str = "( ) { } [ ] ; , . : :: := = == -> @ # #[ #![ ? + - * / % ++ -- && ^^ << < > ! \
    \" ' /* */ // /// \\ \u{a0} \u{201c} \u{feff} é \u{1f600} \0 0 1 -1 1. 1u 1e 0x 99999999999 4096 \
    1e99 \"gold\" \"#f8\"3 fn pr def uniform const final mut loop once refresh return if else for \
    while do switch case default break continue struct texture input region import as pub glsl \
    option semantic weave feature void in out inout float int bool vec2 vec4 ivec3 mat3 float[] \
    float[0] genType frag frag9 prev pos res npos time true length x xyzw range scale format std";

/// `source` with one to three random changes, or cut short.
pub fn mutate(source: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut below = |count: usize| rng.u32(..count.max(1) as u32) as usize;
    if below(8) == 0 {
        return source.chars().take(below(source.len())).collect();
    }
    let pieces: Vec<_> = PIECES.split(' ').filter(|piece| !piece.is_empty()).collect();
    let mut tokens = tokens(source);
    for _ in 0..=below(3) {
        if tokens.is_empty() {
            break;
        }
        let (at, other) = (below(tokens.len()), below(tokens.len()));
        let run = |from: usize, length: usize| from..tokens.len().min(from + length);
        match below(10) {
            0 => drop(tokens.remove(at)),
            1 => drop(tokens.drain(run(at, below(20)))),
            2 => tokens.insert(at, pieces[below(pieces.len())]),
            3 => tokens[at] = pieces[below(pieces.len())],
            4 => tokens.swap(at, other),
            5 => {
                let copied = tokens[run(other, below(30))].to_vec();
                tokens.splice(at..at, copied);
            }
            // A word for a word leaves the syntax sound, and so reaches the later stages.
            _ => {
                let word = |from| (from..tokens.len()).find(|&at| tokens[at].starts_with(is_word));
                if let (Some(at), Some(other)) = (word(at), word(other)) {
                    tokens[at] = tokens[other];
                }
            }
        }
    }
    tokens.concat()
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Words, and single other characters.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|character| !is_word(character)).unwrap_or(text.len());
        let (token, rest) = text.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        text = rest;
    }
    tokens
}
