//! Fuzzy search by name.
//!
//! Names are cut into words, also between letters and digits, so that "hd600" finds "HD 600".
//! Each typed word is compared once with each distinct word, not once with each name.

use std::collections::HashMap;

use super::Entry;
use super::terms::{EXACT, PREFIX, cost, words};

/// More costs of a match, on the scale of those in `terms`.
const ACROSS_WORDS: u32 = 4;
const IN_ORIGIN: u32 = 6;
/// For typed words that do not follow one another in the name.
const SCATTERED: u32 = 5;
/// For a name that starts with the model, when a brand was typed before it.
const NO_BRAND: u32 = 7;
const MAX_BRAND_WORDS: usize = 3;
/// Fewer letters than this match too much, unless they are a whole word of the name.
const TELLING: usize = 3;
const MAX_QUERY_CHARS: usize = 100;

pub struct Index {
    entries: Vec<Entry>,
    keys: Vec<Key>,
    vocabulary: Vec<String>,
}

struct Key {
    /// Places in the vocabulary.
    name: Vec<usize>,
    origin: Vec<usize>,
    /// The name's words with nothing between them.
    joined: String,
    /// How much of that comes before any remark in brackets.
    model_bytes: usize,
}

/// A word of the query.
struct Typed {
    text: String,
    /// Against each word of the vocabulary.
    costs: Vec<Option<u32>>,
    /// This word and all after it, with nothing between them.
    onward: String,
}

impl Typed {
    fn best_in(&self, places: &[usize]) -> Option<u32> {
        places.iter().filter_map(|&place| self.costs[place]).min()
    }
}

impl Index {
    pub fn new(entries: Vec<Entry>) -> Self {
        let (mut places, mut vocabulary) = (HashMap::new(), Vec::new());
        let mut place_of = |word: String| {
            *places.entry(word).or_insert_with_key(|word| {
                vocabulary.push(word.clone());
                vocabulary.len() - 1
            })
        };
        let key = |entry: &Entry| {
            let name = words(&entry.name);
            let origin = words(&entry.origin).into_iter().skip(1).filter(|word| word != "on");
            Key {
                joined: name.concat(),
                model_bytes: entry
                    .name
                    .split_once(['(', '['])
                    .map_or(usize::MAX, |(model, _)| words(model).concat().len()),
                name: name.into_iter().map(&mut place_of).collect(),
                origin: origin.map(&mut place_of).collect(),
            }
        };
        let keys = entries.iter().map(key).collect();
        Self { entries, keys, vocabulary }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Up to `limit` entries that match every typed word, best first. An empty query lists the first.
    pub fn search(&self, query: &str, limit: usize) -> Vec<&Entry> {
        let typed = words_of_query(query);
        if typed.is_empty() {
            return self.entries.iter().take(if query.trim().is_empty() { limit } else { 0 }).collect();
        }
        let typed = self.typed(&typed);
        // When a whole name is what was typed, the brand is the right one for a file that lacks it.
        let is_brand_right = self.keys.iter().any(|key| key.joined == typed[0].onward);
        let rank = |(place, key): (usize, &Key)| {
            let whole = self.cost_of(key, &typed).map(|total| (total, &typed[0]));
            let matches = whole.into_iter().chain(self.match_without_brand(key, &typed, is_brand_right));
            let (total, used) = matches.min_by_key(|&(total, _)| total)?;
            // Of equally good names, the one with the least after the typed text, and then a measured one.
            let is_at_end = key.joined.ends_with(&used.onward);
            Some((total, !is_at_end, key.name.len(), self.entries[place].is_preset, place))
        };
        let mut ranks: Vec<_> = self.keys.iter().enumerate().filter_map(rank).collect();
        ranks.sort_unstable();
        ranks.iter().take(limit).map(|&(.., place)| &self.entries[place]).collect()
    }

    /// Whether a search for this has found an entry only by leaving out the brand.
    pub fn lacks_brand(entry: &Entry, query: &str) -> bool {
        let (alone, typed) = (Self::new(vec![entry.clone()]), words_of_query(query));
        !typed.is_empty() && alone.cost_of(&alone.keys[0], &alone.typed(&typed)).is_none()
    }

    fn typed(&self, words: &[String]) -> Vec<Typed> {
        let word = |index: usize| Typed {
            text: words[index].clone(),
            costs: self.vocabulary.iter().map(|word| cost(&words[index], word)).collect(),
            onward: words[index..].concat(),
        };
        (0..words.len()).map(word).collect()
    }

    /// The cost, and the first typed word that it uses. People name their files "HD 800 S", and type
    /// "Sennheiser HD 800 S".
    fn match_without_brand<'a>(
        &self,
        key: &Key,
        typed: &'a [Typed],
        is_brand_right: bool,
    ) -> Option<(u32, &'a Typed)> {
        let mut splits = (1..typed.len().min(MAX_BRAND_WORDS + 1)).map(|count| typed.split_at(count));
        let (brand, model) =
            splits.find(|(brand, model)| could_be_brand(brand) && names_the_model(key, model))?;
        let is_in_folder = brand.iter().all(|word| word.best_in(&key.origin) == Some(EXACT));
        let is_certain = key.joined == model[0].onward && (is_brand_right || is_in_folder);
        Some((if is_certain { EXACT } else { self.cost_of(key, model)? + NO_BRAND }, &model[0]))
    }

