// Draws one step of one switch: the queues as a matrix with a row for each input,
// and beside it the ports and the edges between them.
/* exported drawPicture, shape */
"use strict";

/**
 * The types of story.go and internal/tape. A queue or a pair is input × ports + output.
 * @typedef {{name: string, values: Record<number, number>, points?: boolean}} Registers
 * @typedef {{round?: number, name: string, says: string, to?: "inputs" | "outputs", edges?: number[], values?: number[],
 *   chosen?: number[], chosenAs?: string, matched?: number[], atInputs?: Registers, atOutputs?: Registers}} Step
 * @typedef {{weight: number, most: number, best?: number[]}} Score
 * @typedef {{steps: Step[], waiting: number[], granted?: number[], firstFlow?: number[], atOutputs?: number[], arrived?: number[],
 *   dropped?: number[], crossed?: number[], delivered?: {queue: number, arrival: number}[], joined?: number[], darkInputs?: number[],
 *   darkOutputs?: number[], score?: Score}} Stage
 * @typedef {{slots: Stage[][]}} Pane
 * @typedef {{ports: number, firstSlot: number, panes: Pane[]}} Story
 */

/**
 * What to draw. The last three hold for all steps, so that nothing jumps about.
 * @typedef {object} Scene
 * @property {number} slot
 * @property {Stage} stage
 * @property {Step} step
 * @property {number[]} best a heavier matching than the step's, or none
 * @property {boolean} moving whether to animate the edges
 * @property {number} ports
 * @property {number} longest the longest queue
 * @property {{inputs: boolean, outputs: boolean}} columns whether there are registers at the inputs, and queues at the outputs
 */

/** @typedef {ReturnType<typeof measure>} Layout */

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(parent, tag, attributes) {
	const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
	for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
	return parent.appendChild(element);
}

/**
 * Writes centred text, smaller if it would be wider than its room.
 * @param {Element} parent
 * @param {string} words
 * @param {string} kind its class
 * @param {{x: number, y: number, size: number, room?: number}} place
 */
function write(parent, words, kind, {x, y, size, room = Infinity}) {
	const ems = [...words].reduce((sum, letter) => sum + (".-".includes(letter) ? 0.35 : 0.65), 0) * (kind.includes("chosen") ? 1.1 : 1);
	const text = shape(parent, "text", {class: kind, x, y, "font-size": Math.min(size, room / ems)});
	text.textContent = words;
	return text;
}

const compact = new Intl.NumberFormat("en", {notation: "compact", maximumSignificantDigits: 2});

/**
 * Writes a number in about so many digits.
 * @param {number} value
 * @param {number} digits
 * @param {boolean} padded whether to keep zeros at the end
 */
function brief(value, digits, padded = false) {
	const size = Math.abs(value), whole = String(Math.floor(size)).length;
	const fixed = size.toFixed(Math.max(0, Math.min(2, digits - whole)));
	const text = whole > digits + 1 ? compact.format(size) : padded ? fixed : String(Number(fixed));
	return value < 0 && Number(fixed) > 0 ? (digits < 3 ? "-" : "−") + text : text;
}

/**
 * Shares out the width from left to right: the matrix, the inputs' registers, the ports, and the outputs' columns.
 * @param {DOMRect} box
 * @param {Scene} scene
 */
function measure(box, {ports, columns}) {
	const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
	const top = 2.3 * rem, row = Math.min((box.height - top) / ports, 7 * rem), radius = Math.min(0.45 * row, 1.2 * rem);
	const tight = box.width < 50 * rem, label = 1.3 * rem, register = (tight ? 3.1 : 4.5) * rem;
	const before = columns.inputs ? register : (tight ? 0.6 : 2) * rem, after = register * (columns.outputs ? 2 : 1);
	const shared = box.width - label - before - after - 4 * radius;
	const column = Math.min(shared * (ports > 8 && tight ? 0.78 : 0.65) / ports, Math.max(1.3 * row, 3.2 * rem));
	const span = Math.min(shared - column * ports, 24 * rem);
	const left = label + (shared - column * ports - span) / 2, inputs = left + column * ports + before + radius;
	return {
		rem, top, row, column, radius, register, left, inputs, outputs: inputs + span + 2 * radius,
		size: Math.min(0.62 * row, 1.25 * rem), // of a port's number
		roomy: row >= 3 * rem && column >= 2.8 * rem, // a queue can show its cells one by one
		/** @param {number} port */
		y: port => top + (port + 0.5) * row,
	};
}

/**
 * @param {SVGElement} svg
 * @param {Scene} scene
 */
