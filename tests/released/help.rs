//! Reads facts from the text of `fiteq -h`. Descriptions and the names of values may change freely.

use crate::facts::lost;

/// The commands, arguments and flags in a help text, with their values and defaults.
pub fn facts(help: &str) -> Vec<String> {
    let (mut facts, mut arguments) = (Vec::new(), 0);
    for entry in entries(help) {
        let (usage, description) = entry.split_once("  ").unwrap_or((&entry, ""));
        let words: Vec<&str> = usage.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let name = if let Some(flag) = words.iter().find(|word| word.starts_with("--")) {
            flag.split(['[', '=']).next().unwrap().to_owned()
        } else if usage.starts_with(['<', '[']) {
            arguments += 1;
            format!("argument {arguments}")
        } else {
            facts.push(format!("command {usage}"));
            continue;
        };
        facts.push(format!("{name} {}", what_it_takes(usage)));
        if usage.starts_with('-') && !usage.starts_with("--") {
            facts.push(format!("{name} is also {}", words[0]));
        }
        if let Some(default) = note(description, "default") {
            facts.push(format!("{name} defaults to {default}"));
        }
        if let Some(values) = note(description, "possible values") {
            facts.extend(values.split(", ").map(|value| format!("{name} can be {value}")));
        }
    }
    facts
}

/// The indented items, each on one line again. Two spaces or more come before a description.
fn entries(help: &str) -> Vec<String> {
    // A flag with no short form is indented this far, and a wrapped description further.
    const DEEPEST_START: usize = 6;
    let mut entries: Vec<String> = Vec::new();
    for line in help.lines().filter(|line| line.starts_with("  ")) {
        let indent = line.len() - line.trim_start().len();
        match entries.last_mut() {
            Some(entry) if indent > DEEPEST_START => *entry += &format!("  {}", line.trim()),
            _ => entries.push(line.trim().to_owned()),
        }
    }
    entries
}

fn what_it_takes(usage: &str) -> &'static str {
    if usage.ends_with("...") {
        "takes several values"
    } else if usage.ends_with(']') {
        "may take a value"
    } else if usage.ends_with('>') {
        "takes a value"
    } else {
        "is a switch"
    }
}

/// What follows the label in `[label: …]`.
fn note(description: &str, label: &str) -> Option<String> {
    let description = description.split_whitespace().collect::<Vec<_>>().join(" ");
    let (_, rest) = description.split_once(&format!("[{label}: "))?;
    Some(rest.split_once(']')?.0.to_owned())
}

#[test]
fn each_kind_of_break_is_noticed_and_an_addition_is_not() {
    let help = "\
Commands:
  fit  Fits bands

Arguments:
  [FILE]...  What to read

Options:
  -o, --output <FILE>  Where to write
      --pair           Takes both sides
      --mode <MODE>    What is corrected [default:
                       headphone] [possible values: headphone, room]
";
    let released = facts(help);
    let lost_by = |old, new| lost(&released, &facts(&help.replace(old, new)));
    assert_eq!(lost_by("  fit ", "  tune "), ["command fit"]);
    assert_eq!(lost_by("[FILE]...", "[FILE]"), ["argument 1 takes several values"]);
    assert_eq!(lost_by("-o,", "   "), ["--output is also -o"]);
    assert_eq!(lost_by("--pair", "--both"), ["--pair is a switch"]);
    assert_eq!(lost_by("--pair", "--pair <N>"), ["--pair is a switch"]);
    assert_eq!(lost_by("headphone]", "room]"), ["--mode defaults to headphone"]);
    assert_eq!(lost_by(", room]", "]"), ["--mode can be room"]);
    assert!(lost_by(", room]", ", car, room]\n      --new  Does more").is_empty());
}
