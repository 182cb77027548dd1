//! Breaks JSON into lines that people can read and tools can compare: a line for each record, where
//! `serde_json` offers only one line in all or one for each number.

/// Lays out compact JSON. The root, every list of lists or maps, and every map that holds such a
/// list get a line for each entry. All else stays on one line.
pub(super) fn lay_out(compact: &str) -> String {
    let mut breaks = broken_brackets(compact).into_iter();
    let (mut text, mut open) = (String::with_capacity(compact.len() * 5 / 4), Vec::new());
    let new_line = |text: &mut String, depth| {
        text.extend(std::iter::once('\n').chain(std::iter::repeat_n(' ', 2 * depth)))
    };
    for (c, is_syntax) in classified(compact) {
        if is_syntax && matches!(c, ']' | '}') && open.pop() == Some(true) {
            new_line(&mut text, open.len());
        }
        text.push(c);
        if is_syntax && matches!(c, '[' | '{') {
            open.extend(breaks.next());
        }
        match c {
            '[' | '{' | ',' if is_syntax && open.last() == Some(&true) => {
                new_line(&mut text, open.len())
            }
            ',' | ':' if is_syntax => text.push(' '),
            _ => {}
        }
    }
    text + "\n"
}

/// For each opening bracket in turn, whether its entries get a line each.
fn broken_brackets(compact: &str) -> Vec<bool> {
    let (mut breaks, mut open) = (Vec::new(), Vec::<(char, usize)>::new());
    for (c, _) in classified(compact).filter(|&(_, is_syntax)| is_syntax) {
        if matches!(c, '[' | '{') {
            if open.last().is_some_and(|&(bracket, _)| bracket == '[') {
                open.iter().for_each(|&(_, index)| breaks[index] = true);
            }
            breaks.push(open.is_empty());
            open.push((c, breaks.len() - 1));
        } else if matches!(c, ']' | '}') {
            open.pop();
        }
    }
    breaks
}

/// Each character, and whether it stands outside a string.
fn classified(json: &str) -> impl Iterator<Item = (char, bool)> {
    let (mut in_string, mut escaped) = (false, false);
    json.chars().map(move |c| {
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        (c, !in_string)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_get_a_line_each_and_strings_are_left_alone() {
        let laid_out = lay_out(r#"{"a":[1,2],"b":[{"c":"[\",:{\\","d":{"e":[]}},{}]}"#);
        let expected = r#"{
  "a": [1, 2],
  "b": [
    {"c": "[\",:{\\", "d": {"e": []}},
    {}
  ]
}
"#;
        assert_eq!(laid_out, expected);
    }
}
