const map = document.getElementById("map");
const sites = JSON.parse(document.getElementById("site-data").textContent);
const towns = JSON.parse(document.getElementById("town-data").textContent);
const home = map.getAttribute("viewBox").split(" ").map(Number);
let view = [...home];

function add(parent, tag, attributes) {
  const element = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

// Every site is a circle that can be clicked. Under any other mark the circle is unseen.
const marks = sites.rows.map((row, index) => {
  const [x, y, fill, name] = sites.marks[index], kind = sites.kinds[name], group = document.getElementById("sites");
  const look = { fill, class: `mark ${name}` }, isRound = kind.shape === "circle";
  const shape = isRound ? null : add(group, "path", { d: kind.outline, ...look });
  const circle = add(group, "circle", { cx: x, cy: y, ...(isRound ? look : { fill: "transparent" }) });
  circle.addEventListener("click", () => showSite(row));
  return { x, y, circle, shape, size: kind.size };
});

// In the order of their worth, the towns in view that have room. Lengths are in pixels.
function nameTowns(pixel) {
  const group = document.getElementById("towns"), [spacing, letter, height, offset, most] = [55, 6.8, 15, 6, 30];
  const taken = [...document.querySelectorAll("#numerals text, #epicentre")].map((text) => {
    const x = text.getAttribute("x") / pixel;
    return [x - 16, text.getAttribute("y") / pixel, x + 16];
  });
  const named = [], left = Math.max(view[0], home[0]) / pixel, right = Math.min(view[0] + view[2], home[0] + home[2]) / pixel;
  group.replaceChildren();
  for (const [name, east, south] of towns) {
    const x = east / pixel, y = south / pixel, width = offset + letter * name.length;
    if (named.length === most) break;
    const inView = Math.abs(south - view[1] - view[3] / 2) < (view[3] - height * pixel) / 2;
    if (!inView || named.some(([a, b]) => Math.hypot(a - x, b - y) < spacing)) continue;
    const box = [[x - offset, y, x + width], [x - width, y, x + offset]].find(
      ([from, , to]) => from > left && to < right && !taken.some(([a, b, c]) => from < c && to > a && Math.abs(b - y) < height));
    if (!box) continue;
    const side = box[2] - x > offset + 1 ? 1 : -1;
    taken.push(box);
    named.push([x, y]);
    add(group, "rect", { x: east - 2.5 * pixel, y: south - 2.5 * pixel, width: 5 * pixel, height: 5 * pixel });
    add(group, "text", { x: east + side * offset * pixel, y: south, class: side > 0 ? "after" : "before" }).textContent = name;
  }
}

function showScale(pixel) {
  const bar = document.getElementById("scale"), power = 10 ** Math.floor(Math.log10(160 * pixel));
  const km = power * [5, 2, 1].find((step) => step * power <= 160 * pixel);
  bar.style.width = `${km / pixel}px`;
  bar.textContent = `${Number(km.toPrecision(1))} km`;
}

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
  const pixel = 1 / map.getScreenCTM().a;
  nameTowns(pixel);
  if (!resized) return;
  const radius = sites.radius * pixel * Math.min(2, (home[2] / view[2]) ** 0.3);
  for (const { x, y, circle, shape, size } of marks) {
    circle.setAttribute("r", radius * size);
    shape?.setAttribute("transform", `translate(${x} ${y}) scale(${radius * size})`);
  }
  map.style.fontSize = `${13 * pixel}px`;
  document.getElementById("hatch").setAttribute("patternTransform", `rotate(45) scale(${pixel})`);
  document.getElementById("cross-hatch").setAttribute("patternTransform", `rotate(-45) scale(${pixel})`);
  showScale(pixel);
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
addEventListener("resize", () => show(home));
applySwitches();
show(home);
