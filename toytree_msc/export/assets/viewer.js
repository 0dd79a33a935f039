// The viewer of samples or loci. It follows common.js.
const packed = JSON.parse(element("frames").textContent);
const slider = element("slider"), locus = element("locus"), stage = element("stage");
const FRAME_MILLISECONDS = 350, HOVER_PIXELS = [0, 2, -2, 4, -4];
let zoom = 1, timer = null, latest = 0, source = stage.innerHTML;

function sideBySide(drawings) {
  const whole = document.createElementNS(drawings[0].namespaceURI, "svg");
  const { width, height } = drawings[0].viewBox.baseVal;
  const columns = Math.min(drawings.length, Math.ceil(Math.sqrt(2 * drawings.length * height / width)));
  drawings.forEach((drawing, i) => {
    drawing.setAttribute("x", (i % columns) * width);
    drawing.setAttribute("y", Math.floor(i / columns) * height);
    whole.append(drawing);
  });
  whole.setAttribute("viewBox", `0 0 ${columns * width} ${Math.ceil(drawings.length / columns) * height}`);
  whole.style.backgroundColor = "white";
  return whole;
}

async function show() {
  const request = ++latest, index = Number(slider.value);
  const [caption, texts] = await unpack(packed[index]);
  if (request !== latest) return;
  const drawing = locus.value === "all" ? sideBySide(texts.map(parse)) : parse(texts[Number(locus.value)]);
  source = new XMLSerializer().serializeToString(drawing);
  stage.replaceChildren(drawing);
  element("caption").textContent = caption;
  element("counter").textContent = `${index + 1} / ${packed.length}`;
  resize(zoom);
}

function resize(factor) {
  zoom = Math.min(Math.max(factor, 0.25), 32);
  const drawing = stage.firstElementChild, { width, height } = drawing.viewBox.baseVal;
  const scale = zoom * 0.99 * Math.min(stage.offsetWidth / width, stage.offsetHeight / height);
  const across = (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth;
  const down = (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight;
  Object.assign(drawing.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  stage.scrollTo(across * stage.scrollWidth - stage.clientWidth / 2, down * stage.scrollHeight - stage.clientHeight / 2);
}

function step(by) {
  slider.value = Number(slider.value) + by;
  show();
}

function play() {
  const advance = () => step(slider.value === slider.max ? -packed.length : 1);
  timer = timer ? clearInterval(timer) : setInterval(advance, FRAME_MILLISECONDS);
  element("play").textContent = timer ? "Pause" : "Play";
}

// Light up the line under the pointer, its descendants, and its ancestors.
function light(event) {
  stage.querySelectorAll(".lit").forEach((path) => path.classList.remove("lit"));
  const near = HOVER_PIXELS.map((by) => document.elementFromPoint(event.clientX + by, event.clientY + by));
  const hit = [event.target, ...near].find((found) => found?.matches(".msc-genes path"));
  if (!hit) return;
  const paths = [...hit.parentNode.children];
  const above = new Set([hit.dataset.vertex]), below = new Set(above);
  for (const { dataset } of paths) if (above.has(dataset.vertex)) above.add(dataset.parent);
  for (const { dataset } of paths.reverse()) if (below.has(dataset.parent)) below.add(dataset.vertex);
  for (const path of paths) path.classList.toggle("lit", above.has(path.dataset.vertex) || below.has(path.dataset.vertex));
}

function download() {
  saveFile(`frame-${Number(slider.value) + 1}.svg`, source, "image/svg+xml");
}

const keys = {
  ArrowLeft: () => step(-1),
  ArrowRight: () => step(1),
  Home: () => step(-packed.length),
  End: () => step(packed.length),
  " ": play,
  "+": () => resize(zoom * 1.4),
  "-": () => resize(zoom / 1.4),
  "0": () => resize(1),
};
document.addEventListener("keydown", (event) => {
  const taken = event.ctrlKey || event.metaKey || event.altKey || (event.key === " " && event.target.matches("button, select"));
  if (taken || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
});
slider.addEventListener("input", show);
locus.addEventListener("change", show);
stage.addEventListener("mousemove", light);
stage.addEventListener("mouseover", light);
window.addEventListener("resize", keys["0"]);
const buttons = { play, download, "zoom-in": keys["+"], "zoom-out": keys["-"], "zoom-reset": keys["0"] };
for (const [id, action] of Object.entries(buttons)) element(id).addEventListener("click", action);
show();
