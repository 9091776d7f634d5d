"use strict";

// Numbers sort from the largest and text from A; a second press reverses. Empty places stay last.
function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const isText = heading.classList.contains("text");
  const before = heading.getAttribute("aria-sort");
  const ascending = before ? before === "descending" : isText;
  const cell = (row) => row.cells[heading.cellIndex];
  const isEmpty = (row) => !isText && cell(row).dataset.n === undefined;
  const compare = (a, b) =>
    isText
      ? cell(a).textContent.localeCompare(cell(b).textContent, undefined, { numeric: true })
      : cell(a).dataset.n - cell(b).dataset.n || 0;
  body.append(...[...body.rows].sort((a, b) => isEmpty(a) - isEmpty(b) || (ascending ? 1 : -1) * compare(a, b)));
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => sortBy(heading));
}

// Without scripts the buttons stay hidden and every table shows.
for (const tabs of document.querySelectorAll(".tabs")) {
  const buttons = tabs.querySelectorAll(".choices button");
  const tables = tabs.querySelectorAll(".table");
  const show = (chosen) =>
    buttons.forEach((button, index) => {
      button.setAttribute("aria-pressed", index === chosen);
      tables[index].classList.toggle("away", index !== chosen);
    });
  buttons.forEach((button, index) => button.addEventListener("click", () => show(index)));
  tabs.querySelector(".choices").hidden = false;
  show(0);
}

for (const image of document.images) {
  image.addEventListener("click", () => image.classList.toggle("enlarged"));
}

addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
