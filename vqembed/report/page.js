// The viewer shows the original beside what became of it, all at the same place and zoom.
"use strict";

const ZOOMS = [0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 32];
const FIRST_ZOOM = 3;
const ICON_WIDTH = 128;
const TILE_SIDE = 144;
const KEY_STEP = 60;
const WHEEL_STEP = 60;

const viewer = document.getElementById("viewer");
const panes = document.getElementById("panes");

// `x` and `y` are the point of the picture that lies in the middle of each pane.
const view = { x: 0, y: 0, zoom: 1, width: 1, height: 1 };

// Returns where the picture's edge goes: centred if it fits, and otherwise so that it covers the pane.
function edge(centre, size, room) {
  const length = size * view.zoom;
  const wanted = room / 2 - centre * view.zoom;
  return length <= room ? (room - length) / 2 : Math.min(0, Math.max(room - length, wanted));
}

function draw() {
  const { clientWidth, clientHeight } = panes.querySelector(".viewport");
  const left = edge(view.x, view.width, clientWidth);
  const top = edge(view.y, view.height, clientHeight);
  view.x = (clientWidth / 2 - left) / view.zoom;
  view.y = (clientHeight / 2 - top) / view.zoom;
  for (const image of panes.querySelectorAll("img")) {
    image.style.left = `${Math.round(left)}px`;
    image.style.top = `${Math.round(top)}px`;
    image.style.width = `${view.width * view.zoom}px`;
    image.style.height = `${view.height * view.zoom}px`;
  }
  document.getElementById("zoom").value = `${view.zoom}×`;
}

function move(right, down) {
  view.x += right / view.zoom;
  view.y += down / view.zoom;
  draw();
}

function zoomBy(steps) {
  view.zoom = ZOOMS[ZOOMS.indexOf(view.zoom) + steps] ?? view.zoom;
  draw();
}

function paneFor(figure) {
  const pane = document.createElement("figure");
  const frame = document.createElement("div");
  frame.className = "viewport";
  frame.append(figure.querySelector("img").cloneNode());
  pane.append(frame, figure.querySelector("figcaption").cloneNode(true));
  return pane;
}

function enlarge(event) {
  const image = event.currentTarget.querySelector("img");
  const version = image.closest(".version");
  const figures = new Set([version.querySelector("figure"), ...image.closest(".pair").children]);
  panes.replaceChildren(...[...figures].map(paneFor));
  document.getElementById("viewer-name").textContent = version.dataset.name;

  const box = image.getBoundingClientRect();
  const byKeyboard = event.detail === 0;
  view.width = image.naturalWidth;
  view.height = image.naturalHeight;
  view.x = view.width * (byKeyboard ? 0.5 : (event.clientX - box.left) / box.width);
  view.y = view.height * (byKeyboard ? 0.5 : (event.clientY - box.top) / box.height);
  viewer.showModal();
  const room = panes.querySelector(".viewport").clientWidth;
  view.zoom = Math.max(FIRST_ZOOM, ...ZOOMS.filter((zoom) => zoom * Math.max(view.width, view.height) <= room));
  draw();
}

for (const button of document.querySelectorAll("figure button")) {
  button.addEventListener("click", enlarge);
  const image = button.querySelector("img");
  const [width, height] = ["width", "height"].map((name) => Number(image.getAttribute(name)));
  const side = Math.max(width, height);
  const room = button.closest(".tile") ? TILE_SIDE : 2 * ICON_WIDTH;
  if (side <= Math.min(room, ICON_WIDTH)) {
    image.classList.add("small");
    image.style.width = `${width * Math.floor(room / side)}px`;
  } else if (room === TILE_SIDE) {
    image.style.width = `${Math.max(1, width * Math.min(1, room / side))}px`;
  }
}

document.getElementById("zoom-in").addEventListener("click", () => zoomBy(1));
document.getElementById("zoom-out").addEventListener("click", () => zoomBy(-1));
document.getElementById("close").addEventListener("click", () => viewer.close());
window.addEventListener("resize", () => viewer.open && draw());

let dragged = null;
panes.addEventListener("pointerdown", (event) => {
  panes.setPointerCapture(event.pointerId);
  dragged = event;
});
panes.addEventListener("pointermove", (event) => {
  if (dragged?.pointerId === event.pointerId) {
    move(dragged.clientX - event.clientX, dragged.clientY - event.clientY);
    dragged = event;
  }
});
panes.addEventListener("lostpointercapture", () => (dragged = null));

// A touchpad sends many small turns, which add up to one step.
let turned = 0;
panes.addEventListener("wheel", (event) => {
  event.preventDefault();
  turned += event.deltaY;
  if (Math.abs(turned) >= WHEEL_STEP) {
    zoomBy(-Math.sign(turned));
    turned = 0;
  }
});

const KEYS = {
  ArrowLeft: () => move(-KEY_STEP, 0),
  ArrowRight: () => move(KEY_STEP, 0),
  ArrowUp: () => move(0, -KEY_STEP),
  ArrowDown: () => move(0, KEY_STEP),
  "+": () => zoomBy(1),
  "-": () => zoomBy(-1),
};
viewer.addEventListener("keydown", (event) => KEYS[event.key]?.());
