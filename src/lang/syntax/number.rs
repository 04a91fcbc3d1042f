//! Numbers, spelled as the textbook's interpreter spells them.

/// As a value prints: a whole number that fits 32 bits has no fraction.
pub fn as_value(number: f64) -> String {
    let whole = number as i32;
    if f64::from(whole) == number { whole.to_string() } else { as_java_double(number) }
}

/// As it prints inside a function's source: `1.0`.
pub fn as_literal(number: f64) -> String {
    // `Infinity` would read back as a name.
    as_java_double(number).replace("Infinity", "1.0E999")
}

fn as_java_double(number: f64) -> String {
    let with_fraction =
        |digits: &str| if digits.contains('.') { digits.to_owned() } else { format!("{digits}.0") };
    if number.is_nan() {
        "NaN".to_owned()
    } else if number.is_infinite() {
        number.to_string().replace("inf", "Infinity")
    } else if number == 0.0 || (1e-3..1e7).contains(&number.abs()) {
        with_fraction(&number.to_string())
    } else {
        let scientific = format!("{number:E}");
        let (digits, exponent) = scientific.split_at(scientific.find('E').unwrap_or_default());
        with_fraction(digits) + exponent
    }
}

/// `2.0` or `1.0e21`
pub fn with_point(real: f64) -> String {
    let text = format!("{real:?}");
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}
