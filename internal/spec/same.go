package spec

import (
	"maps"
	"slices"
	"strings"
)

// Tidy spells a scheduler in one way, whatever the case, the spaces, the order
// of its options and the form of their values. It also takes one that this program lacks.
func Tidy(scheduler string) string {
	if parsed, err := ParseFabric(scheduler); err == nil {
		scheduler = parsed.String()
	}
	w := Split(scheduler)
	w.Name = strings.ToLower(w.Name)
	slices.SortStableFunc(w.Settings, func(a, b Setting) int { return strings.Compare(a.Key, b.Key) })
	return w.String()
}

// Equivalent reports whether two schedulers differ at most in writing out
// defaults, at each of the port counts.
func Equivalent(a, b string, ports []int) bool {
	first, errA := ParseFabric(a)
	second, errB := ParseFabric(b)
	return errA == nil && errB == nil && first.Name == second.Name && !slices.ContainsFunc(ports, func(n int) bool {
		return !maps.Equal(first.ForPorts(n).Values(), second.ForPorts(n).Values())
	})
}