function drawPicture(svg, scene) {
	const at = measure(svg.getBoundingClientRect(), scene), few = (scene.step.edges?.length ?? 0) <= 40;
	svg.replaceChildren();
	svg.setAttribute("style", `--thick: ${Math.min(0.12 * at.row, 0.3 * at.rem)}px; --thin: ${(few ? 0.09 : 0.05) * at.rem}px; --faint: ${few ? 0.6 : 0.35}`);
	write(svg, "queues, by output", "caption", {x: at.left + at.column * scene.ports / 2, y: 0.5 * at.rem, size: 0.85 * at.rem});
	for (let port = 0; port < scene.ports; port++) {
		const size = Math.min(at.size, at.rem);
		write(svg, String(port), "aside", {x: at.left + (port + 0.5) * at.column, y: at.top - 0.6 * at.rem, size, room: 0.8 * at.column});
		write(svg, String(port), "aside", {x: at.left - 0.8 * at.rem, y: at.y(port), size, room: 1.1 * at.rem});
	}
	scene.stage.waiting.forEach((_, queue) => drawQueue(svg, scene, at, queue));
	drawEdges(svg, scene, at);
	drawPorts(svg, scene, at);
	drawRegisters(svg, scene, at);
	drawOutputs(svg, scene, at);
}

/**
 * The pairs to draw as matched: the matching so far, or those that a cell crosses.
 * @param {Scene} scene
 */
function matchedIn({stage, step}) {
	return stage.crossed?.flatMap((cells, queue) => cells > 0 ? [queue] : []) ?? step.matched ?? [];
}

/**
 * @param {Step} step
 * @param {number} queue
 */
function valueOn(step, queue) {
	return step.values?.[step.edges?.indexOf(queue) ?? -1];
}

/** @param {Step} step */
function hasFractions(step) {
	return step.values?.some(value => !Number.isInteger(value));
}

/**
 * @param {Element} svg
 * @param {Scene} scene
 * @param {Layout} at
 * @param {number} queue
 */
function drawQueue(svg, scene, at, queue) {
	const {stage, step, ports} = scene, input = Math.floor(queue / ports), output = queue % ports;
	const x = at.left + output * at.column, y = at.top + input * at.row, value = valueOn(step, queue);
	const [waiting, granted, arrived, dropped, crossed] = [stage.waiting, stage.granted, stage.arrived, stage.dropped, stage.crossed].map(list => list?.[queue] ?? 0);
	const flow = stage.firstFlow?.[queue], group = shape(svg, "g", {"data-queue": queue}), chosen = step.chosen?.includes(queue) ?? false;
	shape(group, "title", {}).textContent = `Input ${input} to output ${output}: ${waiting} waiting` +
		(granted ? `, ${granted} granted` : "") + (flow ? `, ${flow} of them in the first flow` : "") +
		(value === undefined ? "" : `; ${step.name}: ${value}`);
	const shade = waiting && (at.roomy ? 0.04 : 0.07) + (at.roomy ? 0.16 : 0.33) * waiting / scene.longest;
	shape(group, "rect", {class: "queue", x, y, width: at.column, height: at.row, "fill-opacity": shade});

	const inset = Math.min(0.06 * at.row, 0.14 * at.rem), marks = {
		asked: step.edges?.includes(queue) && !step.values && !chosen, matched: matchedIn(scene).includes(queue), chosen, arrived, dropped, best: scene.best.includes(queue),
	};
	for (const [kind, applies] of Object.entries(marks)) {
		if (applies) shape(group, "rect", {class: "mark " + kind, x: x + inset, y: y + inset, width: at.column - 2 * inset, height: at.row - 2 * inset, rx: inset});
	}

	const digits = at.column >= 2.6 * at.rem ? 3 : 2, room = (at.roomy ? 0.84 : 0.9) * at.column;
	const middle = {x: x + at.column / 2, y: y + at.row * (at.roomy ? 0.47 : 0.5), size: at.roomy ? Math.min(0.35 * at.row, 1.9 * at.rem) : at.size, room};
	const small = Math.min(0.2 * at.row, at.rem), corner = {y: y + 0.9 * small, size: small, room: 0.36 * at.column};
	if (value !== undefined) {
		const padded = hasFractions(step), size = padded ? Math.min(middle.size, room / (0.72 * digits + 0.4)) : middle.size;
		write(group, brief(value, digits, padded), chosen ? "value chosen" : "value", {...middle, size});
	}
	if (waiting && !step.values) write(group, brief(waiting, digits + 1), chosen ? "length chosen" : "length", middle);
	if (waiting && step.values && at.roomy) write(group, brief(waiting, 3), chosen ? "chosen" : "aside", {...corner, x: x + 0.22 * at.column});

	const [note, kind] = dropped ? [`×${dropped}`, "dropped"] : arrived ? [`+${brief(arrived, 3)}`, "arrived"] : crossed ? [`−${crossed}`, "crossed"] : ["", ""];
	if (at.roomy) {
		if (note) write(group, note, kind, {...corner, x: x + 0.72 * at.column});
		if (flow) write(group, `(${brief(flow, 2)})`, chosen ? "flow chosen" : "flow aside", {...corner, x: x + 0.7 * at.column, room: 0.52 * at.column});
		drawCells(group, at, {x, y}, {crossed, granted, waiting: waiting - (arrived - dropped), arrived: arrived - dropped});
	} else if (granted) {
		const side = 0.22 * Math.min(at.row, at.column);
		shape(group, "rect", {class: "cell granted", x: x + at.column - 1.3 * side, y: y + at.row - 1.3 * side, width: side, height: side});
	}
}

