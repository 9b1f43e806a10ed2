"""Uses a page of the html dialect in headless Chromium as a reviewer would, or has Mermaid draw.

Usage: browse.py ap242|markup|mermaid FILE. Any console error or request fails it.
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
    expect(heading).to_have_text("Product_definition")
    print(f"opened, searched and shown in {time.monotonic() - start:.2f} s")
    expect(page.locator("pre")).to_contain_text("ENTITY product_definition")
    expect(page.locator("main")).to_contain_text("5.7.2")

    page.locator("main table").get_by_role("link", name="Product_definition_formation", exact=True).first.click()
    expect(heading).to_have_text("Product_definition_formation")
    page.locator("main svg a[href='#product']").first.click()
    expect(heading).to_have_text("Product")
    page.go_back()
    page.reload()
    expect(heading).to_have_text("Product_definition_formation")

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_role("link", name="Set aside").click()
    expect(page.locator("main")).to_contain_text("rules are not mapped")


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
        {"ap242": ap242, "markup": markup, "mermaid": mermaid}[scenario](page, address)
    assert not faults, faults


main(*sys.argv[1:])
