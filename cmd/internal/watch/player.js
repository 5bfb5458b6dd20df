// Moves through the story, and fills in all of the page but the pictures.
/* global drawPicture, shape */
"use strict";

/**
 * A place in the story: a step of a stage of a slot, each counted from 0. A pane
 * whose stage has fewer steps waits at its last.
 * @typedef {{slot: number, stage: number, step: number, inRounds: boolean}} Place
 */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T}
 */
function the(selector, type, within = document) {
	const element = within.querySelector(selector);
	if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
	return element;
}

/** @param {number[]} [counts] */
function total(counts = []) {
	return counts.reduce((sum, count) => sum + count, 0);
}

/** @param {Stage} stage */
function backlog(stage) {
	return total(stage.waiting) + total(stage.granted) + total(stage.atOutputs);
}

/** @param {number} count */
function grouped(count) {
	return count.toLocaleString("en");
}

/** @type {Story} */
const story = JSON.parse(the("#story", HTMLScriptElement).text);
const sections = [...document.querySelectorAll("section")], slotCount = story.panes[0].slots.length;
const slider = the("#slider", HTMLInputElement), rounds = the("#rounds", HTMLInputElement), pace = the("#pace", HTMLSelectElement);

/** @type {Place[]} */
const places = story.panes[0].slots.flatMap((stages, slot) => stages.flatMap((_, stage) => {
	const length = Math.max(...story.panes.map(pane => pane.slots[slot][stage].steps.length));
	return Array.from({length}, (_, step) => ({slot, stage, step, inRounds: step < length - 1}));
}));

const allStages = story.panes.flatMap(pane => pane.slots.flat());
const longest = allStages.reduce((most, stage) => Math.max(most, ...stage.waiting), 1);
const columnsOf = story.panes.map(pane => pane.slots.flat()).map(stages => ({
	inputs: stages.some(stage => stage.steps.some(step => step.atInputs)),
	outputs: stages.some(stage => stage.atOutputs),
}));

let now = 0; // in places
let timer = 0; // 0 while paused

/**
 * @param {Stage} stage
 * @param {Step} step
 */
function toneOf(stage, step) {
	if (stage.arrived) return "arrive";
	if (stage.darkInputs?.length === story.ports && !stage.score) return "dark";
	return step.to ?? (step.values ? "held" : stage.score || stage.crossed ? "match" : "");
}

/**
 * Names the marks that a picture has.
 * @param {HTMLElement} section
 * @param {Step} step
 */
function fillLegend(section, step) {
	const legend = the(".legend", HTMLElement, section), picture = the(".picture", SVGElement, section);
	legend.replaceChildren();
	legend.appendChild(document.createElement("li")).textContent = `numbers: ${step.values ? step.name.replace(/ (to|and) .*/, "") : "cells waiting"}`;
	if (picture.querySelector(".flow")) legend.appendChild(document.createElement("li")).textContent = "(first flow)";
	for (const [kind, name] of [
		["mark arrived", "arrival"], ["mark dropped", "drop"], ["mark asked", "request"], ["mark chosen", step.chosenAs ?? ""], ["mark matched", "matched"],
		["mark best", "a best matching"], ["cell granted", "granted"], ["edge joined", "joined"], ["port dark", "dark"], ["pointer", "pointer"],
	]) {
		if (picture.getElementsByClassName(kind).length === 0) continue;
		const item = legend.appendChild(document.createElement("li"));
		const d = {"pointer": "M2 0L14 8L2 16Z", "edge joined": "M2 8H14", "port dark": "M0 8a8 8 0 0 0 16 0a8 8 0 0 0 -16 0"}[kind] ?? "M1 1H15V15H1Z";
		shape(shape(item, "svg", {viewBox: "0 0 16 16", style: "--thick: 4px"}), "path", {class: kind, d});
		item.append(name);
	}
}

/**
 * Sets a sentence, in smaller letters if it needs them.
 * @param {HTMLElement} box
 * @param {string} sentence
 */
