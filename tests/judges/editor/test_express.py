"""Editing schemas."""

import os
import subprocess

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

FLEET, PARTS = "fleet/fleet.exp", "parts/parts.exp"
# An edit for each kind of error, none of which is in a place that the tests ask about.
FLAWS = [
    ("SCHEMA", "SCHEMA"),
    ("  extras :", "  seat : ;\n  extras :"),
    ("  extras :", "  seat : saddle;\n  extras :"),
    ("= 0;\nEND_ENTITY;", "= 0;"),
    ("END_FUNCTION;", "IF THEN\nEND_FUNCTION;"),
    ("USE FROM", "USE FROM nowhere;\nUSE FROM"),
]


@pytest.fixture(params=FLAWS)
async def fleet(session, request):
    file = await session.open(FLEET)
    await file.edit(*request.param)
    assert bool(file.findings) == (request.param != FLAWS[0])
    return file


async def test_findings_come_and_go_at_the_right_column(session):
    fleet = await session.open(FLEET)
    assert fleet.findings == []
    await fleet.edit("front : wheel", "front : wheal")
    assert fleet.findings == [("undefined-name", "(* größer 🚲 *) front : «wheal»;")]
    await fleet.edit("wheal", "wheel")
    await fleet.edit("front.spokes", "front.spoke")
    assert fleet.findings == [("doubtful-name", "laced : front.«spoke» > 0;")]


async def test_an_unsaved_edit_shows_in_the_modules_that_use_it(session):
    fleet, parts = await session.open(FLEET), await session.open(PARTS)
    await parts.edit("spokes", "rods")
    await fleet.checked()
    assert fleet.findings == [("doubtful-name", "laced : front.«spokes» > 0;")]
    await parts.edit("rods : INTEGER", "rods : ")
    await fleet.checked()
    [finding] = session.client.diagnostics[fleet.uri]
    assert finding.related_information[0].location.uri == parts.uri


async def test_definitions(fleet):
    wheel = ["parts.exp: ENTITY «wheel»"]
    assert await fleet.definition("front : wh‸eel") == wheel
    assert await fleet.definition("'PARTS.‸WHEEL'") == wheel
    assert await fleet.definition("part, wheel‸,") == wheel
    assert await fleet.definition("'PAR‸TS.WHEEL'") == ["parts.exp: SCHEMA «parts»;"]
    assert await fleet.definition("front.‸spokes") == ["parts.exp: «spokes» : INTEGER;"]
    assert await fleet.definition("one.‸front") == ["fleet.exp: (* größer 🚲 *) «front» : wheel;"]
    assert await fleet.definition("(‸one.front") == [
        "fleet.exp: FUNCTION label(«one» : bicycle) : STRING;"
    ]
    assert await fleet.definition("SIZ‸EOF") == []


async def test_references_reach_the_modules_that_use_this_one(session):
    parts = await session.open(PARTS)
    assert await parts.references("ENTITY ‸wheel") == [
        "fleet.exp: (* größer 🚲 *) front : «wheel»;",
        "fleet.exp: SUBTYPE OF («wheel»);",
        "fleet.exp: USE FROM parts (part, «wheel», finish);",
        (
            "fleet.exp: no_third : SIZEOF(QUERY(extra <* extras | 'PARTS.«WHEEL»' IN TYPEOF(extra)))"
            " = 0;"
        ),
        'parts.exp: (*"parts.«wheel»" A round <<express:parts.part,part>>. *)',
    ]


async def test_hover_has_remarks_and_inherited_attributes(fleet):
    wheel = await fleet.hover("front : ‸wheel")
    assert "  code : STRING; -- from part\n  coat : finish; -- from part\n  spokes :" in wheel
    assert "A round part." in wheel
    assert r"Anything with a \*part number\* \<of its own\>." in await fleet.hover("OF ‸part")
    assert "As the maker prints it." in await fleet.hover("front\\part.‸code")
    assert "from part, redeclared in spare" in await fleet.hover("ENTITY ‸spare")
    assert "extra : part" in await fleet.hover("TYPEOF(‸extra)")


