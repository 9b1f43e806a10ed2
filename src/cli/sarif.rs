//! The messages of a run as a log in SARIF 2.1.0, which code review tools show beside the lines.

use std::{collections::BTreeSet, path::Path};

use serde_json::{Value, json};

use crate::diagnostic::{Code, Diagnostic, Label};

/// These end a run that has done its job, and whose findings are in the log.
const VERDICTS: [Code; 3] = [Code::DeniedWarnings, Code::Stale, Code::Different];

/// What has a place is a result. The rest is about the run, as readers refuse a result without one.
pub(super) fn log(diagnostics: &[Diagnostic]) -> Value {
    let (results, others): (Vec<_>, Vec<_>) =
        diagnostics.iter().partition(|it| it.location().is_some());
    let codes = Vec::from_iter(BTreeSet::from_iter(results.iter().map(|it| it.code())));
    let is_successful =
        others.iter().all(|it| it.severity() != crate::Severity::Error || it.is_any_of(&VERDICTS));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": env!("CARGO_PKG_NAME"),
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(codes.iter().map(|code| json!({ "id": code }))),
            }},
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": is_successful,
                "toolExecutionNotifications": Vec::from_iter(others.into_iter().map(notification)),
            }],
            "results": Vec::from_iter(results.into_iter().map(result)),
        }],
    })
}

fn notification(diagnostic: &Diagnostic) -> Value {
    json!({
        "descriptor": { "id": diagnostic.code() },
        "level": diagnostic.severity(),
        "message": message(diagnostic),
    })
}

fn result(diagnostic: &Diagnostic) -> Value {
    let mut places = diagnostic.places().map(location);
    let mut first = places.next().unwrap_or_default();
    if let Some(name) = &diagnostic.declaration {
        first["logicalLocations"] = json!([{ "fullyQualifiedName": name }]);
    }
    // The schema wants them to differ, and two labels may be at one place.
    let related = places.zip(1..).map(|(mut place, id)| {
        place["id"] = json!(id);
        place
    });
    json!({
        "ruleId": diagnostic.code(),
        "level": diagnostic.severity(),
        "message": message(diagnostic),
        "locations": [first],
        "relatedLocations": Vec::from_iter(related),
    })
}

fn message(diagnostic: &Diagnostic) -> Value {
    let help = diagnostic.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    json!({ "text": format!("{}{help}", diagnostic.message()) })
}

fn location(Label { location, message, excerpt, marked }: &Label) -> Value {
    let mut place = json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(&location.file) },
        "region": {
            "startLine": location.line,
            "startColumn": location.column,
            "endColumn": location.column + excerpt[marked.clone()].chars().count(),
        },
    }});
    if !message.is_empty() {
        place["message"] = json!({ "text": message });
    }
    place
}

fn uri(file: &str) -> String {
    let is_absolute = Path::new(file).is_absolute();
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        b':' if is_absolute => ":".to_owned(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let path: String = path.trim_start_matches("./").bytes().map(escaped).collect();
    if is_absolute { format!("file:///{}", path.trim_start_matches('/')) } else { path }
}
