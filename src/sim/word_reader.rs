//! Files of words in hexadecimal, as `$readmemh` reads them. A comment such as `// in_ctrl=1` gives
//! a side-band input of the word before it.

use std::io::Read;
use std::path::Path;

use super::capture::gzip::{other_compression, unpacked};
use crate::cores::contract::Beat;
use crate::error::{Error, quoted};
use crate::hdl::Word;
use crate::host::{Input, decode_text};

const MOST_MIB: usize = 64;
const MOST_WORDS: usize = 1 << 21;
const MOST_BITS: usize = 1 << 28;
/// The one side-band input that is usually written with no value.
pub const LAST: &str = "tlast";

/// A port's name and width.
pub type Field = (&'static str, usize);

/// What the words are for.
pub struct Ports {
    pub data: Field,
    pub side_band: Vec<Field>,
}

/// `-` is standard input.
pub fn read_words(path: &Path, ports: &Ports) -> Result<Vec<Beat>, Error> {
    let Input { file, name, .. } = Input::open("--input", path)?;
    let refusal = |problem| Error::Data { path: name.to_owned(), problem };
    let (magic, source) = unpacked(file).map_err(Error::file("read", name))?;
    if let Some(compression) = other_compression(&magic) {
        return Err(refusal(format!(
            "the text is packed with {compression}, but only gzip is read"
        )));
    }
    let (mut bytes, limit) = (Vec::new(), MOST_MIB << 20);
    source.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(Error::file("read", name))?;
    if bytes.len() > limit {
        return Err(refusal(format!("the text is longer than the limit of {MOST_MIB} MiB")));
    }
    parse(&decode_text(&bytes), ports).map_err(refusal)
}

fn parse(text: &str, ports: &Ports) -> Result<Vec<Beat>, String> {
    let mut parser = Parser { ports, words: Vec::new(), open_comment: None };
    for (line, number) in text.replace("\r\n", "\n").split(['\n', '\r']).zip(1..) {
        parser.line(line, number).map_err(|problem| format!("line {number}: {problem}"))?;
    }
    match parser.open_comment {
        Some(number) => Err(format!("line {number}: its /* comment never ends")),
        None if parser.words.is_empty() => Err("there is no word".to_owned()),
        None => Ok(parser.words),
    }
}

struct Parser<'a> {
    ports: &'a Ports,
    words: Vec<Beat>,
    /// The line on which a comment that has not ended began.
    open_comment: Option<usize>,
}

impl Parser<'_> {
    fn line(&mut self, mut rest: &str, number: usize) -> Result<(), String> {
        loop {
            if let Some(first_line) = self.open_comment {
                let Some((comment, after)) = rest.split_once("*/") else { return Ok(()) };
                if first_line == number {
                    self.comment(comment)?;
                }
                (rest, self.open_comment) = (after, None);
            }
            // Joining files leaves a byte-order mark in the middle.
            rest = rest.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
            if let Some(after) = rest.strip_prefix("/*") {
                (rest, self.open_comment) = (after, Some(number));
            } else if let Some(comment) = rest.strip_prefix("//").or(rest.strip_prefix('#')) {
                return self.comment(comment.split("//").next().unwrap_or_default());
            } else if rest.is_empty() {
                return Ok(());
            } else {
                let ends = |(at, it): &(usize, char)| {
                    *at > 0 && (it.is_whitespace() || "/#".contains(*it))
                };
                let end = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
                self.word(&rest[..end])?;
                rest = &rest[end..];
            }
        }
    }

    fn word(&mut self, token: &str) -> Result<(), String> {
        let (count, (name, width)) = (self.words.len(), self.ports.data);
        if let Some(address) = token.strip_prefix('@') {
            let is_next = value_of(address, ("an address", 32)).is_ok_and(|it| it.index() == count);
            let problem = || {
                format!("the address {} must be that of the next word, @{count:x}", quoted(token))
            };
            return is_next.then_some(()).ok_or_else(problem);
        }
        let most = MOST_WORDS.min(MOST_BITS / width);
        if count == most {
            return Err(format!("a file may have at most {most} words of {width} bits"));
        }
        self.words.push(Beat::default().with(name, value_of(token, self.ports.data)?));
        Ok(())
    }

    /// One that begins like a list of side-band inputs must be one.
    fn comment(&mut self, text: &str) -> Result<(), String> {
        let text = text.to_ascii_lowercase().replace(',', " ");
        let text = Vec::from_iter(text.split('=').map(str::trim)).join("=");
        let find = |name: &str| self.ports.side_band.iter().find(|field| field.0 == name).copied();
        let is_list =
            match text.split_whitespace().next().map(|item| item.split_once('=').ok_or(item)) {
                Some(Ok((name, _))) => find(name).is_some() || name.starts_with("in_"),
                Some(Err(word)) => find(word.trim_end_matches(':'))
                    .is_some_and(|(name, _)| name == LAST || name == text),
                None => false,
            };
        for item in text.split_whitespace().filter(|_| is_list) {
            let (name, digits) = item.split_once('=').unwrap_or((item, "1"));
            let Some(field) = find(name) else {
                let names = Vec::from_iter(self.ports.side_band.iter().map(|field| field.0));
                let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
                return Err(format!(
                    "{} must be NAME or NAME=HEX for a side-band input; the core has {names}",
                    quoted(item)
                ));
            };
            let word = self.words.pop().ok_or(format!("{name} must follow its word"))?;
            self.words.push(word.with(field.0, value_of(digits, field)?));
        }
        Ok(())
    }
}

