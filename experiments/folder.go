package experiments

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/report"
	"github.com/switchsim/switchsim/switchsim"
)

// A Folder is a result folder to write, and how its report is drawn.
type Folder struct {
	Dir    string
	Report report.Options
	Labels []results.Label // these count before the study's own
	// Note and Warn, if set, are told in a sentence what happens to the folder.
	Note, Warn func(text string)
}

// ReportPath returns the path of the folder's report.
func (f Folder) ReportPath() string { return filepath.Join(f.Dir, "report.html") }

func (f Folder) store() store.Folder { return store.Folder(f.Dir) }

func (f Folder) note(format string, args ...any) {
	if f.Note != nil {
		f.Note(fmt.Sprintf(format, args...))
	}
}

func (f Folder) warn(format string, args ...any) {
	if f.Warn != nil {
		f.Warn(fmt.Sprintf(format, args...))
	}
}

// Create makes the folder. Calling it first refuses a bad name before the time
// for a run is spent.
func (f Folder) Create() error { return f.store().Create() }

// Write stores records that this program has just made, as a sweep of their
// points would have, and draws them. Without a title, the traffic gives one.
// Other results that the folder shows move to its earlier/.
func (f Folder) Write(set results.Set) error {
	if len(set.Records) == 0 {
		return usage.Errorf("there are no records to write to %s", f.Dir)
	}
	plan := store.Plan{
		Format: results.Format, Model: switchsim.ModelVersion,
		Title: cmp.Or(set.Title, titleOf(set.Records[0].Point)), Commands: set.Commands, Study: set.Study, Baseline: set.Baseline,
		Labels: f.labelled(set).Labels,
	}
	for _, r := range set.Records {
		plan.Points = append(plan.Points, r.Point)
	}
	plan.Points = append(plan.Points, set.Missing...)
	if err := f.begin(plan); err != nil {
		return err
	}
	set = plan.Set(set.Records)
	for _, r := range set.Records {
		if err := f.store().Put(r); err != nil {
			return err
		}
	}
	return f.publish(set, set)
}

func titleOf(p results.Point) string {
	if p.Trace != nil {
		return "A replay of " + p.Traffic()
	}
	return "A run on " + p.Traffic() + " traffic"
}

func (f Folder) begin(plan store.Plan) error {
	return f.noteEarlier(f.store().Begin(plan))
}

func (f Folder) noteEarlier(earlier string, err error) error {
	if earlier != "" {
		f.note("the folder showed other results, which are now in %s", earlier)
	}
	return err
}

// publish exports a set, and draws the part of it that is shown. It draws even
// if a file cannot be replaced, as on Windows while a spreadsheet has results.csv open.
func (f Folder) publish(set, shown results.Set) error {
	exportErr := f.store().Export(set)
	if err := report.Write(f.Dir, shown, f.Report); err != nil || exportErr == nil {
		return errors.Join(exportErr, err)
	}
	return fmt.Errorf("%w; is it open in another program? It is out of date, but %s was drawn", exportErr, f.ReportPath())
}

// publishStored publishes what the folder holds of a plan. If other shards
// complete it meanwhile, it starts over, since it may have replaced their full
// report with its partial one.
func (f Folder) publishStored(plan store.Plan) (results.Set, error) {
	for {
		set, err := f.store().Load(plan)
		if err != nil {
			return set, err
		}
		set = withCaveats(set, true)
		if err := f.publish(set, set); err != nil {
			return set, err
		}
		stillMissing := slices.ContainsFunc(set.Missing, func(p results.Point) bool { return !f.store().Has(plan, p) })
		if len(set.Missing) == 0 || stillMissing {
			return set, nil
		}
	}
}
