//! Bounds on untrusted input, each far above what real ontologies need. `docs/formats.md` lists them.

/// Bytes in a file, once unpacked. It also keeps the store's 32-bit lengths in range.
pub const FILE_SIZE: usize = 4_000_000_000;

/// Levels of expressions or annotations inside one another. Code may recurse this deep.
pub const NESTING: usize = 2_000;

/// The bytes that `size` bytes of gzip may unpack to. Ontologies shrink some 10 to 50 times, and
/// a bomb 1,000 times.
pub fn unpacked_size(size: usize) -> usize {
    size.saturating_mul(250).clamp(16 << 20, FILE_SIZE)
}

/// The bytes that abbreviations (XML entities, prefixes) may stand for in a file of `size` bytes.
pub fn expanded_size(size: usize) -> usize {
    size.saturating_mul(50).max(16 << 20)
}

/// The message for input that passes [`NESTING`].
pub fn too_deep() -> String {
    format!("expressions are nested deeper than the limit of {NESTING} levels")
}

/// What is left of [`expanded_size`] while a file is read.
#[derive(Clone)]
pub struct Expansion(usize);

impl Expansion {
    pub fn for_file(text: &str) -> Expansion {
        Expansion(expanded_size(text.len()))
    }

    /// Accounts for an abbreviation that stands for `bytes` bytes. The error is a message.
    pub fn spend(&mut self, bytes: usize) -> Result<(), &'static str> {
        let left = self.0.checked_sub(bytes);
        self.0 = left.ok_or("abbreviations expand past the limit of 50 times the file's size")?;
        Ok(())
    }
}