fn value_of(token: &str, (name, width): Field) -> Result<Word, String> {
    let digits =
        token.strip_prefix("0x").or(token.strip_prefix("0X")).unwrap_or(token).replace('_', "");
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(format!("{} is not a word in hexadecimal digits", quoted(token)));
    }
    let word = Some(digits.trim_start_matches('0'))
        .filter(|digits| digits.len() <= width.div_ceil(4))
        .and_then(|digits| Word::from_hex(width + 4, &format!("0{digits}")))
        .filter(|word| word.field(width, 4) == 0);
    let problem = || format!("{} is wider than the {width} bit(s) of {name}", quoted(token));
    word.map(|word| word.resized(width)).ok_or_else(problem)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<[usize; 3]>, String> {
        let ports = Ports { data: ("in_data", 10), side_band: vec![(LAST, 1), ("in_ctrl", 8)] };
        let values = |beat: &Beat| {
            ["in_data", LAST, "in_ctrl"].map(|port| beat.find(port).map_or(0, Word::index))
        };
        Ok(parse(text, &ports)?.iter().map(values).collect())
    }

    #[test]
    fn words_are_read_as_people_write_them() {
        let text = "// a\r\n@0x0_0 0x1F 0X2a_b/* b\r c */00003ff#d\n\u{feff}@3\t0 // in_ctrl is low, x=1\n";
        assert_eq!(read(text).unwrap(), [[0x1f, 0, 0], [0x2ab, 0, 0], [0x3ff, 0, 0], [0, 0, 0]]);
    }

    #[test]
    fn comments_give_the_side_band() {
        let text =
            "1 //TLAST\n2 /* in_ctrl = 0x1f, tlast=1 */ 3\n// in_ctrl // a comma\n4 // tlast=0";
        assert_eq!(read(text).unwrap(), [[1, 1, 0], [2, 1, 0x1f], [3, 0, 1], [4, 0, 0]]);
    }

    #[test]
    fn a_wrong_line_is_named() {
        for (text, problem) in [
            ("1\r\n\r\n400", "line 3: \"400\" is wider than the 10 bit(s) of in_data"),
            ("1\r10000000000000000000001", "line 2: \"10000000000000000000001\" is wider"),
            ("1, 2", "line 1: \"1,\" is not a word in hexadecimal digits"),
            ("1\nxx", "line 2: \"xx\" is not"),
            ("0x", "line 1: \"0x\" is not"),
            ("1 / 2", "line 1: \"/\" is not"),
            ("1\n@10 2", "line 2: the address \"@10\" must be that of the next word, @1"),
            ("1\n/* 2\n3", "line 2: its /* comment never ends"),
            ("1 // tlast 3", "line 1: \"3\" must be NAME or NAME=HEX for a side-band input"),
            ("1 // tlast: 1", "line 1: \"tlast:\" must be NAME"),
            ("1 // in_ctlr=1", "line 1: \"in_ctlr=1\" must be NAME"),
            ("1 // tlast=2", "line 1: \"2\" is wider than the 1 bit(s) of tlast"),
            ("// tlast", "line 1: tlast must follow its word"),
            ("// nothing", "there is no word"),
        ] {
            let message = read(text).unwrap_err();
            assert!(message.starts_with(problem), "{message}");
        }
    }
}
