package store

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// A Plan is a study expanded to its points. Title, Commands, Study,
// Baseline and Labels are those of [results.Set].
type Plan struct {
	Format   int             `json:"format"`
	Model    int             `json:"model"` // switchsim.ModelVersion
	Title    string          `json:"title"`
	Commands []string        `json:"commands,omitempty"`
	Study    string          `json:"study,omitempty"`
	Baseline string          `json:"baseline,omitempty"`
	Labels   []results.Label `json:"labels,omitempty"`
	Points   []results.Point `json:"points"`
	// Build is that of the program that last swept the plan.
	Build string `json:"build,omitempty"`
	// Warnings are those of the folders that the plan was merged from.
	Warnings []string `json:"warnings,omitempty"`

	builds map[string]string // by key: what stored the records that [Read] returned with the plan
}

// Set puts those of the records that belong to the plan in its order, and
// compares them with its baseline. Of two for one point, it takes the first
// that did not fail.
func (p Plan) Set(records []results.Record) results.Set {
	byKey := make(map[string]*results.Record, len(records))
	for i := range records {
		r := &records[i]
		if key := r.Key(); r.Model == p.Model && (byKey[key] == nil || byKey[key].Error != "") {
			byKey[key] = r
		}
	}
	set := results.Set{Title: p.Title, Commands: p.Commands, Study: p.Study, Baseline: p.Baseline, Labels: p.Labels, Warnings: p.Warnings}
	for _, point := range p.Points {
		found := byKey[point.Key()]
		if found == nil {
			set.Missing = append(set.Missing, point)
			continue
		}
		r := *found
		r.Point, r.Versus = point, nil // the plan has the files' present names
		set.Records = append(set.Records, r)
	}
	if p.Baseline != "" {
		results.Compare(set.Records, p.Baseline)
	}
	return set
}

// SetBaseline chooses the scheduler that the others are compared with, which
// must be one of the plan's, or "" for none.
func (p *Plan) SetBaseline(scheduler string) error {
	// A scheduler that this program lacks keeps the spelling given.
	if parsed, err := spec.ParseFabric(scheduler); err == nil {
		scheduler = parsed.String()
	}
	names := map[string]bool{}
	for _, point := range p.Points {
		names[point.Scheduler] = true
	}
	if scheduler != "" && !names[scheduler] {
		return fmt.Errorf("the baseline must be one of the study's schedulers: %w",
			usage.Unknown("baseline", scheduler, slices.Sorted(maps.Keys(names))))
	}
	p.Baseline = scheduler
	return nil
}

func (p Plan) samePoints(q Plan) bool {
	return p.Model == q.Model && slices.EqualFunc(p.Points, q.Points, func(a, b results.Point) bool { return a.Key() == b.Key() })
}

func (p Plan) keys() map[string]bool {
	keys := map[string]bool{}
	for _, point := range p.Points {
		keys[point.Key()] = true
	}
	return keys
}

func (p Plan) write(name string) error {
	text, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(name, append(text, '\n'))
}

func readPlan(name string) (Plan, error) {
	text, err := atomicfile.Read(name)
	if err != nil {
		return Plan{}, err
	}
	var p Plan
	if err := decode(text, &p); err != nil {
		return Plan{}, usage.Errorf("%s: %w", name, err)
	}
	return p, nil
}
