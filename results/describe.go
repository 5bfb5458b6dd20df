package results

import (
	"cmp"
	"path"
	"strings"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/wording"
)

// Traffic names the point's pattern, or its trace by the first file.
func (p Point) Traffic() string {
	if p.Trace == nil || len(p.Trace.Files) == 0 {
		return p.Pattern
	}
	name := path.Base(strings.ReplaceAll(p.Trace.Files[0].Name, `\`, "/"))
	if name == "-" {
		name = "standard input"
	}
	if more := len(p.Trace.Files) - 1; more > 0 {
		name += " and " + wording.Count(more, "more file")
	}
	return name
}

// join lists something of each file, and is empty if there is no trace.
func (t *TraceSetup) join(part func(File) string) string {
	var parts []string
	for _, f := range cmp.Or(t, new(TraceSetup)).Files {
		parts = append(parts, part(f))
	}
	return strings.Join(parts, param.FileSeparator)
}
