package spec

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/plugin"
)

// ValidName matches what a user may call a scheduler or an option.
var ValidName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]*$`)

// plugins returns the schedulers that --plugin has added.
func plugins() (components []Component) {
	for _, p := range plugin.All() {
		components = append(components, Component{Name: p.Name, Summary: "a plug-in, which takes any options: " + p.Command, AnyOptions: true})
	}
	return components
}

// PluginOf returns the program behind a scheduler, or nil if it is no plug-in.
func PluginOf(scheduler string) *plugin.Program {
	return plugin.Named(strings.ToLower(Split(scheduler).Name))
}

// ParseScheduler reads a scheduler that is registered, or a plug-in.
func ParseScheduler(text string) (Spec, error) {
	return parseScheduler(text, append(slices.Clip(Schedulers), plugins()...))
}

// parseScheduler answers an unknown name by asking for the flag.
func parseScheduler(text string, known []Component) (Spec, error) {
	s, err := Parse("scheduler", text, known)
	name := strings.ToLower(Split(text).Name)
	if err == nil || name == "" || strings.Contains(name, ",") || slices.Contains(Names(known), name) {
		return s, err
	}
	if !ValidName.MatchString(name) { // perhaps the command itself
		name = "NAME"
	}
	joint := "; if"
	if strings.HasSuffix(err.Error(), "?") {
		joint = " If"
	}
	return s, fmt.Errorf("%w%s it is a plug-in, add --plugin %s=COMMAND", err, joint, name)
}

// anyOption is an option of a plug-in, which is for the program to check.
func anyOption(name string) Option {
	return Option{name: name, accepts: "any text", normalise: func(text string) (string, error) { return text, nil }}
}
