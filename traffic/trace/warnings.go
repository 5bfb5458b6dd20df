package trace

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

func (t *Trace) warningsOfFiles(readers []*packets.Reader) (all []string) {
	for i, r := range readers {
		name := t.files[i].name
		if r.CutShort {
			all = append(all, name+" is cut short; only its whole packets count")
		}
		for _, warning := range r.Warnings() {
			all = append(all, name+": "+warning)
		}
		if r.Adrift() && len(readers) > 1 && !t.together {
			all = append(all, name+": its times lack a date or a known time zone, so it may be merged out of step with the other files")
		}
	}
	if !slices.ContainsFunc(readers, (*packets.Reader).IsText) && t.options.Columns+t.options.TimeUnit != "" {
		all = append(all, "--columns and --time-unit are for text traces, and do not apply to a capture")
	}
	return all
}

func (t *Trace) warnings() (all []string) {
	info := &t.info
	warn := func(when bool, format string, args ...any) {
		if when {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	all = t.fileWarnings
	warn(info.Skipped > 0, "%d of %d packets are skipped (%s)", info.Skipped, info.Packets, counted(info.SkippedBy))
	warn(info.SkippedBy[packets.TooLong] > 0 && len(info.LinkTypes) == 0,
		"if the rows that are too long for packets are flows, add --flows")
	const repair = "each arrives with the packet before it"
	warn(info.Clock.Backward > 0, "timestamps that step back: %d; "+repair, info.Clock.Backward)
	warn(info.Clock.Missing > 0, "packets without a timestamp: %d; "+repair, info.Clock.Missing)
	warn(info.Clock.OutOfRange > 0, "dates beyond 64-bit nanoseconds: %d; "+repair, info.Clock.OutOfRange)
	warn(!info.OfCells && t.longestGap > t.span/2 && t.longestGap != t.maxGap,
		"one gap of %.6g s is %.0f%% of the trace's span, so the mean load says little; shorten it with --max-gap",
		float64(t.longestGap)/1e9, 100*float64(t.longestGap)/float64(t.span))
	warn(t.byPort && info.Map != "hash", "the trace names its ports, so the map %s does not apply to it", info.Map)
	warn(info.OfCells && t.maxGap > 0, "a trace of cells has no seconds, so --max-gap does not apply to it")
	warn(info.OfCells && t.options.TimeUnit != "", "a trace of cells has no seconds, so --time-unit does not apply to it")
	warn(t.reading.NumberedHosts, "the trace's numbers are not all ports of the switch, so all are hosts, which the map %s places", info.Map)
	warn(t.hidden > 0, "packets in a tunnel that show no inner IP addresses, being cut short, later fragments or of another protocol: %d; "+
		"each counts by the innermost addresses that it shows", t.hidden)
	warn(t.crowd > maxWaiting, "%s", t.crowded())

	few := min(4, info.Ports/4)
	inputs, outputs := carriers(info.InputCells, info.Cells), carriers(info.OutputCells, info.Cells)
	side, count := "inputs", inputs
	if outputs < inputs {
		side, count = "outputs", outputs
	}
	advice := "try --map flow, fewer ports or a busier trace"
	if t.byPort || info.Map == "flow" {
		advice = "try fewer ports or a busier trace"
	}
	var tunnelled int64
	for _, n := range info.Tunnels {
		tunnelled += n
	}
	inTunnel := !t.reading.Inner && tunnelled > 0 && 10*tunnelled >= info.Replayed
	if inTunnel {
		advice = fmt.Sprintf("%d of %d packets are in a tunnel (%s), so try --hosts inner", tunnelled, info.Replayed, counted(info.Tunnels))
	}
	narrow := info.Cells > 0 && count <= few
	warn(narrow, "%d of the %d %s carry 90%% or more of the cells, so schedulers can hardly differ; %s", count, info.Ports, side, advice)
	warn(inTunnel && !narrow, "%s", advice)
	return all
}

// carriers is the fewest ports that carry 90% of the cells.
func carriers(cells []int64, total int64) (ports int) {
	var carried int64
	for _, n := range slices.Backward(slices.Sorted(slices.Values(cells))) {
		if ports, carried = ports+1, carried+n; carried >= total-total/10 {
			break
		}
	}
	return ports
}

// crowded says that too much arrives at once.
func (t *Trace) crowded() string {
	if t.info.OfCells {
		return fmt.Sprintf("one slot has %d cells, more than the limit of %d", t.crowd, maxWaiting)
	}
	return fmt.Sprintf("%d packets arrive at one time, more than the limit of %d that may wait for their input links", t.crowd, maxWaiting)
}

func counted(by map[string]int64) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(by)) {
		parts = append(parts, fmt.Sprintf("%s: %d", name, by[name]))
	}
	return strings.Join(parts, ", ")
}
