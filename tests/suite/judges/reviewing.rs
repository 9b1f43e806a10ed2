//! The pages, used as a reviewer would, in Chromium and in Firefox.

use crate::{
    corpus::shared,
    support::{Workdir, in_project, workdir::Run},
};

/// Each scenario of `review.js` opens the page of its own name.
fn review(browser: &str) {
    let workdir = Workdir::new();
    let [ap242, ifc2x3, ifc4] =
        ["ap242", "ifc2x3", "ifc4"].map(|name| shared(&format!("corpus/long-form/{name}.exp")));
    let iso19111 = shared("corpus/tool-files/ea21_iso19111.xmi");
    Run::of(workdir.command("convert -m uml2 -o ap242.html").arg(ap242)).succeeds();
    Run::of(workdir.command("convert -o ifc4.html").arg(&ifc4)).succeeds();
    Run::of(workdir.command("convert -o iso19111.html").arg(iso19111)).succeeds();
    Run::of(workdir.command("changes -o changes.html").args([ifc2x3, ifc4])).succeeds();
    Run::of(workdir.tool("node").arg(in_project("tests/judges/review.js")).arg(browser)).succeeds();
}

#[test]
#[ignore = "needs the corpus, Chromium, pdftotext, and puppeteer-core in NODE_PATH"]
fn in_chromium() {
    review("chromium");
}

#[test]
#[ignore = "needs the corpus, firefox-esr, pdftotext, and puppeteer-core in NODE_PATH"]
fn in_firefox() {
    review("firefox-esr");
}
