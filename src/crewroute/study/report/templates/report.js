let shownAddress;

// Shows the section that the address names. Without a script, the page shows them all.
function showSection() {
  const target = document.getElementById(location.hash.slice(1));
  const section = target ? target.closest("section") : document.getElementById("overview");
  for (const each of document.querySelectorAll("section")) {
    each.classList.toggle("shown", !section || each === section);
  }
  document.documentElement.dataset.shows = section?.matches(".instance") ? "instance" : "pages";
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${(section ?? target).id}` ? "page" : null;
  }
  if (target?.matches("details")) target.open = true;
  if (history.state) scrollTo(0, history.state.top);
  else target?.scrollIntoView();
  shownAddress = location.href;
}

// On Back the browser would scroll while the section is still hidden, so the page keeps the place.
function keepPlace() {
  // The browser's own jump to a new address comes before that section is shown, and is no place.
  if (location.href === shownAddress) history.replaceState({top: scrollY}, "");
}

// A map's download is the picture in the page, which spares the file a copy of each.
function offerMap(event) {
  const link = event.target.closest(".map a[download]");
  if (!link) return;
  const picture = new XMLSerializer().serializeToString(link.closest(".map").querySelector("svg"));
  link.href = `data:image/svg+xml,${encodeURIComponent(picture)}`;
}

function unpackDownloads() {
  document.querySelectorAll("a[download$='.gz']").forEach(async link => {
    const unpacked = (await fetch(link.href)).body.pipeThrough(new DecompressionStream("gzip"));
    const headers = {"Content-Type": "application/octet-stream"};
    link.href = URL.createObjectURL(await new Response(unpacked, {headers}).blob());
    link.download = link.download.slice(0, -".gz".length);
  });
}

document.documentElement.dataset.shows = "pages";
history.scrollRestoration = "manual";
addEventListener("DOMContentLoaded", showSection);
addEventListener("DOMContentLoaded", unpackDownloads);
addEventListener("hashchange", showSection);
addEventListener("scrollend", keepPlace);
addEventListener("click", keepPlace);
addEventListener("click", offerMap);
