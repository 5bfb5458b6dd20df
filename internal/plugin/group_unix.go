//go:build unix

package plugin

import (
	"errors"
	"fmt"
	"os/exec"
	"sync"
	"syscall"
)

// guardScript reads the number of a process group, and kills the group when its
// input ends. That happens when switchsim dies, even of a signal that it cannot catch.
const guardScript = `read -r group || exit; read -r _; kill -s KILL -- "-$group"`

// startGroup starts a command, and returns what kills it and all its descendants.
// Ctrl-C does not reach them, so it is never mistaken for a crash.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	toGuard, err := guard.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := guard.Start(); err != nil {
		return nil, err
	}
	dismissGuard := func() {
		_ = guard.Process.Kill() // neither fails but for a guard that is dead
		_ = guard.Wait()
	}
	if err := cmd.Start(); err != nil {
		dismissGuard()
		if errors.Is(err, syscall.ENOEXEC) {
			err = fmt.Errorf("%w; a script needs a first line such as #!/usr/bin/env python3", err)
		}
		return nil, err
	}
	fmt.Fprintln(toGuard, cmd.Process.Pid)
	return sync.OnceFunc(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // the group may be empty
		_ = cmd.Process.Kill()                              // in case it has joined another
		dismissGuard()
	}), nil
}