function say(box, sentence) {
	box.textContent = sentence;
	box.style.fontSize = "";
	for (let size = parseFloat(getComputedStyle(box).fontSize); box.scrollHeight > box.clientHeight + 1 && size > 8; size *= 0.95) box.style.fontSize = `${size}px`;
}

/**
 * @param {HTMLElement} section
 * @param {Stage[]} past the stages up to this one
 * @param {boolean} done whether the matching is known yet
 */
function fillFigures(section, past, done) {
	const {score} = past[past.length - 1];
	const delivered = total(past.map(stage => stage.delivered?.length ?? 0)), dropped = total(past.map(stage => total(stage.dropped)));
	the(".totals", HTMLElement, section).textContent =
		`${grouped(backlog(past[past.length - 1]))} queued · ${grouped(delivered)} delivered` + (dropped ? ` · ${grouped(dropped)} dropped` : "");
	the(".score", HTMLElement, section).style.visibility = score ? "" : "hidden";
	the(".weight", HTMLElement, section).textContent = score ? `weight ${done ? grouped(score.weight) : "?"}, best ${grouped(score.most)}` : "";
	the(".gauge span", HTMLElement, section).style.width = score && done ? `${100 * score.weight / score.most}%` : "0";
}

/**
 * @param {number} side
 * @param {boolean} moving
 */
function showPane(side, moving) {
	const section = sections[side], pane = story.panes[side], columns = columnsOf[side];
	const place = places[now], stages = pane.slots[place.slot].slice(0, place.stage + 1), stage = stages[place.stage];
	const done = place.step >= stage.steps.length - 1, step = stage.steps[done ? stage.steps.length - 1 : place.step];
	section.dataset.tone = toneOf(stage, step);
	the(".step", HTMLElement, section).textContent = (step.round ? `round ${step.round}: ` : "") + step.name;
	say(the(".says", HTMLElement, section), step.says);
	const best = done && stage.score?.best || [];
	drawPicture(the(".picture", SVGElement, section), {slot: story.firstSlot + place.slot, stage, step, best, moving, ports: story.ports, longest, columns});
	fillLegend(section, step);
	fillFigures(section, [...pane.slots.slice(0, place.slot).flat(), ...stages], done);
	the(".now", SVGElement, section).setAttribute("x", String(place.slot));
}

/** @param {boolean} moving */
function show(moving = false) {
	const {slot} = places[now], first = places.findIndex(place => place.slot === slot), steps = places.filter(place => place.slot === slot).length;
	the("#slot", HTMLElement).textContent = String(story.firstSlot + slot);
	the("#position", HTMLElement).textContent = `step ${now - first + 1} of ${steps}`;
	slider.value = String(slot);
	for (const id of ["#back", "#previous-slot"]) the(id, HTMLButtonElement).disabled = now === 0;
	for (const id of ["#forward", "#next-slot"]) the(id, HTMLButtonElement).disabled = now === places.length - 1;
	for (const side of sections.keys()) showPane(side, moving);
	if (!timer) rememberPlace();
}

let remembering = 0;

/** Puts the place in the address once it has stood for a moment, since browsers limit how often that may change. */
function rememberPlace() {
	clearTimeout(remembering);
	remembering = setTimeout(() => {
		const {slot} = places[now];
		history.replaceState(null, "", `#slot=${story.firstSlot + slot}&step=${now - places.findIndex(place => place.slot === slot) + 1}`);
	}, 300);
}

function followAddress() {
	const wanted = new URLSearchParams(location.hash.slice(1)), slot = Number(wanted.get("slot")) - story.firstSlot;
	const steps = places.filter(place => place.slot === slot);
	now = Math.max(0, places.indexOf(steps[Number(wanted.get("step")) - 1] ?? steps[0]));
	show();
}

/** @param {1 | -1} direction */
function step(direction) {
	let next = now + direction;
	while (places[next]?.inRounds && !rounds.checked) next += direction;
	if (!places[next]) return;
	now = next;
	show(direction > 0 && (!timer || Number(pace.value) >= 500));
}

/** @param {number} slot past the last is the last step */
function goTo(slot) {
	now = slot >= slotCount ? places.length - 1 : places.findIndex(place => place.slot >= slot && (rounds.checked || !place.inRounds));
	show();
}

