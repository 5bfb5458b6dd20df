package spec

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

// An Option is a typed setting of a component. It has no exported fields or
// methods because package scheduler publishes the type.
type Option struct {
	name, summary string
	accepts       string                       // the valid values, in words
	fallback      string                       // the default; empty if the option is required
	byPorts       func(ports int) int          // set if the default depends on the switch's size
	normalise     func(string) (string, error) // checks a value and returns its one spelling
	current       func() Option                // set if the option can change after it is declared

	onlyWith string   // the option that this one depends on, if any
	onlyWhen []string // and its values
	unlisted bool     // Values leaves it out while it has no effect
}

// OnlyWith makes it an error to give o unless another option has a certain value.
// Used again on the result, it allows one more value.
func OnlyWith(other, value string, o Option) Option {
	o.onlyWith, o.onlyWhen = other, append([]string{value}, o.onlyWhen...)
	return o
}

// Unlisted keeps an option out of the records in which it has no effect, so that
// adding it leaves those as they were: at its default or, for one of [OnlyWith],
// without the value that it depends on.
func Unlisted(o Option) Option {
	o.unlisted = true
	return o
}

// Int declares a whole-number option between low and high.
func Int(name, summary string, fallback, low, high int) Option {
	o := Option{name: name, summary: summary, fallback: strconv.Itoa(fallback)}
	o.accepts = "a whole number from " + strconv.Itoa(low) + " to " + strconv.Itoa(high)
	o.normalise = func(text string) (string, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < low || n > high {
			return "", o.refuse(text)
		}
		return strconv.Itoa(n), nil
	}
	return o
}

// IntByPorts declares a whole-number option whose default is a function of
// the port count. Help shows that default as formula.
func IntByPorts(name, summary, formula string, fallback func(ports int) int, low, high int) Option {
	o := Int(name, summary, 0, low, high)
	o.fallback, o.byPorts = formula, fallback
	return o
}

// Float declares a real-valued option between low and high.
func Float(name, summary string, fallback, low, high float64) Option {
	o := Option{name: name, summary: summary, fallback: formatFloat(fallback)}
	o.accepts = "a number from " + formatFloat(low) + " to " + formatFloat(high)
	o.normalise = func(text string) (string, error) {
		if low == 0 && strings.EqualFold(text, "off") {
			return "0", nil
		}
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(x) || x < low || x > high {
			return "", o.refuse(text)
		}
		return formatFloat(x), nil
	}
	return o
}

// Bool declares an option that is on or off.
func Bool(name, summary string, fallback bool) Option {
	o := Option{name: name, summary: summary, fallback: strconv.FormatBool(fallback), accepts: "true or false"}
	o.normalise = func(text string) (string, error) {
		switch strings.ToLower(text) {
		case "true", "on", "yes", "1":
			return "true", nil
		case "false", "off", "no", "0":
			return "false", nil
		}
		return "", o.refuse(text)
	}
	return o
}

// Choice declares an option that takes one of a few lower-case words. The
// first is the default.
func Choice(name, summary, fallback string, others ...string) Option {
	choices := append([]string{fallback}, others...)
	return Option{
		name: name, summary: summary, fallback: fallback, accepts: strings.Join(choices, ", "),
		normalise: func(text string) (string, error) {
			if !slices.Contains(choices, strings.ToLower(text)) {
				return "", usage.Unknown(name, text, choices)
			}
			return strings.ToLower(text), nil
		},
	}
}

// OpenChoice is Choice for words that may be added later. It asks for the
// summary and the words each time that it is used.
func OpenChoice(name string, describe func() (summary string, choices []string)) Option {
	current := func() Option {
		summary, choices := describe()
		return Choice(name, summary, choices[0], choices[1:]...)
	}
	o := current()
	o.current = current
	o.normalise = func(text string) (string, error) { return current().normalise(text) }
	return o
}

// Refusing makes o refuse each value for which why gives a reason.
func Refusing(o Option, why func(value string) string) Option {
	normalise := o.normalise
	o.normalise = func(text string) (string, error) {
		if reason := why(strings.ToLower(text)); reason != "" {
			return "", usage.Errorf("%s=%s %s; use one of %s", o.name, text, reason, o.accepts)
		}
		return normalise(text)
	}
	return o
}

// File declares a required option that names a file.
func File(name, summary string) Option {
	return Option{
		name: name, summary: summary, accepts: "a file name",
		normalise: func(text string) (string, error) { return text, nil },
	}
}

// OptionalFile is File for an option that may be left out. Ask [Spec.Given] whether it was.
func OptionalFile(name, summary string) Option {
	o := File(name, summary)
	o.fallback = "none"
	return o
}

func (o Option) refuse(text string) error {
	return usage.Errorf("%s must be %s, not %q", o.name, o.accepts, text)
}

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Help is what `list` shows of an option.
type Help struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`
	Accepts string `json:"accepts"`
	Default string `json:"default"`
}

// Describe returns the help for an option.
func Describe(o Option) Help {
	if o.current != nil {
		o = o.current()
	}
	return Help{Name: o.name, Summary: o.summary, Accepts: o.accepts, Default: o.fallback}
}
