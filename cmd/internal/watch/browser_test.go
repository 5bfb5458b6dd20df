//go:build browser

package watch_test

import (
	"bytes"
	"context"
	_ "embed"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/switchsim/switchsim/cmd/cli"
	"github.com/switchsim/switchsim/internal/browsertest"
)

var screenshots = flag.String("screenshots", "", "save a picture of each kind of step in this folder")

//go:embed testdata/walk.js
var walk string

// A view is what one pane showed in one step.
type view struct {
	Pane, Slot, Step, Queued, Dark int
	Name                           string
	Faults                         []string
	Lengths                        []int
	Delivered                      [][4]int // input, output, arrival slot, slots waited
	Matched                        [][2]int
}

// A scene is a page to walk through.
type scene struct {
	name          string
	schedulers    []string
	flags         string // for both watch and run or replay
	warmup, slots int
	height        int64
	steps         string // some of the names that it must show
	plain         bool   // each matching moves its cells at once, and none is dropped
}

var scenes = []scene{
	{"one", []string{"minsum"}, "--ports 4", 10, 8, 1080, "arrivals,weights,messages to outputs,messages to inputs,beliefs,matching,departures", true},
	{"pair", []string{"minsum-local", "islip"}, "--ports 4 --pattern diagonal", 30, 6, 720, "bids,prices and grants,beliefs,requests,grants,accepts", true},
	{"auctions", []string{"minsum-auction", "auction"}, "--ports 5", 30, 3, 1080, "bids,prices", true},
	{"sixteen", []string{"minsum-local"}, "--ports 16", 100, 2, 720, "beliefs", true},
	{"sixteen-pair", []string{"minsum:iterations=2", "qps-islip"}, "--ports 16", 100, 2, 720, "beliefs,proposals,grants", true},
	{"tiny", []string{"minsum:idle=false", "auction"}, "--ports 1", 0, 2, 720, "beliefs,prices", true},
	{"silent", []string{"mwm", "oq"}, "--ports 3 --load 0.3", 0, 12, 720, "matching,no new matching", false},
	{"speedup", []string{"ilqf", "pim"}, "--ports 4 --speedup 1.5 --input-buffer 1 --load 1", 20, 6, 1080, "matching 2 of 2", false},
	{"latency", []string{"islip"}, "--ports 8 --latency 3", 20, 5, 1080, "matching", false},
	{"stale", []string{"mwm"}, "--ports 4 --latency 2 --stale --reconfiguration 2 --hold adaptive --dark changed", 0, 30, 720, "matching", false},
	{"circuits", []string{"mwm", "rotor:slots=2"}, "--ports 4 --reconfiguration 2 --hold frame:slots=6 --load 0.5", 12, 14, 720, "dark,no new matching", false},
	{"flows", []string{"srpt", "minsum:weight=remaining"}, "--ports 4 --arrivals flows:sizes=hadoop --cell-bytes 16384", 100, 8, 1080, "arrivals", true},
	{"trace", []string{"islip"}, "builtin:synthetic --ports 4 --cell-bytes 1500", 0, 10, 720, "grants", true},
	{"demand", []string{"eclipse", "solstice"}, "--demand testdata/demand.csv --reconfiguration 2", 0, 60, 720, "dark,matching", false},
}

func switchsim(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := cli.Run(t.Context(), args, nil, &stdout, &stderr); status != 0 {
		t.Fatalf("%q: status %d: %s", args, status, &stderr)
	}
	return stdout.String()
}