/** @param {boolean} on */
function play(on) {
	clearInterval(timer);
	if (on && now === places.length - 1) goTo(0);
	timer = on ? setInterval(() => {
		step(1);
		if (now === places.length - 1) play(false);
	}, Number(pace.value)) : 0;
	the("#play", HTMLElement).textContent = on ? "Pause" : "Play";
	for (const section of sections) the(".says", HTMLElement, section).ariaLive = on ? "off" : "polite";
	rememberPlace();
}

/** @param {number} by */
function changePace(by) {
	pace.selectedIndex = Math.max(0, Math.min(pace.length - 1, pace.selectedIndex + by));
	play(timer !== 0);
}

/**
 * Returns an action that first pauses.
 * @param {() => void} action
 */
function byHand(action) {
	return () => {
		play(false);
		action();
	};
}

/** @type {Record<string, () => void>} by the id of a button */
const buttons = {
	"back": byHand(() => step(-1)),
	"forward": byHand(() => step(1)),
	"previous-slot": byHand(() => goTo(places[now].slot - 1)),
	"next-slot": byHand(() => goTo(places[now].slot + 1)),
	"play": () => play(!timer),
};

/** @type {Record<string, (() => void) | undefined>} by a key, in lower case */
const keys = {
	"arrowleft": buttons.back, "pageup": buttons.back, "arrowright": buttons.forward, "pagedown": buttons.forward,
	"arrowup": buttons["previous-slot"], "arrowdown": buttons["next-slot"], " ": buttons.play,
	"home": byHand(() => goTo(0)), "end": byHand(() => goTo(slotCount)),
	"+": () => changePace(1), "=": () => changePace(1), "-": () => changePace(-1),
	"r": () => rounds.click(),
	"f": () => document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
	"?": () => the("#keys", HTMLElement).togglePopover(),
};

/**
 * Draws the backlog after each slot, to one scale in all panes.
 * @param {SVGElement} svg
 * @param {Pane} pane
 */
function drawTimeline(svg, pane) {
	const highest = allStages.reduce((most, stage) => Math.max(most, stage.crossed ? backlog(stage) : 0), 1);
	svg.setAttribute("viewBox", `0 0 ${slotCount} 1`);
	pane.slots.forEach((stages, x) => {
		const last = stages[stages.length - 1], height = 0.08 + 0.92 * backlog(last) / highest;
		const kind = last.darkInputs ? "dark" : stages.some(stage => stage.score?.best) ? "lighter" : "";
		shape(svg, "rect", {class: kind, x, y: 1 - height, width: slotCount > 150 ? 1 : 0.88, height});
	});
	shape(svg, "rect", {class: "now", width: slotCount > 150 ? 1 : 0.88, height: 1});
	svg.addEventListener("click", event => {
		const box = svg.getBoundingClientRect();
		play(false);
		goTo(Math.floor(slotCount * (event.clientX - box.left) / box.width));
	});
}

/**
 * Fades the edges of all ports but the one that is pointed at.
 * @param {Event} event
 */
function pointAt({target}) {
	const {side, port} = target instanceof SVGElement ? target.dataset : {};
	for (const edge of document.querySelectorAll(".edges > g")) edge.classList.toggle("faded", side !== undefined && edge.getAttribute(`data-${side}`) !== port);
}

for (const [id, action] of Object.entries(buttons)) the("#" + id, HTMLElement).addEventListener("click", action);
document.addEventListener("keydown", event => {
	const action = keys[event.key.toLowerCase()];
	if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
	event.preventDefault();
	action();
});
document.addEventListener("keyup", event => event.key === " " && event.preventDefault()); // or it would also press the button in focus
document.addEventListener("pointerover", pointAt);
slider.max = String(slotCount - 1);
slider.addEventListener("input", byHand(() => goTo(Number(slider.value))));
pace.addEventListener("change", () => changePace(0));
addEventListener("resize", () => show());
addEventListener("hashchange", followAddress);
story.panes.forEach((pane, k) => drawTimeline(the(".timeline", SVGElement, sections[k]), pane));
followAddress();
