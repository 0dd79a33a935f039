// The viewer of branches. It follows common.js. Position 0 of the slider is the overview, and position n is branch n.
const slider = element("slider"), stage = element("stage"), panel = element("branch");
const overview = stage.firstElementChild, overviewSource = new XMLSerializer().serializeToString(overview);
const HALO_MARGIN = 2.5, LEAST_FIT_SCALE = 1.3, ZOOM_STEP = 1.4;
let data = null, position = 0, zoom = 1;

const openBranch = () => data.branches[position - 1];
const halosOf = (number) => [...overview.querySelectorAll(`.halo[data-opens="${number}"]`)];

function withText(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

// Let a branch's line and bar open it. Each gets a halo: a wider shape beneath it, which is tinted and easier to hit.
function makeClickable(branch, number) {
  const partsOf = (selector) => branch.indices.flatMap((idx) => [...overview.querySelectorAll(`${selector}[data-idx="${idx}"]`)]);
  const bars = partsOf(".msc-bar"), lines = partsOf(".msc-species-lines > path");
  for (const part of [...bars, ...lines]) part.dataset.opens = number;
  for (const line of lines) addHalo("path", number, { d: line.getAttribute("d") });
  for (const bar of bars) {
    const { x, y, width, height } = bar.getBBox(), margin = HALO_MARGIN;
    addHalo("rect", number, { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin, rx: 3 });
  }
  const button = halosOf(number).at(-1);
  if (button) setAttributes(button, { tabindex: 0, role: "button", "aria-label": branch.caption });
}

function addHalo(tag, number, shape) {
  const halo = document.createElementNS(overview.namespaceURI, tag);
  setAttributes(halo, { class: "halo", "data-opens": number, ...shape });
  overview.querySelector(".msc-species-lines").before(halo);
}

function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, value);
}

// Give a class to the halos of one branch, and to no others.
function markHalos(name, number) {
  for (const halo of overview.querySelectorAll(".halo")) halo.classList.toggle(name, halo.dataset.opens === String(number));
}

function show(number) {
  const previous = position;
  position = Math.min(Math.max(number, 0), data.branches.length);
  slider.value = position;
  const branch = openBranch();
  panel.hidden = !branch;
  element("note").hidden = Boolean(branch);
  element("back").disabled = element("previous").disabled = !branch;
  element("next").disabled = position === data.branches.length;
  element("download").disabled = Boolean(branch) && !branch.drawing;
  element("caption").textContent = branch ? branch.caption : "Overview";
  element("status").textContent = "";
  element("resolutions").replaceChildren(...(branch?.drawing ? [parse(branch.drawing)] : []));
  element("reason").textContent = branch?.reason ?? "";
  const groups = (branch?.groups ?? []).map((group) => group.map((tip) => data.species[tip]).join(", "));
  element("groups").replaceChildren(...groups.map((names) => withText("li", names)));
  element("lists").replaceChildren(...(branch ? data.lists.flatMap((list, code) => locusList(branch, list, code)) : []));
  markHalos("open", position);
  resize(zoom);
  halosOf(position || previous).at(-1)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function back() {
  const halo = halosOf(position).at(-1);
  show(0);
  halo?.focus();
}

// Return the section that lists the loci with one resolution. A polytomy has no alternatives, and so no lists for them.
function locusList(branch, list, code) {
  const names = data.loci.filter((_, locus) => Number(branch.codes[locus]) === code);
  if (names.length === 0 && !branch.drawing) return [];
  const section = element("list").content.firstElementChild.cloneNode(true);
  section.dataset.resolution = list.resolution;
  section.style.borderColor = list.color;
  const count = names.length === 1 ? "1 locus" : `${names.length.toLocaleString("en")} loci`;
  section.querySelector("h3").textContent = `${list.heading}: ${count}`;
  for (const name of names) section.querySelector("ul").append(withText("li", name));
  const text = names.map((name) => `${name}\n`).join("");
  section.querySelector(".copy").addEventListener("click", () => copy(text, count));
  section.querySelector(".save").addEventListener("click", () => saveFile(`branch-${position}-${list.resolution}.txt`, text, "text/plain"));
  for (const button of section.querySelectorAll("button")) button.disabled = names.length === 0;
  return [section];
}

// A notebook's frame may not use navigator.clipboard, but it may answer a copy command.
function copy(text, count) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  element("status").textContent = copied ? `Copied ${count}.` : "This browser does not allow copying. Download the list.";
}

function downloadTable() {
  const { codes } = openBranch();
  const cell = (text) => (/["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const rows = data.loci.map((name, locus) => `${cell(name)}\t${data.lists[codes[locus]].resolution}\n`);
  saveFile(`branch-${position}.tsv`, `locus\tresolution\n${rows.join("")}`, "text/tab-separated-values");
}

function downloadDrawing() {
  if (position === 0) saveFile("overview.svg", overviewSource, "image/svg+xml");
  else saveFile(`branch-${position}.svg`, openBranch().drawing, "image/svg+xml");
}

// At a zoom of 1 the overview fits the stage's width. A tall one scrolls, rather than shrink until it cannot be read.
function resize(factor) {
  zoom = Math.min(Math.max(factor, 0.25), 32);
  const { width, height } = overview.viewBox.baseVal;
  const forHeight = Math.max(stage.offsetHeight / height, LEAST_FIT_SCALE);
  const scale = zoom * 0.97 * Math.min(stage.offsetWidth / width, forHeight);
  Object.assign(overview.style, { width: `${width * scale}px`, height: `${height * scale}px` });
}

const keys = {
  ArrowLeft: () => show(position - 1),
  ArrowRight: () => show(position + 1),
  Home: () => show(0),
  End: () => show(data.branches.length),
  Escape: back,
  "+": () => resize(zoom * ZOOM_STEP),
  "-": () => resize(zoom / ZOOM_STEP),
  "0": () => resize(1),
};

function press(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if ((event.key === "Enter" || event.key === " ") && event.target.matches(".halo")) {
    event.preventDefault();
    show(Number(event.target.dataset.opens));
    panel.focus();
  } else if (Object.hasOwn(keys, event.key)) {
    event.preventDefault();
    keys[event.key]();
  }
}

async function start() {
  data = await unpack(JSON.parse(element("data").textContent));
  data.branches.forEach((branch, index) => makeClickable(branch, index + 1));
  const numberAt = (event) => Number(event.target.closest("[data-opens]")?.dataset.opens ?? 0);
  stage.addEventListener("click", (event) => {
    if (numberAt(event)) show(numberAt(event));
  });
  stage.addEventListener("mouseover", (event) => markHalos("pointed", numberAt(event)));
  slider.addEventListener("input", () => show(Number(slider.value)));
  document.addEventListener("keydown", press);
  window.addEventListener("resize", () => resize(zoom));
  const buttons = {
    back,
    previous: keys.ArrowLeft,
    next: keys.ArrowRight,
    download: downloadDrawing,
    "download-loci": downloadTable,
    "zoom-in": keys["+"],
    "zoom-out": keys["-"],
    "zoom-reset": keys["0"],
  };
  for (const [id, action] of Object.entries(buttons)) element(id).addEventListener("click", action);
  show(0);
}

resize(1);
start();
