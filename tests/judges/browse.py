"""Uses a page of the html dialect in headless Chromium as a reviewer would, or has Mermaid draw.

Usage: browse.py ap242|library|modules|fits|changes|markup|mermaid FILE. Any console error or request fails it.
MERMAID_JS names a copy of mermaid.min.js.
"""

import os
import pathlib
import shutil
import sys
import time

from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def ap242(page, address):
    start = time.monotonic()
    page.goto(address)
    page.keyboard.press("/")
    page.keyboard.type("product_definition")
    page.keyboard.press("Enter")
    heading = page.locator("h1")
    expect(heading).to_have_text("product_definition")
    print(f"opened, searched and shown in {time.monotonic() - start:.2f} s")
    expect(page.locator("pre")).to_contain_text("ENTITY product_definition")
    page.get_by_role("link", name="In UML").click()
    expect(page.locator("main")).to_contain_text("5.7.2")
    page.go_back()

    page.locator("main table a[href='#product_definition_formation']").first.click()
    expect(heading).to_have_text("product_definition_formation")
    page.locator("main svg a[href='#product']").first.click()
    expect(heading).to_have_text("product")
    page.go_back()
    page.reload()
    expect(heading).to_have_text("product_definition_formation")

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_role("link", name="Set aside").click()
    expect(page.locator("main")).to_contain_text("rules are not mapped")


def library(page, address):
    page.goto(address + "#course")
    rows = page.locator("section", has_text="Attributes in exchange order").locator("tr:has(td)")
    cells = [[" ".join(text.split()) for text in row.locator("td").all_inner_texts()] for row in rows.all()]
    # ISO 10303-21: supertypes in the order of SUBTYPE OF, a shared one once, and `*` for what became derived.
    assert cells == [
        ["1", "title", "title", "holding", "As on the cover."],
        ["2 *", "shelf", "INTEGER", "holding derived in recording", ""],
        ["3", "minutes", "INTEGER", "recording", ""],
        ["4", "bound", "binding", "print", ""],
        ["5", "teacher", "person", "course", ""],
    ], cells
    expect(page.locator(".tree > li > :first-child")).to_have_text(["holding", "recording", "print", "course"])
    expect(page.locator(".comment").first).to_have_text("A book that comes with a disc.")
    expect(page.locator(".note")).to_have_text("Note The disc is lent with it.")
    expect(page.locator(".example")).to_have_text("Example Welsh in ten weeks.")

    def targets():
        return " ".join(page.locator("pre a").evaluate_all("links => links.map(link => decodeURIComponent(link.hash.slice(1)))"))

    assert targets() == (
        "course recording print course.teacher person course.where.sturdy print.bound binding.sewn"
        " is_named course.teacher person.title _library print"
    ), targets()
    page.locator("pre a", has_text="title").click()
    expect(page.locator("h1")).to_have_text("person")
    expect(page.locator(".aimed")).to_contain_text("title")
    assert targets() == "person person.title person.courses course course.teacher", targets()
    page.goto(address + "#holding")
    assert targets() == "holding holding.title title holding.shelf", targets()
    page.goto(address + "#is_named")
    assert targets() == "is_named is_named@30.19", "a parameter hides the type of its name"
    page.goto(address + "#tally")
    # Each is the line and the column of a declaration in library.exp.
    assert targets().replace("tally@", "") == (
        "tally person 34.18 33.16 36.33 person.title 35.27 36.10"
        " 33.21 36.10 35.9 34.12 35.9 37.11 person.title 35.9 33.16 33.21"
    ), targets()
    page.locator("pre a", has_text="twice").click()
    expect(page.locator("h1")).to_have_text("tally")
    expect(page.locator(".aimed")).to_have_text("twice")


