//go:build browser

package report

import (
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/switchsim/switchsim/internal/browsertest"
	"github.com/switchsim/switchsim/results"
)

var (
	folder      = flag.String("folder", "", "also test the report in this result folder")
	screenshots = flag.String("screenshots", "", "save screenshots in this folder")
)

// inspect returns what is wrong with the open page.
const inspect = `(() => {
	const faults = [], root = document.documentElement;
	for (const fold of document.querySelectorAll('details')) fold.open = true;
	if (root.scrollWidth > root.clientWidth) faults.push('the page scrolls sideways');
	if (document.querySelector('script, img')) faults.push('text became markup');
	for (const figure of document.querySelectorAll('figure')) {
		const svg = figure.querySelector('svg'), box = svg.getBoundingClientRect();
		if (box.width < 280 || box.height < 40 || !svg.querySelector('path')) faults.push(figure.id + ' is not drawn');
		if (!figure.querySelector('td')) faults.push(figure.id + ' has no numbers');
		const texts = [...svg.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect()]);
		texts.forEach(([text, a], i) => {
			if (a.left < box.left - 1 || a.right > box.right + 1 || a.top < box.top - 1 || a.bottom > box.bottom + 1)
				faults.push(figure.id + ' cuts off ' + text);
			for (const [other, b] of texts.slice(0, i))
				if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
					faults.push(figure.id + ' has ' + text + ' over ' + other);
		});
	}
	for (const cell of document.querySelectorAll('th, dd, .opening > :first-child p')) {
		const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), range = new Range();
		while (walker.nextNode())
			for (const word of walker.currentNode.data.matchAll(/(?<![\w-])[a-z][a-z-]{2,20}(?![\w-])/g)) {
				range.setStart(walker.currentNode, word.index);
				range.setEnd(walker.currentNode, word.index + word[0].length);
				if (range.getClientRects().length > 1 && !cell.textContent.includes('WWW')) faults.push(word[0] + ' is broken');
			}
	}
	for (const link of document.querySelectorAll('nav a'))
		if (!document.getElementById(link.hash.slice(1))) faults.push('a link to nowhere: ' + link.hash);
	for (const fold of document.querySelectorAll('details')) fold.open = false;
	return faults;
})()`

func TestInBrowser(t *testing.T) {
	dir := t.TempDir()
	if err := Write(dir, everything(), Options{}); err != nil {
		t.Fatal(err)
	}
	browser := browsertest.StartChromium(t)
	for name, dir := range map[string]string{"everything": dir, "names": writeLongNames(t), "folder": *folder} {
		if dir != "" {
			t.Run(name, func(t *testing.T) { checkReport(browser, t, name, dir) })
		}
	}
}

// writeLongNames draws legends and rows that fill a figure's width.
func writeLongNames(t *testing.T) string {
	var set results.Set
	for k, name := range []string{
		"minsum:iterations=1", "minsum-auction:iterations=1", "minsum-local:weight=remaining,stick=0", "qps-serena", "minsum-auction", "islip",
		"minsum-auction:noise=0,idle=false,damping=0,early=false,iterations=1",
	} {
		for _, load := range []float64{0.5, 0.9} {
			set.Records = append(set.Records, record(name, load, float64(k+1)/(1-load)))
			if k < 2 { // these two fill one row of a legend
				set.Records = append(set.Records, record(name, load, float64(k+1), func(r *results.Record) { r.Pattern = "diagonal" }))
			}
		}
	}
	dir := t.TempDir()
	if err := Write(dir, set, Options{}); err != nil {
		t.Fatal(err)
	}
	return dir
}

// Debian's fonts-dejavu-core is all that many a server has. The figures must also
// hold in a viewer that ignores textLength, as librsvg does.
func TestInBrowserWithOnlyDejaVu(t *testing.T) {
	fonts := filepath.Join(t.TempDir(), "fonts.conf")
	config := "<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir><cachedir>" + t.TempDir() + "</cachedir>" +
		"<alias><family>sans-serif</family><prefer><family>DejaVu Sans</family></prefer></alias></fontconfig>"
	if err := os.WriteFile(fonts, []byte(config), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("FONTCONFIG_FILE", fonts)
	browser, dir := browsertest.StartChromium(t), writeLongNames(t)
	checkReport(browser, t, "dejavu", dir)

	if err := chromedp.Do(browser, chromedp.Navigate("file://"+filepath.Join(dir, "report.html"))); err != nil {
		t.Fatal(err)
	}
	if wider := browsertest.Run(browser, t, chromedp.Evaluate[float64](`(() => {
		const texts = [...document.querySelectorAll('text')], width = () => texts.reduce((sum, t) => sum + t.getBBox().width, 0), fitted = width();
		for (const text of texts) text.removeAttribute('textLength');
		return width() / fitted;
	})()`)); wider < 1.1 {
		t.Errorf("unfitted text is %.2f times as wide, so its font is not DejaVu Sans", wider)
	}
	for _, fault := range browsertest.Run(browser, t, chromedp.Evaluate[[]string](inspect)) {
		t.Errorf("without textLength: %s", fault)
	}
}

func checkReport(browser context.Context, t *testing.T, name, dir string) {
	path, err := filepath.Abs(filepath.Join(dir, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	var heard browsertest.Overheard
	tab, cancel := chromedp.NewContext(browser, chromedp.WithListener(heard.Listen))
	defer cancel()
	for _, width := range []int64{1280, 360} {
		if err := chromedp.Do(tab, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		for _, fault := range browsertest.Run(tab, t, chromedp.Evaluate[[]string](inspect)) {
			t.Errorf("%d pixels wide: %s", width, fault)
		}
		if *screenshots != "" {
			picture := browsertest.Run(tab, t, chromedp.FullScreenshot(100))
			if err := os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d.png", name, width)), picture, 0o666); err != nil {
				t.Error(err)
			}
		}
	}

	links := browsertest.Run(tab, t, chromedp.Evaluate[[]string](`[...document.querySelectorAll('figure a[href$=".svg"]')].map(a => a.getAttribute('href'))`))
	files, _ := filepath.Glob(filepath.Join(dir, "figures", "*.svg"))
	if len(links) == 0 || len(links) != len(files) {
		t.Errorf("the page has %d figures, and the folder %d", len(links), len(files))
	}
	for _, link := range links {
		if _, err := os.Stat(filepath.Join(dir, link)); err != nil {
			t.Error(err)
		}
	}

	heard.Lock()
	defer heard.Unlock()
	if want := []string{address, address}; !slices.Equal(heard.Requests, want) {
		t.Errorf("requests = %q, want the page alone, once for each width", heard.Requests)
	}
	for _, message := range heard.Console {
		t.Errorf("console: %s", message)
	}
}
