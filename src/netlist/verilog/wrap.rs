//! Keeps lines short.

pub const LINE_WIDTH: usize = 100;
pub const INDENT: &str = "    ";

/// Where a line may be broken, the best first, and whether each part then gets a line of its own.
const BREAKS: [(&str, bool); 8] = [
    (", ", false),
    (" : ", true),
    (" || ", true),
    (" | ", true),
    (" && ", false),
    (" ^ ", false),
    (" ? ", false),
    (" + ", false),
];

/// `text` at this depth, with its line end. A long one is broken at its outermost operators.
pub fn line(depth: usize, text: &str) -> String {
    let mut lines = Vec::new();
    fill(text, depth, depth + 1, &mut lines);
    lines.join("\n") + "\n"
}

fn fill(text: &str, first_depth: usize, depth: usize, lines: &mut Vec<String>) {
    let fits = |depth: usize, text: &str| INDENT.len() * depth + text.len() <= LINE_WIDTH;
    let Some((parts, is_listed)) = (!fits(first_depth, text)).then(|| parts(text)).flatten() else {
        return lines.push(INDENT.repeat(first_depth) + text);
    };
    let (mut current, mut current_depth) = (String::new(), first_depth);
    for part in parts {
        if !current.is_empty() && (is_listed || !fits(current_depth, &(current.clone() + part))) {
            fill(current.trim(), current_depth, depth + 1, lines);
            (current, current_depth) = (String::new(), depth);
        }
        current += part;
    }
    fill(current.trim(), current_depth, depth + 1, lines);
}

/// A line breaks after a comma, and before an operator.
fn parts(text: &str) -> Option<(Vec<&str>, bool)> {
    let (mut nesting, mut places) = (0i32, Vec::new());
    for (place, character) in text.char_indices() {
        nesting += i32::from("({".contains(character)) - i32::from(")}".contains(character));
        let kind = BREAKS.iter().position(|(token, _)| text[place..].starts_with(token));
        places.extend(kind.map(|kind| ((nesting, kind), place + usize::from(character == ','))));
    }
    let best = places.iter().map(|(rank, _)| *rank).min()?;
    let chosen = places.iter().filter(|(rank, _)| *rank == best).map(|(_, place)| *place);
    let ends = Vec::from_iter([0].into_iter().chain(chosen).chain([text.len()]));
    Some((ends.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect(), BREAKS[best.1].1))
}

/// A doc comment or a remark as comment lines, filled to the width of a line.
pub fn comment(depth: usize, text: &str) -> String {
    let start = INDENT.repeat(depth) + "//";
    let text = text.replace("[`", "`").replace("`]", "`").replace('`', "");
    let mut lines: Vec<String> = Vec::new();
    for (index, paragraph) in text.trim().split("\n\n").enumerate() {
        lines.extend((index > 0).then(|| start.clone()));
        // Text with spaces in a row is laid out by its author.
        if paragraph.lines().any(|line| line.trim().contains("  ")) {
            let lines_of = paragraph.lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
            lines.extend(lines_of.map(|line| format!("{start} {line}")));
            continue;
        }
        for (index, word) in paragraph.split_whitespace().enumerate() {
            match lines.last_mut() {
                Some(line) if index > 0 && line.len() + 1 + word.len() <= LINE_WIDTH => {
                    *line += &format!(" {word}");
                }
                _ => lines.push(format!("{start} {word}")),
            }
        }
    }
    lines.iter().map(|line| format!("{line}\n")).collect()
}

/// A declaration, with its note beside it if that fits and otherwise above it.
pub fn noted(declaration: &str, note: &str) -> String {
    let beside = format!("{INDENT}{declaration}  {}", comment(0, note));
    match beside.lines().count() {
        1 if !note.trim().is_empty() && beside.len() <= LINE_WIDTH + 1 => beside,
        _ => format!("{}{INDENT}{declaration}\n", comment(1, note)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_breaks_at_its_outermost_operator_and_loses_nothing() {
        let term = "(some_long_name & {8{another_long_name}})";
        let text = format!("assign x = {};", [term; 4].join(" | "));
        let wrapped = line(1, &text);
        let lines = Vec::from_iter(wrapped.lines());
        assert_eq!(lines[..2], [format!("    assign x = {term}"), format!("        | {term}")]);
        assert_eq!(Vec::from_iter(wrapped.split_whitespace()).join(" "), text);
    }

    #[test]
    fn every_line_of_a_note_stays_a_comment() {
        let note = format!(" See [`Ram`].\n {}\n\n a  b\n c  d\n", "word ".repeat(40));
        let text = comment(1, &note);
        assert!(
            text.starts_with("    // See Ram. word")
                && text.ends_with("//\n    // a  b\n    // c  d\n")
        );
        assert!(text.lines().all(|line| line.starts_with("    //") && line.len() <= LINE_WIDTH));
    }
}
