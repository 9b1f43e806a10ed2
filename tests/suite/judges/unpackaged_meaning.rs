//! The OCL means what the EXPRESS does. Each verdict here is worked out from ISO 10303-11, and
//! Eclipse OCL must give it. No registry has the engine, so `.ci/run` skips this module.

use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::TestRunner,
};

use super::unpackaged_ocl::verdicts;
use crate::support::{random_rules::schemas_with_rules, schema};

/// Each rule is named for its verdicts on the instances, in order: `t` if it holds, else `f`.
#[track_caller]
fn assert_named_verdicts(source: &str, population: &str, count: usize) {
    let found = verdicts(&schema(source), population);
    let mut wrong = Vec::new();
    for line in found.lines() {
        let (name, values) = line.split_once(' ').unwrap_or((line, ""));
        let initial = |value: &str| value.split_once('=').unwrap().1[..1].to_owned();
        let initials: String = values.split_whitespace().map(initial).collect();
        if name.rsplit('_').next() != Some(&initials) {
            wrong.push(line);
        }
    }
    assert_eq!(wrong.join("\n"), "");
    assert_eq!(found.lines().count(), count, "{found}");
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn unknown_passes_and_operators_keep_their_meaning() {
    let source = "ENTITY e; o : OPTIONAL INTEGER; l : LOGICAL; a : ARRAY [0:1] OF INTEGER;
          b : BAG OF INTEGER; t : STRING;
        WHERE
          order_tft : o > 0;
          negation_ftt : NOT (o > 0);
          conjunction_fff : (o > 0) AND FALSE;
          negated_or_fff : NOT ((o > 0) OR TRUE);
          exclusion_ftt : (o > 0) XOR TRUE;
          logical_tft : l;
          is_true_tff : l = TRUE;
          is_unknown_fft : l = UNKNOWN;
          chosen_tff : SIZEOF(QUERY(x <* b | x > o)) = 2;
          index_tff : a[0] = 5;
          beyond_ttt : a[2] = 99;
          last_ttt : HIINDEX(a) = 1;
          quotient_tft : o DIV 2 = 0;
          floor_ftt : o DIV 2 = -2;
          remainder_ttt : o MOD 2 = 1;
          division_tft : o / 2 = 0.5;
          by_zero_ttt : o / (a[1] - a[1]) = 7;
          one_less_ttf : SIZEOF(b - 2) = 1;
          mixed_tff : 2.0 IN b;
          pattern_tff : t LIKE '@#*';
          part_tft : t[2:2] = '1';
        END_ENTITY;";
    let population =
        "#1=E(1,.T.,(5,6),(2,2),'a1.'); #2=E(-3,.F.,(6,5),(1),'1a'); #3=E($,.U.,(0,0),(),'');";
    assert_named_verdicts(source, population, 21);
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn types_users_and_equality() {
    let source = "TYPE span = REAL; END_TYPE; TYPE reach = span; END_TYPE;
        TYPE row = LIST [1:?] OF INTEGER; END_TYPE;
        TYPE size = SELECT (span, reach, pin, row); END_TYPE;
        TYPE held = SELECT (pin); END_TYPE;
        ENTITY pin; n : INTEGER; END_ENTITY;
        ENTITY peg SUBTYPE OF (pin); DERIVE SELF\\pin.n : INTEGER := 7; END_ENTITY;
        ENTITY tie; ends : LIST OF pin; z : size;
        UNIQUE known_ttt : z;
        WHERE
          instance_tff : ends[1] :=: ends[2];
          equal_ttf : ends[1] = ends[2];
          subtype_fft : 'S.PEG' IN TYPEOF(ends[2]);
          supertype_ttt : 'S.PIN' IN TYPEOF(ends[2]);
          selected_ttt : 'S.HELD' IN TYPEOF(ends[2]);
          same_types_ttf : TYPEOF(ends[1]) = TYPEOF(ends[2]);
          nothing_fff : 'S.PIN' IN TYPEOF(ends[3]);
          defined_tff : 'S.SPAN' IN TYPEOF(z);
          simple_tff : 'REAL' IN TYPEOF(z);
          in_union_ftf : 'S.PIN' IN TYPEOF(z);
          value_ftt : z > 5.0;
          elements_ttf : NOT ('S.ROW' IN TYPEOF(z)) OR (z[2] = 1);
          derived_fft : ends[2].n = 7;
          users_tff : SIZEOF(USEDIN(ends[2], 'S.TIE.ENDS')) = 3;
          through_union_ftf : SIZEOF(USEDIN(ends[2], 'S.TIE.Z')) = 1;
          any_role_tff : SIZEOF(USEDIN(ends[2], '')) = 3;
          role_ftf : 'S.TIE.Z' IN ROLESOF(ends[2]);
        END_ENTITY;";
    let population = "#1=PIN(1); #2=PIN(1); #3=PEG(*);
        #4=TIE((#1,#1),REACH(2.)); #5=TIE((#1,#2),#2); #6=TIE((#1,#3),ROW((9,2))); #7=PIN(0);";
    assert_named_verdicts(source, population, 18);
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn functions_with_loops_and_recursion() {
    let source = "ENTITY link; before : node; after : node; END_ENTITY;
        FUNCTION is_acyclic (at : node; seen : SET OF node) : BOOLEAN;
          LOCAL links : BAG OF link := USEDIN(at, 'S.LINK.BEFORE'); END_LOCAL;
          IF at IN seen THEN RETURN (FALSE); END_IF;
          REPEAT i := 1 TO HIINDEX(links);
            IF NOT is_acyclic(links[i].after, seen + at) THEN RETURN (FALSE); END_IF;
          END_REPEAT;
          RETURN (TRUE);
        END_FUNCTION;
        FUNCTION digits (n : INTEGER) : INTEGER;
          LOCAL count : INTEGER := 0; END_LOCAL;
          REPEAT WHILE n > 0; n := n DIV 10; count := count + 1; END_REPEAT;
          RETURN (count);
        END_FUNCTION;
        FUNCTION odd_sum (n : INTEGER) : INTEGER;
          LOCAL sum : INTEGER := 0; END_LOCAL;
          REPEAT i := 1 TO n;
            IF NOT ODD(i) THEN SKIP; END_IF;
            IF i > 6 THEN ESCAPE; END_IF;
            sum := sum + i;
          END_REPEAT;
          RETURN (sum);
        END_FUNCTION;
        FUNCTION countdown (n : INTEGER) : LIST OF INTEGER;
          LOCAL found : LIST OF INTEGER := []; END_LOCAL;
          REPEAT i := n TO 1 BY -2 UNTIL SIZEOF(found) = 2; found := found + i; END_REPEAT;
          IF SIZEOF(found) > 0 THEN found[1] := 0; END_IF;
          RETURN (found);
        END_FUNCTION;
        FUNCTION factor (n : INTEGER) : INTEGER;
          REPEAT i := 2 TO 4; REPEAT j := 2 TO 4;
            IF i * j = n THEN RETURN (j); END_IF;
          END_REPEAT; END_REPEAT;
          CASE n OF 0, 1 : RETURN (-1); END_CASE;
          RETURN (?);
        END_FUNCTION;
        FUNCTION steps (n : INTEGER) : INTEGER;
          LOCAL count : INTEGER; END_LOCAL;
          IF n > 0 THEN count := 0; END_IF;
          IF n > 1 THEN count := count + 1; END_IF;
          IF n > 5 THEN count := count + 1; END_IF;
          IF n > 50 THEN count := count + 1; END_IF;
          RETURN (count);
        END_FUNCTION;
        ENTITY node; n : INTEGER;
        INVERSE into : SET [0:1] OF link FOR after;
        WHERE
          acyclic_fftt : is_acyclic(SELF, []);
          digits_ffft : digits(n) = 3;
          no_digits_tfff : digits(n) = 0;
          sum_fftt : odd_sum(n) = 9;
          short_sum_ftff : odd_sum(n) = 4;
          down_fftf : countdown(n) = [0, 10];
          empty_tfff : SIZEOF(countdown(n)) = 0;
          factor_fttt : factor(n) = 4;
          has_factor_tftf : EXISTS(factor(n));
          long_tftf : steps(n) = 2;
          inverse_fftf : SIZEOF(into) = 0;
        END_ENTITY;
        RULE total FOR (node);
          LOCAL sum : INTEGER := 0; END_LOCAL;
          REPEAT i := 1 TO SIZEOF(node); sum := sum + node[i].n; END_REPEAT;
        WHERE right_ttttttt : sum = 115; wrong_fffffff : sum = 0;
        END_RULE;";
    let population = "#1=NODE(0); #2=NODE(3); #3=NODE(12); #4=NODE(100);
        #5=LINK(#1,#2); #6=LINK(#2,#1); #7=LINK(#3,#4);";
    assert_named_verdicts(source, population, 13);
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn random_rules_are_accepted_and_always_true_or_false() {
    let source =
        schemas_with_rules(300).new_tree(&mut TestRunner::deterministic()).unwrap().current();
    let population = "#1=PART(); #2=WALL(3); #3=WALL($);
        #4=PROBE(1,2,0.5,'ab',.T.,.RED.,#2,SPAN(2.),(1,2,3),(#1,#2),(0,1));
        #5=PROBE(0,$,0.,'',.U.,$,#1,#2,(),$,(1,0));
        #6=PROBE(5,0,-1.,'b',.F.,.GREEN.,#3,SPAN(0.),(0),(#3),(2,2));";
    let found = verdicts(&source, population);
    let undecided =
        found.lines().filter(|line| line.contains("=invalid") || line.contains("=null"));
    let written = |line: &str| {
        let label = format!("{} :", line.split(['.', ' ']).nth(1).unwrap());
        format!("{line}\n  {}\n", source.lines().find(|rule| rule.starts_with(&label)).unwrap())
    };
    assert_eq!(undecided.map(written).collect::<String>(), "");
    assert!(found.lines().count() > 200 && found.contains("=false") && found.contains("=true"));
}
