package store

import (
	"cmp"
	"slices"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/results"
)

// repeatCommands returns commands that run the points again, one for all the
// schedulers that share a setting, or none if they would fill a page.
func repeatCommands(records []results.Record) []string {
	const most = 20
	var commands []string
	at, plugins := map[string]int{}, map[string][]string{} // by setting
	for _, r := range records {
		setting := shell.Command(command(r.Point)...)
		if _, ok := at[setting]; !ok {
			at[setting], commands = len(commands), append(commands, setting)
		}
		if len(commands) > most {
			return nil
		}
		line := &commands[at[setting]]
		if name := spec.Split(r.Scheduler).Name; r.Plugin != "" && !slices.Contains(plugins[setting], name) {
			plugins[setting] = append(plugins[setting], name)
			*line += " " + shell.Command(plugin.Flag(name, r.Plugin)...)
		}
		*line += " " + shell.Command("--scheduler", r.Scheduler)
	}
	return commands
}

// command runs the point, given its scheduler.
func command(p results.Point) []string {
	table := param.Of[results.Point]()
	words := []string{version.Program(), table.Command(p)}
	for _, f := range cmp.Or(p.Trace, new(results.TraceSetup)).Files {
		if !p.IsDemand() { // that has a flag
			words = append(words, f.Name)
		}
	}
	for _, row := range table.Rows {
		switch text := table.Given(row, p); {
		case row.Flag == "" || row.Name == "scheduler" || text == "":
		case row.Type == param.Switch:
			words = append(words, "--"+row.Flag)
		default:
			words = append(words, "--"+row.Flag, text)
		}
	}
	return words
}
