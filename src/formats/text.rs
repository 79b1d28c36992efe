//! Bytes to text, in the one place that knows about encodings and line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FormatError;
use super::vocabulary::VOICEMEETER_ROOT;

const SNIFFED_BYTES: usize = 4096;
const PICTURE: &str = "a picture. Trace the graph with a tool such as WebPlotDigitizer, and open the numbers";
const ARCHIVE: &str = "a ZIP archive or a spreadsheet. Unpack it, or save the sheet as CSV";
const AUDIO: &str = "audio, but not WAV or FLAC. Convert it to WAV";

/// How files that people try by mistake begin, and what they are.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\x89PNG", PICTURE),
    (b"\xff\xd8\xff", PICTURE),
    (b"GIF8", PICTURE),
    (b"II*\0", PICTURE),
    (b"MM\0*", PICTURE),
    (b"%PDF", "a PDF document. Trace its graph with a tool such as WebPlotDigitizer, and open the numbers"),
    (b"PK\x03\x04", ARCHIVE),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet or an Office document. Save the sheet as CSV"),
    (b"\x1f\x8b", "a compressed archive. Unpack it"),
    (b"\xac\xed\0\x05", "REW's own format. In REW, export the measurement as text"),
    (b"PIR\0", "an ARTA impulse response. In ARTA, export it as WAV"),
    (b"fLaC", "audio, and text is wanted here"),
    (b"OggS", AUDIO),
    (b"ID3\x03", AUDIO),
    (b"ID3\x04", AUDIO),
    (b"FORM\0", AUDIO),
    (b"FQ3p", "a FabFilter Pro-Q preset, which FitEQ does not read. Type its bands into a table"),
    (b"{\\rtf", "rich text. Save it as plain text"),
];

/// The text with LF line ends and no byte-order mark, or what the file is instead.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
    let refusal = |what: &str| FormatError::new(format!("this is {what}"));
    if let Some(what) = known_binary(bytes) {
        return Err(refusal(what));
    }
    let text = tidy(to_unicode(bytes));
    let start = text.trim_start();
    let is_binary = |c: &char| c.is_control() && !c.is_whitespace();
    if start.is_empty() {
        Err(FormatError::new("the file is empty"))
    } else if text.contains('\0') || start.chars().take(SNIFFED_BYTES).filter(is_binary).count() > 8 {
        Err(refusal("binary data of a kind that FitEQ does not read, or a damaged file"))
    } else if let Some(what) = markup(start) {
        Err(refusal(what))
    } else if start.starts_with("version https://git-lfs") {
        Err(refusal("a Git LFS pointer. Fetch the real file with git lfs pull"))
    } else {
        Ok(text)
    }
}

fn known_binary(bytes: &[u8]) -> Option<&'static str> {
    let has = |at: usize, tag: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(tag));
    let is_picture = has(8, b"WEBP") || has(4, b"ftyphei") || has(4, b"ftypavif");
    if is_picture || (has(0, b"BM") && has(6, &[0; 4])) {
        return Some(PICTURE);
    }
    SIGNATURES.iter().find(|(signature, _)| has(0, signature)).map(|&(_, what)| what)
}

fn markup(start: &str) -> Option<&'static str> {
    let tags = start.strip_prefix('<')?.chars().take(SNIFFED_BYTES).collect::<String>().to_lowercase();
    if ["!doctype html", "html", "head>", "body"].iter().any(|tag| tags.starts_with(tag))
        || tags.contains("<html")
    {
        Some("a web page (HTML). Download the raw file instead")
    } else if tags.starts_with("svg") || tags.contains("<svg") {
        Some(PICTURE)
    } else {
        let is_known = start.contains(VOICEMEETER_ROOT);
        (tags.starts_with("?xml") && !is_known)
            .then_some("XML, which FitEQ does not read. Export the data as text or CSV")
    }
}

fn to_unicode(bytes: &[u8]) -> Cow<'_, str> {
    let utf_32 = |rest: &[u8], code: fn([u8; 4]) -> u32| {
        let unit = |unit: &[u8; 4]| char::from_u32(code(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
        rest.as_chunks().0.iter().map(unit).collect()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf_32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf_32(rest, u32::from_be_bytes),
        _ => {}
    }
    if let Some((encoding, mark_bytes)) = Encoding::for_bom(bytes).or_else(|| Some((bare_utf_16(bytes)?, 0)))
    {
        return encoding.decode_without_bom_handling(&bytes[mark_bytes..]).0;
    }
    // Numbers and keywords are ASCII in every code page, so the choice only affects titles.
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// In UTF-16, every other byte of ASCII text is zero.
fn bare_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>().0;
    let mostly_zero = |side: usize| {
        2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side)).map(|(_, found)| found)
}

/// Unifies line ends and blanks Markdown fences. Every line keeps its number.
fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    const PADDING: [char; 2] = ['\0', '\x1a'];
    if !text.contains('\r') && !text.contains('\u{feff}') && !text.contains("```") && !text.ends_with(PADDING)
    {
        return text;
    }
    let mut tidied = String::with_capacity(text.len() + 1);
    // CR CR LF is one line end: a CR LF file that was converted twice.
    for line in
        text.trim_end_matches(PADDING).split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'))
    {
        let line = line.trim_start_matches('\u{feff}');
        tidied.push_str(if line.starts_with("```") { "" } else { line });
        tidied.push('\n');
    }
    tidied.into()
}

/// Replaces typographic minus signs and full-width forms with the ASCII that they stand for.
pub(crate) fn plain_digits(text: &str) -> Cow<'_, str> {
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{3000}' => ' ',
        other => other,
    };
    if text.is_ascii() || text.chars().all(|c| plain(c) == c) {
        text.into()
    } else {
        text.chars().map(plain).collect()
    }
}

/// The lines with their numbers, from 1.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.split('\n'))
}

/// The runs of letters and digits.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    words_with(text, &[])
}

/// The same, where some signs count as letters.
pub(super) fn words_with<'a>(text: &'a str, signs: &'a [char]) -> impl DoubleEndedIterator<Item = &'a str> {
    text.split(|c: char| !c.is_alphanumeric() && !signs.contains(&c)).filter(|word| !word.is_empty())
}

/// FNV-1a, which unlike the standard library's hash stays the same from release to release.
pub(crate) fn fingerprint(text: &str) -> String {
    let hash = text
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
