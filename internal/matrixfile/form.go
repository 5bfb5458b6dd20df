package matrixfile

import (
	"bytes"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"

	"github.com/switchsim/switchsim/internal/textfile"
)

// maxTitleLines bounds the search for the first row of numbers.
const maxTitleLines = 100

// foreignFormat names a binary format that is not read, and a way to convert it.
func foreignFormat(name string, magic []byte) string {
	begins := func(prefix string) bool { return bytes.HasPrefix(magic, []byte(prefix)) }
	const spreadsheet = `a spreadsheet; save the sheet as CSV, or run soffice --headless --convert-to csv FILE`
	switch {
	case begins("MATLAB ") && bytes.Contains(magic, []byte("MAT-file")),
		strings.EqualFold(filepath.Ext(name), ".mat") && bytes.Contains(magic, []byte{0, 0, 0}):
		return `a MATLAB .mat file; convert it with writematrix(A, "a.csv") in MATLAB, or numpy.save("a.npy", scipy.io.loadmat(FILE)["A"])`
	case begins("PK\x03\x04") && bytes.Contains(magic, []byte(".npy")):
		return `a NumPy .npz archive; unzip it and give one of its .npy files or, for a sparse matrix, convert it with scipy.io.mmwrite("a.mtx", scipy.sparse.load_npz(FILE))`
	case begins("PK\x03\x04"):
		return "a zip archive, to be unpacked first, or " + spreadsheet
	case begins("\xd0\xcf\x11\xe0"):
		return spreadsheet
	case begins("\x89HDF"):
		return `an HDF5 file; convert it with numpy.save("a.npy", h5py.File(FILE)["NAME"])`
	case begins("\x1f\x8b"):
		return "compressed; unpack it with gunzip, or write.csv the matrix if R saved it"
	case begins("\x80\x04\x95"), begins("\x80\x05\x95"):
		return "a Python pickle; write the matrix with numpy.save or to_csv"
	}
	return ""
}

type form int

const (
	formRows form = iota // a table, a list of pairs, or a size and wrapped rows
	formMarket
	formBrackets
	formObject
	formPrintedByR
)

// A start is the line that shows a text's form.
type start struct {
	form   form
	line   int64
	text   string
	offset int // of the opening bracket, in the file
}

var (
	banner = regexp.MustCompile(`(?i)^[^#]*%%MatrixMarket|^[\s"]*%+\s*MatrixMarket\W+(matrix|vector)\b`)
	// What may stand before a list: cost =, {"cost":, np.array( or Float32.
	opening = regexp.MustCompile(`^\s*(?:\{?\s*"[^"]*"\s*:|[^\[\](){}=,;"]*(?:=|<-))?\s*(?:[\w.]+\(|[A-Z][a-z]+\d*)?\s*([\[({])`)
	object  = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)
	// A row label such as [0] or (1), with more after it.
	bracketedLabel = regexp.MustCompile(`^[\[(]\w*[\])][,;\s]+\S`)
)

// findStart passes over titles and comments until a line shows the form.
func findStart(head []byte) start {
	var objects start // a JSON object is refused only if no list opens in it
	for line, at := int64(1), 0; at < len(head) && line <= 10*maxTitleLines; line++ {
		if bytes.HasPrefix(head[at:], []byte("\uFEFF")) {
			at += len("\uFEFF")
		}
		length := bytes.IndexAny(head[at:], "\r\n")
		if length < 0 {
			length = len(head) - at
		}
		text := string(head[at : at+min(length, 1024)])
		bare := strings.TrimSpace(text)
		switch list := opening.FindStringSubmatchIndex(text); {
		case banner.MatchString(text):
			return start{form: formMarket, line: line, text: text}
		case bare == "" || bare[0] == '#' || bare[0] == '%':
		case strings.HasPrefix(bare, "[,1]"):
			return start{form: formPrintedByR}
		case object.Match(head[at:min(len(head), at+1024)]) && (list == nil || text[list[2]] == '{' || bare[0] == '['):
			if bare[0] == '[' || bare != "{" {
				return start{form: formObject}
			}
			objects.form = formObject
		case list != nil && opensList(text[list[2]:]):
			return start{form: formBrackets, line: line, offset: at + list[2]}
		case objects.form == formObject:
			return objects
		case isRowOfValues(bare):
			return start{}
		}
		if at += length + 1; bytes.HasPrefix(head[at-1:], []byte("\r\n")) {
			at++
		}
	}
	return objects
}

// opensList tells a list from a title, a unit or a label in brackets.
func opensList(text string) bool {
	inside := strings.TrimSpace(text[1:])
	if inside == "" || inside[0] == '[' || inside[0] == '{' || inside[0] == '(' || inside[0] == '#' || inside[0] == '%' {
		return !strings.HasPrefix(inside, "%]") && !strings.HasPrefix(inside, "%)")
	}
	if end := strings.IndexAny(inside, "]#%"); end >= 0 {
		inside = inside[:end]
	}
	return text[0] == '[' && !bracketedLabel.MatchString(text) && isRowOfValues(inside)
}

// isRowOfValues holds if most of a line's words are values.
func isRowOfValues(line string) bool {
	words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;\"", r) })
	return 2*countValues(words) > len(words)
}

// withoutCommas turns R's [,1] and [1,] into labels of one word.
func withoutCommas(r io.Reader) io.Reader {
	return transform.NewReader(r, runes.Remove(runes.Predicate(func(c rune) bool { return c == ',' })))
}

// A sample is the first rows of a text. It ends at a long row, which no list of
// pairs has.
type sample struct {
	rows     [][]string
	lines    []int64
	complete bool // there are no more rows
}

func sampleOf(head []byte) sample {
	whole := len(head) < headBytes
	if !whole {
		head = head[:bytes.LastIndexAny(head, "\r\n")+1]
	}
	var s sample
	t := textfile.NewTable("", bytes.NewReader(head))
	for t.Next() == nil { // an error comes up again when the file is read
		s.rows, s.lines = append(s.rows, t.Strings()), append(s.lines, t.Line())
		if t.Len() > 4 && len(s.rows) > maxTitleLines {
			return s
		}
	}
	s.complete = whole
	return s
}

// from drops the rows before one.
func (s sample) from(row int) sample { return sample{s.rows[row:], s.lines[row:], s.complete} }

// skipTo moves to the first row on or after a line.
func skipTo(t *textfile.Table, line int64) error {
	for {
		if err := t.Next(); err != nil || t.Line() >= line {
			return err
		}
	}
}