/**
 * Draws a queue's cells in a line, with its head on the right, towards the port. Those that wait give way if there is no room.
 * @param {Element} group
 * @param {Layout} at
 * @param {{x: number, y: number}} corner
 * @param {{crossed: number, granted: number, waiting: number, arrived: number}} counts
 */
function drawCells(group, at, {x, y}, counts) {
	const most = 30, room = 0.82 * at.column, height = 0.17 * at.row;
	counts.waiting = Math.min(counts.waiting, Math.max(0, most - counts.crossed - counts.granted - counts.arrived));
	const cells = Object.entries(counts).flatMap(([kind, count]) => Array.from({length: Math.min(count, most)}, () => kind)).slice(0, most);
	const width = Math.min(0.8 * height, room / cells.length);
	cells.forEach((kind, k) => shape(group, "rect", {
		class: "cell " + kind, x: x + (at.column + room) / 2 - (k + 1) * width, y: y + 0.73 * at.row, width: 0.92 * width, height,
	}));
}

/**
 * @param {Element} svg
 * @param {Scene} scene
 * @param {Layout} at
 */
function drawEdges(svg, scene, at) {
	const {stage, step, ports} = scene, layer = shape(svg, "g", {class: "edges"}), tags = shape(svg, "g", {class: "edges"});
	const backwards = step.to === "inputs", [near, far] = [at.inputs + at.radius, at.outputs - at.radius];
	if (stage.darkInputs?.length === ports) shape(svg, "rect", {class: "night", x: at.inputs, y: at.top, width: at.outputs - at.inputs, height: at.row * ports});

	/** @type {{x: number, y: number}[]} */
	const taken = [];
	/** @type {(queue: number, kind: string, sent?: boolean) => void} */
	const draw = (queue, kind, sent = false) => {
		const input = Math.floor(queue / ports), output = queue % ports, ends = [[near, at.y(input)], [far, at.y(output)]];
		const [[x1, y1], [x2, y2]] = sent && backwards ? ends.reverse() : ends, owners = {"data-input": input, "data-output": output};
		const edge = shape(layer, "g", owners), moving = sent && scene.moving;
		const length = Math.hypot(x2 - x1, y2 - y1), head = sent && kind !== "asked" ? Math.min(0.45 * at.row, 0.95 * at.rem) : 0, reach = 1 - 0.8 * head / length;
		shape(edge, "line", {class: `edge ${kind}${moving ? " moving" : ""}`, x1, y1, x2: x1 + reach * (x2 - x1), y2: y1 + reach * (y2 - y1), ...moving && {pathLength: 1}});
		if (head) {
			const turn = Math.atan2(y2 - y1, x2 - x1) * 180 / Math.PI;
			shape(edge, "path", {class: "arrow", d: `M0 0L${-head} ${0.45 * head}V${-0.45 * head}Z`, transform: `translate(${x2} ${y2}) rotate(${turn})`});
		}
		const value = valueOn(step, queue);
		if (!head || value === undefined || !at.roomy || far - near < 7 * at.rem) return;
		// The number goes as near to the arrow's head as the others leave room for.
		const spot = [3, 4.5, 6].filter(rems => (rems + 2) * at.rem < length).map(rems => rems * at.rem / length)
			.map(back => ({x: x2 + back * (x1 - x2), y: y2 + back * (y1 - y2)}))
			.find(({x, y}) => taken.every(other => Math.abs(other.x - x) > 3 * at.rem || Math.abs(other.y - y) > 1.3 * at.rem));
		if (spot) {
			const tag = shape(tags, "g", owners), {x, y} = spot;
			taken.push(spot);
			shape(tag, "rect", {class: "tag", x: x - 1.5 * at.rem, y: y - 0.62 * at.rem, width: 3 * at.rem, height: 1.24 * at.rem, rx: 0.62 * at.rem});
			write(tag, brief(value, 3, hasFractions(step)), "chosen", {x, y, size: 0.9 * at.rem, room: 2.7 * at.rem});
		}
	};

	const sent = step.to !== undefined, matched = matchedIn(scene);
	stage.waiting.forEach((cells, queue) => {
		if (cells > 0 && !sent && !stage.crossed && (ports <= 8 || !step.chosen && !step.matched)) draw(queue, "busy");
	});
	for (const queue of step.edges ?? []) if (sent && !step.chosen?.includes(queue)) draw(queue, "asked", true);
	for (const queue of stage.joined ?? []) if (!matched.includes(queue)) draw(queue, stage.darkInputs?.includes(Math.floor(queue / ports)) ? "dark" : "joined");
	for (const queue of matched) draw(queue, "matched", stage.crossed !== undefined);
	for (const queue of scene.best) draw(queue, "best");
	for (const queue of step.chosen ?? []) draw(queue, "chosen", sent);
}

