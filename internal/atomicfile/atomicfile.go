// Package atomicfile replaces a file in one step, so that a reader, a second
// writer or a crash finds either the old content or the new, never a part.
package atomicfile

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes. If anything fails,
// the old file stays. A killed process may leave a hidden ".*.tmp" file beside it.
// It may call fill more than once.
func Write(path string, fill func(io.Writer) error) error {
	return Retry(func() error { return write(path, fill) })
}

func write(path string, fill func(io.Writer) error) error {
	temporary := filepath.Join(filepath.Dir(path), "."+rand.Text()+".tmp")
	err := create(temporary, fill)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err == nil {
		return nil
	}
	os.Remove(temporary)

	// The temporary name would mean nothing to the user.
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == temporary {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok && e.Old == temporary {
		err = e.Err
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}

// WriteBytes is [Write] for content that is already in memory. It leaves alone
// a file that has that content, which others may be reading.
func WriteBytes(path string, content []byte) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() == int64(len(content)) {
		if old, err := Read(path); err == nil && bytes.Equal(old, content) {
			return nil
		}
	}
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func create(path string, fill func(io.Writer) error) error {
	// Unlike os.CreateTemp, this leaves the permissions to the user's umask.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	buffer := bufio.NewWriter(file)
	if err := fill(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}
