// Package spec reads the one notation for schedulers, solvers, patterns and
// arrival processes, name or name:key=value,key=value, and holds their tables.
package spec

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

// A Component is an entry of the table that parsing and help both read.
type Component struct {
	Name     string
	Summary  string
	Citation string
	Options  []Option
	// AnyOptions makes an option of every key that is written.
	AnyOptions bool
	// Style, from 1, is the look that a scheduler has in every report. With 0, each report picks one.
	Style int
}

// Names returns the names of the components.
func Names(components []Component) []string {
	names := make([]string, len(components))
	for i, c := range components {
		names[i] = c.Name
	}
	return names
}

// A Spec is a component with a checked value for each of its options.
type Spec struct {
	Name    string
	options []Option
	values  map[string]string
	given   []string // the options that the user wrote, in order
}

// Parse reads text as one of the known components. Errors call it a kind,
// such as "scheduler".
func Parse(kind, text string, known []Component) (Spec, error) {
	written := Split(text)
	name, names := written.Name, Names(known)
	at := slices.Index(names, strings.ToLower(name))
	if at < 0 && strings.Contains(name, ",") {
		return Spec{}, usage.Errorf("%q is not one %s: give each on its own, and put options after a colon", text, kind)
	}
	if at < 0 {
		return Spec{}, usage.Unknown(kind, name, names)
	}
	s := Spec{Name: names[at], options: known[at].Options, values: map[string]string{}}
	for _, setting := range written.Settings {
		if known[at].AnyOptions && setting.Key != "" {
			s.options = append(s.options, anyOption(setting.Key))
		}
		if err := s.set(setting.Key, setting.Value); err != nil {
			return Spec{}, fmt.Errorf("%s %s: %w", kind, s.Name, err)
		}
	}
	for _, o := range s.options {
		if s.Given(o.name) {
			continue
		}
		if o.fallback == "" {
			return Spec{}, usage.Errorf("%s %s needs the option %s: write %s:%s=...", kind, s.Name, o.name, s.Name, o.name)
		}
		s.values[o.name] = o.fallback
	}
	for _, o := range s.options {
		if s.Given(o.name) && !s.inEffect(o) {
			return Spec{}, usage.Errorf("%s %s: option %s has no effect without %s=%s", kind, s.Name, o.name, o.onlyWith, strings.Join(o.onlyWhen, " or "))
		}
	}
	return s, nil
}

func (s Spec) inEffect(o Option) bool {
	return o.onlyWith == "" || slices.Contains(o.onlyWhen, s.values[o.onlyWith])
}

func (s *Spec) set(key, value string) error {
	names := make([]string, len(s.options))
	for i, o := range s.options {
		names[i] = o.name
	}
	at := slices.Index(names, key)
	switch {
	case key == "":
		return usage.Errorf("an option needs a name before its =")
	case at < 0:
		return usage.Unknown("option", key, names)
	case value == "":
		return usage.Errorf("option %s needs a value: write %s=VALUE (%s)", key, key, Describe(s.options[at]).Accepts)
	case s.Given(key):
		return usage.Errorf("option %s is given twice", key)
	}
	value, err := s.options[at].normalise(value)
	if err != nil {
		return err
	}
	s.values[key] = value
	s.given = append(s.given, key)
	return nil
}

// ForPorts settles the defaults that depend on the port count.
func (s Spec) ForPorts(ports int) Spec {
	s.values = maps.Clone(s.values)
	for _, o := range s.options {
		if o.byPorts != nil && !s.Given(o.name) {
			s.values[o.name] = strconv.Itoa(o.byPorts(ports))
		}
	}
	return s
}

// String is the spec as the user wrote it, with spelling and spaces tidied.
func (s Spec) String() string {
	w := Written{Name: s.Name}
	for _, key := range s.given {
		w.Settings = append(w.Settings, Setting{key, s.values[key]})
	}
	return w.String()
}

// Given reports whether the user wrote the option.
func (s Spec) Given(name string) bool { return slices.Contains(s.given, name) }

// Values returns every option's value, defaults included.
func (s Spec) Values() map[string]string {
	values := maps.Clone(s.values)
	for _, o := range s.options {
		if o.unlisted && (!s.inEffect(o) || o.onlyWith == "" && values[o.name] == o.fallback) {
			delete(values, o.name)
		}
	}
	return values
}

// Text returns an option's value. Like Int, Float and Bool, it panics if the
// component declares no such option, which is a fault in the program.
func (s Spec) Text(name string) string {
	value, ok := s.values[name]
	if !ok {
		panic(fmt.Sprintf("%s declares no option %q", s.Name, name))
	}
	return value
}

// Int returns the value of an Int option.
func (s Spec) Int(name string) int { return must(strconv.Atoi(s.Text(name))) }

// Float returns the value of a Float option.
func (s Spec) Float(name string) float64 { return must(strconv.ParseFloat(s.Text(name), 64)) }

// Bool returns the value of a Bool option.
func (s Spec) Bool(name string) bool { return must(strconv.ParseBool(s.Text(name))) }

func must[T int | float64 | bool](value T, err error) T {
	if err != nil {
		panic(fmt.Sprintf("option read as the wrong type: %v", err))
	}
	return value
}
