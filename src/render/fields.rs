//! Makes a misspelt field an error in the filters that take its name as text. minijinja would take
//! it for one that no item has.

use minijinja::{
    Environment, Error, State, Value, filters,
    value::{Kwargs, Rest, ValueOrKwargs},
};

use super::view::check_path;

pub(super) fn check_in_filters(environment: &mut Environment) {
    // Each with the place of the argument that names a field, where that can go without `attribute=`.
    let filters = [
        ("selectattr", Some(1), Value::from_function(filters::selectattr)),
        ("rejectattr", Some(1), Value::from_function(filters::rejectattr)),
        ("groupby", Some(1), Value::from_function(filters::groupby)),
        ("sum", Some(1), Value::from_function(filters::sum)),
        ("join", Some(2), Value::from_function(filters::join)),
        ("map", None, Value::from_function(filters::map)),
        ("sort", None, Value::from_function(filters::sort)),
        ("unique", None, Value::from_function(filters::unique)),
        ("min", None, Value::from_function(filters::min)),
        ("max", None, Value::from_function(filters::max)),
    ];
    for (name, place, filter) in filters {
        environment.add_filter(name, move |state: &mut State, arguments: Rest<ValueOrKwargs>| {
            let arguments: Vec<Value> = arguments.0.into_iter().map(Value::from).collect();
            check(&arguments, place)?;
            filter.call(state, &arguments)
        });
    }
}

fn check(arguments: &[Value], place: Option<usize>) -> Result<(), Error> {
    let named = arguments.last().cloned().and_then(|last| Kwargs::try_from(last).ok());
    let named = named.and_then(|named| named.peek::<Value>("attribute").ok());
    let paths =
        named.as_ref().or(place.and_then(|place| arguments.get(place))).and_then(Value::as_str);
    let Some((paths, list)) = paths.zip(arguments.first()) else { return Ok(()) };
    // Looking at the first item of something that is no list could use it up.
    let first = list.len().and_then(|_| list.try_iter().ok()?.next());
    paths
        .split(',')
        .try_for_each(|path| first.iter().try_for_each(|item| check_path(item, path.trim())))
}
