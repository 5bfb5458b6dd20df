package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// A study is a set of records, sorted out for drawing.
type study struct {
	set        results.Set
	all        []*point            // one for each record
	points     []*point            // those with figures, and no two alike
	values     [mostParts][]string // that each part of a setting takes, in the study's order
	schedulers []string
	labels     labels
	styles     map[string]page.Style
	// focus holds the settings that are ranked and shown in detail: one or two
	// of those that differ in load alone.
	focus [][]*point
}

type point struct {
	*results.Record
	setting  setting
	baseline *point // the baseline scheduler's in the same setting, if any
}

func newStudy(set results.Set) *study {
	s := &study{set: set, labels: newLabels(set)}
	records := withHoldsAsSchedulers(set.Records)
	for i := range records {
		r := &records[i]
		p := &point{Record: r, setting: newSetting(r.Point).with(model, fmt.Sprint("model ", r.Model))}
		s.all = append(s.all, p)
	}
	s.nameFiles()
	s.joinRunLengths()
	s.nameWhatIsOff()
	for part := range parts {
		s.values[part] = distinct(s.all, func(p *point) string { return p.setting[part] })
	}
	s.schedulers = distinct(s.all, scheduler)
	s.styles = assignStyles(s.schedulers)

	type identity struct {
		setting
		scheduler string
	}
	good := filter(s.all, func(p *point) bool { return p.Error == "" })
	for _, same := range groupBy(good, func(p *point) identity { return identity{p.setting, p.Scheduler} }) {
		s.points = append(s.points, merge(same))
	}
	baselines := map[setting]*point{}
	for _, p := range filter(s.points, func(p *point) bool { return p.Scheduler == set.Baseline }) {
		baselines[p.setting] = p
	}
	for _, p := range s.points {
		p.baseline = baselines[p.setting]
	}
	for _, curve := range groupBy(s.points, func(p *point) setting { return p.setting.with(load, "") }) {
		s.focus = append(s.focus, focusOf(curve)...)
	}
	return s
}

// nameFiles tells apart files of one name and different content, and labels a
// generated trace.
func (s *study) nameFiles() {
	tellApart := func(part part, content func(*point) string) {
		for _, named := range groupBy(s.all, func(p *point) string { return p.setting[part] }) {
			if len(distinct(named, content)) > 1 {
				for _, p := range named {
					sum := sha256.Sum256([]byte(content(p)))
					p.setting[part] += fmt.Sprintf(" #%x", sum[:3])
				}
			}
		}
	}
	for _, named := range groupBy(s.all, func(p *point) string { return p.setting[traffic] }) {
		if slices.ContainsFunc(named, func(p *point) bool { return p.Replay != nil && p.Replay.Synthetic }) {
			for _, p := range named {
				p.setting[traffic] = "synthetic trace"
			}
		}
	}
	tellApart(traffic, func(p *point) string { return content(p.Point) })
	tellApart(arrivals, func(p *point) string { return "sizes " + p.ArrivalsSHA256 })
	tellApart(partNamed("map"), func(p *point) string { return cmp.Or(p.Trace, &results.TraceSetup{}).MapSHA256 })
}

// nameWhatIsOff has points say that they lack a piece of the model which others have.
func (s *study) nameWhatIsOff() {
	for k, row := range parts {
		if slices.ContainsFunc(s.all, func(p *point) bool { return p.setting[k] != "" }) {
			for _, p := range s.all {
				p.setting[k] = cmp.Or(p.setting[k], row.Off)
			}
		}
	}
}

// merge joins records of the same run, which differ at most in the optional
// figures that their studies asked for.
func merge(same []*point) *point {
	if len(same) == 1 {
		return same[0]
	}
	r := *same[0].Record
	for _, other := range same[1:] {
		r.MaxWeight, r.Versus = cmp.Or(r.MaxWeight, other.MaxWeight), cmp.Or(r.Versus, other.Versus)
		r.Occupancy = cmp.Or(r.Occupancy, other.Occupancy)
		if r.Queues == nil {
			r.Queues = other.Queues
		}
		if r.Series == nil {
			r.Series = other.Series
		}
	}
	return &point{Record: &r, setting: same[0].setting}
}

// focusOf picks the highest load at which two schedulers are stable and fewer
// are undecided, or failing that the highest at which one is stable. It adds
// the highest load of all if that saturates the switch.
func focusOf(curve []*point) (focus [][]*point) {
	loads := groupBy(curve, func(p *point) float64 { return p.Load })
	slices.SortFunc(loads, func(a, b []*point) int { return cmp.Compare(b[0].Load, a[0].Load) })
	merit := func(points []*point) int {
		stable := len(filter(crossbars(points), (*point).settled))
		undecided := len(filter(crossbars(points), func(p *point) bool { return p.Verdict == switchsim.Undecided }))
		if stable >= 2 && stable > undecided {
			return 2
		}
		return min(stable, 1)
	}
	if delayed := filter(loads, func(points []*point) bool { return !saturated(points) }); len(delayed) > 0 {
		focus = append(focus, slices.MaxFunc(delayed, func(a, b []*point) int { return merit(a) - merit(b) }))
	}
	if saturated(loads[0]) {
		focus = append(focus, loads[0])
	}
	return focus
}

// saturated reports whether points are better compared by throughput than by delay.
func saturated(points []*point) bool {
	return !slices.ContainsFunc(crossbars(points), func(p *point) bool {
		return p.Delay != nil && (p.Trace != nil || p.Load < 1)
	})
}

// crossbars leaves out the output-queued reference, unless there is nothing else.
func crossbars(points []*point) []*point {
	if others := filter(points, func(p *point) bool { return !p.reference() }); len(others) > 0 {
		return others
	}
	return points
}

func (p *point) reference() bool { return p.Scheduler == switchsim.OutputQueued }

// settled reports whether the point's delay can be taken at face value.
func (p *point) settled() bool {
	return p.Delay != nil && (p.Verdict == switchsim.Stable || p.Verdict == "")
}

// hasDelays is false at load 1 and over with unlimited buffers, where delays
// tell only how long the run was.
func (p *point) hasDelays() bool {
	return p.Delay != nil && (p.Trace != nil || p.Load < 1 || p.Buffered())
}

func filter[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// groupBy keeps the order in which keys and items first appear.
func groupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		i, seen := index[k]
		if !seen {
			i, index[k], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}

// distinct lists the texts that are not empty, in the order they first appear.
func distinct[T any](items []T, text func(T) string) (texts []string) {
	seen := map[string]bool{"": true}
	for _, item := range items {
		if t := text(item); !seen[t] {
			seen[t], texts = true, append(texts, t)
		}
	}
	return texts
}
