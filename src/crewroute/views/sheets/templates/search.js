const form = document.getElementById("search");
const [field, count, found] = form.children;
const customers = [...document.querySelectorAll("#index li")];
const wordsOf = text =>
  text.toLowerCase().replaceAll("ß", "ss").normalize("NFKD").replace(/\p{M}/gu, "")
    .match(/[\p{L}\p{N}]+/gu) ?? [];

field.addEventListener("input", () => {
  const words = wordsOf(field.value);
  const hasAll = test => customers.filter(({dataset}) => words.every(w => test(dataset.words, w)));
  // Whole words come first, so that the id 7 is not lost among the addresses that hold a 7.
  const matches = new Set(words.length ? [
    ...hasAll((text, word) => ` ${text} `.includes(` ${word} `)),
    ...hasAll((text, word) => text.includes(word)),
  ] : []);
  found.replaceChildren(...[...matches].map(each => each.cloneNode(true)));
  count.lastElementChild.textContent = matches.size;
  count.hidden = !words.length;
});
form.addEventListener("submit", event => {
  event.preventDefault();
  found.querySelector("a:last-child")?.click();
});
form.hidden = false;
