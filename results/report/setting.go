package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
)

// A setting is all of a point but its scheduler, in words. Points with the
// same setting saw the same cells. A part that does not apply is empty.
type setting [mostParts]string

// mostParts leaves the table of parameters room to grow, as a setting must be an array to be a map's key.
const mostParts = 40

// A part is one thing that a study may vary: an index of a setting, and of parts.
type part int

// The parts that have a role of their own.
const (
	traffic part = iota
	arrivals
	ports
	load
)

type parameter = param.Parameter[results.Point]

var (
	parameters = param.Of[results.Point]()
	// parts are in the order of a title: the traffic, the numbers of the switch, and the rest.
	parts = listParts()
	model = part(len(parts) - 1)
	// usual is what a title need not say, unless the study varies it.
	usual = usualSetting()
)

func listParts() []parameter {
	named := filter(parameters.Rows, func(p parameter) bool { return p.Title != "" })
	first := []string{"arrivals", "ports", "load"}
	for _, p := range filter(named, func(p parameter) bool { return p.Axis != "" }) {
		first = append(first, p.Name)
	}
	return slices.Concat([]parameter{{Title: "Traffic"}}, param.InOrder(named, parameter.ID, first...), []parameter{{Title: "Model", Quiet: true}})
}

func partNamed(name string) part {
	return part(slices.IndexFunc(parts, func(p parameter) bool { return p.Name == name }))
}

func usualSetting() (s setting) {
	for _, command := range []string{"run", "replay"} {
		plain := newSetting(parameters.Default(command))
		for k, p := range parts {
			if p.Words != nil && !p.Always && !p.Quiet {
				s[k] = cmp.Or(s[k], plain[k])
			}
		}
	}
	return s
}

func newSetting(p results.Point) (s setting) {
	s[traffic] = p.Traffic()
	for k, row := range parts {
		if parameters.Applies(row, p) {
			s[k] = row.Words(p)
		}
	}
	return s
}

// offer keeps the parts that decide which cells a trace offers to each queue.
func (s setting) offer() (kept setting) {
	for k, p := range parts {
		if part(k) == traffic || p.Of("trace info") && p.Varies {
			kept[k] = s[k]
		}
	}
	return kept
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

func (s setting) with(p part, text string) setting {
	s[p] = text
	return s
}

// title names a setting by what sets it apart, in this study and from the usual.
func (s *study) title(of setting) string {
	var words []string
	for k, p := range parts {
		if text := of[k]; text != "" && (!p.Quiet && text != usual[k] || len(s.values[k]) > 1) {
			words = append(words, text)
		}
	}
	return cmp.Or(strings.Join(words, ", "), "all points")
}

// some lists the first few of the items.
func some(items []string, most int, separator string) string {
	if len(items) <= most {
		return strings.Join(items, separator)
	}
	return strings.Join(items[:most], separator) + separator + "and " + wording.Grouped(len(items)-most) + " more"
}
