package experiments

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// chosen returns what a set has of the schedulers of the options, in their
// order. If that leaves out the study's baseline, the first takes its place.
func (o RedrawOptions) chosen(set results.Set, points []results.Point) (results.Set, error) {
	if len(o.Schedulers) == 0 {
		return set, nil
	}
	names, err := findSchedulers(o.Schedulers, points)
	if err != nil {
		return set, err
	}
	var records []results.Record
	for _, name := range names {
		records = append(records, slices.DeleteFunc(slices.Clone(set.Records), func(r results.Record) bool { return r.Scheduler != name })...)
	}
	set.Records = bySetting(records)
	set.Missing = slices.DeleteFunc(slices.Clone(set.Missing), func(p results.Point) bool { return !slices.Contains(names, p.Scheduler) })
	if set.Baseline != "" && !slices.Contains(names, set.Baseline) {
		if o.Baseline != "" {
			return set, usage.Errorf("the baseline %s is not one of the chosen schedulers", set.Baseline)
		}
		o.note("the baseline %s is not chosen, so the report compares with %s", set.Baseline, names[0])
		set.Baseline = names[0]
		results.Compare(set.Records, set.Baseline)
	}
	return set, nil
}

// bySetting brings together the records that differ in their scheduler alone.
func bySetting(records []results.Record) []results.Record {
	var groups [][]results.Record
	places := map[string]int{}
	for _, r := range records {
		setting := r.Point
		setting.Scheduler, setting.PluginSHA256 = "", ""
		at, seen := places[setting.Key()]
		if !seen {
			at, places[setting.Key()], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], r)
	}
	return slices.Concat(groups...)
}

// findSchedulers returns the points' own spellings. A bare name that is not
// among them stands for all that have that name.
func findSchedulers(wanted []string, points []results.Point) (names []string, err error) {
	var all []string
	var ports []int
	for _, p := range points {
		all, ports = with(all, p.Scheduler), with(ports, p.Ports)
	}
	for _, text := range wanted {
		var found []string
		for _, same := range []func(string) bool{
			func(name string) bool { return spec.Tidy(name) == spec.Tidy(text) },
			func(name string) bool { return spec.Split(name).Name == spec.Tidy(text) },
			func(name string) bool { return spec.Equivalent(name, text, ports) },
		} {
			if len(found) == 0 {
				found = slices.DeleteFunc(slices.Clone(all), func(name string) bool { return !same(name) })
			}
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("choose among the schedulers of the results: %w", usage.Unknown("scheduler", text, all))
		}
		names = with(names, found...)
	}
	return names, nil
}

// with appends the items that a list lacks.
func with[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