async def test_hover_has_the_mapping_and_its_clause(session):
    fleet = await session.open(FLEET)
    assert "**part25**, clause 5.5" in await fleet.hover("ENTITY ‸spare")
    await fleet.edit("RETURN (", "RETURN ((")
    assert 'name="Spare"' in await fleet.hover("ENTITY ‸spare")


async def test_completion(fleet):
    attributes = ["code", "coat", "spokes"]
    assert await fleet.offers_for("front.spokes > 0", "front.‸") == attributes
    assert await fleet.offers_for("front.spokes > 0", "EXISTS(SELF.front.sp‸ ") == attributes
    assert await fleet.offers_for("TYPEOF(extra))) = 0", "TYPEOF(extra.‸") == ["code", "coat"]
    assert await fleet.offers_for("front.spokes > 0", "front\\‸") == ["wheel", "part", "spare"]
    assert await fleet.offers_for("(one.front\\part.code);", "(one.front\\part.‸") == attributes[:2]
    assert await fleet.offers_for("SELF\\part.code : STRING(8)", "SELF\\‸") == ["wheel", "part"]
    assert await fleet.offers_for("SELF\\part.code : STRING(8)", "SELF\\wheel.‸") == attributes
    assert await fleet.offers_for("spokes > 0", "coat = finish.‸") == ["matt", "gloss"]
    assert await fleet.offers_for("'PARTS.WHEEL'", "'PARTS.‸'") == [
        "FINISH",
        "PART",
        "WHEEL",
        "BELL",
    ]
    assert await fleet.offers("FROM ‸parts") == ["parts"]
    assert "bell" in await fleet.offers_for("(part, wheel, finish);", "(part, ‸")
    assert {"front", "wheel", "SIZEOF", "AND"} <= set(await fleet.offers("laced : ‸"))
    assert await fleet.offers("größer ‸") == []


async def test_symbols(fleet):
    client = fleet.client
    [schema] = await client.text_document_document_symbol_async(
        types.DocumentSymbolParams(fleet.id)
    )
    assert [it.name for it in schema.children] == ["spare", "bicycle", "label"]
    assert [it.name for it in schema.children[1].children][-3:] == ["extras", "laced", "no_third"]
    found = await client.workspace_symbol_async(types.WorkspaceSymbolParams("whl"))
    assert [(it.name, it.container_name) for it in found] == [("wheel", "parts")]


async def test_rename(fleet):
    parts = (fleet.session.root / PARTS).read_text()
    assert await fleet.renamed("front : ‸wheel", "hoop") == {
        "fleet.exp": fleet.text.replace("wheel", "hoop").replace("WHEEL", "HOOP"),
        "parts.exp": parts.replace("wheel", "hoop"),
    }
    assert await fleet.renamed("SELF\\part.‸code", "serial") == {
        "fleet.exp": fleet.text.replace("code", "serial"),
        "parts.exp": parts.replace("code", "serial"),
    }


async def test_a_name_given_by_as_is_renamed_on_its_own(session):
    fleet = await session.open(FLEET)
    await fleet.edit("finish);", "finish, bell AS gong);\nTYPE noise = gong; END_TYPE;")
    assert await fleet.renamed("= ‸gong", "chime") == {
        "fleet.exp": fleet.text.replace("gong", "chime")
    }
    assert "chime AS gong" in (await fleet.renamed("‸bell AS", "chime"))["fleet.exp"]


@pytest.mark.parametrize(
    ("place", "name", "reason"),
    [
        ("front : ‸wheel", "select", "reserved"),
        ("front : ‸wheel", "bell", "taken"),
        ("front : ‸wheel", "bicycle", "no longer mean the same"),
        ("front.‸spokes", "coat", "taken"),
        ("QUERY(‸extra", "front", "no longer mean the same"),
    ],
)
async def test_a_rename_that_would_do_harm_is_refused(session, place, name, reason):
    fleet = await session.open(FLEET)
    await fleet.edit("TYPEOF(extra)", "TYPEOF(extra) + TYPEOF(front)")
    with pytest.raises(JsonRpcException, match=reason):
        await fleet.renamed(place, name)


