// Package ratefile reads the file of a matrix pattern.
package ratefile

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

// Read returns a square matrix of rates, a row per input, and the file's SHA-256.
func Read(path string) (rates [][]float64, digest string, err error) {
	file, err := textfile.Open(path)
	if err != nil {
		return nil, "", err
	}
	defer file.Close()
	hash := sha256.New()
	m, err := matrixfile.Read(path, io.TeeReader(file, hash), queues.MaxPorts)
	if err != nil {
		return nil, "", err
	}
	if m.Rows != m.Columns {
		return nil, "", usage.Errorf("%s: a rate matrix must be square, and this has %d rows and %d columns", path, m.Rows, m.Columns)
	}
	for k, rate := range m.Values {
		if rate < 0 {
			return nil, "", m.Errorf(k/m.Columns, k%m.Columns, "the rate %g is negative", rate)
		}
	}
	return slices.Collect(slices.Chunk(m.Values, m.Columns)), hex.EncodeToString(hash.Sum(nil)), nil
}
