package plugin

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/usage"
)

// DefaultTimeout leaves time to load a large library from a network disk.
const DefaultTimeout = 30 * time.Second

// Settings are what the command line says of a plug-in.
type Settings struct {
	Name, Command string
	Timeout       time.Duration // for each answer, and for the exit
	Stderr        io.Writer     // must be safe for concurrent use
}

// A Program is a plug-in that the command line has named. Nothing else may
// make one, so that no file can start a program.
type Program struct {
	Settings
	path             string
	variables, words []string
	files            []file
	digest           string

	ctx       context.Context // its end kills every process
	cancel    context.CancelFunc
	processes sync.WaitGroup
	slow      sync.Once // warns of a long wait
}

var registry struct {
	sync.RWMutex
	programs []*Program
}

// Register makes a program known until it is closed. It starts nothing.
func Register(ctx context.Context, s Settings) (*Program, error) {
	p := &Program{Settings: s}
	if err := p.readCommand(); err != nil {
		return nil, usage.Errorf("%w", err)
	}
	if err := p.takeDigest(); err != nil {
		return nil, usage.Errorf("%w", err)
	}
	registry.Lock()
	defer registry.Unlock()
	if slices.ContainsFunc(registry.programs, func(other *Program) bool { return other.Name == s.Name }) {
		return nil, usage.Errorf("another plug-in has that name")
	}
	p.ctx, p.cancel = context.WithCancel(ctx)
	registry.programs = append(registry.programs, p)
	return p, nil
}

// Close forgets the program, and kills those of its processes that nobody has ended.
func (p *Program) Close() {
	registry.Lock()
	registry.programs = slices.DeleteFunc(registry.programs, func(other *Program) bool { return other == p })
	registry.Unlock()
	p.cancel()
	p.processes.Wait()
}

// All returns the programs in the order of their flags.
func All() []*Program {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Clone(registry.programs)
}

// Named returns nil if no plug-in has that name.
func Named(name string) *Program {
	for _, p := range All() {
		if p.Name == name {
			return p
		}
	}
	return nil
}

// Flag returns the words that name a plug-in on the command line.
func Flag(name, command string) []string { return []string{"--plugin", name + "=" + command} }

// Flags returns the words that give another command line the same programs.
func Flags(programs []*Program) (words []string) {
	for _, p := range programs {
		words = append(words, Flag(p.Name, p.Command)...)
	}
	if len(programs) > 0 && programs[0].Timeout != DefaultTimeout {
		words = append(words, "--plugin-timeout", programs[0].Timeout.String())
	}
	return words
}

func (p *Program) readCommand() (err error) {
	command := p.Command
	if runtime.GOOS == "windows" { // where a backslash is part of a path
		command = strings.ReplaceAll(command, `\`, `\\`)
	}
	if strings.ContainsAny(p.Command, `/\`) && isFile(p.Command) { // a path may have spaces, and needs no quotes
		p.words = []string{p.Command}
	} else if p.variables, p.words, err = shell.Split(command); err != nil {
		return usage.Errorf("cannot read the command: %w", err)
	}
	if len(p.words) == 0 {
		return errors.New("the command names no program")
	}
	name := p.words[0]
	switch p.path, err = exec.LookPath(name); {
	case err == nil:
		return nil
	case isFile(name) && errors.Is(err, os.ErrPermission):
		return usage.Errorf("%s is not executable; put its interpreter before it, as in python3 %[1]s, or use chmod +x", name)
	case isFile(name):
		return usage.Errorf("%s is not a program on the PATH; write ./%[1]s, or put its interpreter before it, as in python3 %[1]s", name)
	}
	return usage.Errorf("cannot run %s: %w", name, errors.Unwrap(err))
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}