// open writes a page and opens it in a new tab. Once the test is over, it must have fetched nothing else and logged nothing.
func open(browser context.Context, t *testing.T, height int64, args ...string) (tab context.Context, address string) {
	path := filepath.Join(t.TempDir(), "page.html")
	switchsim(t, append([]string{"watch", "--out", path}, args...)...)
	address = (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	var heard browsertest.Overheard
	tab, cancel := chromedp.NewContext(browser, chromedp.WithListener(heard.Listen))
	t.Cleanup(func() {
		cancel()
		heard.Lock()
		defer heard.Unlock()
		if len(heard.Console) > 0 || slices.ContainsFunc(heard.Requests, func(request string) bool { return request != address }) {
			t.Errorf("the console has %q, and the requests are %q", heard.Console, heard.Requests)
		}
	})
	if err := chromedp.Do(tab, chromedp.EmulateViewport(height*16/9, height), chromedp.Navigate(address)); err != nil {
		t.Fatal(err)
	}
	return tab, address
}

// cells returns the rows of --departures or --write-arrivals for a scene, up to its last slot.
func (s scene) cells(t *testing.T, scheduler, list string, last int) (rows [][]int) {
	command := []string{"run", "--warmup", "0", "--slots", strconv.Itoa(last + 1)}
	if s.name == "trace" || s.name == "demand" {
		command = []string{"replay"}
	}
	for _, line := range strings.Fields(switchsim(t, slices.Concat(command, strings.Fields(s.flags), []string{"--scheduler", scheduler, list, "-"})...))[1:] {
		var row []int
		for field := range strings.SplitSeq(line, ",") {
			n, err := strconv.Atoi(field)
			if err != nil {
				t.Fatal(err)
			}
			row = append(row, n)
		}
		if row[0] <= last {
			rows = append(rows, row)
		}
	}
	return rows
}

func TestStepsInBrowser(t *testing.T) {
	browser := browsertest.StartChromium(t)
	for _, s := range scenes {
		t.Run(s.name, func(t *testing.T) {
			args := append(strings.Fields(s.flags), "--warmup", strconv.Itoa(s.warmup), "--slots", strconv.Itoa(s.slots))
			for _, name := range s.schedulers {
				args = append(args, "--scheduler", name)
			}
			tab, _ := open(browser, t, s.height, args...)
			views := browsertest.Run(tab, t, chromedp.Evaluate[[]view](walk))
			for name := range strings.SplitSeq(s.steps, ",") {
				if !slices.ContainsFunc(views, func(v view) bool { return v.Name == name }) {
					t.Errorf("no step is named %s", name)
				}
			}
			for pane, scheduler := range s.schedulers {
				own := slices.DeleteFunc(slices.Clone(views), func(v view) bool { return v.Pane != pane })
				departures := s.cells(t, scheduler, "--departures", own[len(own)-1].Slot)
				checkDepartures(t, own, departures)
				if s.plain {
					checkQueues(t, own, s.cells(t, scheduler, "--write-arrivals", own[len(own)-1].Slot), departures)
				}
			}
			if *screenshots != "" {
				photograph(tab, t, s.name, views)
			}
		})
	}
}

func checkDepartures(t *testing.T, views []view, departures [][]int) {
	var shown [][]int
	for _, v := range views {
		if len(v.Faults) > 0 || v.Name == "dark" && v.Dark*v.Dark != 4*len(v.Lengths) {
			t.Errorf("slot %d, step %d (%s): %q, %d dark ports", v.Slot, v.Step, v.Name, v.Faults, v.Dark)
		}
		for _, c := range v.Delivered {
			if shown = append(shown, []int{v.Slot, c[0], c[1], c[2]}); c[3] != v.Slot-c[2] {
				t.Errorf("slot %d: a cell of slot %d is said to have waited %d", v.Slot, c[2], c[3])
			}
		}
	}
	want := slices.DeleteFunc(slices.Clone(departures), func(row []int) bool { return row[0] < views[0].Slot })
	slices.SortFunc(shown, slices.Compare)
	slices.SortFunc(want, slices.Compare)
	if len(want) == 0 || !slices.EqualFunc(shown, want, slices.Equal) {
		t.Errorf("the page delivers %v, and --departures has %v", shown, want)
	}
}

// checkQueues works out from the two lists what each slot leaves, and which pairs its matching must have.
func checkQueues(t *testing.T, views []view, arrivals, departures [][]int) {
	ports := 1
	for ports*ports < len(views[0].Lengths) {
		ports++
	}
	for k, v := range views {
		if v.Name != "departures" {
			continue
		}
		want, total := make([]int, ports*ports), 0
		for _, row := range arrivals {
			if cells := append(row, 1)[3]; row[0] <= v.Slot { // a flow's row has its cells
				want[row[1]*ports+row[2]] += cells
				total += cells
			}
		}
		for _, row := range departures {
			if row[0] <= v.Slot {
				want[row[1]*ports+row[2]]--
				total--
			}
			if row[0] == v.Slot && !slices.Contains(views[k-1].Matched, [2]int{row[1], row[2]}) {
				t.Errorf("%v left, and the matching shown is %v", row, views[k-1].Matched)
			}
		}
		if !slices.Equal(v.Lengths, want) || v.Queued != total {
			t.Errorf("slot %d leaves %v, %d in all; want %v, %d", v.Slot, v.Lengths, v.Queued, want, total)
		}
	}
}

// photograph takes the last step of each name in the first pane.
func photograph(tab context.Context, t *testing.T, scene string, views []view) {
	last := map[string]view{}
	for _, v := range views {
		if v.Pane == 0 {
			last[v.Name] = v
		}
	}
	for name, v := range last {
		browsertest.Run(tab, t, chromedp.Evaluate[bool](fmt.Sprintf(`location.hash = "slot=%d&step=%d", followAddress(), true`, v.Slot, v.Step)))
		path := filepath.Join(*screenshots, scene+"-"+strings.ReplaceAll(name, " ", "-")+".png")
		if err := os.WriteFile(path, browsertest.Run(tab, t, chromedp.CaptureScreenshot()), 0o666); err != nil {
			t.Error(err)
		}
	}
}

func TestControlsInBrowser(t *testing.T) {
	name := filepath.Join(t.TempDir(), "<img src=x><!--<script>.csv")
	if err := os.WriteFile(name, []byte("slot,input,output\n5,0,0\n5,1,0\n5,2,1\n7,3,3\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	tab, address := open(browsertest.StartChromium(t), t, 720, name, "--scheduler", "islip")
	const place = `document.querySelector("#slot").textContent + ", " + document.querySelector(".step").textContent`
	await := func(expression, want string, action chromedp.Action[chromedp.Void]) {
		t.Helper()
		browsertest.Run(tab, t, action)
		if _, err := chromedp.Run(tab, chromedp.Poll[bool](fmt.Sprintf("(%s) === %q", expression, want))); err != nil {
			t.Fatalf("got %q, want %q", browsertest.Run(tab, t, chromedp.Evaluate[string](expression)), want)
		}
	}
	click := func(selector string) chromedp.Action[chromedp.Void] { return chromedp.Click(chromedp.CSS(selector)) }

	await(place, "5, arrivals", chromedp.KeyEvent(kb.ArrowLeft))
	await(place, "5, round 1: grants", chromedp.KeyEvent(kb.ArrowRight+kb.PageDown))
	await(place, "5, round 1: requests", click("#back"))
	await(place, "6, round 1: requests", chromedp.KeyEvent(kb.ArrowDown))
	await(place, "5, departures", chromedp.KeyEvent(kb.PageUp))
	await(place, "7, departures", chromedp.KeyEvent(kb.End+kb.ArrowRight))
	await(place, "6, round 1: requests", click("#previous-slot"))
	await(place, "5, matching", chromedp.KeyEvent(kb.Home+"r"+kb.ArrowRight))
	await("location.hash", "#slot=5&step=6", click("#forward"))
	await(place, "6, matching", click(".timeline"))
	await(place+` + ", " + document.querySelector("#play").textContent`, "7, departures, Play", chromedp.KeyEvent("++ "))
	await(`document.querySelector("#play").textContent`, "Pause", chromedp.KeyEvent("--- "))
	await(`document.querySelector("#play").textContent`, "Play", click("#play"))
	await(place, "5, round 1: requests", chromedp.Navigate(address+"#slot=5&step=2"))

	at := browsertest.Run(tab, t, chromedp.Evaluate[[2]float64](`(box => [box.x + 9, box.y + 9])(document.querySelector('[data-side=output][data-port="0"]').getBoundingClientRect())`))
	await(`[...document.querySelectorAll(".edges > g:not(.faded)")].map(edge => edge.dataset.input).join()`, "0,1", chromedp.MouseEvent(chromedp.MouseMoved, at[0], at[1]))
	await(`document.querySelector("#keys:popover-open") && document.querySelector("#setting").textContent.split(" · ")[0]`, filepath.Base(name), chromedp.KeyEvent("?"))
}
