// Shows the section that the address names. Without a script, the page shows them all.
function showSection() {
  const target = document.getElementById(location.hash.slice(1));
  const section = target ? target.closest("section") : document.getElementById("overview");
  for (const each of document.querySelectorAll("section")) {
    each.classList.toggle("shown", section ? each === section : each.matches(".page"));
  }
  document.documentElement.dataset.shows = section?.matches(".instance") ? "instance" : "pages";
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${(section ?? target).id}` ? "page" : null;
  }
  if (target?.matches("details")) target.open = true;
  target?.scrollIntoView();
}
document.documentElement.dataset.shows = "pages";
addEventListener("DOMContentLoaded", showSection);
addEventListener("hashchange", showSection);
