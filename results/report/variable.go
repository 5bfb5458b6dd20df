package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results/internal/page"
)

// A variable is a number that a study may vary, and so an x axis.
type variable struct {
	name string // as in "delay against name"
	axis page.Axis
	// place says where a point goes, or false if the variable does not apply to it.
	place func(*point) (placement, bool)
}

// A placement puts a point in a figure, on a series, at some x.
type placement struct {
	figure setting
	series string
	x      float64
	level  bool // the point has no x, and is drawn as a level line for comparison
}

// numberOf is the variable for a part of the setting, where that is above 0 or can be off.
func numberOf(of part) variable {
	p := parts[of]
	return variable{p.Noun, page.Axis{Label: p.Axis, AtData: of != load}, func(at *point) (placement, bool) {
		x := parameters.Number(p, at.Point)
		return placement{figure: at.setting.with(of, ""), series: at.Scheduler, x: x}, x > 0 || p.Off != ""
	}}
}

var loadVariable = numberOf(load)

// settingVariables are the numbers of a setting other than its load.
func (s *study) settingVariables() []variable {
	variables := slices.Concat([]variable{numberOf(ports)}, s.specVariables(arrivals), s.specVariables(traffic))
	for k, p := range parts {
		if part(k) > load && p.Axis != "" {
			variables = append(variables, numberOf(part(k)))
		}
	}
	return variables
}

// specVariables are the numeric options of patterns or of arrival processes.
func (s *study) specVariables(of part) (variables []variable) {
	for _, key := range optionKeys(s.values[of]) {
		v := optionVariable(key, parts[of].Title)
		v.place = func(p *point) (placement, bool) {
			rest, value := without(p.setting[of], key)
			x, ok := number(value)
			return placement{figure: p.setting.with(of, rest), series: p.Scheduler, x: x}, ok && p.Trace == nil
		}
		variables = append(variables, v)
	}
	return variables
}

// optionVariables are the numeric options of schedulers. Schedulers that differ
// in such an option alone make one series, if two of them write it out: one
// value beside the default is an aid turned off, and no curve.
func (s *study) optionVariables() (variables []variable) {
	for _, key := range optionKeys(s.schedulers) {
		written := numbered(s.schedulers, key)
		v := optionVariable(key, "Scheduler")
		v.place = func(p *point) (placement, bool) {
			rest, value := without(p.Scheduler, key)
			if written[rest] < 2 { // a level line would belie a value in its own name
				return placement{figure: p.setting, series: p.Scheduler, level: true}, value == ""
			}
			if value == "" {
				value = p.Options[key]
			}
			x, ok := number(value)
			return placement{figure: p.setting, series: rest, x: x}, ok
		}
		variables = append(variables, v)
	}
	return variables
}

// numbered counts the specs that give an option a number, by what is left of them without it.
func numbered(specs []string, key string) map[string]int {
	counts := map[string]int{}
	for _, text := range specs {
		rest, value := without(text, key)
		if _, ok := number(value); ok {
			counts[rest]++
		}
	}
	return counts
}

func optionVariable(key, owner string) variable {
	name, label := key, owner+" option "+key
	switch key {
	case "burst":
		name, label = "burst length", "Mean burst length (cells)"
	case "iterations":
		label = "Iterations allowed per matching"
	case "window":
		label = "Window (slots)"
	}
	return variable{name: name, axis: page.Axis{Label: label, AtData: true}}
}

// optionKeys lists the options that are written in any of the specs.
func optionKeys(specs []string) []string {
	var settings []spec.Setting
	for _, text := range specs {
		settings = append(settings, spec.Split(text).Settings...)
	}
	return distinct(settings, func(s spec.Setting) string { return s.Key })
}

// without takes an option out of a spec.
func without(text, key string) (rest, value string) {
	written := spec.Split(text)
	if value = written.Value(key); value == "" {
		return text, ""
	}
	return written.Without(key).String(), value
}

func number(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}
