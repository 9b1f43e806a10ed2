//! A generated schema with the mix of AP242: about a kilobyte an entity, most of it code.

pub const AP242_ENTITIES: usize = 1726;

pub fn declarations(entities: usize) -> impl Iterator<Item = String> {
    let generator = Generator { entities };
    (0..entities)
        .flat_map(move |index| {
            [
                Some(generator.entity(index)),
                (index % GROUP == 0).then(|| generator.shared_by_group(index)),
            ]
        })
        .flatten()
}

/// So many entities share a select, a defined type and a function.
const GROUP: usize = 8;
/// So many entities make one binary tree of subtypes.
const FAMILY: usize = 16;

struct Generator {
    entities: usize,
}

impl Generator {
    fn name(&self, index: usize) -> String {
        format!("generated_product_concept_{}", index % self.entities)
    }

    fn entity(&self, index: usize) -> String {
        let (name, group, rank) = (self.name(index), index - index % GROUP, index % FAMILY);
        let inheritance = match rank {
            0 if index + 2 >= self.entities => String::new(),
            0 => {
                format!("SUPERTYPE OF (ONEOF ({}, {}))", self.name(index + 1), self.name(index + 2))
            }
            _ => format!("SUBTYPE OF ({})", self.name(index - rank + (rank - 1) / 2)),
        };
        let domain = match index % GROUP {
            0 => "STRING".to_owned(),
            1 => format!("SET [1:?] OF generated_item_{group}"),
            2 => format!("OPTIONAL generated_label_{group}"),
            3 if rank == 3 => format!("LIST [2:?] OF LIST [2:?] OF {}", self.name(index + 7)),
            _ => self.name(index + 28),
        };
        let derived = match index % 10 {
            0 => format!("DERIVE\n  users_{index} : INTEGER := count_users_{group}(SELF);\n"),
            _ => String::new(),
        };
        let other = self.name(index + 63).to_uppercase();
        format!(
            "ENTITY {name}
  {inheritance};
  member_{index} : {domain};
{derived}WHERE
  wr1 : SIZEOF(QUERY(user <* USEDIN(SELF, 'GENERATED.{other}.MEMBER') |
    NOT (('GENERATED.' + '{other}') IN TYPEOF(user)) AND (SIZEOF(QUERY(inner <* USEDIN(user, '') |
    (inner\\{name}.member_{index} :<>: SELF) OR (count_users_{group}(inner) > 2))) = 0))) <= 1;
  wr2 : NOT EXISTS(member_{index}) OR (SIZEOF(['GENERATED.{other}'] * TYPEOF(SELF\\{name}.member_{index})) = 1);
END_ENTITY;\n\n"
        )
    }

    fn shared_by_group(&self, group: usize) -> String {
        let members: Vec<_> = (1..=8).map(|step| self.name(group + 7 * step * step)).collect();
        let label = if group.is_multiple_of(3) {
            "ENUMERATION OF (draft, released, obsolete)"
        } else {
            "STRING"
        };
        let count = |member: &String| {
            format!(
                "  REPEAT i := 1 TO HIINDEX(users);
    IF ('GENERATED.{}' IN TYPEOF(users[i])) AND (found < 100) THEN
      found := found + SIZEOF(USEDIN(users[i], ''));
    END_IF;
  END_REPEAT;\n",
                member.to_uppercase()
            )
        };
        format!(
            "TYPE generated_item_{group} = SELECT ({});
END_TYPE;

TYPE generated_label_{group} = {label};
END_TYPE;

FUNCTION count_users_{group} (item : GENERIC) : INTEGER;
  LOCAL
    found : INTEGER := 0;
    users : BAG OF GENERIC := USEDIN(item, '');
  END_LOCAL;
{}  RETURN (found);
END_FUNCTION;\n\n",
            members.join(",\n  "),
            members.iter().map(count).collect::<String>()
        )
    }
}
