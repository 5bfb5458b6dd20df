package plugin

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"time"
)

// grace is how long the pipes of a program that has exited may stay open.
const grace = 2 * time.Second

var errTimeout = errors.New("the time ran out")

// A Process is a program that schedules one run.
type Process struct {
	program  *Program
	stdin    *os.File
	answers  *bufio.Reader
	question []byte // the first has the greeting before it
	outputs  []int32

	// ctx ends, with the reason, when the process is to be killed. That also closes its pipes.
	ctx   context.Context
	kill  context.CancelCauseFunc
	waits atomic.Uint64 // counts their starts and ends, so it is odd during one

	exited chan struct{} // closed once all its processes are killed, and these two set
	state  *os.ProcessState
	stderr lastLine
}

// Start starts the program, in a group of processes that dies with it.
func (p *Program) Start(g Greeting) (*Process, error) {
	if err := errors.Join(p.ctx.Err(), p.checkFiles()); err != nil {
		return nil, err
	}
	// The pipes are not exec's, which would close them or wait for them when the program exits.
	childIn, stdin, errIn := os.Pipe()
	stdout, childOut, errOut := os.Pipe()
	stderr, childErr, errErr := os.Pipe()
	defer closeAll(childIn, childOut, childErr)
	cmd := &exec.Cmd{Path: p.path, Args: p.words, Env: append(os.Environ(), p.variables...), Stdin: childIn, Stdout: childOut, Stderr: childErr}
	var killGroup func()
	err := errors.Join(errIn, errOut, errErr)
	if err == nil {
		killGroup, err = startGroup(cmd)
	}
	if err != nil {
		closeAll(stdin, stdout, stderr)
		return nil, fmt.Errorf("it cannot be started: %w", err)
	}
	r := &Process{
		program: p, stdin: stdin, answers: bufio.NewReaderSize(stdout, longestAnswer),
		question: g.line(), outputs: make([]int32, g.Ports), exited: make(chan struct{}),
	}
	r.ctx, r.kill = context.WithCancelCause(p.ctx)
	p.processes.Go(func() {
		r.watch()
		killGroup()
		closeAll(stdin, stdout)
	})
	p.processes.Go(func() { r.reap(cmd, killGroup, stdout, stderr) })
	return r, nil
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		f.Close()
	}
}

// reap passes standard error on until the program exits, and then kills what it leaves behind.
func (r *Process) reap(cmd *exec.Cmd, killGroup func(), stdout, stderr *os.File) {
	defer close(r.exited)
	defer stderr.Close()
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		_, _ = io.Copy(io.MultiWriter(&r.stderr, r.program.Stderr), stderr) // if ours is closed, so be it
		_, _ = io.Copy(&r.stderr, stderr)
	}()
	_ = cmd.Wait() // its state says the same
	r.state = cmd.ProcessState
	killGroup()
	// A daemon that has left the group may hold the pipes. Where they have no deadlines, none can leave.
	_ = stdout.SetReadDeadline(time.Now().Add(grace))
	_ = stderr.SetReadDeadline(time.Now().Add(grace))
	<-copied
}

// watch returns when the process is to be killed, as it is if one wait lasts too long.
// It counts ticks and reads no clock, so that a suspended job is not taken for a hung one.
func (r *Process) watch() {
	const ticks, ticksToWarn = 30, 10
	p := r.program
	ticker := time.NewTicker(max(p.Timeout/ticks, time.Millisecond))
	defer ticker.Stop()
	for last, waited := uint64(0), 0; r.ctx.Err() == nil; {
		select {
		case <-r.ctx.Done():
		case <-ticker.C:
			now := r.waits.Load()
			if waited++; now != last || now%2 == 0 {
				last, waited = now, 0
			}
			switch waited {
			case ticksToWarn:
				p.slow.Do(func() {
					fmt.Fprintf(p.Stderr, "switchsim: still waiting for plug-in %s, for up to %s; does it flush each answer?\n", p.Name, p.Timeout)
				})
			case ticks:
				r.kill(errTimeout)
			}
		}
	}
}

// Ask returns each input's output or -1, valid until the next call. After an
// error the process is dead.
func (r *Process) Ask(slot int64, length func(input, output int) int) ([]int32, error) {
	question := appendQuestion(r.question, slot, len(r.outputs), length)
	r.question = question[:0]
	r.waits.Add(1)
	defer r.waits.Add(1)
	if _, err := r.stdin.Write(question); err != nil {
		return nil, r.fail(err, "it did not read its input")
	}
	unfinished, err := readAnswer(r.answers, r.outputs)
	switch {
	case err == nil:
		return r.outputs, nil
	case len(unfinished) > 0:
		return nil, r.fail(err, "it printed "+excerpt(unfinished)+" and no line break")
	}
	return nil, r.fail(err, "it gave no answer")
}

// End closes the program's input, after which it must print no more and exit with status 0.
func (r *Process) End() error {
	defer r.Kill()
	r.waits.Add(1)
	r.stdin.Close()
	if _, err := r.answers.Peek(1); err == nil {
		return extraOutput(r.answers)
	}
	<-r.exited
	switch cause := context.Cause(r.ctx); {
	case errors.Is(cause, errTimeout):
		return fmt.Errorf("it did not exit within %s of the end of its input", r.program.Timeout)
	case cause != nil:
		return r.ctx.Err()
	case !r.state.Success():
		return fmt.Errorf("it ended with %s%s", r.state, r.stderr.quoted())
	}
	return nil
}

// Kill returns once the process is dead.
func (r *Process) Kill() {
	r.kill(nil)
	<-r.exited
}

// fail kills the process, and finds the cause behind the error of a pipe.
func (r *Process) fail(err error, symptom string) error {
	defer r.Kill()
	if errors.As(err, new(badAnswer)) {
		return err
	}
	closedIt := r.ctx.Err() == nil // and so it is most likely on its way out, which may take a while
	<-r.exited
	switch cause := context.Cause(r.ctx); {
	case errors.Is(cause, errTimeout) && closedIt:
		return fmt.Errorf("it closed its input or output, and did not exit within %s%s", r.program.Timeout, r.stderr.quoted())
	case errors.Is(cause, errTimeout):
		return fmt.Errorf("%s within %s; it must read each line and flush each answer, and --plugin-timeout allows it longer", symptom, r.program.Timeout)
	case cause != nil:
		return r.ctx.Err()
	}
	return fmt.Errorf("it ended with %s%s", r.state, r.stderr.quoted())
}
