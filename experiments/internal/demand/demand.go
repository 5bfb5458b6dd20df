// Package demand reads or makes up a matrix of cells for a switch to clear.
package demand

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

// maxFileBytes is room for the largest matrix as a list of pairs with long names.
const maxFileBytes = 256 << 20

// A Matrix is amounts, in cells or bytes, by input and then output. It need not be square.
type Matrix struct {
	Amounts  [][]float64
	SHA256   string // of its file
	Warnings []string
}

// Read reads a matrix in any form that package matrixfile knows. Messages call it name.
func Read(name string, r io.Reader, labels matrixfile.Labels) (*Matrix, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileBytes {
		return nil, usage.Errorf("%s is too large for a demand: the limit is 256 MiB", name)
	}
	options := matrixfile.Options{Limit: queues.MaxPorts, Ports: true, Labels: labels, LabelsOption: "--labels ", Absent: matrixfile.AbsentZero}
	m, err := matrixfile.Read(name, bytes.NewReader(text), options)
	if errors.Is(err, matrixfile.ErrShape) { // some ports may only send, or only receive
		options.Ports = false
		m, err = matrixfile.Read(name, bytes.NewReader(text), options)
	}
	if err != nil {
		return nil, err
	}
	for k, amount := range m.Values {
		if amount < 0 {
			return nil, m.Errorf(k/m.Columns, k%m.Columns, "the demand %g is negative", amount)
		}
	}
	if m.Rows != m.Columns {
		m.Warnings = append(m.Warnings, fmt.Sprintf("%s is %d×%d, so some ports have no demand in one direction", name, m.Rows, m.Columns))
	}
	sum := sha256.Sum256(text)
	return &Matrix{m.Slices(), hex.EncodeToString(sum[:]), m.Warnings}, nil
}

// Ports returns the size of the smallest switch that has room for the matrix.
func (m *Matrix) Ports() int { return max(len(m.Amounts), len(m.Amounts[0])) }

// Cells cuts each amount into cells of a size, for a switch of at least m.Ports.
// It also returns what had to be added to fill the last cells.
func (m *Matrix) Cells(ports, size int) (cells [][]int64, padding float64, err error) {
	const countable = 1 << 53
	cells = make([][]int64, ports)
	for i := range cells {
		cells[i] = make([]int64, ports)
	}
	for i, row := range m.Amounts {
		for j, amount := range row {
			whole := math.Ceil(amount / float64(size))
			if whole > countable {
				return nil, 0, usage.Errorf("the demand from input %d to output %d is %.4g cells, far past the limit; count it in larger cells", i, j, whole)
			}
			cells[i][j] = int64(whole)
			padding += float64(whole*float64(size)) - amount
		}
	}
	return cells, padding, nil
}