    fn cost_of(&self, key: &Key, typed: &[Typed]) -> Option<u32> {
        let word_cost = |(index, word): (usize, &Typed)| {
            let across =
                (word.text.len() >= TELLING && self.spans_words(key, &word.text)).then_some(ACROSS_WORDS);
            let in_origin = cost_in_origin(&key.origin, typed, index).map(|cost| cost + IN_ORIGIN);
            [word.best_in(&key.name), across, in_origin].into_iter().flatten().min()
        };
        let is_whole = self.spans_words(key, &typed[0].onward);
        let by_words = typed.iter().enumerate().map(word_cost).sum::<Option<u32>>();
        Some(by_words.or(is_whole.then_some(ACROSS_WORDS))? + if is_whole { 0 } else { SCATTERED })
    }

    /// Whether the name goes on with `text` from the start of one of its words.
    fn spans_words(&self, key: &Key, text: &str) -> bool {
        let mut start = 0;
        key.name.iter().any(|&place| {
            let rest = &key.joined[start..];
            start += self.vocabulary[place].len();
            rest.starts_with(text)
        })
    }
}

fn words_of_query(query: &str) -> Vec<String> {
    words(&query.chars().take(MAX_QUERY_CHARS).collect::<String>())
}

/// A brand may start with a number, as in "7Hz". Any other number is the model's, and must match.
fn could_be_brand(typed: &[Typed]) -> bool {
    let is_number = |word: &Typed| word.text.starts_with(char::is_numeric);
    !typed[1..].iter().any(is_number) && !typed.iter().all(is_number)
}

/// Whether a name starts with the typed words. One word of a longer name is not enough: it may be the brand
/// of another model.
fn names_the_model(key: &Key, typed: &[Typed]) -> bool {
    let (text, model) = (&typed[0].onward, key.joined.get(..key.model_bytes).unwrap_or(&key.joined));
    let is_whole = model.len() >= TELLING && text.starts_with(model);
    is_whole || (typed.len() > 1 && text.len() >= TELLING && key.joined.starts_with(text))
}

/// A short word counts only beside its neighbour, as in "kr0mka" or "HMS II.3". Alone, a 3 is a model's number.
fn cost_in_origin(origin: &[usize], typed: &[Typed], index: usize) -> Option<u32> {
    let cost_at =
        |index: usize, at: usize| typed.get(index)?.costs[*origin.get(at)?].filter(|&cost| cost <= PREFIX);
    let has_neighbour = |at: usize| {
        let before = index.checked_sub(1).zip(at.checked_sub(1)).and_then(|(index, at)| cost_at(index, at));
        before == Some(EXACT) || (cost_at(index, at) == Some(EXACT) && cost_at(index + 1, at + 1).is_some())
    };
    let places = (0..origin.len()).filter(|&at| cost_at(index, at).is_some());
    places
        .filter(|&at| typed[index].text.len() >= TELLING || has_neighbour(at))
        .filter_map(|at| cost_at(index, at))
        .min()
}
