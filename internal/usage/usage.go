// Package usage marks the errors that the user can mend: a bad flag, name,
// option or file. The program exits with status 2 for these and 1 for others.
package usage

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// ErrBadInput is matched by every error from Errorf.
var ErrBadInput = errors.New("bad input")

type badInput struct{ error }

func (badInput) Is(target error) bool { return target == ErrBadInput }

func (e badInput) Unwrap() error { return e.error }

// Errorf is fmt.Errorf for bad input.
func Errorf(format string, args ...any) error {
	return badInput{fmt.Errorf(format, args...)}
}

// Is reports whether err, or an error that it wraps, came from Errorf.
func Is(err error) bool {
	return errors.Is(err, ErrBadInput)
}

// Unknown is the error for a name that is not among the valid ones. It
// suggests the nearest, and lists them all when they are few.
func Unknown(kind, name string, valid []string) error {
	if len(valid) == 0 {
		return Errorf("unknown %s %q: there are none", kind, name)
	}
	message := fmt.Sprintf("unknown %s %q; did you mean %q?", kind, name, nearest(name, valid))
	if len(valid) > 1 && len(valid) <= 10 {
		message += " (valid: " + strings.Join(valid, ", ") + ")"
	}
	return Errorf("%s", message)
}

// nearest prefers a name that the given one begins, then the fewest edits.
func nearest(name string, valid []string) string {
	name = strings.ToLower(name)
	name = name[:min(len(name), 100)]
	best, least := "", 0
	for _, candidate := range valid {
		edits := levenshtein.ComputeDistance(name, strings.ToLower(candidate))
		if len(name) > 2 && strings.HasPrefix(candidate, name) {
			edits = min(edits, 1)
		}
		if best == "" || edits < least {
			best, least = candidate, edits
		}
	}
	return best
}
