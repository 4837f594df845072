//! The sets that datatypes and facets can describe, with a part in each value space.

use std::sync::{Arc, LazyLock};

use super::line::{Line, Scale};
use super::texts::{Alphabet, LANGUAGE_TAGS, Tagged, Texts};
use super::value::Datum;
use super::{Keep, Problem, Value, total};

/// It never holds a truth value: a set lists those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// By [`Scale`].
    pub lines: [Line; 8],
    /// By [`Alphabet`].
    pub texts: [Texts; 4],
    pub tagged: Tagged,
    /// Whether it has all XML literals, or none.
    pub xml: bool,
    /// Whether it has all the values outside the datatype map, or none.
    pub beyond: bool,
}

static NOTHING: LazyLock<Region> = LazyLock::new(|| Region {
    lines: Scale::ALL.map(|_| Line::nothing()),
    texts: Alphabet::ALL.map(|_| Texts::nothing()),
    tagged: Tagged::default(),
    xml: false,
    beyond: false,
});

static ALL: LazyLock<Arc<Region>> = LazyLock::new(|| {
    Arc::new(Region {
        lines: Scale::ALL.map(Scale::line),
        texts: Alphabet::ALL.map(|alphabet| Texts::matching(alphabet.words())),
        tagged: Tagged::new(&LANGUAGE_TAGS, &Texts::matching(Alphabet::String.words())),
        xml: true,
        beyond: true,
    })
});

impl Region {
    pub fn nothing() -> Region {
        NOTHING.clone()
    }

    pub fn all() -> Arc<Region> {
        ALL.clone()
    }

    /// `None` stands for an empty result, though not every empty result is `None`.
    pub fn meet(
        first: &Arc<Region>,
        second: &Arc<Region>,
        keep: Keep,
    ) -> Result<Option<Arc<Region>>, Problem> {
        if Arc::ptr_eq(first, second) || Arc::ptr_eq(second, &ALL) {
            return Ok((keep == Keep::Shared).then(|| first.clone()));
        }
        if Arc::ptr_eq(first, &ALL) && keep == Keep::Shared {
            return Ok(Some(second.clone()));
        }
        let region = first.meet_parts(second, keep)?;
        Ok((region != *NOTHING).then(|| Arc::new(region)))
    }

    pub fn meet_parts(&self, other: &Region, keep: Keep) -> Result<Region, Problem> {
        let mut texts = NOTHING.texts.clone();
        for (at, texts) in texts.iter_mut().enumerate() {
            *texts = self.texts[at].meet(&other.texts[at], keep)?;
        }
        Ok(Region {
            lines: std::array::from_fn(|at| self.lines[at].meet(&other.lines[at], keep)),
            texts,
            tagged: self.tagged.meet(&other.tagged, keep)?,
            xml: keep.keeps(self.xml, other.xml),
            beyond: keep.keeps(self.beyond, other.beyond),
        })
    }

    pub fn contains(&self, value: &Value) -> bool {
        match &*value.0 {
            Datum::Boolean(_) => false,
            Datum::Point { scale, position, .. } => self.lines[*scale as usize].contains(position),
            Datum::Word(alphabet, word) => self.texts[*alphabet as usize].contains(word),
            Datum::Tagged { text, language } => self.tagged.contains(text, language),
            Datum::Xml(_) => self.xml,
        }
    }

    /// `None` if it is above `most`.
    pub fn size(&self, most: usize) -> Option<usize> {
        if self.xml || self.beyond || !self.tagged.is_empty() {
            return None;
        }
        let points = self.lines.iter().zip(Scale::ALL).map(|(line, scale)| line.size(scale, most));
        total(points.chain(self.texts.iter().map(|texts| texts.size(most))), most)
    }

    /// Only for a region that has a [`Region::size`].
    pub fn members(&self) -> Vec<Value> {
        let mut members = Vec::new();
        for (line, scale) in self.lines.iter().zip(Scale::ALL) {
            line.list(scale, &mut members);
        }
        for (texts, alphabet) in self.texts.iter().zip(Alphabet::ALL) {
            members.extend(texts.words().map(|word| Value::from(Datum::Word(alphabet, word))));
        }
        members
    }
}
