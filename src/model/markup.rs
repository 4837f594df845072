//! One spelling for the XML inside an `rdf:XMLLiteral`, after Canonical XML: no empty-element tags,
//! attributes in order and in double quotes, and one way to escape each character.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

/// `None` if the text is not well-formed.
pub fn canonical(text: &str) -> Option<String> {
    let (mut events, mut out) = (Reader::from_str(text), String::new());
    events.config_mut().expand_empty_elements = true;
    loop {
        match events.read_event().ok()? {
            Event::Start(tag) => out += &opening(&tag)?,
            Event::End(tag) => out.extend(["</", tag.name().0, ">"]),
            Event::Text(text) => out += &escaped(&text.into_inner()),
            Event::CData(text) => out += &escaped(&text.into_inner()),
            Event::GeneralRef(name) => out += &escaped(&unescape(&format!("&{};", &*name)).ok()?),
            Event::Comment(text) => out.extend(["<!--", &text.into_inner(), "-->"]),
            Event::Eof => return Some(out),
            Event::Empty(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => return None,
        }
    }
}

fn opening(tag: &BytesStart) -> Option<String> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        let value = escaped(&unescape(&attribute.value).ok()?).replace('"', "&quot;");
        attributes.push(format!(" {}=\"{value}\"", attribute.key.0));
    }
    attributes.sort_by_cached_key(|written| (!written.starts_with(" xmlns"), written.clone()));
    Some(format!("<{}{}>", tag.name().0, attributes.concat()))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
