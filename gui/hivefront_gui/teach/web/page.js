// Steps through a lesson. Every picture, answer and reason was made by Hivefront: records.py
// describes them. This script computes nothing of the run, and writes text only as text.
"use strict";

const byId = (id) => document.getElementById(id);
const lesson = JSON.parse(byId("lesson").textContent);
const PARTS = 10000; // of a panel, in which a dragged point's places are given
const RIGHT = ""; // the key of the reply to a right answer
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

let index = 0; // of the stop
let answered = false;
let chosen = new Set();
let pointed = ""; // the choice that the arrow keys are on
let place = 0; // of the dragged point
let clip = null;
let timer = 0;
const firstAnswers = new Map(); // of a homework, under the position of the stop

const stop = () => lesson.stops[index];
const isLast = () => index === lesson.stops.length - 1;
const panels = () => [...byId("figure").children];
// Where any answer is right, the student may choose again.
const isFree = (asking) => asking.choices.length > 0 && asking.solution.length === 0;
const openQuestion = () => (stop().asking && (!answered || isFree(stop().asking)) ? stop().asking : null);

function element(tag, className, parent) {
  const made = document.createElement(tag);
  made.className = className;
  parent.append(made);
  return made;
}

// Pictures

const images = lesson.pictures.map((picture) => {
  const image = new Image();
  image.src = picture.source;
  return image;
});

function copyPicture(number, canvas) {
  const { base, corner } = lesson.pictures[number];
  if (base !== null) copyPicture(base, canvas);
  canvas.getContext("2d").drawImage(images[number], ...corner);
}

function makePanels(numbers, description) {
  const figure = byId("figure");
  figure.replaceChildren();
  figure.style.setProperty("--panels", numbers.length);
  for (const number of numbers) {
    const [width, height] = lesson.pictures[number].size;
    const panel = element("div", "panel", figure);
    panel.style.setProperty("--aspect", width / height);
    const canvas = element("canvas", "", panel);
    Object.assign(canvas, { width, height });
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", description);
  }
}

function showFrame(number) {
  clearTimeout(timer);
  clip.frames[number].forEach((picture, panel) => copyPicture(picture, panels()[panel].firstChild));
  if (number + 1 < clip.frames.length) {
    timer = setTimeout(showFrame, (1000 * clip.seconds) / clip.frames.length, number + 1);
  }
}

function showClip(next, verdict = "") {
  clip = next;
  byId("text").textContent = `${verdict} ${clip.text}`.trim();
  makePanels(clip.frames[0], clip.text);
  const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  showFrame(still ? clip.frames.length - 1 : 0);
  byId("replay").hidden = clip.frames.length === 1;
}

// Questions

function addSpots(asking) {
  for (const { key, panel, place: [left, top, width, height], round } of asking.spots) {
    const spot = element("div", round ? "spot round" : "spot", panels()[panel]);
    const percent = (share) => `${100 * share}%`;
    Object.assign(spot.style, { left: percent(left), top: percent(top), width: percent(width), height: percent(height) });
    spot.dataset.key = key;
    spot.onclick = () => pick(key);
  }
}

function addChoices(choices) {
  byId("choices").replaceChildren();
  for (const [key, name] of choices) {
    const button = element("button", "", byId("choices"));
    button.textContent = name;
    button.title = `Or type ${key}`;
    button.dataset.key = key;
    button.onclick = () => pick(key);
  }
}

function pick(key) {
  const asking = openQuestion();
  if (!asking) return;
  if (!asking.several) {
    chosen = new Set([key]);
    mark(asking);
  } else if (!chosen.delete(key)) {
    chosen.add(key);
  }
  showControls();
}

function mark(asking) {
  const keys = asking.choices.map(([key]) => key);
  const wrong = keys.find((key) => chosen.has(key) && !asking.solution.includes(key));
  const mistake = wrong ?? asking.solution.find((key) => !chosen.has(key)) ?? RIGHT;
  const again = firstAnswers.has(index);
  if (!again) {
    const names = asking.choices.filter(([key]) => chosen.has(key)).map(([, name]) => name);
    firstAnswers.set(index, { answer: names.join(", "), right: mistake === RIGHT });
  }
  let verdict = mistake === RIGHT ? lesson.right : lesson.wrong;
  if (again && lesson.homework) verdict += ` ${lesson.notCounted}`;
  reply(asking, mistake, isFree(asking) ? "" : verdict);
}

