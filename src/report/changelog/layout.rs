//! The blocks of release notes as plain text, and as Markdown.

use unicode_width::UnicodeWidthStr;

use crate::report::markdown::inline_within;
use crate::report::words::Words;

/// The bytes of a cell or a sentence.
const CELL: usize = 600;
/// In text, a column is padded to its widest cell, but no further than this.
const COLUMN: usize = 64;

pub enum Block {
    Title(Words),
    Heading(String),
    Paragraph(Words),
    List(Vec<Words>),
    /// The first row has the titles.
    Table(Vec<Vec<Words>>),
}

pub fn text(blocks: &[Block]) -> String {
    let clipped = |words: &Words| words.clone().clipped(CELL).text().to_owned();
    let mut out = String::new();
    for (at, block) in blocks.iter().enumerate() {
        let follows_heading = at > 0 && matches!(blocks[at - 1], Block::Heading(_));
        out += if at == 0 || follows_heading { "" } else { "\n" };
        match block {
            Block::Title(words) | Block::Paragraph(words) => out += &(clipped(words) + "\n"),
            Block::Heading(heading) => out += &format!("{heading}:\n"),
            Block::List(items) => {
                items.iter().for_each(|it| out += &format!("- {}\n", clipped(it)))
            }
            Block::Table(rows) => {
                let rows: Vec<Vec<String>> =
                    rows.iter().map(|row| row.iter().map(clipped).collect()).collect();
                let widest = |at: usize| rows.iter().map(|row| row[at].width()).max();
                let widths: Vec<_> = (0..rows[0].len()).filter_map(widest).collect();
                for row in &rows {
                    let padded = row.iter().zip(&widths).map(|(cell, &width)| {
                        let gap = width.min(COLUMN).saturating_sub(cell.width());
                        format!("  {cell}{:gap$}", "")
                    });
                    out += padded.collect::<String>().trim_end();
                    out.push('\n');
                }
            }
        }
    }
    out
}

pub fn markdown(blocks: &[Block]) -> String {
    let inline = |words: &Words| inline_within(words, CELL);
    let row = |cells: &Vec<Words>| {
        let cells: Vec<String> = cells.iter().map(|it| inline(it).replace('|', "\\|")).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let block = |block: &Block| match block {
        Block::Title(words) => format!("## {}\n", inline(words)),
        Block::Heading(heading) => format!("### {heading}\n"),
        Block::Paragraph(words) => inline(words) + "\n",
        Block::List(items) => items.iter().map(|item| format!("- {}\n", inline(item))).collect(),
        Block::Table(rows) => {
            let rule = "|---".repeat(rows[0].len()) + "|\n";
            [row(&rows[0]), rule].into_iter().chain(rows[1..].iter().map(row)).collect()
        }
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n")
}
