// Uses the pages in the working folder as a reviewer would. Any error of a script fails it.
// Usage: node review.js chromium|firefox-esr [SCENARIO...]. Playwright cannot drive Debian's Firefox, and Puppeteer can.
"use strict";
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { pathToFileURL } = require("node:url");
const puppeteer = require("puppeteer-core");

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const [DESK, TELEPHONE] = [{ width: 1400, height: 800 }, { width: 390, height: 700 }];

/** What a reviewer can do and see on the page at `address`. */
function reviewer(page, address) {
  const texts = selector => page.$$eval(selector, all => all.map(one => (one.innerText ?? one.textContent).replace(/\s+/g, " ").trim()));
  /** Runs `action` in the page, and waits for the event that the page answers. */
  const awaiting = (event, action, argument) =>
    page.evaluate(`new Promise(done => { addEventListener("${event}", () => setTimeout(done, 50), { once: true }); (${action})(${JSON.stringify(argument)}); })`);
  return {
    page,
    texts,
    async open(rest) {
      await page.goto("about:blank");
      await page.goto(address + rest);
    },
    visit: id => awaiting("popstate", hash => (location.hash = hash), id),
    back: () => awaiting("popstate", () => history.back()),
    forward: () => awaiting("popstate", () => history.forward()),
    async search(query) {
      await page.$eval("#search", box => (box.focus(), box.select()));
      await page.keyboard.type(query);
    },
    text: async selector => (await texts(selector))[0],
    /** The rows or the list of the section whose heading starts with `title`. */
    rows: title => page.$$eval("section", (all, start) => [...all.find(one => one.firstChild.textContent.startsWith(start)).querySelectorAll("tr:has(td), li")]
      .map(row => row.innerText.replace(/\s+/g, " ").trim()), title),
  };
}

const includes = (text, ...parts) => parts.forEach(part => assert.ok(text.includes(part), `${JSON.stringify(part)} is not in ${JSON.stringify(text)}`));

/** At three widths nothing sticks out, and no line ends inside a word that a line could hold. */
async function assertWordsAreWhole({ page }) {
  const faults = () => {
    const found = [...document.querySelectorAll("html, main")].filter(box => box.scrollWidth > box.clientWidth).map(box => `${box.tagName} scrolls sideways`);
    const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT), range = new Range();
    for (let text; (text = walker.nextNode()); ) {
      for (const word of text.data.matchAll(/[A-Z]?[a-z]{2,22}/g)) {
        range.setStart(text, word.index);
        range.setEnd(text, word.index + word[0].length);
        if (new Set([...range.getClientRects()].filter(box => box.width > 0).map(box => box.top)).size > 1) found.push(word[0]);
      }
    }
    return found;
  };
  for (const size of [TELEPHONE, { width: 1024, height: 768 }, DESK]) {
    await page.setViewport(size);
    assert.deepEqual(await page.evaluate(faults), [], `${page.url()} at ${size.width}`);
  }
}

async function assertBackKeepsThePlace({ page, open, back, forward, text }, size) {
  const place = () => page.evaluate(() => ({
    top: Math.round(document.querySelector("main").scrollTop + scrollY),
    open: [...document.querySelectorAll("details[open] > summary > a")].map(link => link.textContent),
  }));
  await page.setViewport(size);
  await open("#!inheritance");
  for (const name of ["representation_item", "geometric_representation_item", "curve"]) {
    await page.$eval(`summary:has(> a[href="#${name}"])`, summary => summary.click());
    await page.waitForSelector(`summary:has(> a[href="#${name}"]) + ul`);
  }
  await page.$eval('main a[href="#line"]', link => link.scrollIntoView({ block: "center" }));
  const left = await place();
  assert.ok(left.top > 1000 && left.open.length === 3);
  await page.click('main a[href="#line"]');
  assert.deepEqual([await text("h1"), (await place()).top], ["line", 0]);
  await back();
  assert.deepEqual(await place(), left);
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "line");
  await forward();
  await back();
  await page.reload();
  assert.deepEqual(await place(), left);
}

async function ap242(it) {
  const { page, open, visit, search, text, texts, rows } = it;
  for (const size of [TELEPHONE, DESK]) await assertBackKeepsThePlace(it, size);

  await open("#Product.Frame_Of_Reference");
  includes(await text(".aimed"), "frame_of_reference");
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.hash), "#product.frame_of_reference");

  // The schema has 27 selects that list `product`.
  assert.equal((await rows("Listed in selects")).length, 27);
  const drawn = (await texts("svg text")).join("|");
  includes(drawn, "listed in 27 selects", "frame_of_reference : SET [1:?] OF", "description : OPTIONAL");
  assert.doesNotMatch(drawn, /\.\.|\*/);
  await assertWordsAreWhole(it);

  await search("a");
  await page.$eval("nav", list => (list.scrollTop = 2000));
  await page.keyboard.type("c");
  assert.equal(await page.$eval("nav", list => list.scrollTop), 0);
  for (const [query, heading, aimed] of [
    ["ap242_managed", "ap242_managed_model_based_3d_engineering_mim_lf"],
    ["compatible_dimension", "compatible_dimension"],
    ["product_definition.wr1", "product_definition", "name_attribute"],
    ["cartesian_point.name", "cartesian_point", "representation_item"],
  ]) {
    await search(query);
    await page.keyboard.press("Enter");
    assert.equal((await text("h1")).toLowerCase(), heading);
    if (aimed) includes((await text(".aimed")).toLowerCase(), aimed);
  }

  // It inherits `name` from two supertypes, and each has an address of its own.
  await visit("#dimensional_size_with_datum_feature");
  const names = await page.$$eval('td[data-heading="Name"] a', all => all.filter(link => link.textContent === "name").map(link => link.hash));
  assert.equal(new Set(names).size, 2);
  for (const hash of names) {
    await visit(hash);
    assert.equal(await page.$eval(".aimed a", link => link.hash), hash);
  }

  await visit("#representation_item");
  const sheets = Buffer.from(await page.pdf({ format: "A4" }));
  const printed = execFileSync("pdftotext", ["-", "-"], { input: sheets, encoding: "utf8" });
  includes(printed, "geometric_representation_item", "END_ENTITY", (await texts("main li a")).at(-1));
  assert.doesNotMatch(printed, /Set aside/);
}

