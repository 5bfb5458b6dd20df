package matrixfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

const (
	maxWordBytes = 400 // holds any float64 written out in full
	maxTailBytes = 1 << 16
)

// A listReader reads nested lists, as in JSON and Python, and lists whose rows
// end at semicolons or line ends, as in MATLAB and Julia.
type listReader struct {
	*Matrix
	in   *bufio.Reader
	line int64

	depth  int
	nested bool // the rows are lists of their own
	count  int  // of the rows that have ended
	length int  // of the present row
	// gap is what has come since the row's last number: ',', ';', ' ' or 0.
	// separator is the gap between its numbers so far.
	gap, separator byte
}

func (m *Matrix) readBrackets(r io.Reader, start start) error {
	l := listReader{Matrix: m, in: bufio.NewReader(r), line: start.line}
	if _, err := l.in.Discard(start.offset); err != nil {
		return err
	}
	for more := true; more; {
		before := l.count
		if err := l.readList(); err != nil {
			return err
		}
		// Printed one by one, rows are lists with none around them.
		more = !l.nested && l.count == before+1 && l.nextOpens()
	}
	if err := l.checkTail(); err != nil {
		return err
	}
	if m.options.Line > 0 {
		return m.fold(l.count)
	}
	m.Rows = l.count
	m.takeGivenLabels()
	return nil
}

func (l *listReader) errorf(format string, args ...any) error {
	return usage.Errorf("%s line %d: %s", l.name, l.line, fmt.Sprintf(format, args...))
}

// readList reads from an opening bracket to the one that closes it.
func (l *listReader) readList() error {
	for {
		c, err := l.in.ReadByte()
		if errors.Is(err, io.EOF) {
			return l.errorf("the file ends before its brackets are closed")
		}
		if err != nil {
			return err
		}
		switch c {
		case '[', '(', '{':
			if l.depth++; l.depth > 2 || l.length > 0 || l.depth == 2 && l.count > 0 && !l.nested {
				return l.errorf("a matrix is a list of rows of numbers, and this bracket opens a list among the numbers")
			}
			l.nested = l.depth == 2
		case ']', ')', '}':
			if l.depth == 2 && l.length == 0 {
				return l.errorf("a row is empty")
			}
			if l.depth--; l.depth == 0 {
				return l.endRow()
			}
			err = l.endRow()
		case ',', ';':
			err = l.punctuate(c)
		case '\n', '\r':
			if l.depth == 1 {
				err = l.endRow()
			}
			l.endLine(c)
			l.blank()
		case ' ', '\t':
			l.blank()
		case '#', '%':
			l.skipComment()
		default:
			_ = l.in.UnreadByte() // cannot fail after a read
			err = l.readWord()
		}
		if err != nil {
			return err
		}
	}
}

func (l *listReader) blank() {
	if l.gap == 0 {
		l.gap = ' '
	}
}

func (l *listReader) punctuate(c byte) error {
	switch {
	case c == ';' && l.depth == 1:
		return l.endRow()
	case l.length == 0 && l.depth == 1 && l.count > 0: // between rows
		return nil
	case l.length == 0 || l.gap == ',' || l.gap == ';':
		return l.errorf("a value is missing before %q%s", c, l.howToForbid())
	}
	l.gap = c
	return nil
}

// endLine counts CR LF once.
func (l *listReader) endLine(c byte) {
	if c == '\n' || l.peek() != '\n' {
		l.line++
	}
}

// peek returns the next byte, or a line end if there is none. The next read
// meets the error again.
func (l *listReader) peek() byte {
	if next, err := l.in.Peek(1); err == nil {
		return next[0]
	}
	return '\n'
}

func (l *listReader) skip() { _, _ = l.in.Discard(1) }

func (l *listReader) skipComment() {
	for l.peek() != '\n' && l.peek() != '\r' {
		l.skip()
	}
}

// nextOpens passes over blanks and commas, and reports whether a list follows.
func (l *listReader) nextOpens() bool {
	for {
		next, err := l.in.Peek(1)
		if err != nil || !strings.ContainsRune(" \t\r\n,", rune(next[0])) {
			return err == nil && next[0] == '['
		}
		c := next[0]
		if l.skip(); c == '\n' || c == '\r' {
			l.endLine(c)
		}
	}
}