/**
 * @param {Element} svg
 * @param {Scene} scene
 * @param {Layout} at
 */
function drawPorts(svg, scene, at) {
	const {stage, ports} = scene, matched = matchedIn(scene);
	for (const {side, x, dark, used} of [
		{side: "input", x: at.inputs, dark: stage.darkInputs, used: matched.map(queue => Math.floor(queue / ports))},
		{side: "output", x: at.outputs, dark: stage.darkOutputs, used: matched.map(queue => queue % ports)},
	]) {
		write(svg, side + "s", "caption", {x, y: 0.5 * at.rem, size: 0.85 * at.rem});
		for (let port = 0; port < ports; port++) {
			const state = dark?.includes(port) ? "dark" : used.includes(port) ? "matched" : "";
			shape(svg, "circle", {class: "port " + state, cx: x, cy: at.y(port), r: at.radius, "data-side": side, "data-port": port});
			write(svg, String(port), state === "dark" ? "chosen" : "", {x, y: at.y(port), size: at.size, room: 1.5 * at.radius});
		}
	}
}

/**
 * Writes a headed column of numbers, level with the ports.
 * @param {Element} svg
 * @param {Layout} at
 * @param {number} x
 * @param {string} heading
 * @param {[string | number, number][]} entries by port
 */
function drawColumn(svg, at, x, heading, entries) {
	write(svg, heading, "caption", {x, y: at.top - 0.6 * at.rem, size: 0.8 * at.rem});
	for (const [port, value] of entries) write(svg, brief(value, 3), "register", {x, y: at.y(Number(port)), size: 0.9 * at.size, room: 0.72 * at.register});
}

/**
 * Pointers are also drawn in the matrix, on the queue where a port's search starts.
 * @param {Element} svg
 * @param {Scene} scene
 * @param {Layout} at
 */
function drawRegisters(svg, {step}, at) {
	const size = Math.min(0.26 * Math.min(at.row, at.column), 0.6 * at.rem), offset = at.radius + at.register / 2;
	if (step.atInputs) drawColumn(svg, at, at.inputs - offset, step.atInputs.name, Object.entries(step.atInputs.values));
	if (step.atOutputs) drawColumn(svg, at, at.outputs + offset, step.atOutputs.name, Object.entries(step.atOutputs.values));
	for (const [input, output] of step.atInputs?.points ? Object.entries(step.atInputs.values) : []) {
		shape(svg, "path", {class: "pointer", d: `M${at.left + output * at.column} ${at.y(Number(input)) - size}v${2 * size}l${1.1 * size} ${-size}Z`});
	}
	for (const [output, input] of step.atOutputs?.points ? Object.entries(step.atOutputs.values) : []) {
		shape(svg, "path", {class: "pointer", d: `M${at.left + (Number(output) + 0.5) * at.column - size} ${at.top + input * at.row}h${2 * size}l${-size} ${1.1 * size}Z`});
	}
}

/**
 * Draws the queues behind a speedup, and the cells that leave with the slots that they waited.
 * @param {Element} svg
 * @param {Scene} scene
 * @param {Layout} at
 */
function drawOutputs(svg, {stage, slot, ports, columns}, at) {
	const x = at.outputs + at.radius + at.register / 2, side = 0.6 * at.size;
	if (columns.outputs) drawColumn(svg, at, x + at.register, "queued", [...stage.atOutputs?.entries() ?? []].filter(([, cells]) => cells > 0));
	if (stage.delivered) drawColumn(svg, at, x, "waited", []);
	for (const {queue, arrival} of stage.delivered ?? []) {
		const y = at.y(queue % ports), cell = shape(svg, "g", {class: "delivered"});
		shape(cell, "title", {}).textContent = `From input ${Math.floor(queue / ports)} to output ${queue % ports}; it arrived in slot ${arrival}`;
		shape(cell, "rect", {x: x - 0.36 * at.register, y: y - 0.6 * side, width: side, height: 1.2 * side});
		write(cell, brief(slot - arrival, 3), "waited", {x: x + 0.16 * at.register, y, size: at.size, room: 0.55 * at.register});
	}
}
