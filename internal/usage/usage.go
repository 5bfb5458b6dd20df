// Package usage marks the errors that the user can mend: a bad flag, name,
// option or file. The program exits with status 2 for these and 1 for others.
package usage

import (
	"errors"
	"fmt"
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
