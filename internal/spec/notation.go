package spec

import (
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

// Written is a spec taken apart and not checked. It serves for stored specs
// too, whose component this program may lack.
type Written struct {
	Name     string
	Settings []Setting
}

// A Setting is one key=value.
type Setting struct{ Key, Value string }

// Split takes name:key=value,key=value apart. Spaces around the parts and
// empty settings are dropped, and keys are put in lower case.
func Split(text string) Written {
	name, settings, _ := strings.Cut(text, ":")
	w := Written{Name: strings.TrimSpace(name)}
	for setting := range strings.SplitSeq(settings, ",") {
		if strings.TrimSpace(setting) != "" {
			key, value, _ := strings.Cut(setting, "=")
			w.Settings = append(w.Settings, Setting{strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)})
		}
	}
	return w
}

// String puts the parts together again.
func (w Written) String() string {
	text, separator := w.Name, ":"
	for _, s := range w.Settings {
		text, separator = text+separator+s.Key+"="+s.Value, ","
	}
	return text
}

// Value returns what is written for an option, or "".
func (w Written) Value(key string) string {
	if at := slices.IndexFunc(w.Settings, func(s Setting) bool { return s.Key == key }); at >= 0 {
		return w.Settings[at].Value
	}
	return ""
}

// With changes the value of an option that is written.
func (w Written) With(key, value string) Written {
	w.Settings = slices.Clone(w.Settings)
	for k := range w.Settings {
		if w.Settings[k].Key == key {
			w.Settings[k].Value = value
		}
	}
	return w
}

// Without leaves an option out.
func (w Written) Without(key string) Written {
	w.Settings = slices.DeleteFunc(slices.Clone(w.Settings), func(s Setting) bool { return s.Key == key })
	return w
}

// FileKey is the option by which any component names a file.
const FileKey = "file"

// FileOf returns the file that a spec names, or "".
func FileOf(text string) string { return Split(text).Value(FileKey) }

// Alternatives turns "name:a=1|2,b=x|y" into its four combinations. A bar in a
// file's name is part of that name. It stops growing the list once that is
// longer than most.
func Alternatives(text string, most int) ([]string, error) {
	w := Split(text)
	if w.Name == "" {
		return nil, usage.Errorf("a name is missing")
	}
	all := []Written{{Name: w.Name}}
	for _, s := range w.Settings {
		values := []string{s.Value}
		if s.Key != FileKey {
			values = strings.Split(s.Value, "|")
		}
		var longer []Written
		for k := range min(len(all)*len(values), most+1) {
			start, setting := all[k/len(values)], Setting{s.Key, values[k%len(values)]}
			longer = append(longer, Written{w.Name, append(slices.Clip(start.Settings), setting)})
		}
		all = longer
	}
	texts := make([]string, len(all))
	for k := range all {
		texts[k] = all[k].String()
	}
	return texts, nil
}

// SplitList reads "mwm,minsum:iterations=8,weight=sqrt,islip" as three specs.
// After a colon, what is not a known component's name is an option.
func SplitList(text string, known []Component) (specs []string) {
	names := Names(known)
	for k, piece := range strings.Split(text, ",") {
		name := Split(piece).Name
		isOption := k > 0 && !slices.Contains(names, strings.ToLower(name)) &&
			(strings.Contains(specs[len(specs)-1], ":") || strings.Contains(name, "="))
		if isOption {
			specs[len(specs)-1] += "," + piece
		} else {
			specs = append(specs, piece)
		}
	}
	return specs
}
