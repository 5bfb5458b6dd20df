package results

import (
	"path"
	"strings"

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