function reply(asking, mistake, verdict) {
  answered = true;
  showClip(asking.replies[mistake], verdict);
  if (isFree(asking)) addSpots(asking);
  byId("figure").focus({ preventScroll: true });
  scrollTo(0, 0);
  showControls();
}

// The dragged point

function putAt(mark, [left, top]) {
  mark.style.left = `${(100 * left) / PARTS}%`;
  mark.style.top = `${(100 * top) / PARTS}%`;
}

function addLabel(panel, at, text, leftwards = at[0] > 0.68 * PARTS) {
  const label = element("div", leftwards ? "values leftwards" : "values", panel);
  label.textContent = text;
  putAt(label, at);
}

function visit(next) {
  const { places, values } = stop().dragging;
  place = next;
  const allowed = places[1][place] !== null;
  panels().forEach((panel, number) => {
    panel.querySelector(".point")?.setAttribute("class", "trail");
    panel.querySelectorAll(".values").forEach((label) => label.remove());
    const at = places[number][place];
    if (at) putAt(element("div", "point", panel), at);
    if (number === (allowed ? 1 : 0)) addLabel(panel, at, values[place]);
  });
}

function moveTo(column, row) {
  const { columns, values } = stop().dragging;
  const within = (value, count) => Math.min(Math.max(Math.round(value), 0), count - 1);
  const next = within(row, values.length / columns) * columns + within(column, columns);
  if (next !== place) visit(next);
}

function startDragging({ places: [onMap], columns, start }) {
  const [map] = panels();
  const [[left, bottom], [right, top]] = [onMap[0], onMap.at(-1)];
  map.classList.add("map");
  map.onpointerdown = map.onpointermove = (event) => {
    if (!event.buttons) return;
    const box = map.getBoundingClientRect();
    const across = ((PARTS * (event.clientX - box.left)) / box.width - left) / (right - left);
    const up = ((PARTS * (event.clientY - box.top)) / box.height - bottom) / (top - bottom);
    moveTo(across * (columns - 1), up * (onMap.length / columns - 1));
  };
  visit(start);
  addLabel(map, onMap[start], "drag me", true);
}

// Homework

function resultRows(student) {
  const questions = new Map();
  lesson.stops.forEach(({ asking }, position) => {
    if (!asking?.number) return;
    if (!questions.has(asking.number)) questions.set(asking.number, { kind: asking.kind, parts: [] });
    questions.get(asking.number).parts.push(firstAnswers.get(position));
  });
  return [...questions].map(([number, { kind, parts }]) => {
    const given = parts.filter(Boolean);
    let result = given.length ? "wrong" : "skipped";
    if (parts.every((part) => part?.right)) result = "right";
    const answer = given.map((part) => part.answer).join(" then ");
    return [lesson.title, student, lesson.homework.seed, number, kind, answer, result];
  });
}

