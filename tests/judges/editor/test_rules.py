"""Editing rules. Without a project, the folder `team` is taken for an overlay on `part25`."""

import pytest
from lsprotocol import types
from pygls.uris import to_fs_path


@pytest.fixture
async def notes(session):
    file = await session.open("team/notes.ron")
    assert file.findings == []
    return file


async def test_findings_and_their_fix(notes):
    sound = notes.text
    await notes.edit("entity.name ==", "'🚲' ~ entity.nmae ==")
    [(code, line)] = notes.findings
    assert code == "bad-rule"
    assert "entity.«nmae»" in line
    assert await notes.fixes() == {"Write `name`": sound.replace("entity.name", "'🚲' ~ entity.name")}
    await notes.edit("rules: [", "rules: ")
    assert [code for code, _ in notes.findings] == ["rule-syntax"]


async def test_definitions(notes):
    async def only(place):
        [found] = await notes.definition(place)
        return found

    assert (await only("is ‸is_round")).startswith('notes.ron: "«is_round(entity: Entity)»"')
    assert '.ron: "«in_scope(' in await only("and ‸in_scope")
    assert '.ron: "«package(' in await only('"‸package(entity)')
    assert (await only('"entity", "‸Entity"')).startswith('express.ron: "«Entity»"')
    assert (await only("(entity: ‸Entity)")).startswith('express.ron: "«Entity»"')
    assert (await only('"‸supertypes"')).startswith('express.ron: "«supertypes»"')
    assert (await only('"‸Class"')).startswith('uml.ron: "«Class»"')
    assert (await only('{ "‸name"')).startswith('uml.ron: "«name»"')
    assert (await only("{parent.‸name}")).startswith('express.ron: "«name»"')
    assert await notes.definition("‸name: ") == []


async def test_a_built_in_file_can_be_followed_further(session, notes):
    params = types.DefinitionParams(**notes.at('"‸package(entity)'))
    [found] = await session.client.text_document_definition_async(params)
    built_in = await session.open(to_fs_path(found.uri))
    assert built_in.findings == []
    assert await built_in.definition('"‸Schema"')


async def test_hover(notes):
    assert "Whether it rolls." in await notes.hover("is ‸is_round")
    assert "supertypes: many Entity" in await notes.hover('"entity", "‸Entity"')
    assert "holds Entity" in await notes.hover("{‸parent.name}")
    assert "A kind of UML" in await notes.hover('"‸Class"')


async def test_completion_knows_the_kind_of_what_comes_before(notes):
    fields = await notes.offers_for("entity.name ==", "entity.‸ ==")
    assert "supertypes" in fields
    assert "foreign" not in fields
    assert await notes.offers_for("in_scope(entity)", "in_scope(entity.‸") == fields
    assert await notes.offers_for("{parent.name}", "{parent.‸}") == fields
    assert await notes.offers_for('"supertypes"', '"sup‸"') == fields

    source, target = await notes.offers('"entity", "‸Entity"'), await notes.offers('"‸Class"')
    assert "Entity" in set(source) - set(target)
    assert "Class" in set(target) - set(source)

    properties = await notes.offers_for('set: { "name"', 'set: { "‸" "name"')
    assert "name" in set(properties) - set(await notes.offers('"‸owner"'))
    assert "owner" not in properties
    assert {"entity", "is_round", "in_scope"} <= set(await notes.offers('when: "‸entity'))


async def test_a_file_that_does_not_parse_still_has_answers(notes):
    await notes.edit("rules: [", "rules: ")
    assert '.ron: "«in_scope(' in (await notes.definition("and ‸in_scope"))[0]
    assert "Whether it rolls." in await notes.hover("is ‸is_round")
    assert "supertypes" in await notes.offers("entity.‸name ==")


async def test_a_mapping_of_its_own_has_its_own_metamodels(session):
    (session.root / "team/manifest.ron").write_text('Mapping(format: 1, extends: "part16")')
    notes = await session.open("team/notes.ron")
    assert ("bad-rule", '"«is_round(entity: Entity)»": Value(') in notes.findings


async def test_other_files_of_ron_are_left_alone(session):
    (session.root / "scene.ron").write_text("Scene(lights: 3)")
    assert (await session.open("scene.ron")).findings == []
