package report

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
)

// A setting is all of a point but its scheduler, in words. Points with the
// same setting saw the same cells. A part that does not apply is empty.
type setting [parts]string

// A part is one thing that a study may vary.
type part int

const (
	traffic part = iota
	arrivals
	ports
	load
	speedup
	buffer
	inputBuffer
	portMap
	cellSize
	lineRate
	maxGap
	length
	seed
	model
	parts
)

var partNames = [parts]string{
	traffic: "Traffic", arrivals: "Arrivals", ports: "Switch", load: "Loads", speedup: "Speedup",
	buffer: "Buffers", inputBuffer: "Input buffers", portMap: "Port map", cellSize: "Cells",
	lineRate: "Line rate", maxGap: "Gaps", length: "Measured", seed: "Seed", model: "Model",
}

// usual is what a title need not say, unless the study varies it.
var usual = setting{arrivals: "bernoulli", speedup: "speedup 1", buffer: "no queue limit", inputBuffer: "no input limit"}

func newSetting(p results.Point) setting {
	s := usual
	s[traffic], s[arrivals] = p.Traffic(), p.Arrivals
	s[ports] = wording.Count(p.Ports, "port")
	s[speedup] = "speedup " + exact(max(p.Speedup, 1))
	s[seed] = fmt.Sprint("seed ", p.Seed)
	if p.Trace == nil || p.Load != 0 {
		s[load] = "load " + exact(p.Load)
	}
	if p.Buffer > 0 {
		s[buffer] = wording.Count(p.Buffer, "cell") + " per queue"
	}
	if p.InputBuffer > 0 {
		s[inputBuffer] = wording.Count(p.InputBuffer, "cell") + " per input"
	}
	if p.Trace == nil {
		s[length] = runLength(p)
		return s
	}
	s[portMap] = "map " + p.Trace.Map
	s[cellSize] = fmt.Sprintf("%d-byte cells", p.Trace.CellBytes)
	if p.Trace.LineRate > 0 {
		s[lineRate] = exact(p.Trace.LineRate/1e9) + " Gbit/s"
	}
	if p.Trace.MaxGapSeconds > 0 {
		s[maxGap] = "gaps up to " + exact(p.Trace.MaxGapSeconds) + " s"
	}
	return s
}

// content identifies the files that a point's traffic is read from.
func content(p results.Point) string {
	hashes := p.PatternSHA256
	if p.Trace != nil {
		for _, file := range p.Trace.Files {
			hashes += file.SHA256
		}
	}
	return hashes
}

func runLength(p results.Point) string {
	text := wording.Count(p.Slots, "slot")
	if p.Replications > 1 {
		text = fmt.Sprintf("%d × %s", p.Replications, text)
	}
	if p.Precision > 0 {
		text += " or more to precision " + exact(p.Precision)
		if p.MaxSlots > 0 {
			text += " within " + wording.Count(p.MaxSlots, "slot")
		}
	}
	if p.Warmup != nil {
		text += " after a warm-up of " + wording.Grouped(*p.Warmup)
	}
	return text
}

func (s setting) with(p part, text string) setting {
	s[p] = text
	return s
}

// title names a setting by what sets it apart, in this study and from the usual.
func (s *study) title(of setting) string {
	var words []string
	for p, text := range of {
		p := part(p)
		notable := p <= inputBuffer && text != usual[p] || p == lineRate || p == maxGap
		if text != "" && (notable || len(s.values[p]) > 1) {
			words = append(words, text)
		}
	}
	return cmp.Or(strings.Join(words, ", "), "all points")
}

// exact writes a number as the user gave it.
func exact(value float64) string { return strconv.FormatFloat(value, 'g', 12, 64) }

// some lists the first few of the items.
func some(items []string, most int, separator string) string {
	if len(items) <= most {
		return strings.Join(items, separator)
	}
	return strings.Join(items[:most], separator) + separator + "and " + wording.Grouped(len(items)-most) + " more"
}
