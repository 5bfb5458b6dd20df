package experiments

import (
	"slices"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// A key of a study is a row of the table of parameters.
type key = param.Parameter[results.Point]

var parameters = param.Of[results.Point]()

// pointKeys set a field of the points. Two let traces differ from the patterns beside them.
var pointKeys = append(slices.Clone(parameters.Rows), forTraces("load"), forTraces("replications"))

const tracePrefix = "trace_"

func forTraces(name string) key {
	k := parameters.Named(name)
	k.Key, k.Commands = tracePrefix+k.Key, []string{traces}
	return k
}

// textKeys describe the study as a whole.
var textKeys = []string{"title", "description", "baseline"}

// A kind of traffic is named by the command that runs its points.
const (
	patterns = "run"
	traces   = "replay"
)

// A setting is one value of one key, as the texts that [param.Field.Set] takes.
type setting struct {
	key   *key
	texts []string // several for the files of a trace
	line  int
}

func (s setting) apply(p *results.Point) error {
	for _, text := range s.texts {
		if err := s.key.Set(p, text); err != nil {
			return err
		}
	}
	return nil
}

var errNested = usage.Errorf("a list cannot hold another list here")

// readSettings reads one item of a key's list.
// Whether a value is in range is for [Runner.Prepare] to say, as it does for a flag.
func readSettings(k *key, v value) ([]setting, error) {
	if k.Type == param.Files {
		names, err := readFiles(v)
		return []setting{{k, names, v.line}}, err
	}
	if v.isList {
		return nil, errNested
	}
	if k.Name == "demand" && v.text == "-" {
		return nil, usage.Errorf("a study cannot read standard input; save the demand to a file")
	}
	texts, err := valuesIn(k, v.text)
	if err != nil {
		return nil, err
	}
	settings := make([]setting, len(texts))
	for i, text := range texts {
		settings[i] = setting{k, []string{text}, v.line}
		if err := settings[i].apply(new(parameters.Blank(traces))); err != nil {
			return nil, err
		}
	}
	return settings, nil
}

// valuesIn returns the values that a text stands for: several, if it is a spec with bars or a range.
func valuesIn(k *key, text string) ([]string, error) {
	switch {
	case k.Type == param.Spec:
		return spec.Alternatives(text, maxPoints)
	case k.TakesRange(text):
		return param.Range(text)
	}
	return []string{text}, nil
}

// readFiles takes a file, or a list of files that are replayed together.
func readFiles(v value) (names []string, err error) {
	for _, file := range v.each() {
		switch {
		case file.isList:
			return nil, errNested
		case file.text == "-":
			return nil, usage.Errorf("a study cannot replay standard input; save the trace to a file")
		case file.text != "":
			names = append(names, file.text)
		}
	}
	if len(names) == 0 {
		return nil, usage.Errorf("a file name is missing")
	}
	return names, nil
}
