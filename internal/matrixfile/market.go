package matrixfile

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// A market is what the banner of a MatrixMarket file says.
type market struct {
	coordinate, pattern bool
	// mirror is what an entry is multiplied by across the diagonal, or 0 if the
	// file has both triangles.
	mirror float64
}

func parseBanner(line string) (market, error) {
	fields := strings.FieldsFunc(strings.ToLower(line), func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;"%`, r) })
	if len(fields) != 5 || fields[1] != "matrix" {
		return market{}, errors.New("the banner must be like %%MatrixMarket matrix coordinate real general")
	}
	format, field, symmetry := fields[2], fields[3], fields[4]
	mirror, known := map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[symmetry]
	switch {
	case format != "coordinate" && format != "array":
		return market{}, usage.Errorf("the format is %.40q, not coordinate or array", format)
	case !slices.Contains([]string{"real", "double", "integer", "unsigned-integer"}, field) && (field != "pattern" || format == "array"):
		return market{}, usage.Errorf("the entries are %.40q, not real numbers", field)
	case !known:
		return market{}, usage.Errorf("the symmetry is %.40q, not general, symmetric or skew-symmetric", symmetry)
	}
	return market{format == "coordinate", field == "pattern", mirror}, nil
}

// percentComments makes the comments of MatrixMarket those of a table.
type percentComments struct{ io.Reader }

func (r percentComments) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for k, c := range p[:n] {
		if c == '%' {
			p[k] = '#'
		}
	}
	return n, err
}

func (m *Matrix) readMarket(r io.Reader, banner start) error {
	kind, err := parseBanner(banner.text)
	if err != nil {
		return usage.Errorf("%s line %d: %w", m.name, banner.line, err)
	}
	if m.options.Line > 0 {
		return usage.Errorf("%s is a MatrixMarket file, which holds one matrix and has no line to pick", m.name)
	}
	t := textfile.NewTable(m.name, percentComments{r})
	if err := skipTo(t, banner.line+1); errors.Is(err, io.EOF) {
		return m.noNumbers()
	} else if err != nil {
		return err
	}
	size := wholes(t.Strings())
	switch {
	case kind.coordinate && len(size) != 3:
		return t.Errorf(-1, "expected the numbers of rows, columns and entries")
	case !kind.coordinate && len(size) != 2:
		return t.Errorf(-1, "expected the numbers of rows and columns")
	case max(size[0], size[1]) > m.options.Limit:
		return m.tooLarge(t.Line())
	case kind.mirror != 0 && size[0] != size[1]:
		return t.Errorf(-1, "a symmetric matrix must be square, and this is %d×%d", size[0], size[1])
	case size[0] == 0 || size[1] == 0:
		return m.noNumbers()
	}
	m.Rows, m.Columns = size[0], size[1]
	m.Values = slices.Repeat([]float64{math.NaN()}, m.Rows*m.Columns) // until it is listed
	if kind.coordinate {
		err = m.readCoordinates(t, kind, size[2])
	} else {
		err = m.readArray(t, kind)
	}
	if err == nil {
		m.takeGivenLabels()
	}
	return err
}

func (m *Matrix) setMirrored(kind market, i, j int, x float64) {
	if kind.mirror != 0 {
		m.Values[j*m.Columns+i] = float64(kind.mirror*x) + 0
	}
	m.Values[i*m.Columns+j] = x
}

// readArray reads column by column, and of a symmetric matrix the lower triangle.
func (m *Matrix) readArray(t *textfile.Table, kind market) error {
	for j := range m.Columns {
		for i := range m.Rows {
			if kind.mirror < 0 && i == j {
				m.setMirrored(kind, i, j, 0)
			}
			if !math.IsNaN(m.at(i, j)) {
				continue
			}
			if err := t.Next(); errors.Is(err, io.EOF) {
				return usage.Errorf("%s ends before row %d, column %d of its %d×%d matrix", m.name, i+1, j+1, m.Rows, m.Columns)
			} else if err != nil {
				return err
			}
			if t.Len() > 1 {
				return t.Errorf(-1, "an array has one number on each line, with a decimal point")
			}
			x, err := m.value(t, 0)
			if err != nil {
				return err
			}
			m.setMirrored(kind, i, j, x)
		}
	}
	return expectEnd(t)
}

func (m *Matrix) readCoordinates(t *textfile.Table, kind market, entries int) error {
	width, what := 3, "a row, a column and a value"
	if kind.pattern {
		width, what = 2, "a row and a column"
	}
	for read := range entries {
		if err := t.Next(); errors.Is(err, io.EOF) {
			return usage.Errorf("%s ends after %d of its %d entries", m.name, read, entries)
		} else if err != nil {
			return err
		}
		if t.Len() != width {
			return t.Errorf(-1, "an entry must be %s", what)
		}
		i, err := index(t, 0, m.Rows)
		if err != nil {
			return err
		}
		j, err := index(t, 1, m.Columns)
		if err != nil {
			return err
		}
		x := 1.0
		if !kind.pattern {
			if x, err = m.value(t, 2); err != nil {
				return err
			}
		}
		if !math.IsNaN(m.at(i, j)) {
			return t.Errorf(-1, "row %d, column %d already has a value; in SciPy, sum_duplicates() adds such entries up", i+1, j+1)
		}
		m.setMirrored(kind, i, j, x)
	}
	if err := expectEnd(t); err != nil {
		return err
	}
	count := 0
	value, _ := m.absent(AbsentZero, 0)
	for k, x := range m.Values {
		if math.IsNaN(x) {
			m.Values[k] = value
			count++
		}
	}
	if _, said := m.absent(AbsentZero, count); kind.pattern && said != "" {
		m.warnf("listed pairs are taken as 1; %s", said)
	} else if said != "" {
		m.warnf("%s", said)
	}
	return nil
}

// index reads a row or column that is counted from 1, and counts it from 0.
func index(t *textfile.Table, column, most int) (int, error) {
	n, err := t.Int(column)
	if err == nil && (n < 1 || n > int64(most)) {
		err = t.Errorf(column, "%d is not from 1 to %d; MatrixMarket counts from 1", n, most)
	}
	return int(n - 1), err
}

func expectEnd(t *textfile.Table) error {
	err := t.Next()
	if err == nil {
		return t.Errorf(-1, "there are more entries than the size line says")
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
