package experiments

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// ReadResults reads result folders, and files of records as --format json
// prints them. Several are merged, with each point once.
func ReadResults(paths ...string) (results.Set, error) {
	plan, records, err := store.Read(paths...)
	if err != nil {
		return results.Set{}, err
	}
	return plan.Set(records), nil
}

// RedrawOptions are the choices in drawing stored results again.
type RedrawOptions struct {
	// Without a Dir, a single folder is drawn in place, and all else in out/report.
	Folder
	Title    string // "" keeps the study's
	Baseline string // likewise
	// Schedulers, if any, are the only ones that are drawn and returned. The
	// folder keeps and exports the records of all.
	Schedulers []string
}

// Redraw draws what [ReadResults] reads, and simulates nothing. It returns the
// results and the folder that it wrote.
func Redraw(o RedrawOptions, paths ...string) (results.Set, Folder, error) {
	if len(paths) == 0 {
		return results.Set{}, o.Folder, usage.Errorf("a report needs a result folder, such as out/quickstart")
	}
	plan, records, err := store.Read(paths...)
	if err == nil && o.Baseline != "" {
		err = plan.SetBaseline(o.Baseline)
	}
	if err != nil {
		return results.Set{}, o.Folder, err
	}
	plan.Title = cmp.Or(o.Title, plan.Title)
	set := withCaveats(plan.Set(records), false)
	set.Warnings = append(set.Warnings, o.checkPlugins(plan.Points)...)
	set = o.labelled(set)
	plan.Labels = set.Labels
	shown, err := o.chosen(set, plan.Points)
	if err != nil {
		return results.Set{}, o.Folder, err
	}
	if len(paths) == 1 && isFolder(paths[0], cmp.Or(o.Dir, paths[0])) {
		o.Dir = paths[0]
		if err := o.noteEarlier(o.store().Secure()); err != nil {
			return shown, o.Folder, err
		}
		return shown, o.Folder, o.publish(set, shown)
	}
	o.Dir = cmp.Or(o.Dir, filepath.Join("out", "report"))
	if err := o.begin(plan); err != nil {
		return shown, o.Folder, err
	}
	if err := o.store().Import(plan, set.Records); err != nil {
		return shown, o.Folder, err
	}
	return shown, o.Folder, o.publish(set, shown)
}

// isFolder reports whether two paths lead to one folder.
func isFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.IsDir() && os.SameFile(infoA, infoB)
}
