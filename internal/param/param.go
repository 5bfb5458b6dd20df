// Package param is the shape of the table of parameters. The table itself is
// in package results, beside the point that it describes. It is handed over
// here so that flags, study keys, columns and axes can all read it, without its
// shape becoming part of the public interface.
package param

import (
	"slices"
	"strings"
)

// A Parameter is one thing that a user can set in a point, of type P.
type Parameter[P any] struct {
	Name     string   // its CSV column, as in cell_bytes
	Flag     string   // "" if it has none
	Key      string   // in a study
	Commands []string // those that have the flag; "run" means that patterns have it, and "replay" traces
	Help     string
	Default  string // as a user would write it; "" if a point has none
	Implied  bool   // the default is not put in the point, since the traffic may have its own
	Extra    bool   // it only adds figures to a record, and so has no column
	Varies   bool   // a study may list several values
	Unset    string // what a column shows if a point leaves it at its zero value
	UnsetIn  string // if set, the only command whose points show Unset
	Field[P]

	// For reports. A parameter without a Title is not named there.
	Title  string         // over the list of its values
	Words  func(P) string // its value with its unit, as in "8 cells per input"; "" says nothing
	Off    string         // stands in for empty Words if other points have some; on an axis, 0 is then a value
	Always bool           // a title names it even at its default
	Quiet  bool           // a title names it only if the study varies it
	Noun   string         // as in "delay against buffer size"
	Axis   string         // the label, with the unit; "" if it is no axis
}

// A Field reaches a parameter's value in a point.
type Field[P any] struct {
	Type Type
	// Set reads a value into a point. It refuses what a point cannot hold, and
	// leaves it to the mechanism to refuse what makes no sense.
	Set func(p *P, text string) error
	// Text returns the value as Set reads it, or "" for the zero value.
	Text func(P) string
	// Choices, if set, lists values for a shell to complete.
	Choices func() []string
}

// A Type says how a value is written.
type Type int

// The types.
const (
	Word Type = iota
	Spec      // name:key=value,...
	Files
	Whole
	Seed
	Real
	Quantity // a number that may have a unit
	Switch
)

// FileSeparator stands between the names in the Text of Files.
const FileSeparator = " | "

// ID returns the Name.
func (p Parameter[P]) ID() string { return p.Name }

// Of reports whether a command has the parameter.
func (p Parameter[P]) Of(command string) bool { return slices.Contains(p.Commands, command) }

// Label is the name in a sentence or a heading.
func (p Parameter[P]) Label() string { return strings.ReplaceAll(p.Name, "_", " ") }