async function ifc4(it) {
  const { open, visit, search, text, texts, page } = it;
  await open("#IfcWall.GlobalId");
  assert.equal(await text("h1"), "IfcWall");
  includes(await text(".aimed"), "GlobalId", "IfcRoot");
  await assertWordsAreWhole(it);
  await visit("#IFCWALL.WHERE.CORRECTTYPEASSIGNED");
  includes(await text(".aimed"), "CorrectTypeAssigned");
  await visit("#IfcWall.PlacementForShapeRepresentation");
  assert.ok(await page.$eval(".aimed", rule => rule.checkVisibility()), "the fold of an inherited rule opens");
  await visit("#IfcWall.Nothing");
  assert.equal(await text("h1"), "Not found");
  await search("PlacementForShapeRepresentation");
  assert.ok((await texts("nav a")).includes("IfcProduct.PlacementForShapeRepresentation rule"));
  await search("ifc4.ifcwall.tag");
  assert.deepEqual(await texts("nav a"), ["IfcWall.Tag"]);
  await visit("#IfcRelConnectsWithRealizingElements");
  await assertWordsAreWhole(it);
}

/** What is expected is in the file's own `links` of CRS, and in the connectors that they name. */
async function iso19111(it) {
  const { open, visit, search, text, rows, page } = it;
  await open("#crs");
  assert.deepEqual((await rows("Subtypes")).sort(), ["CompoundCRS", "DGG_ReferenceSystem", "SingleCRS"]);
  assert.deepEqual(await rows("Realised by"), ["CT_CRS"]);
  const associations = await rows("Associations");
  assert.equal(associations.length, 15);
  includes(associations.find(row => row.startsWith("Target")), "are mandatory", "targetCRS : CRS [0..1]", "coordOperationTo : CoordinateOperation [0..*] not navigable");
  includes(associations.find(row => row.includes("geometricCoordinates")), "CRS : CRS [0..1] not navigable");
  includes((await rows("Tagged values")).join("|"), "«FeatureType» isCollection false");
  await assertWordsAreWhole(it);
  await visit("#CompoundCRS.NAME");
  includes(await text(".aimed"), "IdentifiedObject");
  await search("Coordinate Reference Systems");
  await page.keyboard.press("Enter");
  assert.ok((await rows("Classifiers")).includes("CRS"));
}

async function changes(it) {
  const { page, open, back, search } = it;
  const state = () => page.evaluate(() => {
    const visible = [...document.querySelectorAll("section h3")].filter(heading => heading.checkVisibility());
    return { query: document.querySelector("#search").value, isBreaking: document.querySelector("#only-breaking").checked, count: visible.length, first: visible[0].textContent };
  });
  await open("");
  const whole = await state();
  await search("ifcwall");
  const walls = await state();
  assert.ok(walls.first === "IfcWall" && walls.count > 1 && walls.count < whole.count);
  await assertWordsAreWhole(it);
  await page.click("section:not([hidden]) h3 a");
  await search("IfcDoor");
  await page.click("#only-breaking");
  const doors = await state(), shared = await page.evaluate(() => location.search);
  await back();
  assert.deepEqual(await state(), walls);
  await open("?find=IfcDoor#function");
  assert.deepEqual(await state(), whole);
  await open(shared);
  assert.deepEqual(await state(), doors);
  await page.goto("about:blank");
  await page.evaluate(() => void setTimeout(() => history.back()));
  await page.waitForSelector("#shown:not(:empty)");
  assert.deepEqual(await state(), doors);
}

async function main(program, ...wanted) {
  const executablePath = execFileSync("which", [program], { encoding: "utf8" }).trim();
  // Chromium has no sandbox for root, which is who runs this in CI.
  const options = program === "chromium" ? { args: [...QUIET, "--no-sandbox"] } : { browser: "firefox" };
  const browser = await puppeteer.launch({ executablePath, defaultViewport: DESK, timeout: 120_000, ...options });
  try {
    for (const scenario of [ap242, ifc4, iso19111, changes].filter(({ name }) => !wanted.length || wanted.includes(name))) {
      const page = await browser.newPage(), faults = [];
      page.on("pageerror", error => faults.push(String(error)));
      await scenario(reviewer(page, pathToFileURL(`${scenario.name}.html`).href));
      assert.deepEqual(faults, []);
      await page.close();
    }
  } finally {
    await browser.close();
  }
}

main(...process.argv.slice(2));
