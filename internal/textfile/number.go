package textfile

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// marks is what a file's numbers have shown of its decimal mark. A file has
// only one. A number such as 1,234 fits both, and is read with a decimal mark
// on trust: the delimiter or another number, earlier or later, must bear that out.
type marks struct {
	decimal byte  // '.', ',' or 0
	line    int64 // where it was first seen
	certain bool
	doubt   error // to report if the file ends before it is certain
}

// Number returns a field in the notation of strconv.ParseFloat: finite, and
// decimal. It is valid until Next.
func (t *Table) Number(column int) ([]byte, error) {
	field := t.Field(column)
	if len(field) == 0 {
		return nil, t.Errorf(column, "the value is missing")
	}
	number, mark, ok := parseNumber(field)
	switch m := &t.marks; {
	case !ok && notFinite(field):
		return nil, t.Errorf(column, "%.40q is not a finite number", field)
	case !ok:
		return nil, t.Errorf(column, "%.40q is not a number", field)
	case mark == 0, mark == m.decimal && m.certain:
	case m.decimal != 0 && mark != m.decimal:
		return nil, t.Errorf(column, "%.40q is ambiguous, as line %d seems to have %q for its decimal mark; use one mark, and no thousands separators", field, m.line, m.decimal)
	default:
		if m.decimal == 0 {
			m.decimal, m.line = mark, t.number
		}
		if (mark == ',') == (t.delimiter == ';') || !eitherWay.Match(tidy(field)) {
			m.certain, m.doubt = true, nil
		} else if m.doubt == nil {
			m.doubt = t.Errorf(column, "%.40q is ambiguous: %q could mark decimals or thousands; write it without a thousands separator, or with a fourth decimal", field, mark)
		}
	}
	return number, nil
}

// Float returns a field as a finite number.
func (t *Table) Float(column int) (float64, error) {
	number, err := t.Number(column)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(string(number), 64)
	if err != nil {
		return 0, t.Errorf(column, "%.40q is too large a number", t.Field(column))
	}
	return x, nil
}

// Int returns a field as a whole number, which may be written 12.0 or 1.2e1.
// Being whole settles what 1,500 means.
func (t *Table) Int(column int) (int64, error) {
	if n, ok := t.thousands(t.Field(column)); ok {
		return n, nil
	}
	number, err := t.Number(column)
	if err != nil {
		return 0, err
	}
	n, err := strconv.ParseInt(string(number), 10, 64)
	if err == nil {
		return n, nil
	}
	x, err := strconv.ParseFloat(string(number), 64)
	switch {
	case err != nil || math.Abs(x) >= 1<<53:
		return 0, t.Errorf(column, "%.40q is too large a number", t.Field(column))
	case x != math.Trunc(x):
		return 0, t.Errorf(column, "%.40q is not a whole number", t.Field(column))
	}
	return int64(x), nil
}

// thousands reads a whole number such as 1,500, unless the file has shown that
// mark to be its decimal mark. Only 1,000 is whole either way: there the
// delimiter decides. The file's decimal mark is then the other one. A point
// marks thousands only with semicolons, or after decimal commas.
func (t *Table) thousands(field []byte) (n int64, ok bool) {
	at := len(field) - 4
	if at < 1 || field[at] != ',' && field[at] != '.' || !eitherWay.Match(field) {
		return 0, false
	}
	mark, m := field[at], &t.marks
	if mark == '.' && t.delimiter != ';' && m.decimal != ',' {
		return 0, false
	}
	usual := (mark == ',') == (t.delimiter == ';')
	if mark == m.decimal || m.decimal == 0 && usual && bytes.HasSuffix(field, []byte("000")) {
		return 0, false
	}
	if m.decimal == 0 {
		m.decimal, m.line = ','+'.'-mark, t.number
	}
	m.certain, m.doubt = true, nil
	n, err := strconv.ParseInt(string(field[:at])+string(field[at+1:]), 10, 64)
	return n, err == nil
}

// IsNumber reports whether a field is written as a number.
func IsNumber(field []byte) bool {
	_, _, ok := parseNumber(field)
	return ok
}

var (
	eitherWay    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,'_]\d{3})+(\.\d*)?$`)
	groupedComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.'_]\d{3})+(,\d*)?$`)

	// A plain space is left alone, since it may separate two numbers.
	typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", "_", "\u202f", "_", "\u2009", "_", "\u2019", "'")
)

func tidy(field []byte) []byte {
	return []byte(typography.Replace(width.Narrow.String(string(field))))
}

// parseNumber returns a field in Go's notation, and the decimal mark that it
// has or implies, if any.
func parseNumber(field []byte) (number []byte, mark byte, ok bool) {
	if mark, ok = plainNumber(field); !ok {
		field = tidy(field)
		mark, ok = plainNumber(field)
	}
	switch {
	case ok && mark == ',':
		return bytes.Replace(field, []byte(","), []byte("."), 1), mark, true
	case ok:
		return field, mark, true
	case groupedPoint.Match(field):
		mark = '.'
	case groupedComma.Match(field):
		mark = ','
	default:
		return nil, 0, false
	}
	if bytes.ContainsAny(field, "'_") {
		// With these between its thousands, a point or comma marks decimals.
		if at := bytes.LastIndexAny(field, ".,"); at >= 0 {
			mark = field[at]
		} else {
			mark = 0
		}
	}
	for _, c := range field {
		if c == mark {
			number = append(number, '.')
		} else if c == '-' || isDigit(c) {
			number = append(number, c)
		}
	}
	_, ok = plainNumber(number)
	return number, mark, ok
}

// plainNumber accepts a sign, digits with at most one mark, and an exponent.
func plainNumber(field []byte) (mark byte, ok bool) {
	field = trimSign(field)
	for i, c := range field {
		switch {
		case isDigit(c):
			ok = true
		case (c == '.' || c == ',') && mark == 0 && (c == '.' || i > 0 && i+1 < len(field)):
			mark = c
		case c == 'e' || c == 'E':
			exponent := trimSign(field[i+1:])
			return mark, ok && len(exponent) > 0 && len(bytes.TrimLeft(exponent, "0123456789")) == 0
		default:
			return 0, false
		}
	}
	return mark, ok
}

func trimSign(field []byte) []byte {
	if len(field) > 0 && (field[0] == '-' || field[0] == '+') {
		return field[1:]
	}
	return field
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func notFinite(field []byte) bool {
	x, err := strconv.ParseFloat(string(field), 64)
	return !errors.Is(err, strconv.ErrSyntax) && (math.IsNaN(x) || math.IsInf(x, 0))
}

// countNumbers counts NaN and infinity too: they are bad values, not labels.
func countNumbers(fields [][]byte) int {
	n := 0
	for _, field := range fields {
		if IsNumber(field) || notFinite(field) {
			n++
		}
	}
	return n
}
