// Package cli is the switchsim command line. A program that registers its own
// schedulers and then calls [Main] is the whole of switchsim with them in it.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
)

// Main runs the command line of this process, and exits.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills the process
	os.Exit(Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Run runs one command and returns its exit status: 0 done, 1 failed, 2 bad
// usage or input, 130 interrupted through ctx.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if _, isFile := stderr.(*os.File); !isFile {
		stderr = zerolog.SyncWriter(stderr) // plug-ins write to it too
	}
	a := &app{args: args, stdin: stdin, stdout: stdout, stderr: stderr, log: newLogger(stderr)}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addCobraCommands(root)
	if width := a.out().Width; width > 0 {
		root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", fmt.Sprintf(".FlagUsagesWrapped %d ", width)))
	}
	err := root.ExecuteContext(ctx)
	a.plugins.close()
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(stderr, "switchsim: interrupted")
		return 130
	}
	fmt.Fprintln(stderr, "switchsim:", strings.ReplaceAll(err.Error(), "\n", "; "))
	if usage.Is(err) || !a.started {
		return 2
	}
	return 1
}

// app is what the commands share.
type app struct {
	args           []string
	stdin          io.Reader
	stdout, stderr io.Writer
	log            zerolog.Logger
	quiet          bool
	plugins        pluginFlags
	started        bool // cobra has accepted the arguments; its own errors are all bad usage
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "switchsim",
		Short: "Emulate an input-queued crossbar switch and compare its schedulers",
		Example: `  switchsim sweep quickstart
  switchsim run --pattern diagonal --load 0.95 --scheduler mwm --scheduler minsum`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmd.ValidateFlagGroups(); err != nil {
				return err
			}
			a.started = true
			a.warnOfRepeats(cmd)
			if a.quiet {
				a.log = a.log.Level(zerolog.WarnLevel)
			}
			return a.registerPlugins(cmd.Context())
		},
	}
	requireSubcommand(root)
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "show warnings and errors only, and no progress")
	a.plugins.addTo(root)
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(
		a.runCommand(),
		a.replayCommand(),
		a.watchCommand(),
		a.sweepCommand(),
		a.capacityCommand(),
		a.bufferCommand(),
		a.reportCommand(),
		a.solveCommand(),
		a.traceCommand(),
		a.listCommand(),
		a.checkCommand(),
		a.slurmTaskCommand(),
	)
	wrapSingleValues(root)
	return root
}

// addCobraCommands adds help and completion, which on their own answer an
// unknown name with exit status 0. Completion keeps root's present output.
func addCobraCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "completion":
			requireSubcommand(cmd)
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				topic, rest, err := root.Find(args)
				if err == nil && len(rest) > 0 && topic.HasSubCommands() {
					return unknownSubcommand(topic, rest[0])
				}
				return err
			}
		}
	}
}

// requireSubcommand makes a command that only groups others print its help
// when alone, and name the nearest subcommand when given an unknown one.
func requireSubcommand(parent *cobra.Command) {
	parent.Args = cobra.ArbitraryArgs
	parent.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return cmd.Help()
		}
		return unknownSubcommand(cmd, args[0])
	}
}

func unknownSubcommand(parent *cobra.Command, name string) error {
	if name == "version" && !parent.HasParent() {
		return usage.Unknown("command", name, []string{"--version"})
	}
	var names []string
	for _, c := range parent.Commands() {
		if c.IsAvailableCommand() {
			names = append(names, c.Name())
		}
	}
	return usage.Unknown("command", name, names)
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if words := cmd.Flags().Args(); cmd.HasSubCommands() && len(words) > 0 {
		return unknownSubcommand(cmd, words[0])
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || len(unknown.GetSpecifiedShortnames()) == 1 { // no name is near a single letter
		cause, _, _ := strings.Cut(err.Error(), ": strconv.")
		return usage.Errorf("%s", cause)
	}
	name := "--" + unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut("-"+letters, "=")
	} else if owners := commandsWithFlag(cmd.Root(), unknown.GetSpecifiedName()); len(owners) > 0 {
		return usage.Errorf("unknown flag %q for %s; it belongs to %s", name, commandName(cmd), strings.Join(owners, ", "))
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			names = append(names, "--"+f.Name)
		}
	})
	return usage.Unknown("flag", name, names)
}

func commandsWithFlag(parent *cobra.Command, flag string) (names []string) {
	for _, c := range parent.Commands() {
		if c.IsAvailableCommand() && c.Flags().Lookup(flag) != nil {
			names = append(names, commandName(c))
		}
		names = append(names, commandsWithFlag(c, flag)...)
	}
	return names
}

// commandName is what the user types after the program's name, as in "trace info".
func commandName(cmd *cobra.Command) string {
	return strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" ")
}

func newLogger(w io.Writer) zerolog.Logger {
	return zerolog.New(zerolog.SyncWriter(zerolog.ConsoleWriter{
		Out: w, NoColor: true, PartsExclude: []string{zerolog.TimestampFieldName},
	})).Level(zerolog.InfoLevel)
}
