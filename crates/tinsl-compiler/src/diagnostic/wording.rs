//! Phrases that help lines share.

/// The candidate that differs from `name` only in case or, failing that, by a slip or two.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > 64 {
        return None;
    }
    let allowed = if name.len() < 3 { 0 } else { (name.len() + 1) / 3 };
    let distance = |candidate: &str| match candidate {
        _ if candidate.eq_ignore_ascii_case(name) => 0,
        _ => strsim::osa_distance(name, candidate),
    };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .take(2000)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// A help line that names the nearest candidate.
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(name, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// `a`, `b` and `c`.
pub fn listing<Item: std::fmt::Display>(
    items: impl IntoIterator<Item = Item>,
    last_word: &str,
) -> String {
    let mut quoted: Vec<_> = items.into_iter().map(|item| format!("`{item}`")).collect();
    match quoted.pop() {
        Some(last) if !quoted.is_empty() => format!("{} {last_word} {last}", quoted.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// A near miss if there is one, and otherwise all that would do.
pub fn one_of<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str> + Clone) -> String {
    did_you_mean(name, candidates.clone())
        .unwrap_or_else(|| format!("write {}", listing(candidates, "or")))
}
