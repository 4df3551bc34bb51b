//! The replacements that are measured. The build script makes a transducer of each.

/// A file, an expression, and what replaces a match: text, with `${name}` for a capture.
pub const REPLACEMENTS: &[(&str, &str, &str)] = &[
    (ENGLISH, r"Olympus Mons", "the volcano"),
    (ENGLISH, r"the", "THE"),
    (ENGLISH, r"(?i)mars", "Barsoom"),
    (ENGLISH, r"Phobos|Deimos|Jupiter|Venus|Earth", "a body"),
    (ENGLISH, r"[aeiou]", "*"),
    (ENGLISH, r"\s+", " "),
    (ENGLISH, r"\w+", "w"),
    (ENGLISH, r"[a-z]+ing\b", "verb"),
    (ENGLISH, r"\b\w{12,}\b", "long"),
    (
        ENGLISH,
        r"(?<first>[A-Z][a-z]+) (?<last>[A-Z][a-z]+)",
        "${last}, ${first}",
    ),
    (ENGLISH, r"\w+\s+Mars", "there"),
    (ENGLISH, r#"https?://[^\s)"]+"#, "link"),
    (ENGLISH, r"[a-q][^u-z]{6}x", "_"),
    (SSH, r"\b\d{1,3}(\.\d{1,3}){3}\b", "[ip]"),
    (SSH, r"\d+", "N"),
    (SSH, r"^.*Failed password.*\n", ""),
    (SSH, r"(?<key>\w+)=(?<value>\S+)", "${key}: ${value}"),
    (SSH, r"^(?<month>\w{3}) +(?<day>\d+) ", "${day} ${month} "),
    (SSH, r"(?R)[ \t]+$", ""),
    (SSH, r"\d{4}\+\d\d", "zone"),
    (SSH, r"(?i)break-in|invalid user", "alarm"),
    (SSH, r"\S+ from \S+ port", "peer"),
    (HTML, r"&#?\w+;", "?"),
    (HTML, r"<[^>]*>", ""),
    (HTML, r"(?s)<!--.*?-->", ""),
    (JSON, r#""(?<key>[a-z_]+)":"#, "${key} ="),
    (JSON, r"[\w.]+@[\w.]+", "mail"),
    (JSON, r"[0-9a-f]{32}", "hash"),
    (RUSSIAN, r"(?ui)марс", "Mars"),
    (RUSSIAN, r"(?u)\p{Cyrillic}+", "word"),
    (RUSSIAN, r"(?u)\w+ого", "genitive"),
    (RUSSIAN, r"(?u)\p{L}{10,}", "long"),
];

const ENGLISH: &str = "race/mars.english.utf8.txt";
const RUSSIAN: &str = "race/mars.russian.utf8.txt";
const HTML: &str = "race/mars.german.html";
const JSON: &str = "race/twitter.json";
const SSH: &str = "loghub/OpenSSH_2k.log";
