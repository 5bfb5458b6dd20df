package store

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// Read merges result folders and files of JSON records. The plan has each of
// their points once, in the order first seen; [Plan.Set] joins the records to it.
func Read(paths ...string) (Plan, []results.Record, error) {
	var (
		merged  = Plan{Format: results.Format, builds: map[string]string{}}
		records []results.Record
		titles  []string
		seen    = map[string]bool{}
		names   = fileNames{}
		plugins = map[string]string{} // the digest of each
	)
	for i, path := range paths {
		plan, found, err := readOne(path, merged.builds)
		if err != nil {
			return Plan{}, nil, err
		}
		if i == 0 {
			merged.Model, merged.Study, merged.Baseline = plan.Model, plan.Study, plan.Baseline
		}
		if at := slices.IndexFunc(found, func(r results.Record) bool { return r.Model != plan.Model }); at >= 0 {
			return Plan{}, nil, usage.Errorf("%s has results of models %d and %d, which cannot be compared", path, plan.Model, found[at].Model)
		}
		if plan.Model != merged.Model {
			return Plan{}, nil, usage.Errorf("%s has results of model %d and %s of model %d, which cannot be compared; sweep the older study again", paths[0], merged.Model, path, plan.Model)
		}
		if plan.Study != merged.Study {
			merged.Study = ""
		}
		if plan.Baseline != merged.Baseline {
			merged.Baseline = ""
		}
		merged.Warnings = appendNew(merged.Warnings, plan.Warnings...)
		for _, label := range plan.Labels { // the last place of each is the one that counts
			merged.Labels = append(slices.DeleteFunc(merged.Labels, func(l results.Label) bool { return l == label }), label)
		}
		titles = appendNew(titles, plan.Title)
		merged.Commands = appendNew(merged.Commands, plan.Commands...)
		for _, p := range plan.Points {
			name := spec.Split(p.Scheduler).Name
			if digest, met := plugins[name]; met && digest != p.PluginSHA256 {
				return Plan{}, nil, usage.Errorf("%s has results of another version of plug-in %s, and a report would draw the two as one; to compare them, run each under a name of its own", path, name)
			}
			plugins[name] = p.PluginSHA256
			if key := p.Key(); !seen[key] {
				seen[key] = true
				merged.Points = append(merged.Points, names.unify(p))
			}
		}
		records = append(records, found...)
	}
	merged.Title = strings.Join(titles, "; ")
	return merged, records, nil
}

// fileNames holds the first name that was seen for each content.
type fileNames map[string]string

// unify gives a point's files those names, so that a.csv and ./a.csv are drawn as one trace.
func (n fileNames) unify(p results.Point) results.Point {
	first := func(digest, name string) string {
		if digest == "" {
			return name
		}
		n[digest] = cmp.Or(n[digest], name)
		return n[digest]
	}
	inSpec := func(digest, text string) string {
		if digest == "" {
			return text
		}
		return spec.Split(text).With(spec.FileKey, first(digest, spec.FileOf(text))).String()
	}
	p.Pattern, p.Arrivals = inSpec(p.PatternSHA256, p.Pattern), inSpec(p.ArrivalsSHA256, p.Arrivals)
	if p.Trace != nil {
		t := *p.Trace
		t.Map, t.Files = inSpec(t.MapSHA256, t.Map), slices.Clone(t.Files)
		for k, f := range t.Files {
			t.Files[k].Name = first(f.SHA256, f.Name)
		}
		p.Trace = &t
	}
	return p
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// readOne also notes in builds what stored each record.
func readOne(path string, builds map[string]string) (Plan, []results.Record, error) {
	info, err := os.Stat(path)
	if os.IsNotExist(err) {
		return Plan{}, nil, usage.Errorf("%s: there is no such folder or file", path)
	}
	if err != nil {
		return Plan{}, nil, usage.Errorf("%w", err)
	}
	if !info.IsDir() {
		return readUnplanned(path, path)
	}
	f := Folder(path)
	if !exists(f.path(planFile)) {
		if !exists(f.path(recordsFile)) {
			return Plan{}, nil, usage.Errorf("%s is not a result folder: it has neither %s nor %s", path, planFile, recordsFile)
		}
		return readUnplanned(f.path(recordsFile), path)
	}
	plan, err := readPlan(f.path(planFile))
	if err != nil {
		return Plan{}, nil, err
	}
	if f.hasOnlyExport() {
		records, err := readRecords(f.path(recordsFile))
		return plan, records, err
	}
	plan.builds = builds
	set, err := f.Load(plan)
	plan.Warnings = set.Warnings
	if err != nil || len(set.Missing) == 0 {
		return plan, set.Records, err
	}
	only, _, err := f.exported()
	return plan, append(set.Records, slices.DeleteFunc(only, func(r results.Record) bool { return r.Model != plan.Model })...), err
}

// readUnplanned makes a plan of just the points that a file has records of.
func readUnplanned(name, title string) (Plan, []results.Record, error) {
	records, err := readRecords(name)
	if err != nil {
		return Plan{}, nil, err
	}
	if len(records) == 0 {
		return Plan{}, nil, usage.Errorf("%s has no records", name)
	}
	if full, err := filepath.Abs(title); err == nil {
		title = filepath.Base(full)
	}
	plan := Plan{Format: results.Format, Model: records[0].Model, Title: title}
	for _, r := range records {
		plan.Points = append(plan.Points, r.Point)
		if r.Versus != nil && plan.Baseline == "" {
			plan.Baseline = r.Versus.Baseline
		}
	}
	plan.Commands = repeatCommands(records)
	return plan, records, nil
}
