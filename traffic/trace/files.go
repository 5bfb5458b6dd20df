// Package trace replays packet captures and text traces as a [traffic.Source].
//
// [Open] opens the files. [Files.Scan] reads them once, to assign packets to
// ports and count them. [Trace.Source] then reads them again for each replay.
// Memory follows the number of hosts and the backlog, never the files' size.
// docs/traces.md states the formats and every rule.
package trace

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/trace/internal/synthetic"
)

// Synthetic is the name of a small built-in capture of made-up traffic.
const Synthetic = "builtin:synthetic"

const (
	syntheticPackets = 12000
	maxFiles         = queues.MaxPorts
)

// Files is the open files of one trace. It is safe for concurrent use.
type Files struct {
	dir   string
	files []file
}

// A file is read through ReadAt up to the size that it had when opened, so
// passes do not disturb each other, and all see the same part of a growing file.
type file struct {
	name    string
	content io.ReaderAt
	size    int64
	close   func() error
}

// Open opens the files of a trace. Relative names, also that of a file of
// subnets, start at dir. The name "-" reads stdin. That and any other pipe is
// copied to a temporary file, which Close removes.
func Open(ctx context.Context, dir string, stdin io.Reader, names ...string) (*Files, error) {
	if len(names) == 0 || len(names) > maxFiles {
		return nil, usage.Errorf("a trace has from 1 to %d files, not %d", maxFiles, len(names))
	}
	if at := slices.Index(names, "-"); at >= 0 && slices.Contains(names[at+1:], "-") {
		return nil, usage.Errorf("standard input (-) can be given only once")
	}
	f := &Files{dir: dir}
	for _, name := range names {
		opened, err := f.open(ctx, stdin, name)
		if err != nil {
			f.Close()
			return nil, err
		}
		f.files = append(f.files, opened)
	}
	return f, nil
}

// Close closes the files. Their traces and sources then fail.
func (f *Files) Close() error {
	var errs []error
	for _, file := range f.files {
		errs = append(errs, file.close())
	}
	return errors.Join(errs...)
}

func (f *Files) path(name string) string {
	if filepath.IsAbs(name) || f.dir == "" {
		return name
	}
	return filepath.Join(f.dir, name)
}

func (f *Files) open(ctx context.Context, stdin io.Reader, name string) (file, error) {
	switch {
	case name == "-" && stdin == nil:
		return file{}, usage.Errorf("standard input (-) cannot be a trace here; name a file")
	case name == "-":
		return spool(ctx, "standard input", stdin)
	case name == Synthetic:
		var capture bytes.Buffer
		err := synthetic.Write(&capture, syntheticPackets)
		return file{name, bytes.NewReader(capture.Bytes()), int64(capture.Len()), func() error { return nil }}, err
	case strings.HasPrefix(name, "builtin:"):
		return file{}, usage.Unknown("built-in trace", name, []string{Synthetic})
	}
	opened, err := openFile(ctx, f.path(name))
	if err != nil {
		return file{}, err
	}
	if info, err := opened.Stat(); err == nil && info.Mode().IsRegular() {
		return file{name, opened, info.Size(), opened.Close}, nil
	}
	defer opened.Close()
	return spool(ctx, name, opened)
}

// openFile may have to wait, since a named pipe opens only when it has a writer.
func openFile(ctx context.Context, path string) (*os.File, error) {
	return await(ctx, func() (*os.File, error) { return textfile.Open(path) })
}

// await returns when work does or ctx is done. In that case work runs on, since
// a wait for a pipe cannot be interrupted.
func await[T *os.File | []byte | int64](ctx context.Context, work func() (T, error)) (none T, err error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err = <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func spool(ctx context.Context, name string, pipe io.Reader) (file, error) {
	temporary, err := os.CreateTemp("", "switchsim-trace-")
	if err != nil {
		return file{}, fmt.Errorf("cannot keep a copy of %s (TMPDIR says where): %w", name, err)
	}
	copied := file{name: name, content: temporary, close: temporary.Close}
	// Where an open file can be removed, not even a kill leaves it behind.
	if os.Remove(temporary.Name()) != nil {
		copied.close = func() error { return errors.Join(temporary.Close(), os.Remove(temporary.Name())) }
	}
	copied.size, err = await(ctx, func() (int64, error) { return io.Copy(temporary, pipe) })
	if err != nil {
		return file{}, errors.Join(fmt.Errorf("cannot keep a copy of %s (TMPDIR says where): %w", name, err), copied.close())
	}
	return copied, nil
}
