package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/switchsim/switchsim/internal/usage"
)

// These bound the search for a header, and for the delimiter.
const (
	maxTitleLines = 100
	maxAheadBytes = 4 << 20
)

// ErrNoHeader is returned by [Table.Header].
var ErrNoHeader = errors.New("no header")

// A Table reads rows of fields one at a time. Fields are separated by commas,
// semicolons, tabs or runs of spaces, may be in double quotes, and are trimmed.
// Empty rows, # comments, code fences and Excel's "sep=" line are passed over.
// A line that is not UTF-8 is read as Windows-1252, which can change the
// spelling of a label but no digit.
type Table struct {
	in         *lines
	ahead      []line // read, and not yet returned
	aheadBytes int    // of all lines that have been in ahead
	delimiter  byte   // 0 until known; ' ' is any run of blanks
	number     int64  // of the current row's line
	fields     [][]byte
	padded     bool   // the row ended in empty fields
	unquoted   []byte // backs the fields that had doubled quotes
	marks      marks
}

type line struct {
	text   []byte
	number int64
}

// NewTable reads a table from r. Errors call it name.
func NewTable(name string, r io.Reader) *Table {
	return &Table{in: newLines(name, r)}
}

// Header passes over titles to the first row that accept takes for a header,
// which also settles the delimiter. The names are in lower case. If there is
// none, it returns ErrNoHeader, and Next starts at the file's first row.
func (t *Table) Header(accept func(names []string) bool) ([]string, error) {
	for at := range maxTitleLines {
		if err := t.readAhead(at + 1); err != nil {
			return nil, err
		}
		if at >= len(t.ahead) {
			break
		}
		t.number = t.ahead[at].number
		for _, delimiter := range []byte{';', '\t', ',', ' '} {
			// NumPy and gnuplot write the header as a comment.
			if t.split(bytes.TrimPrefix(t.ahead[at].text, []byte("#")), delimiter) != nil || delimiter == ' ' && t.commaEndsField() {
				continue
			}
			if names := t.Names(); accept(names) {
				t.delimiter, t.ahead = delimiter, t.ahead[at+1:]
				return names, nil
			}
		}
	}
	return nil, ErrNoHeader
}

// Next moves to the next row. It returns io.EOF after the last, or an error if
// the whole file has left the meaning of a number such as 1,234 in doubt.
func (t *Table) Next() error {
	if t.delimiter == 0 {
		if err := t.detectDelimiter(); err != nil {
			return err
		}
	}
	for {
		var next line
		var err error
		if len(t.ahead) > 0 {
			next, t.ahead = t.ahead[0], t.ahead[1:]
		} else if next, err = t.readLine(); errors.Is(err, io.EOF) && t.marks.doubt != nil {
			return t.marks.doubt
		} else if err != nil {
			return err
		}
		if isComment(next.text) {
			continue
		}
		t.number = next.number
		if err := t.split(next.text, t.delimiter); err != nil || len(t.fields) > 0 {
			return err
		}
	}
}

// Len is the number of fields in the row, without empty ones at its end.
func (t *Table) Len() int { return len(t.fields) }

// Field returns a field, counted from 0, which is empty past the row's end and
// valid until Next.
func (t *Table) Field(column int) []byte {
	if column >= len(t.fields) {
		return nil
	}
	return t.fields[column]
}

// Names returns the row's fields in lower case.
func (t *Table) Names() []string {
	names := t.strings()
	for i, name := range names {
		names[i] = strings.ToLower(name)
	}
	return names
}

// Join makes one field of a field and the next, which a comma and a space had parted.
func (t *Table) Join(column int) {
	if column+1 < len(t.fields) {
		t.fields[column] = slices.Concat(t.fields[column], []byte(", "), t.fields[column+1])
		t.fields = slices.Delete(t.fields, column+1, column+2)
	}
}

// Shorten keeps the first n bytes of a field.
func (t *Table) Shorten(column, n int) {
	if n < len(t.Field(column)) {
		t.fields[column] = t.fields[column][:n]
	}
}

// Line is the number of the row's line in the file.
func (t *Table) Line() int64 { return t.number }

// Errorf returns a usage error about a field of the row, or about the whole
// row if column is negative.
func (t *Table) Errorf(column int, format string, args ...any) error {
	if column < 0 {
		return usage.Errorf("%s line %d: %s", t.in.name, t.number, fmt.Sprintf(format, args...))
	}
	return usage.Errorf("%s line %d, column %d: %s", t.in.name, t.number, column+1, fmt.Sprintf(format, args...))
}

func (t *Table) strings() []string {
	texts := make([]string, len(t.fields))
	for i, field := range t.fields {
		texts[i] = string(field)
	}
	return texts
}

// readLine returns the next line that holds more than decoration.
func (t *Table) readLine() (line, error) {
	for {
		text, err := t.in.next()
		if err != nil {
			return line{}, err
		}
		if !utf8.Valid(text) {
			if text, err = charmap.Windows1252.NewDecoder().Bytes(text); err != nil {
				return line{}, err
			}
		}
		bare := bytes.TrimSpace(text)
		if len(bare) == 0 || isFence(bare) {
			continue
		}
		if t.delimiter == 0 && len(bare) <= len(`"sep=;"`) && bytes.HasPrefix(bytes.ToLower(bytes.Trim(bare, `"`)), []byte("sep=")) {
			continue // the rows themselves show the delimiter
		}
		return line{text, t.in.number}, nil
	}
}

