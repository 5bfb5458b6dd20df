// Package ratefile reads the file of a matrix pattern.
package ratefile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

// A File is a square matrix of rates.
type File struct {
	Rates    [][]float64 // a row per input
	SHA256   string      // of the whole file
	Warnings []string
}

// Read reads the file as one matrix if line is 0, and else that line of it.
func Read(path string, line int, labels matrixfile.Labels) (File, error) {
	file, err := textfile.Open(path)
	if err != nil {
		return File{}, err
	}
	defer file.Close()
	hash := sha256.New()
	m, err := matrixfile.Read(path, io.TeeReader(file, hash), matrixfile.Options{
		Limit: queues.MaxPorts, Ports: true, Line: line, Labels: labels, LabelsOption: "labels=",
	})
	if errors.Is(err, matrixfile.ErrShape) && line == 0 {
		return File{}, usage.Errorf("%w; if each line is a whole matrix, pick one with the option line, as in matrix:file=FILE,line=1", err)
	}
	if err != nil {
		return File{}, err
	}
	for k, rate := range m.Values {
		if rate < 0 {
			return File{}, m.Errorf(k/m.Columns, k%m.Columns, "the rate %g is negative", rate)
		}
	}
	if _, err := io.Copy(hash, file); err != nil { // whatever the reader left
		return File{}, err
	}
	for k, warning := range m.Warnings { // a record is the same wherever its file lies
		m.Warnings[k] = filepath.Base(path) + strings.TrimPrefix(warning, path)
	}
	return File{m.Slices(), hex.EncodeToString(hash.Sum(nil)), m.Warnings}, nil
}
