package report

import (
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results/internal/page"
	_ "github.com/switchsim/switchsim/scheduler" // registers the built-in ones
	"github.com/switchsim/switchsim/switchsim"
)

// freeStyles is the first style that a report may hand out. It stays as it is
// when schedulers are added, so that a paper's figures go on matching each other.
const freeStyles page.Style = 16

// assignStyles gives a scheduler the style of its registration. One that has
// none, or has options, gets the style that stands out most from those before it.
func assignStyles(schedulers []string) map[string]page.Style {
	const remembered = 400 // there are not many more styles than this
	styles := map[string]page.Style{switchsim.OutputQueued: page.Reference}
	var taken []page.Style
	for _, c := range spec.Schedulers {
		// A curve through a scheduler's options bears its bare name too.
		if c.Style == 0 || !slices.ContainsFunc(schedulers, func(s string) bool { return spec.Split(s).Name == c.Name }) {
			continue
		}
		style := page.Style(c.Style - 1)
		if styles[c.Name] = style; style >= freeStyles || slices.Contains(schedulers, c.Name) {
			taken = append(taken, style)
		}
	}
	slices.Sort(taken)
	for _, name := range schedulers {
		if _, fixed := styles[name]; !fixed {
			styles[name] = page.Unlike(taken, freeStyles)
			taken = append(taken, styles[name])
			taken = taken[max(0, len(taken)-remembered):]
		}
	}
	return styles
}
