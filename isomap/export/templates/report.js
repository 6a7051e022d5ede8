const map = document.getElementById("map");
const sites = JSON.parse(document.getElementById("site-data").textContent);
const home = map.getAttribute("viewBox").split(" ").map(Number);
let view = [...home];

const circles = sites.rows.map((row, index) => {
  const circle = document.createElementNS(map.namespaceURI, "circle");
  const [x, y, fill, kind] = sites.marks[index];
  for (const [name, value] of Object.entries({ cx: x, cy: y, fill, class: kind })) circle.setAttribute(name, value);
  circle.addEventListener("click", () => showSite(row));
  return document.getElementById("sites").appendChild(circle);
});

function showSite(row) {
  const table = document.createElement("table");
  sites.columns.forEach((name, index) => {
    if (row[index] === null || row[index] === "") return;
    const line = table.insertRow();
    line.insertCell().textContent = name;
    line.insertCell().textContent = row[index];
  });
  document.getElementById("details").replaceChildren(table);
}

function show(next) {
  const resized = next[2] !== view[2] || next === home;
  view = [...next];
  map.setAttribute("viewBox", view.join(" "));
  if (!resized) return;
  const pixel = 1 / map.getScreenCTM().a;
  for (const circle of circles) circle.setAttribute("r", sites.radius * pixel * Math.min(2, (home[2] / view[2]) ** 0.3));
  map.style.fontSize = `${13 * pixel}px`;
}

function zoom(factor, x = view[0] + view[2] / 2, y = view[1] + view[3] / 2) {
  if (view[2] * factor > 2 * home[2] || view[2] * factor < home[2] / 300) return;
  show([x - (x - view[0]) * factor, y - (y - view[1]) * factor, view[2] * factor, view[3] * factor]);
}

map.addEventListener("wheel", (event) => {
  event.preventDefault();
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
  zoom(event.deltaY > 0 ? 1.25 : 0.8, point.x, point.y);
}, { passive: false });

let grip = null;
map.addEventListener("pointerdown", (event) => { grip = event; });
addEventListener("pointerup", () => { grip = null; });
addEventListener("pointermove", (event) => {
  if (!grip) return;
  const pixel = 1 / map.getScreenCTM().a;
  show([view[0] - (event.clientX - grip.clientX) * pixel, view[1] - (event.clientY - grip.clientY) * pixel, view[2], view[3]]);
  grip = event;
});

document.getElementById("zoom-in").onclick = () => zoom(0.6);
document.getElementById("zoom-out").onclick = () => zoom(1 / 0.6);
document.getElementById("zoom-home").onclick = () => show(home);

function applySwitches() {
  for (const input of document.querySelectorAll("input[data-layer]")) {
    for (const part of document.querySelectorAll(`[data-part="${input.dataset.layer}"]`)) {
      part.style.display = input.checked ? "" : "none";
    }
  }
}
addEventListener("change", applySwitches);
applySwitches();
show(home);
