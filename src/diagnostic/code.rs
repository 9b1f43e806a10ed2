//! The stable codes of diagnostics. `docs/diagnostics.md` explains each; a name never changes.

use serde::{Serialize, Serializer};

macro_rules! codes {
    ($($variant:ident $name:literal)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Code { $($variant),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name),* }
            }
        }
    };
}

codes! {
    Usage "usage"
    Io "io"
    ClosedPipe "closed-pipe"
    Limit "limit"
    TooMany "too-many"
    DeniedWarnings "denied-warnings"
    DeniedBreaking "denied-breaking"
    BadProject "bad-project"
    BadBaseline "bad-baseline"
    IdleAllowance "idle-allowance"
    FailedOutput "failed-output"
    Stale "stale"
    Different "different"
    BadDecision "bad-decision"
    IdleDecision "idle-decision"
    WrongInput "wrong-input"
    Encoding "encoding"
    Syntax "syntax"
    Xml "xml"
    MissingSchema "missing-schema"
    AmbiguousContext "ambiguous-context"
    DuplicateSchema "duplicate-schema"
    StoppedSchema "stopped-schema"
    UndefinedName "undefined-name"
    AmbiguousName "ambiguous-name"
    DuplicateName "duplicate-name"
    WrongKind "wrong-kind"
    SubtypeCycle "subtype-cycle"
    TypeCycle "type-cycle"
    BadInverse "bad-inverse"
    BadRedeclaration "bad-redeclaration"
    BadBounds "bad-bounds"
    BadExtension "bad-extension"
    NotASubtype "not-a-subtype"
    UnresolvedTag "unresolved-tag"
    LostRemark "lost-remark"
    SecondEdition "second-edition"
    EmptySelect "empty-select"
    NotInterfaced "not-interfaced"
    ForeignString "foreign-string"
    DoubtfulName "doubtful-name"
    OutOfScope "out-of-scope"
    MisplacedName "misplaced-name"
    NoSuchAttribute "no-such-attribute"
    AmbiguousAttribute "ambiguous-attribute"
    ImpossibleGroup "impossible-group"
    NoSuchItem "no-such-item"
    AmbiguousItem "ambiguous-item"
    ArgumentCount "argument-count"
    ArgumentType "argument-type"
    OperandType "operand-type"
    Incomparable "incomparable"
    NotAnAggregate "not-an-aggregate"
    AggregateKind "aggregate-kind"
    AssignmentType "assignment-type"
    ReturnType "return-type"
    NotLogical "not-logical"
    NotAssignable "not-assignable"
    MisplacedStatement "misplaced-statement"
    MissingReturn "missing-return"
    DuplicateVariable "duplicate-variable"
    DuplicateCase "duplicate-case"
    TypeLabel "type-label"
    BadValue "bad-value"
    CircularValue "circular-value"
    IdleRule "idle-rule"
    TypeString "type-string"
    ImpossibleType "impossible-type"
    RoleString "role-string"
    WideRedeclaration "wide-redeclaration"
    ImpossibleInverse "impossible-inverse"
    ImpossibleEntity "impossible-entity"
    BadMember "bad-member"
    BadString "bad-string"
    UnsureRename "unsure-rename"
    ReservedName "reserved-name"
    MissingFile "missing-file"
    DanglingReference "dangling-reference"
    DuplicateId "duplicate-id"
    BadManifest "bad-manifest"
    RuleSyntax "rule-syntax"
    BadRule "bad-rule"
    RuleConflict "rule-conflict"
    RuleFailed "rule-failed"
    Unaccounted "unaccounted"
    Note "note"
    ExampleFailed "example-failed"
    NoExample "no-example"
    UnusedDefinition "unused-definition"
    ReplacedDefinition "replaced-definition"
    Template "template"
    BadOutput "bad-output"
    ReplacedCharacter "replaced-character"
    TooLong "too-long"
    UnknownExtension "unknown-extension"
    Runaway "runaway"
    Graphviz "graphviz"
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Code;

    #[test]
    fn every_code_is_documented() {
        let manual = include_str!("../../docs/diagnostics.md");
        for code in Code::ALL {
            assert!(manual.contains(&format!("| `{}` |", code.name())), "{code:?}");
        }
    }
}
