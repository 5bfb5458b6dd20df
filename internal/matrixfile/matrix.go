// Package matrixfile reads a matrix of numbers in the forms that spreadsheets,
// pandas, R, NumPy, MATLAB and benchmark collections write. It tells the form
// from the content, and says so wherever it has had to choose a reading.
//
// All errors about a file's content are [usage] errors of one line.
package matrixfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// Options say what the matrix is for, and settle what a file leaves open.
type Options struct {
	Limit  int    // of the rows, and of the columns
	Labels Labels // "" is LabelsAuto
	// LabelsOption is how the user sets Labels, less the value: "--labels " or
	// "labels=". Warnings name it, unless it is empty.
	LabelsOption string
	// Forbidden is the infinity that forbids a pair. If it is 0 none does, and
	// the matrix must be finite.
	Forbidden float64
	Absent    Absent // "" is AbsentAuto
	// Ports means that rows and columns are the same things, so that the matrix
	// must be square and a list of pairs numbers both alike.
	Ports bool
	// Line, from 1, picks a row of numbers that holds a whole square matrix.
	Line int
}

// Absent is what a pair is worth that a list leaves out.
type Absent string

// The values of Absent.
const (
	AbsentAuto      Absent = "auto" // zero in MatrixMarket, which defines it so, and else forbidden
	AbsentZero      Absent = "zero"
	AbsentForbidden Absent = "forbidden"
)

// AbsentNames lists the values of Absent, the default first.
var AbsentNames = []string{string(AbsentAuto), string(AbsentZero), string(AbsentForbidden)}

// ErrShape is within the errors for a matrix that is too large, or is not
// square and must be.
var ErrShape = errors.New("the matrix")

// A Matrix is a rectangle of numbers with at least one row and column.
type Matrix struct {
	Rows, Columns int
	Values        []float64 // row by row
	// RowLabels and ColumnLabels are nil if the file has none.
	RowLabels, ColumnLabels []string
	// Warnings say how the file was taken where it could be taken otherwise.
	Warnings []string

	name    string
	options Options
	lines   []int64 // of each row, if the file is a table

	spareColumns int // of a table, before its row labels
}

// Read reads a matrix. Errors and warnings call it name.
func Read(name string, r io.Reader, options Options) (*Matrix, error) {
	if options.Labels == "" {
		options.Labels = LabelsAuto
	}
	m := &Matrix{name: name, options: options}
	if err := m.read(r); err != nil {
		return nil, err
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return m, nil
}

// headBytes is how much of a file decides its form.
const headBytes = 1 << 20

func (m *Matrix) read(r io.Reader) error {
	magic, r, err := peek(r, 128)
	if err != nil {
		return err
	}
	if bytes.HasPrefix(magic, []byte(npyMagic)) {
		return m.readNPY(r)
	}
	if advice := foreignFormat(m.name, magic); advice != "" {
		return usage.Errorf("%s is %s", m.name, advice)
	}
	head, r, err := peek(textfile.UTF8(r), headBytes)
	if err != nil {
		return err
	}
	switch start := findStart(head); start.form {
	case formMarket:
		return m.readMarket(r, start)
	case formBrackets:
		return m.readBrackets(r, start)
	case formObject:
		return usage.Errorf(`%s holds a JSON object, not a list of rows; in pandas, write it with to_json(orient="values") or to_csv()`, m.name)
	case formPrintedByR:
		r = withoutCommas(r)
	}
	t := textfile.NewTable(m.name, r)
	if m.options.Line > 0 {
		return m.readLine(t)
	}
	sample := sampleOf(head)
	if size, ok := m.sizeLine(sample); ok {
		return m.readSized(t, sample, size)
	}
	layout, ok, err := m.pairLayout(sample)
	if err != nil {
		return err
	}
	if ok {
		return m.readPairs(t, layout)
	}
	return m.readTable(t)
}

// peek returns up to n bytes of r, and a reader of all of it.
func peek(r io.Reader, n int64) ([]byte, io.Reader, error) {
	head, err := io.ReadAll(io.LimitReader(r, n))
	if int64(len(head)) < n { // a terminal would wait for a second end
		return head, bytes.NewReader(head), err
	}
	return head, io.MultiReader(bytes.NewReader(head), r), err
}

func (m *Matrix) check() error {
	switch {
	case m.Rows == 0 || m.Columns == 0:
		return m.noNumbers()
	case max(m.Rows, m.Columns) > m.options.Limit:
		return m.tooLarge(0)
	case m.options.Ports && m.Rows != m.Columns:
		said := ""
		for _, warning := range m.Warnings {
			said += " (" + warning[len(m.name+": "):] + ")"
		}
		return usage.Errorf("%s: %w must be square, and this has %d rows and %d columns%s", m.name, ErrShape, m.Rows, m.Columns, said)
	}
	for k, x := range m.Values {
		if math.IsNaN(x) || math.IsInf(x, 0) && m.options.Forbidden == 0 {
			return m.Errorf(k/m.Columns, k%m.Columns, "%g is not a finite number%s", x, m.howToForbid())
		}
	}
	return nil
}

// Slices returns the rows, which share the memory of Values.
func (m *Matrix) Slices() [][]float64 { return slices.Collect(slices.Chunk(m.Values, m.Columns)) }

func (m *Matrix) at(row, column int) float64 { return m.Values[row*m.Columns+column] }

// Errorf returns a usage error that says where an entry is.
func (m *Matrix) Errorf(row, column int, format string, args ...any) error {
	if m.lines == nil {
		return usage.Errorf("%s, row %d, column %d (counting from 1): %w", m.name, row+1, column+1, fmt.Errorf(format, args...))
	}
	if m.RowLabels != nil {
		column += 1 + m.spareColumns
	}
	return usage.Errorf("%s line %d, column %d: %w", m.name, m.lines[row], column+1, fmt.Errorf(format, args...))
}

func (m *Matrix) warnf(format string, args ...any) {
	m.Warnings = append(m.Warnings, m.name+": "+fmt.Sprintf(format, args...))
}

func (m *Matrix) noNumbers() error {
	return usage.Errorf("%s holds no numbers: it is empty, or has only text", m.name)
}

// tooLarge names the line, unless that is 0.
func (m *Matrix) tooLarge(line int64) error {
	where := m.name
	if line > 0 {
		where = fmt.Sprintf("%s line %d", m.name, line)
	}
	return usage.Errorf("%s: %w is larger than the limit of %[3]d×%[3]d", where, ErrShape, m.options.Limit)
}

// add appends a value. It doubles the room, where append would grow a large
// slice by a quarter.
func (m *Matrix) add(x float64) {
	if len(m.Values) == cap(m.Values) {
		m.Values = slices.Grow(m.Values, len(m.Values))
	}
	m.Values = append(m.Values, x)
}
