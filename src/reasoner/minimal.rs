//! The least that is needed of some candidates, by halving (Junker's QuickXplain, 2004).

/// A minimal subset of `candidates` that is `enough` together with `given`. Earlier candidates are
/// kept in preference to later ones. `enough` must be monotone, and true of all of them together.
pub fn minimal<T: Copy>(
    given: &[T],
    candidates: &[T],
    mut enough: impl FnMut(&[T]) -> bool,
) -> Vec<T> {
    halve(&mut given.to_vec(), candidates, true, &mut enough)
}

/// `ask` is false if `kept` alone is known to fall short.
fn halve<T: Copy>(
    kept: &mut Vec<T>,
    candidates: &[T],
    ask: bool,
    enough: &mut impl FnMut(&[T]) -> bool,
) -> Vec<T> {
    if candidates.is_empty() || ask && enough(kept) {
        return Vec::new();
    }
    if candidates.len() == 1 {
        return candidates.to_vec();
    }
    let (first, second) = candidates.split_at(candidates.len() / 2);
    let length = kept.len();
    kept.extend(first);
    let mut needed = halve(kept, second, true, enough);
    kept.truncate(length);
    kept.extend(&needed);
    needed.extend(halve(kept, first, !needed.is_empty(), enough));
    kept.truncate(length);
    needed
}
