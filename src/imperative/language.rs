//! The languages that are translated to RefLang. In an `Option<Language>`, `None` means RefLang itself.

use std::path::Path;

use crate::host::path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    TinyC,
    While,
    Imp,
    Clu,
}

impl Language {
    pub const ALL: [Language; 4] = [Language::TinyC, Language::While, Language::Imp, Language::Clu];

    /// Its name as an option's value, and its files' extension.
    fn name_and_extension(self) -> [&'static str; 2] {
        match self {
            Language::TinyC => ["tinyc", "tc"],
            Language::While => ["while"; 2],
            Language::Imp => ["imp"; 2],
            Language::Clu => ["clu"; 2],
        }
    }

    pub fn name(self) -> &'static str {
        self.name_and_extension()[0]
    }

    /// Its name in prose.
    pub fn title(self) -> &'static str {
        match self {
            Language::TinyC => "TinyC",
            Language::While => "While",
            Language::Imp => "IMP",
            Language::Clu => "CLU",
        }
    }

    pub fn of_path(path: &Path) -> Option<Language> {
        Language::ALL.into_iter().find(|language| language.name_and_extension()[1] == path::extension(path))
    }

    /// `None` if there is no such language, and `Some(None)` for RefLang.
    pub fn named(name: &str) -> Option<Option<Language>> {
        let name = name.to_ascii_lowercase();
        let other =
            Language::ALL.into_iter().find(|language| language.name_and_extension().contains(&&*name));
        (other.is_some() || name == "reflang" || name == "scm").then_some(other)
    }
}

/// Whether the file's extension is that of RefLang or of one of the others.
pub fn is_program(file: &Path) -> bool {
    Language::of_path(file).is_some() || path::extension(file) == "scm"
}