// readAhead holds n lines, or all that are left or that it has room for.
func (t *Table) readAhead(n int) error {
	for len(t.ahead) < n && t.aheadBytes < maxAheadBytes {
		next, err := t.readLine()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		t.aheadBytes += len(next.text)
		t.ahead = append(t.ahead, line{bytes.Clone(next.text), next.number})
	}
	return nil
}

// spreadsheetErrors begin with # but are cells, and must not vanish as comments.
var spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}

func isComment(text []byte) bool {
	text = bytes.TrimSpace(text)
	return len(text) > 0 && text[0] == '#' &&
		!slices.ContainsFunc(spreadsheetErrors, func(e string) bool { return bytes.HasPrefix(text, []byte(e)) })
}

// detectDelimiter lets the first rows vote. Later rows count for more, since
// titles come first.
func (t *Table) detectDelimiter() error {
	const voters = 24
	var votes [256]int
	best := byte(',')
	for at, voted := 0, 0; voted < voters && at < 10*maxTitleLines; at++ {
		if err := t.readAhead(at + 1); err != nil {
			return err
		}
		if at >= len(t.ahead) {
			break
		}
		if text := t.ahead[at].text; !isComment(text) {
			voted++
			delimiter := t.delimiterOf(text)
			if delimiter == ' ' && !bytes.Contains(bytes.TrimSpace(text), []byte(" ")) {
				continue // a single field shows none
			}
			if votes[delimiter] += voted; votes[delimiter] >= votes[best] {
				best = delimiter
			}
		}
	}
	t.delimiter = best
	return nil
}

// delimiterOf prefers the delimiters that are never part of a number.
func (t *Table) delimiterOf(text []byte) byte {
	var outside []byte // the quotes
	for i, part := range bytes.Split(text, []byte(`"`)) {
		if i%2 == 0 {
			outside = append(append(outside, part...), '"')
		}
	}
	outside = bytes.TrimSpace(outside[:len(outside)-1])
	switch {
	case bytes.Contains(outside, []byte(";")):
		return ';'
	case bytes.Contains(outside, []byte("\t")) && !bytes.Contains(outside, []byte(",\t")):
		return '\t'
	case !bytes.Contains(outside, []byte(",")):
		return ' '
	case t.split(text, ' ') == nil && len(t.fields) > 1 && countNumbers(t.fields) == len(t.fields) && !t.commaEndsField():
		return ' ' // 1,5 2,5
	}
	return ','
}

// commaEndsField shows that a row which was split at spaces is one of commas.
func (t *Table) commaEndsField() bool {
	return slices.ContainsFunc(t.fields, func(field []byte) bool { return bytes.HasSuffix(field, []byte(",")) })
}

// split cuts a line into t.fields. Where the usual quoting fails it tries that
// of Wireshark, which puts a backslash before a quote.
func (t *Table) split(text []byte, delimiter byte) error {
	err := t.splitQuoted(text, delimiter)
	if err != nil && t.splitQuoted([]byte(backslashes.Replace(string(text))), delimiter) == nil {
		return nil
	}
	return err
}

var backslashes = strings.NewReplacer(`\\`, `\`, `\"`, `""`)

func (t *Table) splitQuoted(text []byte, delimiter byte) error {
	t.fields, t.unquoted = t.fields[:0], t.unquoted[:0]
	for len(text) > 0 {
		for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && delimiter != '\t') {
			text = text[1:]
		}
		var field []byte
		quoted := len(text) > 0 && text[0] == '"'
		if quoted {
			var closed bool
			if field, text, closed = t.unquote(text[1:]); !closed {
				return t.Errorf(len(t.fields), "a quote is not closed on its line")
			}
		}
		end := 0
		for end < len(text) && text[end] != delimiter && (delimiter != ' ' || text[end] != '\t') {
			end++
		}
		if !quoted {
			field = text[:end]
		} else if len(bytes.TrimSpace(text[:end])) > 0 {
			return t.Errorf(len(t.fields), "text follows a closing quote")
		}
		t.fields = append(t.fields, bytes.TrimSpace(field))
		t.padded = end < len(text) && delimiter != ' '
		text = text[min(end+1, len(text)):]
	}
	for len(t.fields) > 0 && len(t.fields[len(t.fields)-1]) == 0 {
		t.fields, t.padded = t.fields[:len(t.fields)-1], delimiter != ' '
	}
	return nil
}

// unquote reads up to a closing quote. Two quotes stand for one.
func (t *Table) unquote(text []byte) (field, rest []byte, closed bool) {
	start := len(t.unquoted)
	for {
		part, after, found := bytes.Cut(text, []byte(`"`))
		t.unquoted = append(t.unquoted, part...)
		if !found || len(after) == 0 || after[0] != '"' {
			return t.unquoted[start:], after, found
		}
		t.unquoted, text = append(t.unquoted, '"'), after[1:]
	}
}