function csvCell(value) {
  // The apostrophe keeps a spreadsheet from running a text as a formula.
  const text = String(value).replace(/^(?=\s*[-=+@].)/, "'");
  return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function handIn() {
  const student = lesson.homework.student || byId("student").value.trim();
  if (!student) {
    byId("text").textContent = "Type your name below, then press Hand in again.";
    byId("student").focus();
    return;
  }
  const rows = resultRows(student);
  const skipped = rows.filter((row) => row.at(-1) === "skipped").map((row) => row[3]);
  const warning = `You have not answered question ${skipped.join(", ")}. Hand in anyway?`;
  if (skipped.length && !confirm(warning)) return;
  const lines = [lesson.homework.columns, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  link.download = lesson.homework.file;
  if (!lesson.homework.student) link.download = link.download.replace(".csv", () => `-${student}.csv`);
  link.click();
  onbeforeunload = null;
  const right = rows.filter((row) => row.at(-1) === "right").length;
  byId("text").textContent =
    `You have ${right} of ${rows.length} right. Your browser has saved ${link.download}. Hand that file in to your teacher.`;
  scrollTo(0, 0);
}

// Steps

function nameOfNext() {
  const asking = openQuestion();
  const waiting = asking && !isFree(asking);
  if (waiting && chosen.size) return "Check";
  if (waiting && !(lesson.homework && asking.number)) return "Reveal";
  if (isLast()) return lesson.homework ? "Hand in" : "The end";
  return waiting ? "Skip" : "Next";
}

function showControls() {
  const name = nameOfNext();
  byId("next").textContent = name;
  byId("next").hidden = name === "The end";
  byId("choices").hidden = !openQuestion();
  byId("back").disabled = index === 0 && !answered;
  byId("links").hidden = name !== "The end";
  byId("naming").hidden = name !== "Hand in" || Boolean(lesson.homework.student);
  for (const button of byId("choices").children) {
    button.setAttribute("aria-pressed", chosen.has(button.dataset.key));
  }
  for (const spot of document.querySelectorAll(".spot")) {
    spot.classList.toggle("chosen", chosen.has(spot.dataset.key));
    spot.classList.toggle("pointed", spot.dataset.key === pointed);
  }
}

function showValue(number) {
  byId("slider").value = number;
  byId("slider-value").textContent = stop().sliding.values[number];
  byId("slider").setAttribute("aria-valuetext", stop().sliding.values[number]);
}

function goTo(next) {
  index = next;
  answered = false;
  chosen = new Set();
  pointed = "";
  const { asking, sliding, dragging } = stop();
  const student = lesson.homework?.student ? `${lesson.homework.student} · ` : "";
  byId("count").textContent = student + (lesson.places?.[index] ?? `${index + 1} of ${lesson.stops.length}`);
  showClip(stop().clip);
  addChoices(asking?.choices ?? []);
  if (asking) addSpots(asking);
  if (dragging) startDragging(dragging);
  byId("sliding").hidden = !sliding;
  if (sliding) {
    byId("slider-title").textContent = sliding.title;
    byId("slider").max = sliding.values.length - 1;
    showValue(sliding.start);
  }
  showControls();
  byId(sliding ? "slider" : "figure").focus({ preventScroll: true });
  scrollTo(0, 0);
}

function goOn() {
  const name = nameOfNext();
  if (name === "Check") mark(stop().asking);
  else if (name === "Reveal") reply(stop().asking, RIGHT, "");
  else if (!isLast()) goTo(index + 1);
}

function goBack() {
  goTo(answered && !isFree(stop().asking) ? index : Math.max(index - 1, 0));
}

function answerByKey(asking, key) {
  const keys = asking.choices.map(([each]) => each);
  if (keys.includes(key.toUpperCase())) {
    pick(key.toUpperCase());
  } else if (key in ARROWS) {
    const way = key === "ArrowRight" || key === "ArrowDown" ? 1 : -1;
    pointed = pointed ? keys.at((keys.indexOf(pointed) + way) % keys.length) : keys.at(way > 0 ? 0 : -1);
    showControls();
  } else if (key === "Enter" && chosen.size && (asking.several || !pointed || chosen.has(pointed))) {
    goOn();
  } else if (pointed && (key === " " || key === "Enter")) {
    pick(pointed);
  } else {
    return false;
  }
  return true;
}

// Returns whether the key had a use.
function useKey({ key, target }) {
  const asking = openQuestion();
  const { dragging } = stop();
  if (key === "PageDown") goOn();
  else if (key === "PageUp") goBack();
  else if (target.matches("input")) return false;
  else if (target.matches("button, a") && (key === " " || key === "Enter")) return false;
  else if (dragging && key in ARROWS) {
    const [right, up] = ARROWS[key].map((way) => way * dragging.stride);
    moveTo((place % dragging.columns) + right, Math.floor(place / dragging.columns) + up);
  } else if (asking?.choices.length) return answerByKey(asking, key);
  else if (key === "ArrowRight" || key === "Enter") goOn();
  else if (key === "ArrowLeft") goBack();
  else return false;
  return true;
}

function start() {
  for (const [address, words] of lesson.links) {
    Object.assign(element("a", "", byId("links")), { href: address, textContent: words });
  }
  byId("next").onclick = () => (nameOfNext() === "Hand in" ? handIn() : goOn());
  byId("back").onclick = goBack;
  byId("replay").onclick = () => showFrame(0);
  byId("slider").oninput = ({ target }) => {
    showValue(target.value);
    answered = Boolean(stop().asking);
    showClip(stop().sliding.clips[target.value]);
    showControls();
  };
  onkeydown = (event) => {
    if (!(event.ctrlKey || event.altKey || event.metaKey) && useKey(event)) event.preventDefault();
  };
  if (lesson.homework) onbeforeunload = (event) => void (firstAnswers.size && event.preventDefault());
  goTo(0);
}

const loaded = (image) => image.complete || new Promise((resolve) => (image.onload = image.onerror = resolve));
Promise.all(images.map(loaded)).then(start);
