package experiments

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/switchsim/switchsim/internal/usage"
)

// A value is a TOML value and its line, which decoding into a struct would lose.
type value struct {
	line   int
	text   string // of a string, number or boolean
	isList bool
	items  []value
}

// each lets a single value stand for a list of one.
func (v value) each() []value {
	if v.isList {
		return v.items
	}
	return []value{v}
}

// The two kinds of section that a study has.
const (
	partHeading   = "part"
	labelsHeading = "labels"
)

// An entry is one "key = value", or the heading of a part.
type entry struct {
	key     string
	isPart  bool
	isLabel bool // the key is a scheduler
	value
}

// A lineError is a fault at a line of a study.
type lineError struct {
	line int
	err  error
}

func (e lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e lineError) Unwrap() error { return e.err }

func errorAt(line int, format string, args ...any) error {
	return lineError{line, usage.Errorf(format, args...)}
}

// readEntries reads a TOML document that has no tables but parts and labels.
func readEntries(text string) ([]entry, error) {
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	var (
		parser   unstable.Parser
		entries  []entry
		lines    = lineCounter{text: text, line: 1}
		inLabels bool
	)
	parser.Reset([]byte(text))
	for parser.NextExpression() {
		node := parser.Expression()
		var parts []string
		for key := node.Key(); key.Next(); {
			lines.advance(key.Node())
			parts = append(parts, string(key.Node().Data))
		}
		key := strings.Join(parts, ".")
		switch {
		case node.Kind == unstable.ArrayTable && strings.EqualFold(key, partHeading):
			entries, inLabels = append(entries, entry{isPart: true, value: value{line: lines.line}}), false
		case node.Kind == unstable.Table && strings.EqualFold(key, labelsHeading):
			inLabels = true
		case node.Kind != unstable.KeyValue && isAboutPlugins(key):
			return nil, errorAt(lines.line, noPlugins)
		case node.Kind != unstable.KeyValue:
			return nil, errorAt(lines.line, "a study has no sections but [[%s]] and [%s]: remove [%s]", partHeading, labelsHeading, key)
		case !inLabels && strings.EqualFold(parts[0], labelsHeading):
			return nil, errorAt(lines.line, `labels go in a section of their own: write [%s], and under it lines such as mwm = "Exact"`, labelsHeading)
		default:
			v, err := readValue(node.Value(), &lines)
			if err != nil {
				return nil, err
			}
			entries = append(entries, entry{key: key, isLabel: inLabels, value: v})
		}
	}
	return entries, parser.Error()
}

func readValue(node *unstable.Node, lines *lineCounter) (value, error) {
	lines.advance(node)
	v := value{line: lines.line, text: strings.TrimSpace(string(node.Data))}
	switch node.Kind {
	case unstable.InlineTable:
		return v, errorAt(v.line, `a study has no {tables}: write options as "name:key=value,key=value"`)
	case unstable.Array:
		v.isList, v.text = true, ""
		for children := node.Children(); children.Next(); {
			item, err := readValue(children.Node(), lines)
			if err != nil {
				return v, err
			}
			v.items = append(v.items, item)
		}
	}
	return v, nil
}

// A lineCounter follows the parser through the text.
type lineCounter struct {
	text         string
	offset, line int
}

// advance stays put for a list, whose node has no place.
func (c *lineCounter) advance(node *unstable.Node) {
	if to := int(node.Raw.Offset); to > c.offset {
		c.line += strings.Count(c.text[c.offset:to], "\n")
		c.offset = to
	}
}

var (
	bareRange = regexp.MustCompile(`[=,[]\s*[\d.]+:[\d.]+`)
	bareSpec  = regexp.MustCompile(`^\s*[\w-]+:[\w-]+=`)
)

// checkSyntax explains the slips of people who seldom write TOML.
func checkSyntax(text string) error {
	err := toml.Unmarshal([]byte(text), new(map[string]any))
	if err == nil {
		return nil
	}
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	fault, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return usage.Errorf("not valid TOML: %s", cause)
	}
	row, _ := fault.Position()
	lines := strings.Split(text, "\n")
	line := lines[min(max(row, 1), len(lines))-1]
	hint := ""
	switch {
	case strings.ContainsAny(line, "“”‘’"):
		cause = `the line has curly quotes; use straight quotes (")`
	case strings.Contains(line, "\u00a0"):
		cause = "the line has a no-break space; type a plain one"
	case strings.Contains(line, `\`):
		hint = `; write a Windows path with / or between single quotes`
	case bareRange.MatchString(line):
		hint = `; a range needs quotes, as in loads = "0.5:0.95:0.05"`
	case bareSpec.MatchString(line):
		hint = `; a scheduler with options needs quotes, as in "minsum:iterations=4" = "Min-sum"`
	case strings.Contains(line, ";"):
		hint = "; separate values with commas, and write decimals with a point"
	case !strings.Contains(cause, "already"):
		hint = `; lines look like loads = [0.5, 0.9] or schedulers = ["mwm"]`
	}
	return errorAt(row, "not valid TOML: %s%s", cause, hint)
}
