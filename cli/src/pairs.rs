//! Lists such as `a=1,b=2` in a flag's value.

/// Splits at commas. As in CSV, a field in double quotes may hold commas, and `""` in it is one quote.
pub(crate) fn split(text: &str) -> Vec<String> {
    let (mut fields, mut field, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => field.push('"'),
            '"' if is_quoted || field.is_empty() => is_quoted = !is_quoted,
            ',' if !is_quoted => fields.push(std::mem::take(&mut field)),
            other => field.push(other),
        }
    }
    fields.push(field);
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_field_is_quoted() {
        assert_eq!(split(r#"a=1,"b=2,""3""",c="x",,"#), ["a=1", r#"b=2,"3""#, r#"c="x""#, "", ""]);
    }
}
