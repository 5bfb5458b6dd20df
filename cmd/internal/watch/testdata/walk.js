// The browser test runs this in a page. It presses → until the last step, and
// returns what the page showed, read from its elements alone.
"use strict";
(() => {
	/** @type {(selector: string, within?: ParentNode) => Element[]} */
	const all = (selector, within = document) => [...within.querySelectorAll(selector)];
	/** @type {(selector: string, within?: ParentNode) => string} */
	const text = (selector, within = document) => within.querySelector(selector)?.textContent ?? "";
	/** @type {(words: string) => number[]} */
	const numbers = words => (words.match(/\d+/g) ?? []).map(Number);

	/** @param {Element} section */
	function faultsOf(section) {
		const faults = [], says = all(".says", section)[0], box = section.getBoundingClientRect();
		if (!/^\w.+\.$/.test(text(".says", section))) faults.push("there is no sentence");
		if (/NaN|undefined|Infinity|%!/.test(section.innerHTML)) faults.push("a value is missing");
		if (says.scrollHeight > says.clientHeight + 1 || parseFloat(getComputedStyle(says).fontSize) < innerHeight / 54) faults.push("the sentence does not fit");
		for (const element of all(".picture, .picture > text, .legend li, .step, .totals", section)) {
			const {left, right} = element.getBoundingClientRect();
			if (left < box.left || right > box.right) faults.push(`${element.textContent} is cut off`);
		}
		if (document.documentElement.scrollWidth > innerWidth || document.documentElement.scrollHeight > innerHeight) faults.push("the page scrolls");
		return faults;
	}

	const views = [];
	for (let last = false; !last; document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}))) {
		last = all("#forward:disabled").length > 0;
		for (const [pane, section] of all("section").entries()) {
			views.push({
				pane, slot: Number(text("#slot")), step: numbers(text("#position"))[0], name: text(".step", section).replace(/^round \d+: /, ""),
				faults: faultsOf(section), queued: numbers(text(".totals", section).replaceAll(",", ""))[0], dark: all(".picture .port.dark", section).length,
				lengths: all("[data-queue]", section).map(queue => Number(text(".length", queue))),
				delivered: all(".delivered", section).map(cell => [...numbers(text("title", cell)), Number(text(".waited", cell))]),
				matched: all(".edges > g:has(.matched)", section).map(edge => ["data-input", "data-output"].map(name => Number(edge.getAttribute(name)))),
			});
		}
	}
	return views;
})();
