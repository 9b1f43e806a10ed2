//! The verdicts on random edits, against answers that are known by other means.

use express_xmi::{Comparison, Input, Model, Subset};

use super::worlds::{Dice, World};
use crate::support::ok;

fn model(world: &World) -> Model {
    ok(Input::new().text("root.exp", world.text()).schema("root").read())
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` search further.
fn edits(count: u64) -> impl Iterator<Item = (World, World)> {
    let setting = |name| std::env::var(name).ok().and_then(|it| it.parse().ok());
    let mut dice = Dice(setting("PROPTEST_RNG_SEED").unwrap_or(1));
    (0..setting("PROPTEST_CASES").unwrap_or(count)).map(move |_| {
        let old = World::random(&mut dice);
        let new = old.edited(&mut dice);
        (old, new)
    })
}

pub fn harms(old: &Model, new: &Model) -> Vec<String> {
    let comparison = ok(Comparison::between(old, new));
    let all = comparison.changes();
    all.filter_map(|it| Some(format!("{}: {}", it.key(), it.reason.as_ref()?))).collect()
}

#[test]
fn a_schema_does_not_differ_from_itself_in_any_context() {
    for (world, _) in edits(15) {
        let whole = ok(Input::new().text("root.exp", world.text()).schema("parts").read());
        for one in [ok(Subset::long_form().cut(&model(&world))), model(&world), whole] {
            assert_eq!(
                ok(Comparison::between(&one, &one)).changes().count(),
                0,
                "{}",
                world.text()
            );
        }
    }
}

#[test]
fn harmless_means_that_no_instance_is_lost() {
    let (mut losing, mut harmless, mut alarms) = (0, 0, 0);
    for (old, new) in edits(600) {
        let is_breaking = !harms(&model(&old), &model(&new)).is_empty();
        if let Some(lost) = old.valid().difference(&new.valid()).next() {
            assert!(is_breaking, "{lost} is lost from\n{}\nto\n{}", old.text(), new.text());
            losing += 1;
        } else {
            *if is_breaking { &mut alarms } else { &mut harmless } += 1;
        }
    }
    println!(
        "{losing} edits lose data. Of the others, {harmless} are harmless and {alarms} breaking"
    );
    assert!(losing > alarms && harmless > 2 * alarms);
}

#[test]
fn long_forms_get_the_verdict_of_their_modules() {
    let (mut agreed, mut stricter, mut milder) = (0, 0, 0);
    for (old, new) in edits(50) {
        let modules = [model(&old), model(&new)];
        let [a, b] = modules.each_ref().map(|it| ok(Subset::long_form().cut(it)));
        let (of_modules, of_long_forms) = (harms(&modules[0], &modules[1]), harms(&a, &b));
        // A long form lacks what is only referenced, if nothing leads to it (G.4.3).
        let kept = Vec::from_iter(a.schemas().flat_map(|it| it.declarations()).map(|it| it.name()));
        let is_entity = |word: &&str| word.len() == 2 && word.starts_with('e');
        let was_there =
            |it: &&String| it.split([' ', ',']).filter(is_entity).all(|it| kept.contains(&it));
        let lost = old.valid().difference(&new.valid()).find(was_there).cloned();
        assert!(
            lost.is_none() || !of_long_forms.is_empty(),
            "{lost:?} is lost from\n{}\nto\n{}",
            old.text(),
            new.text()
        );
        match (of_modules.is_empty(), of_long_forms.is_empty()) {
            (true, false) => stricter += 1,
            (false, true) => milder += 1,
            _ => agreed += 1,
        }
    }
    println!("{agreed} agree. Long forms are stricter in {stricter}, and milder in {milder}");
    assert!(agreed > 20 * (stricter + milder));
}
