package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// pluginFlags are the only way in which a program becomes a scheduler.
type pluginFlags struct {
	given    []string
	timeout  time.Duration
	programs []*plugin.Program
}

func (f *pluginFlags) addTo(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringArrayVar(&f.given, "plugin", nil, "make a program in any language a scheduler, as `NAME=COMMAND`; repeat it for several")
	flags.DurationVar(&f.timeout, "plugin-timeout", plugin.DefaultTimeout, "how long a plug-in may take over one answer, its start included")
}

func (a *app) registerPlugins(ctx context.Context) error {
	f := &a.plugins
	if f.timeout <= 0 {
		return usage.Errorf("--plugin-timeout must be above 0, such as 10s or 5m, not %s", f.timeout)
	}
	for _, text := range f.given {
		name, command, ok := strings.Cut(text, "=")
		switch name = strings.ToLower(strings.TrimSpace(name)); {
		case !ok:
			return usage.Errorf("--plugin takes NAME=COMMAND, as in --plugin 'mine=python3 mine.py', not %q", text)
		case !spec.ValidName.MatchString(name):
			return usage.Errorf("--plugin: the name %q is not made of letters, digits and hyphens; write NAME=COMMAND", name)
		case slices.Contains(spec.Names(spec.Fabrics()), name):
			return usage.Errorf("--plugin: there is a scheduler %s already; choose another name", name)
		}
		program, err := plugin.Register(ctx, plugin.Settings{Name: name, Command: strings.TrimSpace(command), Timeout: f.timeout, Stderr: a.stderr})
		if err != nil {
			return fmt.Errorf("--plugin %s: %w", name, err)
		}
		f.programs = append(f.programs, program)
	}
	return nil
}

func (f *pluginFlags) close() {
	for _, p := range f.programs {
		p.Close()
	}
}
