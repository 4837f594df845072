//! The values of `rdf:XMLLiteral`.
//!
//! A literal should be in canonical XML already. Files often have any balanced XML, so the order
//! of attributes, their quotes, empty-element tags, references and CDATA sections are evened out.

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// `None` unless the text is balanced XML content.
pub fn canonical(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut out, mut depth) = (String::new(), 0usize);
    loop {
        let piece = match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                depth += 1;
                start_tag(&tag)?
            }
            Event::End(tag) => {
                depth = depth.checked_sub(1)?;
                format!("</{}>", tag.name().0)
            }
            Event::Text(text) => escape(text.into_inner()).into(),
            Event::CData(text) => escape(text.into_inner()).into(),
            Event::GeneralRef(name) => escape(unescape(&format!("&{};", &*name)).ok()?).into(),
            Event::Comment(text) => format!("<!--{}-->", text.into_inner()),
            Event::PI(text) => format!("<?{}?>", text.into_inner()),
            Event::Decl(_) | Event::DocType(_) => return None,
            Event::Eof => return (depth == 0).then_some(out),
        };
        out += &piece;
    }
}

fn start_tag(tag: &BytesStart) -> Option<String> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.ok()?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
        attributes.push(format!(" {}=\"{}\"", attribute.key.0, escape(value)));
    }
    attributes.sort_unstable();
    Some(format!("<{}{}>", tag.name().0, attributes.concat()))
}
