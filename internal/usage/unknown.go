package usage

import (
	"fmt"
	"math"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown is the error for a name that is not among the valid ones. It
// suggests one if that is near, and lists them all when they are few.
func Unknown(kind, name string, valid []string) error {
	if len(valid) == 0 {
		return Errorf("unknown %s %q: there are none", kind, name)
	}
	message := fmt.Sprintf("unknown %s %q", kind, name)
	guess, near := nearest(name, valid)
	if near {
		message += fmt.Sprintf("; did you mean %q?", guess)
	}
	if near && len(valid) > 1 && len(valid) <= 10 || !near && len(valid) <= 40 {
		message += " (valid: " + strings.Join(valid, ", ") + ")"
	}
	return Errorf("%s", message)
}

// nearest returns the name with the fewest edits, which is near if they change
// at most a third of the letters. Case and the dashes of a flag do not count.
func nearest(name string, valid []string) (best string, near bool) {
	plain := func(text string) string { return strings.ToLower(strings.TrimLeft(text[:min(len(text), 100)], "-")) }
	name, least := plain(name), math.MaxInt
	for _, candidate := range valid {
		if n := edits(name, plain(candidate)); n < least {
			best, least = candidate, n
		}
	}
	return best, 3*least <= len(name)
}

// edits counts as one a swap of neighbours, and leaving off the end of a name.
func edits(typed, name string) int {
	n := levenshtein.ComputeDistance(typed, name)
	if len(typed) > 2 && strings.HasPrefix(name, typed) {
		return min(n, 1)
	}
	for k := 1; k < len(typed); k++ {
		swapped := typed[:k-1] + typed[k:k+1] + typed[k-1:k] + typed[k+1:]
		n = min(n, 1+levenshtein.ComputeDistance(swapped, name))
	}
	return n
}