// call matches what Python may write around a number: float('inf'), np.int64(3).
var call = regexp.MustCompile(`^(-?)[\w.]+\(['"]?([^'"()]+)['"]?\)$`)

func (l *listReader) readWord() error {
	var word []byte
	for inCall := false; ; {
		c := l.peek()
		if strings.IndexByte(" \t\r\n,;[]{}#%", c) >= 0 || c == ')' && !inCall {
			break
		}
		inCall = c == '(' || inCall && c != ')'
		if word = append(word, c); len(word) > maxWordBytes {
			return l.errorf("%.40q is not a number", word)
		}
		l.skip()
	}
	if string(word) == "..." && l.depth == 1 && !l.nested && l.continuesLine() {
		return nil
	}
	x, err := l.number(word)
	if err != nil {
		return err
	}
	return l.addNumber(x)
}

// continuesLine passes over the line end after MATLAB's three dots.
func (l *listReader) continuesLine() bool {
	for l.peek() == ' ' || l.peek() == '\t' {
		l.skip()
	}
	if l.peek() == '%' {
		l.skipComment()
	}
	c := l.peek()
	if c != '\r' && c != '\n' {
		return false
	}
	if l.skip(); c == '\r' && l.peek() == '\n' {
		l.skip()
	}
	l.line++
	return true
}

func (l *listReader) number(word []byte) (float64, error) {
	if textfile.IsNumber(word) {
		if x, err := strconv.ParseFloat(string(word), 64); err == nil {
			return x, nil
		}
	}
	text := strings.NewReplacer("−", "-", "–", "-", `"`, "", "'", "").Replace(call.ReplaceAllString(string(word), "$1$2"))
	if x, ok := infinity(text); ok {
		return x, nil
	}
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case strings.EqualFold(text, "true"):
		return 1, nil
	case strings.EqualFold(text, "false"):
		return 0, nil
	case isDots(text):
		return 0, l.errorf(elidedAdvice)
	case isMissing(text):
		return 0, l.errorf("%.40q is not a number%s", word, l.howToForbid())
	case errors.Is(err, strconv.ErrRange):
		return 0, l.errorf("%.40q is too large a number", word)
	case err != nil || !textfile.IsNumber([]byte(text)):
		return 0, l.errorf("%.40q is not a number", word)
	}
	return x, nil
}

func (l *listReader) addNumber(x float64) error {
	most := l.options.Limit + 1
	if l.options.Line > 0 {
		most *= most
	}
	switch {
	case l.nested && l.depth == 1:
		return l.errorf("a number stands between the rows")
	case l.length == most || l.options.Line == 0 && l.count > l.options.Limit:
		return l.tooLarge(l.line)
	case l.length > 1 && l.gap != l.separator:
		return l.errorf("the numbers of a row are separated by both %q and %q; in brackets a comma separates, so write decimal points and no thousands separators", l.separator, l.gap)
	}
	if l.options.Line == 0 || l.options.Line == l.count+1 {
		l.add(x)
	}
	l.separator, l.gap = l.gap, 0
	l.length++
	return nil
}

func (l *listReader) endRow() error {
	if l.length == 0 {
		return nil
	}
	if l.count > 0 && l.length != l.Columns {
		return l.errorf("row %d has %d values, but row 1 has %d", l.count+1, l.length, l.Columns)
	}
	l.Columns, l.length = l.length, 0
	l.count++
	return nil
}

// harmless is what may follow a list without changing its meaning.
var harmless = regexp.MustCompile("dtype=['\"]?[\\w.<>|]+['\"]?|shape=\\([\\d, ]*\\)|[#%][^\r\n]*|[\\s,;)}`\x1a]")

func (l *listReader) checkTail() error {
	tail, err := io.ReadAll(io.LimitReader(l.in, maxTailBytes+1))
	if err != nil {
		return err
	}
	if rest := harmless.ReplaceAll(tail, nil); len(rest) > 0 || len(tail) > maxTailBytes {
		return l.errorf("%.20q follows the closing bracket; the file must hold one matrix and no more", rest)
	}
	return nil
}
