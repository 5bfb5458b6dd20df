package report

import (
	"slices"

	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// fixedStyles look the same in every report: a name's place is its style. Add
// new names at the end, so that a paper's figures go on matching each other.
var fixedStyles = []string{
	"mwm", "minsum", "minsum-auction", "islip", "serena", "sw-qps", "qps-serena", "auction",
	"qps", "pim", "ilqf", "fifo", "qps-islip", "maxsize", "wavefront", "greedy",
}

// freeStyles is the first style that is not fixed.
var freeStyles = page.Style(len(fixedStyles))

// assignStyles gives each other scheduler, and each with options, the style
// that stands out most from those before it.
func assignStyles(schedulers []string) map[string]page.Style {
	const remembered = 400 // there are not many more styles than this
	styles := map[string]page.Style{switchsim.OutputQueued: page.Reference}
	var taken []page.Style
	for i, name := range fixedStyles {
		styles[name] = page.Style(i)
		if slices.Contains(schedulers, name) {
			taken = append(taken, page.Style(i))
		}
	}
	for _, name := range schedulers {
		if _, fixed := styles[name]; !fixed {
			styles[name] = page.Unlike(taken, freeStyles)
			taken = append(taken, styles[name])
			taken = taken[max(0, len(taken)-remembered):]
		}
	}
	return styles
}
