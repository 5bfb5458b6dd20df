package spec

import (
	"slices"
	"strings"
)

// The tables that parsing and help read. The packages that own the components
// fill them while the program initialises, which keeps the tables out of their
// public interface.
var (
	Schedulers []Component
	Patterns   []Component
	Arrivals   []Component
	Maps       []Component
	Holds      []Component
)

// OutputQueued is the reference switch. Users name it like a scheduler, but it
// is another fabric and has no matching.
var OutputQueued = Component{
	Name:     "oq",
	Summary:  "the output-queued reference switch: no scheduler has a lower mean delay",
	Citation: "Karol, Hluchyj and Morgan, IEEE Trans. Communications, 1987",
}

// Fabrics returns all that --scheduler accepts.
func Fabrics() []Component {
	return slices.Concat([]Component{OutputQueued}, Schedulers, plugins())
}

// ParseFabric reads a scheduler, or the output-queued switch.
func ParseFabric(text string) (Spec, error) { return parseScheduler(text, Fabrics()) }

// UserWeights are the weights that the user's own program has registered.
var UserWeights []string

// IsUsers reports whether a scheduler's results rest on a user's own code, for
// which the model's version does not vouch. Only a built-in scheduler has a Style.
func IsUsers(scheduler string) bool {
	s, err := ParseFabric(scheduler)
	if err != nil {
		return true
	}
	own := slices.ContainsFunc(Schedulers, func(c Component) bool { return c.Name == s.Name && c.Style == 0 })
	return own || PluginOf(scheduler) != nil || slices.Contains(UserWeights, s.values["weight"])
}

// firstStyles is the number of schedulers in the first release.
const firstStyles = 16

// IsReplaceable reports whether a scheduler or its weight is a built-in one that came
// after the first release. In another program its name may be that of the user's own.
func IsReplaceable(scheduler string) bool {
	name, weight := Split(scheduler).Name, strings.ToLower(Split(scheduler).Value("weight"))
	if IsReplaceableWeight(weight) && !IsUsers(scheduler) {
		return true
	}
	return slices.ContainsFunc(Schedulers, func(c Component) bool { return c.Name == name && c.Style > firstStyles })
}

// IsReplaceableWeight is IsReplaceable for the name of a weight.
func IsReplaceableWeight(name string) bool {
	return name == "remaining" && !slices.Contains(UserWeights, name)
}

// Convergence names the one built-in study that is no study file. It measures
// the solvers on weight matrices, not a switch.
const Convergence = "convergence"
