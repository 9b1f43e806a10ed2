// Where the reader was in each entry of the history: the open folds, the scroll position and the link that was followed.
const START = { folds: [], top: 0, pageTop: 0, link: -1 };
const places = new Map();
let entryKey;
history.scrollRestoration = "manual";

// What a closed fold holds is not counted, since it may not have been built yet.
const isUnfolded = element => !element.parentElement.closest("details:not([open])");
const reachableLinks = () => [...view.querySelectorAll("a")].filter(one => isUnfolded(one.closest("summary")?.parentElement ?? one));

/** Notes the place in the entry that is being left, and gives it. */
function leave(followed = document.activeElement) {
  const folds = [...view.querySelectorAll("details")].filter(isUnfolded).map(fold => fold.open);
  const place = { folds, top: view.scrollTop, pageTop: scrollY, link: reachableLinks().indexOf(followed) };
  places.set(entryKey, place);
  try { sessionStorage.setItem(entryKey, JSON.stringify(place)); } catch { /* It then lasts until the page is closed. */ }
  return place;
}

/** The place that was noted for the present entry, if any. */
function arrive() {
  entryKey = history.state?.key ?? `express-xmi ${Math.random()}`;
  history.replaceState({ key: entryKey }, "");
  try { return places.get(entryKey) ?? JSON.parse(sessionStorage.getItem(entryKey)); } catch { return null; }
}

function returnTo({ folds, top, pageTop, link }) {
  let at = 0;
  // The collection is live, so it grows as folds build what they hold.
  for (const fold of view.getElementsByTagName("details")) {
    if (!isUnfolded(fold) || !folds[at++]) continue;
    fold.open = true;
    fold.dispatchEvent(new Event("toggle"));
  }
  if (link >= 0) reachableLinks()[link]?.focus({ preventScroll: true });
  view.scrollTop = top;
  scrollTo(0, pageTop);
}

// Paper cannot be unfolded. A tree is printed as far as it is open, since the whole may be hundreds of pages.
addEventListener("beforeprint", () => {
  const closed = [...view.querySelectorAll("details:not([open])")].filter(fold => fold.matches(".many") || !fold.closest(".tree"));
  for (const fold of closed) Object.assign(fold, { open: true }).dispatchEvent(new Event("toggle"));
  addEventListener("afterprint", () => closed.forEach(fold => (fold.open = false)), { once: true });
});