async def test_a_mention_that_may_mean_another_attribute_is_left_and_told(session):
    fleet = await session.open(FLEET)
    await fleet.edit(
        "END_SCHEMA",
        "ENTITY lock; code : STRING; END_ENTITY; TYPE kit = SELECT (lock, part);\n"
        "WHERE SELF.code <> ''; END_TYPE; END_SCHEMA",
    )
    assert "SELF.code <>" in (await fleet.renamed("SELF\\part.‸code", "serial"))["fleet.exp"]
    assert "fleet.exp:23:12" in session.client.messages[0].message


def printed(*arguments):
    command = [os.environ["EXPRESS_XMI"], *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


async def test_formatting_is_that_of_the_command(session):
    fleet = await session.open(FLEET)
    tidy = printed("format", fleet.path, "-I", session.root, "--inputs-only")
    await fleet.edit("ENTITY spare\n  SUBTYPE", "entity   spare subtype")
    assert await fleet.formatted() == tidy
    broken = "FUNCTION label(one : bicycle) : STRING;\n  RETURN (one.   ); -- soon\nEND_FUNCTION;"
    await fleet.edit("one.front\\part.code);", "one.   ); -- soon")
    formatted = await fleet.formatted()
    assert broken in formatted
    assert formatted.split("FUNCTION")[0] == tidy.split("FUNCTION")[0]


async def test_line_ends_of_windows_are_kept(session):
    path = session.root / FLEET
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n").replace(b"ENTITY", b"entity"))
    fleet = await session.open(FLEET)
    assert await fleet.definition("front.‸spokes") == ["parts.exp: «spokes» : INTEGER;"]
    formatted = await fleet.formatted()
    assert "END_ENTITY;\r\n" in formatted
    assert formatted.count("\n") == formatted.count("\r\n")


async def test_fixes(session):
    fleet = await session.open(FLEET)
    sound = fleet.text
    await fleet.edit("front : wheel", "front : wheal")
    assert await fleet.fixes() == {"Write `wheel`": sound}
    await fleet.edit("wheal", "bell")
    fixed = (await fleet.fixes())["Add USE FROM parts (bell);"]
    assert "finish);\nUSE FROM parts (bell);\n" in fixed


async def test_the_nearer_of_two_editions_is_taken(session):
    for name in [FLEET, PARTS]:
        copy = session.root / "next" / name
        copy.parent.mkdir(parents=True)
        copy.write_text((session.root / name).read_text().replace("spokes", "rods"))
    (session.root / "parts/draft_7.exp").write_text("SCHEMA parts; END_SCHEMA;")
    assert (await session.open(FLEET)).findings == []
    assert (await session.open(f"next/{FLEET}")).findings == []


async def test_a_project_names_folders_levels_and_mappings(session):
    (session.root / "parts").rename(session.root.parent / "library")
    (session.root / "express-xmi.ron").write_text(
        """Project(format: 1, input: ["fleet"], include: ["../library"], deny: ["doubtful-name"],
        outputs: [Output(to: "a.xmi", rules: ["team"]), Output(to: "a.uml", mapping: "uml2")])"""
    )
    fleet = await session.open(FLEET)
    wheel = await fleet.hover("front : ‸wheel")
    assert "**part25**, clause T1, rule round" in wheel
    assert "**uml2**" in wheel
    await fleet.edit("front.spokes", "front.spoke")
    [finding] = session.client.diagnostics[fleet.uri]
    assert finding.severity == types.DiagnosticSeverity.Error
    project = await session.open("express-xmi.ron")
    await project.edit("doubtful-name", "doubtful-nam")
    assert "«doubtful-nam»" in project.findings[0][1]
