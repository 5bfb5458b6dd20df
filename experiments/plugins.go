package experiments

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
)

// withPlugin gives a point the digest of its plug-in, which must be the one that it has, if any.
func withPlugin(p results.Point) (results.Point, error) {
	program := spec.PluginOf(p.Scheduler)
	switch {
	case program == nil:
		p.PluginSHA256 = ""
	case p.PluginSHA256 != "" && p.PluginSHA256 != program.Digest():
		return p, usage.Errorf("plug-in %s has changed since the point was checked", program.Name)
	default:
		p.PluginSHA256 = program.Digest()
	}
	return p, nil
}

// A pluginUse is a plug-in and how many of some points are its.
type pluginUse struct {
	name, digest string
	points       int
}

func pluginUses(points []results.Point) (uses []pluginUse) {
	for _, p := range points {
		if p.PluginSHA256 == "" {
			continue
		}
		name := spec.Split(p.Scheduler).Name
		at := slices.IndexFunc(uses, func(u pluginUse) bool { return u.name == name })
		if at < 0 {
			at, uses = len(uses), append(uses, pluginUse{name: name, digest: p.PluginSHA256})
		}
		uses[at].points++
	}
	return uses
}

// pluginFlags returns the flags that a command needs to run prepared points.
func pluginFlags(points []results.Point) []string {
	var programs []*plugin.Program
	for _, use := range pluginUses(points) {
		programs = append(programs, plugin.Named(use.name))
	}
	return plugin.Flags(programs)
}

// noteReusedPlugins says what vouches for the stored points of plug-ins, since a
// digest cannot see what a program imports.
func (f Folder) noteReusedPlugins(reused []results.Point) {
	for _, use := range pluginUses(reused) {
		same := strings.Join(append([]string{"its command"}, plugin.Named(use.name).Files()...), " and ")
		f.note("reusing %s of plug-in %s, with no change in %s; if anything else that it uses has changed, sweep with --rerun %[2]s",
			wording.Count(use.points, "point"), use.name, same)
	}
}

// checkPlugins returns a warning for each plug-in that has changed since the points were stored.
// Without its flag there is no telling, since a stored command is never run or read.
func (f Folder) checkPlugins(stored []results.Point) (warnings []string) {
	for _, use := range pluginUses(stored) {
		switch program := plugin.Named(use.name); {
		case program == nil:
			f.note("%s is a plug-in, drawn as it was stored; to check that it has not changed since, add --plugin %[1]s=COMMAND", use.name)
		case program.Digest() != use.digest:
			warnings = append(warnings, fmt.Sprintf("another version of plug-in %s made its %s; run them again to see the present one", use.name, wording.Count(use.points, "point")))
		}
	}
	return warnings
}
