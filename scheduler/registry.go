package scheduler

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
)

// A Registration makes a scheduler known to commands, studies and help.
type Registration struct {
	Name     string // lower-case letters, digits and hyphens
	Summary  string // one line
	Citation string
	Options  []Option
	New      func(Setup) Scheduler

	// style gives a built-in scheduler the same colour, marker and dashes in
	// every report. None ever changes. Reports hand out those from 17 up, so a
	// new one takes a far higher number.
	style int
}

// An Option is a typed setting, which users write as name:key=value.
type Option = spec.Option

// IntOption declares a whole number from low to high.
func IntOption(name, summary string, fallback, low, high int) Option {
	return spec.Int(name, summary, fallback, low, high)
}

// FloatOption declares a real number from low to high.
func FloatOption(name, summary string, fallback, low, high float64) Option {
	return spec.Float(name, summary, fallback, low, high)
}

// BoolOption declares an option that is true or false.
func BoolOption(name, summary string, fallback bool) Option {
	return spec.Bool(name, summary, fallback)
}

// ChoiceOption declares an option that is one of a few lower-case words.
func ChoiceOption(name, summary, fallback string, others ...string) Option {
	return spec.Choice(name, summary, fallback, others...)
}

var constructors = map[string]func(Setup) Scheduler{}

// Register adds a scheduler. Call it from an init function or at the start of
// main. It panics if the name is taken or malformed, or New is nil.
//
// A built-in scheduler that the first release lacked gives way to yours of the
// same name, so that a new one never breaks your program.
func Register(r Registration) {
	switch {
	case !spec.ValidName.MatchString(r.Name):
		panic(fmt.Sprintf("scheduler.Register: the name %q is not made of lower-case letters, digits and hyphens", r.Name))
	case constructors[r.Name] != nil && (r.style != 0 || !spec.IsReplaceable(r.Name)) || r.Name == spec.OutputQueued.Name:
		panic(fmt.Sprintf("scheduler.Register: the name %q is taken", r.Name))
	case r.New == nil:
		panic(fmt.Sprintf("scheduler.Register: %s has no New function", r.Name))
	}
	for _, o := range r.Options {
		if name := spec.Describe(o).Name; !spec.ValidName.MatchString(name) {
			panic(fmt.Sprintf("scheduler.Register: %s: the option name %q is not made of lower-case letters, digits and hyphens", r.Name, name))
		}
	}
	constructors[r.Name] = r.New
	spec.Schedulers = slices.DeleteFunc(spec.Schedulers, func(c spec.Component) bool { return c.Name == r.Name })
	spec.Schedulers = append(spec.Schedulers, spec.Component{Name: r.Name, Summary: r.Summary, Citation: r.Citation, Options: r.Options, Style: r.style})
	slices.SortFunc(spec.Schedulers, func(a, b spec.Component) int { return strings.Compare(a.Name, b.Name) })
}

// Names returns the registered schedulers, in alphabetical order.
func Names() []string { return spec.Names(spec.Schedulers) }

// New builds the scheduler that text names, as in "minsum:iterations=8".
func New(text string, ports int, seed uint64) (Scheduler, error) {
	if err := queues.CheckPorts(ports); err != nil {
		return nil, err
	}
	s, err := spec.ParseScheduler(text)
	if err != nil {
		return nil, err
	}
	if program := plugin.Named(s.Name); program != nil {
		return &pluginScheduler{program: program, greeting: plugin.Greeting{Ports: ports, Seed: seed, Options: s.Values()}}, nil
	}
	return constructors[s.Name](Setup{Ports: ports, seed: seed, spec: s.ForPorts(ports)}), nil
}
