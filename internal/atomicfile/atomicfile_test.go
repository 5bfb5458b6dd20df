package atomicfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func TestFailureKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.txt")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	full := errors.New("disk full")
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<16))
		return errors.Join(err, full)
	})
	if !errors.Is(err, full) {
		t.Errorf("error = %v, want %v", err, full)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(content) != "old" || len(entries) != 1 {
		t.Errorf("left %q and %d files, want the old file alone", content, len(entries))
	}
}

func TestErrorNamesTheTarget(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "a.txt")
	err := WriteBytes(path, nil)
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("error = %v", err)
	}
}

func TestWritersDoNotMix(t *testing.T) {
	const size = 1 << 16
	path := filepath.Join(t.TempDir(), "a.txt")
	var writers sync.WaitGroup
	for letter := range byte(8) {
		writers.Go(func() {
			if err := WriteBytes(path, bytes.Repeat([]byte{letter}, size)); err != nil {
				t.Error(err)
			}
			content, err := os.ReadFile(path)
			if err != nil || len(content) != size || bytes.Count(content, content[:1]) != size {
				t.Errorf("read a mixed or partial file of %d bytes: %v", len(content), err)
			}
		})
	}
	writers.Wait()
}

func TestOnlyAStaleHandleIsTriedAgain(t *testing.T) {
	for cause, want := range map[error]int{syscall.ESTALE: 3, syscall.EIO: 1} {
		tries := 0
		err := Write(filepath.Join(t.TempDir(), "f"), func(io.Writer) error {
			if tries++; tries < 3 {
				return &fs.PathError{Op: "write", Err: cause}
			}
			return nil
		})
		if tries != want || (err == nil) != (want == 3) {
			t.Errorf("%v: %d tries, %v", cause, tries, err)
		}
	}
}
