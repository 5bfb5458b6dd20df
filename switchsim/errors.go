package switchsim

import "github.com/switchsim/switchsim/internal/usage"

// ErrBadInput is matched, with errors.Is, by every error that the caller can
// mend: a bad configuration, spec, study, trace or source, from whichever
// package of this module. Other errors are failures, such as a scheduler's
// invalid matching or a full disk.
var ErrBadInput = usage.ErrBadInput