def modules(page, address):
    """The page of modules.exp as a library."""

    def words(locator):
        return [" ".join(text.split()) for text in locator.all_inner_texts()]

    def rows(title):
        return words(page.locator("section", has=page.locator("h2", has_text=title)).locator("tr:has(td):visible"))

    def links(selector):
        return page.locator(f"{selector} a").evaluate_all("all => all.map(it => `${it.textContent}>${it.hash.slice(1)}`)")

    def visit(name, heading):
        page.goto(f"{address}#{name}")
        expect(page.locator("h1")).to_have_text(heading)

    def same(found, expected):
        assert found == expected, found

    visit("", "Library")
    same(rows("Schemas"), ["garden 1 1 0", "seeds 2 1 1", "sheds 3 1 0", "soil 4 0 2"])
    page.get_by_label("Filter by name").fill("EDS sh")
    same(rows("Schemas"), ["sheds 3 1 0"])
    visit("_library", "Not found")

    for query, found in [("tool", ["tool sheds", "tool soil"]), ("seeds", ["seeds schema"]), ("library", [])]:
        page.get_by_label("Search").fill(query)
        same(sorted(words(page.locator("nav a"))), found)
    page.get_by_label("Search").fill("stale")
    page.keyboard.press("Enter")
    expect(page.locator(".aimed")).to_contain_text("nowhere is not defined")

    # What `seeds` only REFERENCEs does not reach `garden`.
    visit("_garden.row", "row")
    expect(page.locator(".comment")).to_have_text("Grown from a packet in a bed, <b>deep</b>.")
    same(links(".comment"), ["a packet>_seeds.packet"])
    same(links(".rule"), ["source>_garden.row.source", "meant_for>_seeds.packet.meant_for"])

    visit("_sheds.tool", "tool")
    same(links("pre")[-1], "plot>_soil.bed")
    same(rows("Attributes"), ["1 lies_on LIST [1:2] OF bed tool"])
    visit("_sheds", "sheds")
    same(links(".rule")[:3], ["soil>_soil", "bed>_soil.bed", "plot>_soil.bed"])
    visit("_soil", "soil")
    same(rows("Interfaced by"), ["seeds REFERENCE the whole schema", "sheds USE bed AS plot, tended, season"])
    visit("_soil.bed", "bed")
    same(rows("by name"), ["sheds USE FROM soil AS plot"])

    visit("_soil.tended", "tended")
    same(rows("Members"), ["tended in soil bed", "sown in seeds packet", "stored in sheds tool"])
    visit("_seeds.sown", "sown")
    same(rows("Members"), ["tended in soil bed", "sown in seeds packet"])
    visit("_soil.season", "season")
    same(rows("Items"), ["spring season", "autumn late in sheds"])


def fits(page, address):
    """Nothing sticks out or scrolls sideways, in up to 30 views of each sort, on a desk or a telephone."""
    overflows = """() => {
        const some = ids => ids.filter((_, at) => at % Math.ceil(ids.length / 30) === 0);
        const longest = declarations.toSorted((a, b) => b.name.length - a.name.length).slice(0, 10);
        const ids = ["", "!left-out", "!inheritance", "!set-aside", ...[...schemas, ...longest, ...some(declarations)].map(item => item.id)];
        return [...ids, ...some(classifiers).map(node => `!uml/${node.id}`)].filter(id => {
            history.replaceState(null, "", `#${encodeURIComponent(id)}`);
            show();
            for (const details of view.querySelectorAll("details")) details.open = true;
            const scrolls = [document.documentElement, ...document.querySelectorAll("nav, main, pre, .scroll")];
            const outside = text => text.getBBox().x < 0 || text.getBBox().x + text.getBBox().width > text.ownerSVGElement.viewBox.baseVal.width;
            return scrolls.some(one => one.scrollWidth > one.clientWidth) || [...view.querySelectorAll("svg text")].some(outside);
        });
    }"""
    page.goto(address)
    for width in [1400, 390]:
        page.set_viewport_size({"width": width, "height": 800})
        clipped = page.evaluate(overflows)
        assert not clipped, (width, clipped)


def changes(page, address):
    """The same for the page of `changes`."""
    overflows = """() => {
        for (const details of document.querySelectorAll("details")) details.open = true;
        const boxes = [document.documentElement, ...document.querySelectorAll("table, nav, section, li, pre")];
        return boxes.filter(box => box.scrollWidth > box.clientWidth).map(box => box.textContent.slice(0, 80));
    }"""
    page.goto(address)
    expect(page.locator("section pre").first).to_be_visible()
    for width in [1400, 390]:
        page.set_viewport_size({"width": width, "height": 800})
        clipped = page.evaluate(overflows)
        assert not clipped, (width, clipped)


def markup(page, address):
    page.goto(address + "#a")
    expect(page.locator("h1")).to_have_text('<b>bold</b> & "x"')
    expect(page.locator(".comment")).to_have_text("</script><img src=x><!-- ]]>")
    assert page.locator("img, b").count() == 0


def mermaid(page, _address):
    """Prints the words of the picture, with those in italics between slashes."""
    page.add_script_tag(path=os.environ["MERMAID_JS"])
    draw = """async source => {
        document.body.innerHTML = (await mermaid.render("picture", source)).svg;
        document.querySelectorAll("em").forEach(italic => italic.replaceWith(`/${italic.textContent}/`));
        return document.body.innerText;
    }"""
    print(page.evaluate(draw, pathlib.Path(sys.argv[2]).read_text("utf-8")))


def main(scenario, file):
    address, faults = pathlib.Path(file).resolve().as_uri(), []
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
        scenarios = {it.__name__: it for it in [ap242, library, modules, fits, changes, markup, mermaid]}
        scenarios[scenario](page, address)
    assert not faults, faults


main(*sys.argv[1:])
