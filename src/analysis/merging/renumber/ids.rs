//! From the IDs as they were typed to IRIs.

use super::{Error, File, Result};
use crate::analysis::handed;
use crate::merge::{Move, Refusal, Side, last_word};
use crate::model::vocabulary::{self, OBO};
use crate::model::{Ontology, Op, Store};

pub struct Resolved {
    pub moves: Vec<Move>,
    /// The other side of the merge has made these moves already, and this one is to follow.
    pub follows_other_side: bool,
}

/// Takes the IDs for IRIs: an old one for one that the files have, a new one for one that they lack.
pub fn resolve(ids: &[String], files: &[File], own: Option<Side>) -> Result<Resolved> {
    let mut read = Vec::<(&File, Store, Ontology, Side)>::new();
    for file in files.iter().filter(|file| !file.is_acceptance) {
        for (text, side) in file.texts().iter().zip(Side::ALL) {
            let side = if file.versions.is_some() { side } else { Side::Ours };
            let (store, ontology) = handed::parse(text)
                .map_err(|error| file.refused()(Refusal::Unreadable(side, error)))?;
            read.push((file, store, ontology, side));
        }
    }
    let file_with = |iri: &str| {
        read.iter()
            .find(|(_, store, ..)| store.find_leaf(Op::Iri, iri).is_some())
            .map(|found| &found.0.path)
    };
    let is_in = |side: Side, iri: &str| {
        let mut stages =
            read.iter().filter(|(file, .., own)| file.versions.is_some() && *own == side);
        stages.any(|(_, store, ..)| store.find_leaf(Op::Iri, iri).is_some())
    };
    let mut follows_other_side = None;
    let prefixes: Vec<_> = read.iter().flat_map(|(_, _, ontology, _)| &ontology.prefixes).collect();
    let mut moves = Vec::<Move>::new();
    for pair in ids.chunks_exact(2) {
        let mut known = readings(&pair[0], &prefixes);
        if !pair[0].contains(':') {
            let iris = read.iter().flat_map(|(_, store, ..)| {
                store.ids().filter(|&id| store.op(id) == Op::Iri).map(|id| store.text(id))
            });
            known.extend(iris.filter(|iri| vocabulary::split(iri).1 == pair[0]).map(str::to_owned));
        }
        known.retain(|iri| file_with(iri).is_some());
        let old = known.first().ok_or_else(|| Error::Unknown(pair[0].clone()))?.clone();
        if let Some(other) = known.iter().find(|&other| *other != old) {
            return Err(Error::Ambiguous(pair[0].clone(), [old, other.clone()]));
        }
        let (namespace, _) = vocabulary::split(&old);
        let mut new = if pair[1].contains(':') {
            readings(&pair[1], &prefixes)
        } else {
            vec![format!("{namespace}{}", pair[1])]
        };
        new.sort_by_key(|iri| !iri.starts_with(namespace));
        let is_iri = |iri: &String| {
            oxiri::Iri::parse(iri.as_str()).is_ok()
                && !iri.contains(['&', '\''])
                && !last_word(iri).is_empty()
        };
        let new =
            new.into_iter().next().filter(is_iri).ok_or_else(|| Error::NoIri(pair[1].clone()))?;
        let follows = own.is_some_and(|own| {
            let is_made = is_in(Side::Base, &old) && !is_in(own.other(), &old);
            is_made && is_in(own.other(), &new) && !is_in(own, &new)
        });
        let is_mixed = *follows_other_side.get_or_insert(follows) != follows;
        if is_mixed {
            return Err(Error::Mixed);
        } else if let Some(path) = file_with(&new).filter(|_| !follows) {
            return Err(Error::Taken(pair[1].clone(), path.to_owned()));
        } else if let Some(earlier) = moves.iter().find(|one| one.old == old || one.new == new) {
            return Err(Error::Repeated(pair[usize::from(earlier.old != old)].clone()));
        }
        moves.push(Move { old, new });
    }
    Ok(Resolved { moves, follows_other_side: follows_other_side.unwrap_or_default() })
}

/// The IRIs that an ID may stand for, the likeliest first.
fn readings(id: &str, prefixes: &[&(String, String)]) -> Vec<String> {
    if let Some(iri) = id.strip_prefix('<').and_then(|id| id.strip_suffix('>')) {
        return vec![iri.to_owned()];
    }
    let (prefix, local) = id.split_once(':').unwrap_or(("", id));
    if local.starts_with("//") || prefix == "urn" {
        return vec![id.to_owned()];
    }
    let declared = prefixes
        .iter()
        .filter(|(name, _)| name == prefix)
        .map(|(_, namespace)| format!("{namespace}{local}"));
    declared.chain((!prefix.is_empty()).then(|| format!("{OBO}{prefix}_{local}"))).collect()
}
