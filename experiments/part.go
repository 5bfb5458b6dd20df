package experiments

import (
	"maps"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// A part is one grid of a study: the values of each key that is set.
type part map[string][]setting

func (p part) set(name string, v value) error {
	at := slices.IndexFunc(pointKeys, func(k key) bool { return k.Key == name })
	if at < 0 && isAboutPlugins(name) {
		return errorAt(v.line, noPlugins)
	}
	if at < 0 {
		names := slices.Clone(textKeys)
		for _, k := range pointKeys {
			names = append(names, k.Key)
		}
		return lineError{v.line, usage.Unknown("key", name, names)}
	}
	k, values := &pointKeys[at], v.each()
	switch {
	case len(values) == 0:
		return errorAt(v.line, "%s is empty; give it a value, or leave it out", name)
	case len(values) > 1 && !k.Varies:
		return errorAt(v.line, "%s takes one value, not a list", name)
	}
	for _, item := range values {
		settings, err := readSettings(k, item)
		if err != nil {
			return errorAt(item.line, "%s: %w", name, err)
		}
		p[name] = append(p[name], settings...)
		if len(p[name]) > maxPoints {
			return lineError{item.line, errTooManyPoints}
		}
	}
	return nil
}

// joinParts gives each part the shared keys that it does not set itself.
// Without parts, those keys are the one part.
func joinParts(shared part, own []part) (parts []part, err error) {
	if len(own) == 0 {
		own = []part{{}}
	}
	for _, p := range own {
		whole := maps.Clone(shared)
		maps.Copy(whole, p)
		if whole["schedulers"] == nil {
			return nil, usage.Errorf(`a study needs schedulers, as in schedulers = ["mwm", "minsum"]`)
		}
		if whole["traces"] != nil && whole["demands"] != nil {
			return nil, errorAt(whole["demands"][0].line, "traces and demands cannot share a grid; give each a [[%s]]", partHeading)
		}
		if err := p.checkUsed(whole); err != nil {
			return nil, err
		}
		parts = append(parts, whole)
	}
	return parts, shared.checkUsed(parts...)
}

// hasBytes reports whether some traffic of the part is cut into cells.
func (p part) hasBytes() bool {
	return slices.Contains(p.kinds(), traces) ||
		slices.ContainsFunc(p["arrivals"], func(s setting) bool { return strings.EqualFold(spec.Split(s.texts[0]).Name, "flows") })
}

// checkUsed refuses a key that applies to no traffic of those parts.
func (p part) checkUsed(in ...part) error {
	if sizes := p["cell_bytes"]; sizes != nil && !slices.ContainsFunc(in, part.hasBytes) {
		return errorAt(sizes[0].line, "cell_bytes has no effect in a study without traces or flows")
	}
	for _, k := range pointKeys {
		if p[k.Key] != nil && !slices.ContainsFunc(in, func(whole part) bool { return slices.ContainsFunc(whole.kinds(), k.Of) }) {
			lacking := "traces"
			if k.Of(patterns) {
				lacking = "patterns"
			}
			return errorAt(p[k.Key][0].line, "%s has no effect in a study without %s", k.Key, lacking)
		}
	}
	return nil
}

// kinds returns the kinds of traffic that the part has.
func (p part) kinds() (kinds []string) {
	replays := p["traces"] != nil || p["demands"] != nil
	if p["patterns"] != nil || !replays {
		kinds = append(kinds, patterns)
	}
	if replays {
		kinds = append(kinds, traces)
	}
	return kinds
}

// grid returns the values of each key for one kind of traffic, and the number
// of their combinations, which stops growing just past the limit.
func (p part) grid(kind string) (grid [][]setting, size int) {
	count := int64(1)
	for _, k := range parameters.Rows {
		if values := p.valuesOf(k, kind); values != nil {
			grid, count = append(grid, values), min(count*int64(len(values)), maxPoints+1)
		}
	}
	return grid, int(count)
}

// valuesOf returns what a key gives to one kind of traffic. In a study of both
// kinds, replications are for the patterns, and so are loads beside line rates.
func (p part) valuesOf(k key, kind string) []setting {
	switch {
	case !k.Of(kind):
		return nil
	case kind == traces && p[tracePrefix+k.Key] != nil:
		return p[tracePrefix+k.Key]
	case kind == traces && len(p.kinds()) > 1 && (k.Key == "replications" || k.Key == "loads" && (p["line_rates"] != nil || p["demands"] != nil)):
		return nil
	}
	return p[k.Key]
}

const noPlugins = "a study cannot start a program: give --plugin NAME=COMMAND on the command line, and list NAME under schedulers"

func isAboutPlugins(key string) bool {
	return strings.HasPrefix(strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(key)), "plugin")
}
