package atomicfile

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// Read is os.ReadFile for a file that another machine may be replacing.
func Read(path string) (content []byte, err error) {
	err = Retry(func() (err error) {
		content, err = os.ReadFile(path)
		return err
	})
	return content, err
}

// Retry tries again, for about a second, while the error is a stale handle. A
// network file system gives that when another machine has replaced the file.
func Retry(try func() error) error {
	err := try()
	for wait := 4 * time.Millisecond; errors.Is(err, syscall.ESTALE) && wait < time.Second; wait *= 2 {
		time.Sleep(wait)
		err = try()
	}
	return err
}
