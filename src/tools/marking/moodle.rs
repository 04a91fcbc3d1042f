//! The words in Moodle's grading worksheet, which are in the teacher's language, and how Moodle changes a name.

use unicode_normalization::UnicodeNormalization;

/// All in lower case. A list holds the words of several releases.
pub struct Words {
    pub id: &'static str,
    pub name: &'static str,
    pub group: &'static str,
    pub status: &'static str,
    pub grade: &'static str,
    pub maximum: &'static [&'static str],
    pub scale: &'static str,
    pub can_change: &'static str,
    pub yes: &'static str,
    pub draft: &'static str,
    pub late: &'static [&'static str],
}

pub static LANGUAGES: [Words; 4] = [
    Words {
        id: "identifier",
        name: "full name",
        group: "group",
        status: "status",
        grade: "grade",
        maximum: &["maximum grade"],
        scale: "scale",
        can_change: "grade can be changed",
        yes: "yes",
        draft: "draft",
        late: &[" late"],
    },
    Words {
        id: "id",
        name: "vollständiger name",
        group: "gruppe",
        status: "status",
        grade: "bewertung",
        maximum: &["bestwertung", "maximale bewertung"],
        scale: "skala",
        can_change: "bewertung kann geändert werden",
        yes: "ja",
        draft: "entwurf",
        late: &["spät"],
    },
    Words {
        id: "identifiant",
        name: "nom complet",
        group: "groupe",
        status: "statut",
        grade: "note",
        maximum: &["note maximale"],
        scale: "barème",
        can_change: "la note peut être modifiée",
        yes: "oui",
        draft: "brouillon",
        late: &["retard"],
    },
    Words {
        id: "identificador",
        name: "nombre completo",
        group: "grupo",
        status: "estado",
        grade: "calificación",
        maximum: &["calificación máxima"],
        scale: "escala",
        can_change: "la calificación puede ser cambiada",
        yes: "sí",
        draft: "borrador",
        late: &["tarde", "retraso", "después"],
    },
];

/// A person's or a group's name as it stands in the download. The worksheet has the real name.
pub fn cleaned_name(name: &str) -> String {
    let name: String = name.nfc().filter(|&c| !c.is_control() && !"&<>\"`|':\\/".contains(c)).collect();
    name.split(|c: char| c == '_' || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
